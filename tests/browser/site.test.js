import assert from "node:assert/strict";
import { appendFileSync, cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import { assertAccessible, LOOKS } from "./accessibility.js";
import { browserTests, serve, weightBeforeFirstAnswer } from "./harness.js";

const test = browserTests();
const WITH_SERVICE_WORKER = { serviceWorkers: "allow" };
const isControlled = ({ page }) => page.waitForFunction(() => navigator.serviceWorker.controller !== null);

test(
  "after one visit, the whole site works with its server gone",
  async ({ open }) => {
    const site = await serve();
    const playground = await open(site.url);
    await isControlled(playground).finally(site.close);
    await playground.write("1 + 2 + 3");
    await playground.page.reload();
    await playground.shows("6 = 6");
    await playground.tab("Syntax").click();
    await playground.shows("are they the same set?");
    await playground.tab("Steps").click();
    await (await open((await playground.shared()).replace("#", "?embed#"))).shows("0 of 2");
    await (await open(`${site.url}#lesson=sets`)).page.getByText("your type also contains").waitFor();
  },
  WITH_SERVICE_WORKER,
);

/** A test on a copy of the site, which it may change. */
function withCopy(name, body) {
  const run = async ({ open, context }) => {
    const folder = mkdtempSync(join(tmpdir(), "setwise-site-"));
    cpSync(join(root, "dist"), folder, { recursive: true });
    const site = await serve(folder);
    try {
      await body({ open, context, folder, site });
    } finally {
      site.close();
      rmSync(folder, { recursive: true });
    }
  };
  test(name, run, WITH_SERVICE_WORKER);
}

withCopy(
  "a new version waits to be asked for, and then every tab has it and keeps its draft",
  async ({ open, folder, site }) => {
    const playground = await open(site.url);
    await isControlled(playground);
    const other = await open(site.url);
    await other.fullyLoaded();
    await other.write("`other");
    await playground.write("`kept");
    appendFileSync(join(folder, "sw.js"), "\n// a later release\n");
    await playground.page.evaluate(async () => void (await navigator.serviceWorker.ready).update());
    await playground.shows("A new version", playground.notice);
    await Promise.all([
      playground.page.waitForEvent("load"),
      other.page.waitForEvent("load"),
      playground.button("Reload").click(),
    ]);
    await playground.shows("`kept");
    await other.shows("`other");
  },
);

withCopy(
  "a page that does not belong to the service worker's release is never stored",
  async ({ open, folder, site }) => {
    appendFileSync(join(folder, "index.html"), "<!-- another release -->");
    const { page } = await open(site.url);
    const state = await page.evaluate(async () => {
      const { installing } = await navigator.serviceWorker.register("sw.js");
      await new Promise((resolve) => installing.addEventListener("statechange", resolve));
      return installing.state;
    });
    assert.equal(state, "redundant");
  },
);

withCopy(
  "a copy of the site leaves one in a folder below it working offline",
  async ({ open, folder, site }) => {
    cpSync(join(root, "dist"), join(folder, "old"), { recursive: true });
    const inner = await open(`${site.url}old/`);
    await isControlled(inner);
    await isControlled(await open(site.url));
    site.close();
    await inner.page.reload();
    await inner.shows("1--5");
  },
);

test("at most 850 kB are needed for the first answer", async ({ context, url }) => {
  const weight = await weightBeforeFirstAnswer(context, url);
  assert.ok(weight > 100_000 && weight <= 850_000, `${weight} bytes`);
});

test("the theme is remembered, and presentation mode has larger type", async ({ open }) => {
  const playground = await open();
  const style = (property) =>
    playground.editor.evaluate((editor, property) => getComputedStyle(editor)[property], property);
  await playground.button("Switch the theme").click();
  await playground.page.reload();
  assert.match(await style("colorScheme"), /^(only dark|dark only)$/);
  const size = Number.parseFloat(await style("fontSize"));
  await playground.menu("Presentation mode");
  assert.ok(Number.parseFloat(await style("fontSize")) >= 1.4 * size);
});

for (const [look, options] of Object.entries(LOOKS)) {
  test(
    `every view is accessible and fits: ${look}`,
    async ({ open }) => {
      const playground = await open();
      await playground.attach("a.dtd", "");
      await playground.write(
        '#check (1--3, Int) <= (1, Any)\nlet bad = 1 + `a;;\nprint "hi";;\nmatch (3 : Int) with 0 -> "a" | Int -> "b" | _ -> "c"',
      );
      await playground.shows("warning");
      await assertAccessible(playground, "Results");
      await playground.tab("Steps").click();
      await playground.button("Step forward").click();
      await playground.shows("1 of");
      await assertAccessible(playground, "Steps");
      await playground.tab("Why").click();
      await playground.page.getByLabel("Question or error").selectOption("0");
      await playground.shows("left only");
      await assertAccessible(playground, "Why");
      await playground.tab("Match").click();
      await playground.shows("naive matching");
      await assertAccessible(playground, "Match");
      await playground.tab("Syntax").click();
      await playground.shows("Patterns");
      await playground.button("Menu").click();
      await assertAccessible(playground, "Syntax and the menu");
      await playground.button("Drafts…").click();
      await assertAccessible(playground, "Drafts");
    },
    options,
  );
}

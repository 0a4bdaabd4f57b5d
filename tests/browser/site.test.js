import assert from "node:assert/strict";
import { appendFileSync, cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import { assertAccessible, LOOKS } from "./accessibility.js";
import { browserTests, serve, weightBefore } from "./harness.js";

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
    await (await open(`${site.url}#lesson=sets`)).shows("is in the left type only");
    const student = await open(`${site.url}#lesson=gradual`);
    await student.write("let pick = 1");
    await student.checks.getByRole("img", { name: "failed" }).first().waitFor();
    await student.button("Menu").click();
    await student.page.getByRole("link", { name: "Manual" }).click();
    await student.page.getByRole("link", { name: "Narrowing" }).click();
    await student.page.getByRole("link", { name: "Open in the editor" }).first().click();
    await student.shows("area : Shape -> Int");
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

for (const [what, mark, fragment, most] of [
  ["the first answer", "setwise-first-answer", "", 850],
  ["a lesson's prose", "setwise-prose", "#lesson=distribution", 300],
  ["a lesson's checks", "setwise-marked", "#lesson=distribution", 1200],
  ["the checks of another calculus", "setwise-marked", "#lesson=tables", 1200],
]) {
  test(`at most ${most} kB are needed for ${what}`, async ({ context, url }) => {
    const weight = await weightBefore(mark, context, url + fragment);
    assert.ok(weight > 100_000 && weight <= 1000 * most, `${weight} bytes`);
  });
}

test("while the engine is on its way, a lesson can be read, and the page says what it waits for", async ({
  open,
  context,
  url,
}) => {
  let arrive;
  const arrival = new Promise((resolve) => {
    arrive = resolve;
  });
  await context.route(/\.wasm$/, (route) => arrival.then(() => route.continue()));
  const playground = await open(`${url}#lesson=sets`);
  await playground.shows("six-sided die", playground.lesson);
  await playground.page.getByRole("progressbar", { name: /^Loading the engine/ }).waitFor();
  arrive();
  await playground.shows("is in the left type only");
});

test("About leads to the manual, the source and the three works", async ({ open, context }) => {
  const playground = await open();
  await playground.menu("About");
  await assertAccessible(playground, "About");
  const links = await playground.page
    .getByRole("dialog")
    .getByRole("link")
    .evaluateAll((all) => all.map(({ href }) => href));
  assert.equal(links.length, 5);
  for (const link of links.slice(0, 2)) assert.ok((await context.request.get(link)).ok(), link);
  await assertAccessible(await open(links[0].replace("index", "language")), "the manual");
});

test("every link of the manual leads to a page and a heading that exist", () => {
  const read = (name) => readFileSync(join(root, "dist/manual", name), "utf8");
  for (const name of readdirSync(join(root, "dist/manual")).filter((file) => file.endsWith(".html")))
    for (const [, page, anchor] of read(name).matchAll(/<a href="([\w-]+\.html)?(?:#([^"]*))?"/g))
      assert.ok(read(page ?? name).includes(anchor ? `id="${anchor}"` : "<h1"), `${name}: ${page}#${anchor}`);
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

// The page on a projector, on a phone and in a frame.

import assert from "node:assert/strict";
import { browserTests, example, PHONE } from "./harness.js";

const test = browserTests();
const PROJECTOR = { viewport: { width: 1280, height: 720 } };

async function assertInSight(locator, within) {
  const [inner, outer] = [await locator.boundingBox(), await within.boundingBox()];
  assert.ok(
    inner.x >= outer.x && inner.x + inner.width <= outer.x + outer.width + 1,
    `${locator} is cut at a side`,
  );
  assert.ok(inner.y + inner.height <= outer.y + outer.height + 1, `${locator} is below the fold`);
}

test("a pane is resized by pointer and by keyboard, and stays so", async ({ open }) => {
  const playground = await open();
  const { page } = playground;
  const width = async () => Math.round((await playground.results.boundingBox()).width);
  const splitter = page.getByRole("separator", { name: "Width of the results" });
  await splitter.hover();
  await page.mouse.down();
  await page.mouse.move(960, 300);
  await page.mouse.up();
  assert.equal(await width(), 320);
  await splitter.press("ArrowLeft");
  await playground.button("Switch the theme").click();
  await page.reload();
  assert.equal(await width(), 358);
  await splitter.dblclick();
  assert.equal(await width(), 576);
});

test(
  "a presentation outlives a reload, and keeps its task, its picture and the way on in sight",
  async ({ open, url }) => {
    const playground = await open(`${url}#lesson=distribution`);
    const { page } = playground;
    await playground.menu("Presentation mode");
    await page.reload();
    await page.locator(".presenting").waitFor();
    await assertInSight(page.getByRole("heading", { name: "Task" }), page.locator("main"));
    await assertInSight(playground.results.locator(".drawing svg").first(), playground.results);
    await playground.button("Fold the lesson away").click();
    await playground.button("Next lesson").click();
    await playground.shows("Reply", playground.editor);
  },
  PROJECTOR,
);

test(
  "a phone has a row of signs while the editor has the focus",
  async ({ open }) => {
    const playground = await open();
    const signs = playground.page.getByRole("toolbar", { name: "Signs" });
    assert.equal(await signs.isVisible(), false);
    await playground.write("1");
    for (const sign of ["|", "`", "->"]) await signs.getByRole("button", { name: sign, exact: true }).tap();
    await playground.page.keyboard.type("x");
    assert.equal(await playground.text(), "1|`->x");
  },
  PHONE,
);

test("fields are offered after a dot, and a new line is indented", async ({ open }) => {
  const playground = await open();
  const { keyboard } = playground.page;
  await playground.fullyLoaded();
  await playground.write("let f (p : { age=Int name=String }) : Int =");
  await keyboard.press("Enter");
  await keyboard.type("p.");
  const offered = playground.page.getByRole("listbox", { name: "Completions" }).getByRole("option");
  await offered.filter({ hasText: "name" }).waitFor();
  await offered.filter({ hasText: "age" }).click();
  await keyboard.type(";;\n1");
  assert.equal(await playground.text(), "let f (p : { age=Int name=String }) : Int =\n  p.age;;\n1");
});

test("an embed 700 pixels wide shows its whole program", async ({ open, stranger }) => {
  const playground = await open();
  await playground.write(example("1-Types-as-sets/2-connectives.cd").split("\n").slice(0, 15).join("\n"));
  const address = (await playground.shared()).replace("#", "?embed#");
  const { page } = await stranger(address, { viewport: { width: 700, height: 420 } });
  await assertInSight(page.locator(".cm-line").last(), page.locator("main"));
});

test("old drafts are cleared, and can be restored", async ({ open }) => {
  const playground = await open();
  const { page } = playground;
  await playground.write("`new");
  const keys = () => page.evaluate(() => Object.keys(localStorage).length);
  await page.evaluate(() => {
    const draft = { version: 1, savedAt: 1, calculus: "cduce", source: "`old", files: [] };
    localStorage.setItem("setwise.draft.old", JSON.stringify(draft));
  });
  await playground.menu("Drafts…");
  await playground.button("Clear those older than a week").click();
  assert.equal(await keys(), 1);
  await playground.button("Restore").click();
  assert.equal(await keys(), 2);
});

import assert from "node:assert/strict";
import { browserTests, frozen } from "./harness.js";

const test = browserTests();
const FROZEN = JSON.parse(frozen("storage.json"));

test("each tab keeps its own draft, with its files, over a reload", async ({ open }) => {
  const first = await open();
  await first.attach("a.xml", "<first/>");
  await first.write('load_xml "a.xml"');
  await first.page.reload();
  const second = await open();
  await second.shows("<first>[]");
  await second.write("`second");
  await Promise.all([first.page.reload(), second.page.reload()]);
  await first.shows("<first>[]");
  await second.shows("`second");
});

test("a duplicated tab does not overwrite its original", async ({ open, context }) => {
  const original = await open();
  await original.write("`original");
  const [page] = await Promise.all([
    context.waitForEvent("page"),
    original.page.evaluate(() => void window.open(location.href)),
  ]);
  await page.getByRole("textbox", { name: "Program" }).fill("`duplicate");
  await original.page.waitForFunction(() => Object.keys(localStorage).length === 2);
  await original.page.reload();
  await original.shows("`original");
});

test("choosing an example can be undone", async ({ open }) => {
  const playground = await open();
  await playground.write("`mine");
  await playground.page.getByLabel("Examples").selectOption("Querying a file");
  await playground.shows('[ "Frankenstein" "Jane Eyre" ]');
  await playground.button("Undo").click();
  await playground.shows("`mine");
  await playground.page.getByLabel("Examples").selectOption("Overloading");
  await playground.editor.press("ControlOrMeta+z");
  assert.equal(await playground.text(), "`mine");
});

const BREAKAGES = {
  full: () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  },
  disabled: () => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    for (const area of ["localStorage", "sessionStorage"]) Object.defineProperty(window, area, { get });
  },
};

for (const [state, breakStorage] of Object.entries(BREAKAGES)) {
  test(`the page works when storage is ${state}, and says that it cannot save`, async ({ open, context }) => {
    await context.addInitScript(breakStorage);
    const playground = await open();
    await playground.write("6 * 7");
    await playground.shows("this draft is not saved", playground.notice);
    await playground.shows("42 = 42");
    await (await open(await playground.shared())).shows("42 = 42");
  });
}

test("what every released version stored opens, and what is unreadable is left alone", async ({ open }) => {
  const { page } = await open();
  for (const { stored, shows, theme } of FROZEN) {
    const entries = {
      ...stored,
      "setwise.draft.newer": '{"version":99,"savedAt":9e15}',
      "setwise.draft.cut": "{",
    };
    await page.evaluate((entries) => Object.assign(localStorage, entries), entries);
    const playground = await open();
    await playground.shows(shows);
    await playground.write("1");
    assert.equal(await playground.page.locator("html").getAttribute("data-theme"), theme);
    const kept = await playground.page.evaluate(() => ({ ...localStorage }));
    for (const [key, value] of Object.entries(entries)) assert.equal(kept[key], value);
  }
});

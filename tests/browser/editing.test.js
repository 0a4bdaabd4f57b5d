import assert from "node:assert/strict";
import { browserTests, PHONE } from "./harness.js";

const test = browserTests();
const OVERLOADED = "(* é😀 *) let same (Int -> Int ; Char -> Char) value -> value;;\nsame 1";

async function opened(open, program) {
  const playground = await open();
  await playground.fullyLoaded();
  await playground.write(program);
  return playground;
}

const tooltip = ({ page }) => page.locator(".cm-tooltip");
const word = ({ editor }, text) => editor.getByText(text, { exact: true });
const selection = ({ page }) => page.evaluate(() => String(getSelection()));

test("hovering gives one type per arrow, and the way to the definition", async ({ open }) => {
  const playground = await opened(open, OVERLOADED);
  await playground.shows("Int = 1");
  await word(playground, "value").last().hover();
  await playground.shows(
    /value : Int for .*Int -> Int.*value : Char for .*Char -> Char/,
    tooltip(playground),
  );
  await word(playground, "same")
    .last()
    .click({ modifiers: ["ControlOrMeta"] });
  await playground.page.waitForFunction(() => String(getSelection()) === "same");
});

test(
  "a tap gives the type",
  async ({ open }) => {
    const playground = await opened(open, OVERLOADED);
    await word(playground, "same").last().tap();
    await playground.shows("same : (Int -> Int) & (Char -> Char)", tooltip(playground));
    await playground.button("Go to definition").tap();
    assert.equal(await selection(playground), "same");
  },
  PHONE,
);

test("the keyboard gives types, completes names, toggles comments and leaves the editor", async ({
  open,
}) => {
  const playground = await opened(open, "let answer = 42;;\n");
  const { keyboard } = playground.page;
  await playground.shows("answer : 42");
  await keyboard.type("answ");
  await playground.shows("answer", playground.page.getByRole("listbox"));
  // The list ignores keys for a moment after it opens.
  await playground.page.waitForTimeout(200);
  await keyboard.press("Tab");
  await keyboard.press("ControlOrMeta+k");
  await playground.shows("answer : 42", tooltip(playground));
  await keyboard.press("ControlOrMeta+/");
  assert.equal(await playground.text(), "let answer = 42;;\n(* answer *)");
  await keyboard.press("Tab");
  assert.equal(await playground.page.locator(":focus").getAttribute("role"), "tab");
  await keyboard.press("ArrowLeft");
  await playground.shows("are they the same set?");
});

test("marks and notes are in their place after accents and emoji", async ({ open }) => {
  const playground = await opened(open, 'let é = "😀😀";;\n("😀é", 1 + `wrong)');
  await playground.shows("type error");
  assert.equal(await playground.editor.locator(".cm-lintRange-error").textContent(), "`wrong");
  assert.match(await playground.editor.locator(".noted").getAttribute("data-note"), /"😀😀"/);
});

test("brackets are matched", async ({ open }) => {
  const playground = await opened(open, "[ (1, 2) ]");
  assert.deepEqual(await playground.editor.locator(".cm-matchingBracket").allTextContents(), ["[", "]"]);
});

test("completion replaces all of a name that has a hyphen", async ({ open }) => {
  const playground = await open();
  await playground.fullyLoaded();
  await playground.write("let my-value = 1;;\n");
  await playground.page.keyboard.type("my-va");
  await playground.page.getByRole("option", { name: "my-value" }).click();
  assert.equal(await playground.text(), "let my-value = 1;;\nmy-value");
});

test("one click makes the edit that an error offers, and it can be undone", async ({ open }) => {
  const playground = await opened(open, '"é😀" > "a"');
  await playground.button("Write >>").click();
  await playground.shows("`true");
  assert.equal(await playground.text(), '"é😀" >> "a"');
  await playground.editor.press("ControlOrMeta+z");
  await playground.shows("only closes a tag");
});

test("a long type is shown as a supertype, and exactly on request", async ({ open }) => {
  const numbers = Array.from({ length: 400 }, (_, index) => index).join(" ");
  const playground = await opened(open, `#typeof select x from x in [ ${numbers} ] where x >> (50 : Int)`);
  await playground.shows("[ (0--399)* ]");
  await playground.button("Show the exact type").click();
  await playground.shows("[ 0? 1? 2? 3?");
});

test("an inferred type stands beside its function, and can be written into the program", async ({ open }) => {
  const playground = await open();
  await playground.write("let next n = n + 1");
  await playground.page.locator('[data-note="▸ Int -> Int"]').waitFor();
  await playground.button("Write this type into the program: next").click();
  await playground.shows("let next (n : Int) : Int = n + 1", playground.editor);
});

test("the editor marks where a dynamic value is checked", async ({ open }) => {
  const playground = await open();
  await playground.write("let vague : Dyn = 1;;\n(vague : Int)");
  await playground.shows("1 check at run time");
  assert.deepEqual(await playground.editor.locator(".inserted-check").allTextContents(), ["vague"]);
});

test("a first visit that needs the reader of HTML waits for it", async ({ open }) => {
  const playground = await open();
  await playground.write('load_html "string:<p>caf&eacute;" // <p>_');
  await playground.shows("<p>[ 'café' ]");
});

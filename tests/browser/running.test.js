import assert from "node:assert/strict";
import { browserTests, example } from "./harness.js";

const test = browserTests();

test("a first visit already has its answers", async ({ open }) => {
  const playground = await open();
  await playground.shows("(`false,`false) is in the left type only");
  await playground.shows("2--12 = 12");
});

test("the program of Figure 10.1 is typed and run, and refused with a single arrow", async ({ open }) => {
  const playground = await open();
  const program = example("4-XML/1-family.cd");
  const ending = program.indexOf("let tag");
  await playground.fullyLoaded();
  await playground.write(program.slice(0, ending));
  await playground.page.keyboard.type(program.slice(ending));
  await playground.shows("split : (MPerson -> Man) & (FPerson -> Woman)");
  await playground.shows(
    'Woman = <woman name="Rhea">[ <sons>[ <man name="Zeus">[ <sons>[] <daughters>[] ] ]',
  );

  await playground.write(program.replace("(MPerson -> Man ; FPerson -> Woman)", "(Person -> Man | Woman)"));
  await playground.shows("type error");
  await playground.shows("[ Man* ]");
  assert.deepEqual(await playground.editor.locator(".cm-lintRange-error").allTextContents(), ["s", "d"]);
});

test("results before and after an error stay", async ({ open }) => {
  const playground = await open();
  await playground.write("let a = 1 + 1\nlet b = (\nlet c = a * 3");
  await playground.shows("syntax error");
  await playground.shows("a : 2 = 2");
  await playground.shows("c : 6 = 6");
});

test("all that was printed shows while the program goes on in silence", async ({ open }) => {
  const playground = await open();
  await playground.write(`let count (Int -> []) 0 -> print "end" | n -> print "."; count (n - 1)
let wait (n : Int) : [] = wait n;; count 300; wait 0`);
  await playground.shows("...end");
  await playground.button("Stop").click();
});

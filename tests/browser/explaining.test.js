import assert from "node:assert/strict";
import { browserTests, CLIPBOARD } from "./harness.js";

const test = browserTests();
const FACTORIAL = "let fact (Int -> Int) 0 -> 1 | n -> n * fact (n - 1);;\nfact 3";

async function opened(open, program, tab) {
  const playground = await open();
  await playground.write(program);
  await playground.tab(tab).click();
  return playground;
}

const latest = (playground) => playground.results.locator(".term").last();

test("a trace is walked both ways, and its types shrink", async ({ open }) => {
  const playground = await opened(open, "match ((1 + 2) : Int) with 0 -> `zero | n -> (n, n)", "Steps");
  await playground.shows("0 of 3");
  await playground.shows("`zero | (", latest(playground).locator(".term-type"));
  const place = await playground.button("Step forward").boundingBox();
  for (let count = 0; count < 3; count++) await playground.button("Step forward").click();
  await playground.shows("second branch is taken, with n = 3");
  await playground.shows("type (3,3)", latest(playground));
  await playground.shows("This is a value");
  assert.deepEqual(await playground.button("Step forward").boundingBox(), place);
  await playground.button("Step back").click();
  await playground.page.keyboard.press("ArrowLeft");
  await playground.shows("1 of 3");
  assert.deepEqual(await playground.results.locator("mark").allTextContents(), ["1 + 2", "3"]);
  await playground.shows("1 + 2", playground.editor.locator(".cm-line:has(.spotlight)"));
});

test("the slider, the ends, play and stepping over a call", async ({ open }) => {
  const playground = await opened(open, `${FACTORIAL} + fact 2`, "Steps");
  await playground.button("Step over the call").click();
  await playground.shows("6 + fact 2", latest(playground));
  await playground.button("Go to the end").click();
  await playground.shows("This is a value");
  await playground.page.getByRole("slider").fill("1");
  await playground.shows("3 * fact (3 - 1) + fact 2", latest(playground));
  await playground.button("Go to the start").click();
  await playground.button("Play").click();
  await playground.shows(/[2-9] of/, playground.results.locator(".count"));
  await playground.button("Pause").click();
});

test("an endless program is stepped 100,000 times, with its store", async ({ open }) => {
  const program = "let r = ref Int 0\nlet f (n : Int) : Int = r := n; 1 + f (n + 1);;\nf 0";
  const playground = await opened(open, program, "Steps");
  await playground.shows(/0 of [\d,]+\+/);
  await playground.button("Go to the end").click();
  await playground.shows(/^1\d\d,\d\d\d of/, playground.results.locator(".count"));
  await playground.shows(/r\s*\d{5}/, playground.results.getByRole("table"));
  await playground.button("Unfold long parts").waitFor();
  assert.ok((await playground.results.textContent()).length < 10_000);
});

test("a refused program is stepped on request, until it is stuck", async ({ open }) => {
  const playground = await opened(open, "(1 + 2) + `a", "Steps");
  await playground.button("Step anyway").click();
  await playground.button("Step forward").click();
  await playground.shows("3 + `a", latest(playground));
  await playground.shows(/stuck/i);
});

test("a derivation opens lazily, down to its assumption", async ({ open }) => {
  const playground = await opened(open, "#check [ (Int Int Int Int Int Int)* ] <= [ Int* ]", "Why");
  await playground.shows("only the items matter");
  await playground.page.getByLabel("Show the full proof").check();
  await playground.shows("Lemma 4.6: products cover a product if");
  const closed = playground.results.getByRole("button", { expanded: false });
  assert.doesNotMatch(await playground.results.textContent(), /is assumed here/);
  while ((await closed.count()) > 0) {
    const count = await playground.results.getByRole("listitem").count();
    await closed.first().click();
    await playground.results.getByRole("listitem").nth(count).waitFor();
  }
  await playground.shows("is assumed here");
});

test("an error leads to its explanation", async ({ open }) => {
  const playground = await open();
  await playground.write("#check 1 <= Int\nlet f (x : 1--5) : Int = x;;\nf (3 : Int)");
  await playground.shows("does not fit");
  await playground.button("why, line 3").click();
  await playground.shows("Int ≤ 1--5");
  await playground.shows("No arrow accepts this part");
});

test(
  "a picture downloads, and derivations and traces copy",
  async ({ open }) => {
    const playground = await opened(
      open,
      `#check (1--3,'<'|'&') <= (1--2,Char) | (1--3,'&')\n${FACTORIAL}`,
      "Why",
    );
    await playground.page.getByLabel("Question or error").selectOption("0");
    const svg = (await playground.downloaded(() => playground.page.getByText("Download SVG").click())).text;
    assert.match(svg, /^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*>\(3,'&lt;'\)<\/text>/s);
    assert.match(await playground.copied("Copy as LaTeX"), /\\dfrac.*\\leq.*\\&/s);
    assert.match(await playground.copied("Copy as TikZ"), /\\begin\{tikzpicture\}.*\\&/s);
    await playground.tab("Steps").click();
    assert.match(await playground.copied("Copy as text"), /^ +fact 3 +: +Int\n→ \(apply\).* 6 +: +6\n$/s);
  },
  CLIPBOARD,
);

test("Match draws the automaton, and counts the visits for a sample", async ({ open }) => {
  const playground = await open();
  await playground.page.getByLabel("Examples").selectOption("Types make matching cheap");
  await playground.tab("Match").click();
  await playground.shows(/Branch 1 matches.*the automaton3 nodes.*naive matching\d\d nodes/);
  await playground.shows("`a", playground.results.getByRole("img", { name: "The automaton" }));
  await playground.page.getByLabel("Sample").fill("[ <b>[] ]");
  await playground.shows("Branch 2 matches");
  await playground.page.getByLabel("Sample").fill("[]");
  await playground.shows("not in the static type");
});

test("Match marks the captures of a sample, and its graph fits, zooms and pans", async ({ open }) => {
  const playground = await open();
  await playground.page.getByLabel("Examples").selectOption("Splitting a string");
  await playground.tab("Match").click();
  await playground.results.getByRole("table", { name: "Captures" }).waitFor();
  assert.ok((await playground.results.locator(".sample mark").count()) > 0);
  await playground.results
    .getByRole("img", { name: /^Tracks of/ })
    .first()
    .waitFor();
  const window = playground.results.locator(".viewport");
  const excess = () => window.evaluate((frame) => frame.scrollWidth - frame.clientWidth);
  assert.equal(await excess(), 0);
  for (let count = 0; count < 3; count++) await playground.button("Zoom in").click();
  assert.ok((await excess()) > 0);
  await window.hover();
  const { x, y } = await window.boundingBox();
  await playground.page.mouse.down();
  await playground.page.mouse.move(x + 20, y + 20, { steps: 4 });
  await playground.page.mouse.up();
  assert.ok((await window.evaluate((frame) => frame.scrollTop)) > 0);
  await playground.button("Fit").click();
  assert.equal(await excess(), 0);
});

test("Steps lists the calls that are waiting", async ({ open }) => {
  const playground = await opened(open, FACTORIAL, "Steps");
  await playground.page.getByRole("slider").fill("3");
  const calls = playground.results.getByRole("list", { name: "Calls" });
  await playground.shows(/fact 3with n = 3waits in 3 \* fact 2fact 2with n = 2is running/, calls);
});

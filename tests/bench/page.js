// The page in Chromium: what it weighs, and how long an edit waits for its results after the debounce.

import { launch, Playground, serve, weightBefore } from "../browser/harness.js";
import { median, table } from "./measure.js";

const EDITS = 9;
const FRAME = 16;

const [browser, site] = await Promise.all([launch(), serve()]);
const context = await browser.newContext({ serviceWorkers: "block" });
const weight = await weightBefore("setwise-first-answer", context, site.url);
const playground = new Playground(context.pages()[0]);
const { page } = playground;

async function timeOf(action) {
  await page.evaluate(() => performance.clearMeasures());
  await action();
  const measured = await page.waitForFunction(() => performance.getEntriesByName("setwise-run")[0]?.duration);
  return measured.jsonValue();
}

const times = [];
const titles = await page.getByLabel("Examples").locator("optgroup option").allTextContents();
for (const example of titles.toReversed()) {
  await timeOf(() => page.getByLabel("Examples").selectOption(example));
  await playground.editor.press("ControlOrMeta+End");
  const edits = [];
  for (let count = 0; count < EDITS; count++) edits.push(await timeOf(() => page.keyboard.press("Space")));
  times.push({ example, first: median(edits.slice(0, 3)), later: median(edits.slice(-3)) });
}
await browser.close();
site.close();

table("The page", [{ "kB gzipped before the first answer": weight / 1000 }]);
table(
  "From an edit to its results",
  ["first", "later"].map((edits) => {
    const slowest = times.reduce((left, right) => (left[edits] > right[edits] ? left : right));
    return {
      "three edits": edits,
      "median example": median(times.map((own) => own[edits])),
      "slowest example": `${slowest[edits].toFixed(1)} (${slowest.example})`,
      [`over ${FRAME} ms`]: `${times.filter((own) => own[edits] > FRAME).length} of ${times.length}`,
    };
  }),
);

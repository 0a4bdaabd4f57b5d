// The page in Chromium: what it weighs, and how long an edit waits for its results after the debounce.

import { launch, Playground, serve, weightBefore } from "../browser/harness.js";
import { median, table } from "./measure.js";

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
  for (let count = 0; count < 3; count++) edits.push(await timeOf(() => page.keyboard.press("Space")));
  times.push({ example, time: median(edits) });
}
await browser.close();
site.close();

const slowest = times.reduce((left, right) => (left.time > right.time ? left : right));
table("The page", [
  {
    "kB gzipped before the first answer": weight / 1000,
    "edit to results, median example": median(times.map(({ time }) => time)),
    "slowest example": `${slowest.time.toFixed(1)} (${slowest.example})`,
  },
]);

// What every view must meet, in each look.

import assert from "node:assert/strict";
import axe from "axe-core";
import { PHONE } from "./harness.js";

export async function assertAccessible({ page }, where) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${where}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
    [],
  );
  assert.ok(
    await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
    `${where} is too wide`,
  );
}

export const LOOKS = { "light, on a desktop": {}, "dark, on a phone": { ...PHONE, colorScheme: "dark" } };

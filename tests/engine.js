// The npm API for tests: as a user imports it, except that an internal error fails the test.

import assert from "node:assert/strict";
import { load as loadEngine } from "setwise";

export function withoutInternalErrors(report) {
  assert.deepEqual(
    report.diagnostics.filter(({ code }) => code === "internal"),
    [],
  );
  return report;
}

export async function load() {
  const guarded = ([name, call]) => [name, (...args) => withoutInternalErrors(call(...args))];
  return Object.fromEntries(Object.entries(await loadEngine()).map(guarded));
}

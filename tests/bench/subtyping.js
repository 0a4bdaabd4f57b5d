// Subtyping questions, against the REPL of sstt if $SSTT names it.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { load } from "setwise";
import { firstCall, output, pathOf, read, table, timed } from "./measure.js";

const engine = await load();
const peer = process.env.SSTT;
const families = (folder) =>
  readdirSync(pathOf(folder)).flatMap((file) => /^(.*)\.cd$/.exec(file)?.[1] ?? []);

const expected = (stem) => read(`${stem}.expected`).trim().split(/\s+/);

function ours(stem) {
  const source = read(`${stem}.cd`);
  const { time, result } = timed(() => engine.run(source));
  assert.deepEqual(
    result.results.map(({ holds }) => String(holds)),
    expected(stem),
  );
  return time;
}

function theirs(stem) {
  const { time, result } = timed(() => output(peer, [pathOf(`${stem}.sstt`)]), 3);
  assert.ok(result !== undefined, `$SSTT names ${peer}, which does not exist`);
  assert.deepEqual(result.match(/\b(true|false)\b/g), expected(stem));
  return time;
}

const rows = families("subtyping").map((family) => {
  const setwise = ours(`subtyping/${family}`);
  const sstt = peer && theirs(`subtyping/${family}`);
  return { family, "first call": firstCall(read(`subtyping/${family}.cd`)), "later calls": setwise, sstt };
});
table("Subtyping", rows);
console.log(
  peer
    ? "\nsstt's times include simplifying each type as it is built."
    : "\n$SSTT is not set, so sstt was not run.",
);
table(
  "Subtyping, large",
  families("subtyping/large").map((family) => ({ family, setwise: ours(`subtyping/large/${family}`) })),
);

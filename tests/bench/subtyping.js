// Subtyping questions, against the REPL of sstt if $SSTT names it.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { load } from "setwise";
import { output, pathOf, read, table, timed } from "./measure.js";

const engine = await load();
const peer = process.env.SSTT;
const families = (folder) =>
  readdirSync(pathOf(folder)).flatMap((file) => /^(.*)\.cd$/.exec(file)?.[1] ?? []);

function ours(stem) {
  const source = read(`${stem}.cd`);
  const { time, result } = timed(() => engine.run(source));
  assert.deepEqual(
    result.results.map(({ holds }) => String(holds)),
    read(`${stem}.expected`).trim().split(/\s+/),
  );
  return time;
}

const rows = families("subtyping").map((family) => {
  const setwise = ours(`subtyping/${family}`);
  const sstt = peer && timed(() => assert.ok(output(peer, [], read(`subtyping/${family}.sstt`))), 3).time;
  return { family, setwise, sstt, ratio: sstt && sstt / setwise };
});
const mean = (key) =>
  rows[0][key] && Math.exp(rows.reduce((sum, row) => sum + Math.log(row[key]), 0) / rows.length);
table("Subtyping", [
  ...rows,
  { family: "geometric mean", setwise: mean("setwise"), sstt: mean("sstt"), ratio: mean("ratio") },
]);
console.log(
  peer
    ? "\nsstt's times include simplifying each type as it is built."
    : "\n$SSTT is not set, so sstt was not run.",
);
table(
  "Subtyping, large",
  families("subtyping/large").map((family) => ({ family, setwise: ours(`subtyping/large/${family}`) })),
);

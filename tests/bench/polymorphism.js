// Checking polymorphic programs, and tallying. $TALLYING may name some problems, as FILE.cd with FILE.expected;
// if $SSTT names the REPL of sstt, that is run on FILE.sstt.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { load } from "setwise";
import { firstCall, output, read, table, timed } from "./measure.js";

const engine = await load();

function firstAndLater(source, mode) {
  const { time, result } = timed(() => engine[mode](source));
  return { times: { "first call": firstCall(source, mode), "later calls": time }, result };
}

const trees = read("../../www/examples/5-Polymorphism/4-red-black.cd");
const checked = firstAndLater(trees, "check");
assert.deepEqual(checked.result.diagnostics, []);
table("Checking polymorphic programs", [{ program: "red-black insertion", ...checked.times }]);

const { TALLYING: stem, SSTT: peer } = process.env;
if (stem) {
  const source = readFileSync(`${stem}.cd`, "utf8");
  const { times, result } = firstAndLater(source, "run");
  assert.deepEqual(
    result.results.map(({ holds }) => String(holds)),
    readFileSync(`${stem}.expected`, "utf8").trim().split(/\s+/),
  );
  const sstt = peer && timed(() => output(peer, [`${stem}.sstt`]), 3).time;
  table("Tallying", [{ problems: String(result.results.length), ...times, sstt }]);
} else {
  console.log("\n$TALLYING is not set, so no recorded problems were solved.");
}

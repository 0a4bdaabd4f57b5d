// The same algorithms in CDuce and in Python. Python's time leaves out starting and compiling.

import assert from "node:assert/strict";
import { load } from "setwise";
import { firstCall, output, read, table, timed } from "./measure.js";

const DRIVER = `
import json, statistics, sys, timeit
sys.setrecursionlimit(10**6)
result = main()
times = timeit.repeat(main, "import gc; gc.enable()", number=1, repeat=5)
print(json.dumps({"time": 1000 * statistics.median(times), "result": str(result)}))`;

const engine = await load();
const rows = ["calls", "trees", "sorting", "strings"].map((program) => {
  const source = read(`programs/${program}.cd`);
  const { time, result } = timed(() => engine.run(source));
  const python = JSON.parse(output("python3", ["-"], read(`programs/${program}.py`) + DRIVER) ?? "null");
  assert.ok(result.ok, result.diagnostics[0]?.message);
  if (python) assert.equal(result.results.at(-1).value, python.result);
  return { program, "first call": firstCall(source), "later calls": time, python: python?.time };
});
table(`Programs, against ${output("python3", ["--version"])?.trim() ?? "Python, which is missing"}`, rows);

const OUTPUTS = {
  "capture-last": "8002000",
  "capture-words": "65536",
  "record-update": "666670",
  join: "30000",
};
const shortcuts = Object.entries(OUTPUTS).map(([program, expected]) => {
  const source = read(`programs/${program}.cd`);
  const { time, result } = timed(() => engine.run(source));
  assert.equal(result.output, expected);
  return { program, "first call": firstCall(source), "later calls": time };
});
table("Captures, records and joins", shortcuts);

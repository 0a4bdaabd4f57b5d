// How time and memory grow when the input is ten times as large.

import assert from "node:assert/strict";
import { load } from "setwise";
import { memoryFor } from "./engine.js";
import { table, timed } from "./measure.js";

const engine = await load();
const LISTS = `let upto (Int -> [ Int* ]) 0 -> [] | n -> (n, upto (n - 1))
let length ([ Any* ] -> Int) [] -> 0 | [ _ rest::_* ] -> 1 + length rest;;`;
const series = (count, item) => Array.from({ length: count }, (_, index) => item(index));

/** Each gives a program whose last value is its size. */
const WORK = {
  appending: [
    30_000,
    (n) =>
      `${LISTS} let add (k : Int, s : [ Int* ]) : [ Int* ] = if k = 0 then s else add (k - 1, s @ [ k ]);; length (add (${n}, []))`,
  ],
  filtering: [30_000, (n) => `${LISTS} match upto ${2 * n} with [ (low::(1--${n}) | _)* ] -> length low`],
  joining: [
    3000,
    (n) => `${LISTS} let ids = upto ${n} in length (select x from x in ids, y in ids where x = y)`,
  ],
  recursing: [30_000, (n) => `${LISTS} length (upto ${n})`],
  xtransform: [
    20_000,
    (n) => `${LISTS} length (xtransform (map upto ${n} with k -> <a>[ <b>[ k ] ]) with <b>s -> s)`,
  ],
  "checking a long literal": [
    5000,
    (n) => `${LISTS} length [ ${series(n, (index) => `<a n="${index}">[ ${index} ]`).join(" ")} ]`,
  ],
  "checking a long match of integers": [
    1000,
    (n) =>
      `let f (Int -> Int) ${series(n, (index) => `${index} -> ${index}`).join(" | ")} | _ -> ${n};; f (0 - 1)`,
  ],
  "checking a long match of tags": [
    300,
    (n) =>
      `let f (Any -> Int) ${series(n, (index) => `<t${index}>[ x & Int ] -> x`).join(" | ")} | _ -> 0;; f <t${n - 1}>[ ${n} ]`,
  ],
  "checking a long match of strings": [
    300,
    (n) =>
      `let f (String -> Int) ${series(n, (index) => `"key${index}" -> ${index + 1}`).join(" | ")} | _ -> 0;; f "key${n - 1}"`,
  ],
};

const rows = Object.entries(WORK).map(([work, [size, program]]) => {
  const [small, large] = [size, 10 * size].map((count) => {
    const source = program(count);
    const mode = work.startsWith("checking") ? "check" : "run";
    const [result, { time }] = [engine.run(source), timed(() => engine[mode](source))];
    assert.equal(result.results.at(-1).value, String(count), result.diagnostics[0]?.message);
    return { time, memory: memoryFor(source, {}, mode) };
  });
  return {
    work,
    size: String(size),
    time: small.time,
    "time ×": large.time / small.time,
    "memory ×": large.memory / small.memory,
  };
});
table("At ten times the size", rows);

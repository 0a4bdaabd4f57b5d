// What a program no longer needs is freed in time for the next thing that it builds.

import assert from "node:assert/strict";
import { test } from "node:test";
import { load } from "./engine.js";

const engine = await load();

/** One list of `build` fits, and two do not. */
const limits = { memory: 16 << 20 };
const LISTS = `
  let build (n : Int, l : [ Int* ]) : [ Int* ] = if n = 0 then l else build (n - 1, (n, l))
  let length (([ Int* ], Int) -> Int) ([], n) -> n | ((_, rest), n) -> length (rest, n + 1)
  let work (n : Int) : Int = length (build (n, []), 0)`;
const SIZE = 250_000;
const lets = (count) => Array.from({ length: count }, (_, index) => `let a${index} = n + 1 in`).join(" ");
const fields = (count) => Array.from({ length: count }, (_, index) => `a${index}=n`).join(" ");

function lastValue(source, options = { limits }) {
  const report = engine.run(source, options);
  assert.ok(report.ok, report.diagnostics.at(-1)?.message);
  return report.results.at(-1).value;
}

test("two lists at once are too much", () => {
  const report = engine.run(`${LISTS};; let l = build (${SIZE}, []) in (work ${SIZE}, l = [])`, { limits });
  assert.equal(report.diagnostics.at(-1).code, "limit");
});

test("a tail call frees what its argument was computed from", () => {
  const f = `let f (n : Int) : Int = work (${lets(8)} let l = build (n, []) in length (l, 0))`;
  assert.equal(lastValue(`${LISTS} ${f};; f ${SIZE}`), String(SIZE));
});

test("so does one from a frame that is larger than the window", () => {
  const argument = `{ ${fields(300)} last=(let l = build (n, []) in length (l, 0)) }.last`;
  const f = `let f (n : Int, next : Int -> Int) : Int = next (${argument})`;
  assert.equal(lastValue(`${LISTS} ${f};; f (${SIZE}, work)`), String(SIZE));
});

test("a handler frees all of the frame that raised", () => {
  const f = `let f (n : Int) : Int = ${lets(40)} let l = build (n, []) in raise "no"`;
  assert.equal(lastValue(`${LISTS} ${f};; try f ${SIZE} with _ -> work ${SIZE}`), String(SIZE));
});

const doubled = (type, start) => `let t (Int -> ${type}) 0 -> ${start} | n -> let h = t (n - 1) in h @ h;;`;

test("a lazy sequence is freed as a pattern reads it", () => {
  const items = doubled("[ Int* ]", "[ 1 2 3 4 5 6 7 8 ]");
  const source = `${items} match t 19 with [ _* x ] -> x | _ -> 0`;
  assert.equal(lastValue(source, { limits: { memory: 64 << 20 } }), "8");
});

test("a character that a pattern skips takes one step", () => {
  const source = `${doubled("String", '"abcd"')} match t 15 with [ ('a' _ _ _)* ] -> 1 | _ -> 0`;
  assert.equal(lastValue(source, { limits: { steps: 200_000 } }), "1");
});

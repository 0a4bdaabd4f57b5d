// The npm API, as a user imports it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { load } from "./engine.js";

const engine = await load();

test("run gives the report of the contract", () => {
  const report = engine.run("let x : 1--3 = 2;;\n#check (1, Atom) <= (1, `b);;\nprint \"hi\";; x + 'c'");
  assert.equal(report.ok, false);
  assert.deepEqual(report.results[0], {
    span: { line: 1, column: 1, endLine: 1, endColumn: 17 },
    kind: "binding",
    name: "x",
    type: "1--3",
    value: "2",
  });
  assert.equal(report.results[1].holds, false);
  assert.equal(report.results[1].witness, "(1,`a)");
  assert.equal(report.output, "hi");
  const [{ severity, code, witness, span }] = report.diagnostics;
  assert.deepEqual([severity, code, witness, span.line, span.column], ["error", "type", "'c'", 3, 18]);
});

test("check gives types and runs nothing", () => {
  const report = engine.check('print "hi";; 1 + 2');
  assert.deepEqual([report.output, report.results[1].type, report.results[1].value], ["", "3", undefined]);
});

test("a call sees nothing of the one before", () => {
  engine.run("let x = 1");
  assert.equal(engine.run("x").diagnostics[0].code, "unbound");
});

test("recursion and long values take no native stack", () => {
  const source = `let upto (Int -> [ Int* ]) | 0 -> [] | n -> (n, upto (n - 1));;
    let _ = upto 1000000;; upto 1000000 = upto 1000000`;
  assert.equal(engine.run(source).results.at(-1).value, "`true");
});

test("an unknown calculus is the caller's mistake, and the engine goes on", () => {
  assert.throws(() => engine.run("1", { calculus: "cobol" }), /cobol/);
  assert.equal(engine.run("1").ok, true);
});

test("trace gives each step, and on request those of a refused phrase", () => {
  const steps = engine.trace("(1 + 2) * 3").results[0].steps.map(({ term, type }) => [term, type]);
  assert.deepEqual(steps, [
    ["3 * 3", "9"],
    ["9", "9"],
  ]);
  assert.deepEqual(engine.trace("(1 + 2) + `a").results, []);
  assert.equal(engine.trace("(1 + 2) + `a", { force: true }).results[0].steps[0].term, "3 + `a");
});

test("a document in a legacy encoding is decoded", () => {
  const declared = (label, ...bytes) =>
    Buffer.concat([
      Buffer.from(`<?xml version="1.0" encoding="${label}"?><a>`),
      Buffer.from(bytes),
      Buffer.from("</a>"),
    ]);
  const value = (bytes) => engine.run('load_xml "a.xml"', { files: { "a.xml": bytes } }).results[0].value;
  assert.equal(value(declared("Shift_JIS", 0x93, 0xfa)), "<a>[ '日' ]");
  assert.equal(value(declared("windows-1252", 0x80, 0xe9)), "<a>[ '€é' ]");
  assert.equal(value(declared("no-such-encoding", 0x41)), undefined);
});

test("limits may be undefined or infinite, and files may be a Map", () => {
  const limits = { steps: Number.POSITIVE_INFINITY, memory: 2 ** 40, nesting: undefined };
  assert.equal(engine.run('load_file "a"', { limits, files: new Map([["a", "b"]]) }).results[0].value, '"b"');
});

test("arguments that are not strings are refused, and leave the engine as it was", () => {
  for (let round = 0; round < 1100; round++) assert.throws(() => engine.run("1", { args: [1] }), TypeError);
  assert.equal(engine.run("argv []", { args: ["a"] }).results[0].value, '[ "a" ]');
});

// What the npm API says when the module stops in the middle of a call.

import assert from "node:assert/strict";
import { test } from "node:test";
import { load } from "setwise";
import { diagnoseCrash } from "../package/lib/crash.js";
import { compile, instantiate } from "../package/lib/module.js";

const engine = await load();
const named = (name, message) => Object.assign(new Error(message), { name });
const trap = (message) => new WebAssembly.RuntimeError(message);
const kindOf = ({ code, details }) => (code === "limit" ? details[0].text : code);

/** No program makes the module panic, so this throws from a function that the module calls. */
function runInterruptedBy(error) {
  const { encodeInto } = TextEncoder.prototype;
  TextEncoder.prototype.encodeInto = () => {
    throw error;
  };
  try {
    return engine.run('"é"');
  } finally {
    TextEncoder.prototype.encodeInto = encodeInto;
  }
}

test("a panic is an internal error with its message, and the engine goes on", () => {
  const { ok, diagnostics } = runInterruptedBy(named("Panic", "panicked at eval.rs:1:1:\nslot 3 is empty"));
  assert.deepEqual([ok, diagnostics.map(kindOf)], [false, ["internal"]]);
  assert.match(diagnostics[0].message, /^internal error: .* slot 3 is empty\nhint: .*please report it/);
  assert.equal(engine.run("1").ok, true);
});

test("the module's own way of failing is known for what it is", async () => {
  const glue = instantiate(await compile());
  const program = new glue.Program({}, new Map(), []);
  const isInternal = (error) => diagnoseCrash(error).code === "internal";
  assert.throws(() => program.submit("1", "no such mode"), isInternal);
});

test("a stack that overflows says so, and the engine goes on", () => {
  const { diagnostics } = engine.run("(".repeat(1_000_000), {
    limits: { nesting: Number.POSITIVE_INFINITY },
  });
  assert.match(diagnostics[0].message, /ran out of stack.*\nlimit: nesting/);
  assert.equal(engine.run("1").ok, true);
});

test("crashes are told apart in the wording of each JavaScript engine", () => {
  const expected = {
    memory: [
      trap("unreachable"),
      trap("unreachable executed"),
      trap("Unreachable code should not be executed"),
      named("Panic", "panicked at raw_vec.rs:1:1:\ncapacity overflow"),
      new RangeError("Array buffer allocation failed"),
    ],
    nesting: [
      new RangeError("Maximum call stack size exceeded"),
      named("InternalError", "too much recursion"),
      trap("memory access out of bounds"),
      trap("Out of bounds memory access"),
      trap("index out of bounds"),
    ],
    internal: [
      named("Panic", "panicked at eval.rs:1:1:\ninternal error: entered unreachable code"),
      named("Panic", "panicked at eval.rs:1:1:\nindex out of bounds: the len is 0 but the index is 0"),
      trap("table index is out of bounds"),
      trap("divide by zero"),
      new RangeError("offset is out of bounds"),
    ],
  };
  for (const [kind, errors] of Object.entries(expected))
    for (const error of errors) assert.equal(kindOf(diagnoseCrash(error)), kind, error.message);
  assert.equal(diagnoseCrash(new TypeError("Expected args to be strings")), undefined);
});

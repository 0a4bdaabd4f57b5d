// JavaScript and CDuce calling each other.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { CduceError, load } from "../package/lib/index.js";

const engine = await load();

function open(source, imports = {}, options = {}) {
  const program = engine.open(source, { imports, ...options });
  assert.deepEqual(
    program.report.diagnostics.filter(({ severity }) => severity === "error"),
    [],
  );
  return program;
}

const SAMPLES = [
  ["Int", "-3", -3],
  ["Int", "9007199254740993", 9007199254740993n],
  ["Float", "2.", 2],
  ["Bool", "`false", false],
  ["Char", "'😀'", "😀"],
  ["String", '"é😀"', "é😀"],
  ["String", '""', ""],
  ["[ Int* ]", "[]", []],
  ["[ String* ]", '[ "" "a" ]', ["", "a"]],
  ["[ (Char | Int)* ]", "[ 'a' 'b' ]", ["a", "b"]],
  ["`red | `green", "`green", "green"],
  ["Int | `nil", "`nil", null],
  ["(Int, Bool, Int)", "(1, `true, 2)", [1, true, 2]],
  ["(Int, String)", '(1, "")', [1, ""]],
  ["(Int, String)", '(1, "one")', [1, "one"]],
  ["(`text, String) | (`marks, [ Int* ])", "(`marks, [])", ["marks"]],
  ["{ a=Int b=?String }", "{ a=1 }", { a: 1 }],
  ["{ k=`a v=Int } | { k=`b v=Float }", "{ k=`b v=1. }", { v: 1, k: "b" }],
  ["{ .. }", "{ __proto__=1 }", JSON.parse('{ "__proto__": 1 }')],
  [
    "<p id=String>[ (Char | <b>String)* ]",
    "<p id=\"\">[ 'Hi ' <b>\"you\" '!' ]",
    {
      tag: "p",
      attributes: { id: "" },
      content: ["Hi ", { tag: "b", attributes: {}, content: ["you"] }, "!"],
    },
  ],
  ["T where T = `leaf | (T, Int, T)", "((`leaf, 1, `leaf), 2, `leaf)", [["leaf", 1, "leaf"], 2, "leaf"]],
  ["Any", '[ 1 "a" { b=`true } ]', [1, "a", { b: true }]],
];

test("the type directs each conversion, both ways", () => {
  for (const [type, written, value] of SAMPLES) {
    const program = open(`let x : (${type}) = ${written};; let is_x (y : (${type})) : Bool = y = x`);
    assert.deepEqual(program.get("x"), value, written);
    assert.equal(program.get("is_x")(value), true, written);
  }
});

test("a wrong value is refused with its path and the name", () => {
  const imports = { grade: { type: "Int -> { marks=[ 0--20* ] }", value: (n) => ({ marks: [1, n] }) } };
  const program = open("let f (p : { name=String marks=[ Int* ] }) : Any = grade 21", imports);
  const cyclic = { name: "" };
  cyclic.marks = [cyclic];
  for (const [argument, message] of [
    [
      { name: "A", marks: [1, "two"] },
      /argument of ‘f’ is wrong at marks\[1\]: expected Int, but found "two"/,
    ],
    [{ name: "A", marks: [1.5] }, /marks\[0\]/],
    [{ name: "A", marks: [1, [2]] }, /marks\[1\]/],
    [{ name: "A", marks: [2 ** 60] }, /no safe integer/],
    [{ name: ["A"], marks: [] }, /at name/],
    [{ name: "\ud800", marks: [] }, /surrogate/],
    [{ name: "A" }, /‘marks’ is missing/],
    [{ name: "A", marks: [], age: 3 }, /at age: expected nothing/],
    [new Map(), /Map/],
    [cyclic, /contains itself/],
    [{ name: "A", marks: [] }, /result of the import ‘grade’ is wrong at marks\[1\]: expected 0--20/],
  ])
    assert.throws(() => program.get("f")(argument), { name: "TypeError", message });
  assert.equal(program.run("try grade 30 with _ -> 0").diagnostics[0].code, "blame");

  for (const [type, value, code] of [
    ["Int", "1", "blame"],
    ["Int ->", 1, "syntax"],
    ["Missing", 1, "unbound"],
    ["'a -> 'a", (x) => x, "ill-formed"],
  ]) {
    const { diagnostics } = engine.open("1", { imports: { given: { type, value } } }).report;
    assert.deepEqual(
      diagnostics.map((diagnostic) => diagnostic.code),
      [code],
    );
    assert.match(diagnostics[0].message, /‘given’/);
  }
});

test("functions cross both ways, and call each other back", () => {
  const program = open(
    `type Point = { x=Int y=Int }
     let twice f x = f (f x)
     let add (a : Int, b : Int) : Int = a + b
     let flip (Int -> Bool ; Bool -> Int) Int -> \`true | _ -> 0
     let total (ns : [ Int* ]) : Int = fold (add, ns) + norm { x=3 y=4 }`,
    {
      fold: {
        type: "((Int, Int) -> Int, [ Int* ]) -> Int",
        value: (f, ns) => ns.reduce((a, b) => f(a, b), 0),
      },
      norm: { type: "Point -> Int", value: ({ x, y }) => Math.hypot(x, y) },
    },
  );
  assert.equal(program.get("twice")((n) => n * 3)(2), 18);
  assert.equal(program.get("add")([1, 2]), 3);
  assert.deepEqual([1, true].map(program.get("flip")), [true, 0]);
  assert.equal(program.get("total")([1, 2, 3]), 11);
});

test("exceptions cross both ways", () => {
  const failure = new RangeError("too far");
  const fail = () => {
    throw failure;
  };
  const program = open(
    `let caught (_ : []) : Any = try fail [] with e -> e
     let passed (_ : []) : Any = fail []
     let own (n : Int) : Int = raise { n=n }
     let through (_ : []) : Any = try call (fun (_ : []) : Any = raise \`inner) with \`inner -> 1`,
    { fail: { type: "[] -> Any", value: fail }, call: { type: "([] -> Any) -> Any", value: (f) => f() } },
  );
  assert.equal(program.get("caught")(), "too far");
  assert.throws(program.get("passed"), (error) => error === failure);
  assert.throws(() => program.get("own")(1), { name: "CduceError", code: "exception", value: { n: 1 } });
  assert.equal(program.get("through")(), 1);
});

test("a program takes more phrases, keeps its state, and can be closed", () => {
  const program = open(
    'let count = ref Int 0;; let next (_ : []) : Int = count := !count + 1; print "."; !count',
  );
  const next = program.get("next");
  assert.equal(next(), 1);
  assert.equal(program.run("let more = next [] + 10").results[0].value, "12");
  assert.equal(program.get("more"), 12);
  assert.equal(program.get("count").get(), 2);
  assert.equal(program.output, "..");
  assert.throws(() => program.get("less"), { code: "unbound" });
  program.close();
  assert.throws(next, /closed/);
});

test("long, deep and endless things meet limits, and the program goes on", () => {
  const program = open(
    `type Deep = { next=?Deep }
     let same (x : Deep) : Deep = x
     let length (xs : [ Int* ]) : Int = count xs
     let loop (n : Int) : Int = loop n
     let bounce (n : Int) : Int = back n`,
    { back: { type: "Int -> Int", value: (n) => program.get("bounce")(n) } },
    { limits: { steps: 5_000_000 } },
  );
  let deep = {};
  for (let level = 0; level < 100_000; level++) deep = { next: deep };
  let depth = 0;
  for (let part = program.get("same")(deep); part.next; part = part.next) depth++;
  assert.equal(depth, 100_000);
  for (const name of ["loop", "bounce"])
    assert.throws(
      () => program.get(name)(0),
      (error) => error instanceof CduceError && error.code === "limit",
    );
  assert.equal(program.get("length")(new Array(300_000).fill(1)), 300_000);
});

test("tsc accepts the declarations, and holds each sample to them", () => {
  const folder = mkdtempSync(join(tmpdir(), "setwise-"));
  const definitions = SAMPLES.map(([type, written], index) => `let x${index} : (${type}) = ${written};;`);
  const program = open(`${definitions.join("\n")}
    type Tree = <node>[ Tree* ] | <leaf>String
    type number = { my-label=Tree _=Int }
    let greet (p : { name=String }, n : 1--3) : String = p.name
    let twice f x = f (f x)`);
  const literal = (value) => (typeof value === "bigint" ? `${value}n` : JSON.stringify(value));
  const uses = SAMPLES.map(
    ([, , value], index) => `export const x${index}: Names["x${index}"] = ${literal(value)};`,
  );
  const library = fileURLToPath(new URL("../package/lib/index.js", import.meta.url));
  writeFileSync(join(folder, "names.d.ts"), program.declarations());
  writeFileSync(
    join(folder, "use.ts"),
    `import type { Engine } from ${JSON.stringify(library)};
     import type { Names } from "./names.js";
     declare const engine: Engine;
     const greet = engine.open<Names>("").get("greet");
     export const text: string = greet({ name: "Ada" }, 2);
     // @ts-expect-error
     greet({ name: "Ada" }, 4);
     ${uses.join("\n")}`,
  );
  const tsc = fileURLToPath(new URL("../node_modules/typescript/bin/tsc", import.meta.url));
  const flags = ["--strict", "--noEmit", "--target", "es2022", "--module", "preserve", "use.ts"];
  execFileSync(process.execPath, [tsc, ...flags], { cwd: folder, stdio: "inherit" });
});

test("bytes in an undeclared code page get a warning", () => {
  const bytes = Uint8Array.of(0x22, 0xef, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2, 0x22);
  assert.equal(engine.run(bytes).diagnostics[0].code, "encoding");
});

test("an open program keeps its files as they were given", () => {
  const bytes = Buffer.from("first");
  const program = open(
    "let read (path : Latin1) : Latin1 = load_file path",
    {},
    { files: { "a.txt": bytes } },
  );
  bytes.write("later");
  assert.equal(program.get("read")("a.txt"), "first");
});

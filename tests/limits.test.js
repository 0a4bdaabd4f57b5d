// Each limit of docs/limits.md, in the command and in WebAssembly, with a cap on the memory of both.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { compile } from "../package/lib/module.js";
import { createGlue } from "../package/wasm/setwise.js";
import { root, run } from "../scripts/shell.js";
import { load, withoutInternalErrors } from "./engine.js";

const CAP = 3 * 2 ** 30;
setFlagsFromString(`--wasm-max-mem-pages=${CAP / 65536}`);
// This builds the command as the Rust tests do, so that nothing is compiled twice.
run("cargo", ["test", "--locked", "--quiet", "--workspace", "--exclude", "setwise-bind", "--no-run"]);
const folder = mkdtempSync(join(tmpdir(), "setwise-limits-"));
after(() => rmSync(folder, { recursive: true }));

function inCommand(source, { calculus = "cduce", limits = {}, files = {}, mode = "run" }) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const flags = Object.entries(limits).map(
    ([name, value]) =>
      `--max-${name.replace(/[A-Z]/, "-$&").toLowerCase()}=${name === "memory" ? value >> 20 : value}`,
  );
  const command = [
    join(root, "target/debug/setwise"),
    mode,
    "--json",
    `--calculus=${calculus}`,
    ...flags,
    "-",
  ];
  // macOS cannot cap the address space.
  const script = `ulimit -v ${CAP / 1024} 2>/dev/null; exec "$@"`;
  const { stdout, stderr, status } = spawnSync("sh", ["-c", script, "sh", ...command], {
    cwd: folder,
    input: source,
    encoding: "utf8",
    maxBuffer: 2 ** 29,
  });
  assert.ok(status === 0 || status === 1, stderr);
  return withoutInternalErrors(JSON.parse(stdout));
}

const inModule = async (source, options) => (await load())[options.mode ?? "run"](source, options);

function inBoth(name, source, options, check) {
  test(`${name}, in the command`, () => check(inCommand(source, options)));
  test(`${name}, in WebAssembly`, async () => check(await inModule(source, options)));
}

function stops(what, limit, source, options = {}) {
  inBoth(`${options.calculus ?? "cduce"}: ${what} meets ${limit}`, source, options, ({ ok, diagnostics }) => {
    const { code, details } = diagnostics.at(-1) ?? {};
    assert.deepEqual(
      [ok, code, details?.find(({ label }) => label === "limit")?.text],
      [false, "limit", limit],
    );
  });
}

function gives(what, value, source, options = {}) {
  inBoth(`${options.calculus ?? "cduce"}: ${what}`, source, options, ({ results, diagnostics }) => {
    assert.deepEqual(diagnostics, []);
    assert.match(results.at(-1).value.slice(0, 100), value);
  });
}

const numbers = (count) => Array.from({ length: count }, (_, index) => index);
const LITTLE = { limits: { memory: 64 << 20 } };
const LOAD = 'match load_xml "a.xml" with <_>[ first _* ] -> first | _ -> 0';
const TREE = "let tree (n : Int, x : Any) : Any = if n = 0 then x else tree (n - 1, (x, x));;";
const doubling = (step) =>
  `let big (n : Int, s : String) : String = if n = 0 then s else big (n - 1, ${step});;`;

gives(
  "a literal of 100,000 items is checked",
  /^99999$/,
  `match [ ${numbers(100_000).join(" ")} ] with [ _* last ] -> last`,
);
gives("a million frames wait", /^1000000$/, "let f (Int -> Int) 0 -> 0 | n -> 1 + f (n - 1);; f 1000000");
gives("a document of 50 MB loads", /^<p a="1">/, LOAD, {
  files: { "a.xml": `<r>${"<p a='1'><n>a name of some length</n></p>\n".repeat(1_250_000)}</r>` },
});
gives(
  "values with heavy sharing compare",
  /^\(`true,`true\)$/,
  `${TREE} (tree (200, 1) = tree (200, 1), tree (200, 1) << tree (200, 2))`,
);
gives("a cell that holds itself prints", /ref/, "let r = ref Any 0;; r := r;; r");
inBoth(
  "many values with heavy sharing print in little more room than one",
  TREE + "tree (200, 1);;".repeat(100),
  { limits: { valueLength: 4 << 20 } },
  ({ results }) => {
    assert.ok(results.slice(1).every(({ truncated }) => truncated));
    assert.ok(results.reduce((sum, { value }) => sum + value.length, 0) < 16 << 20);
  },
);

inBoth(
  "cduce: runaway recursion stops at the default limits",
  "let f (Int -> Int) n -> 1 + f n;; f 0",
  {},
  ({ diagnostics }) => assert.match(diagnostics[0].message, /limit: (callDepth|memory)/),
);
stops("a loop", "steps", "let f (Int -> Int) n -> f n;; f 0", { limits: { steps: 100_000 } });
stops("recursion", "callDepth", "let f (Int -> Int) n -> 1 + f n;; f 0", { limits: { callDepth: 1000 } });
stops("a trace", "traceSteps", "let f (Int -> Int) n -> f n;; f 0", {
  mode: "trace",
  limits: { traceSteps: 100 },
});
stops("squaring", "integerBits", "let f (Int -> Int) n -> f (n * n);; f 2");
stops("doubling", "integerBits", "let f (Int -> Int) n -> f (n + n);; f 2", {
  limits: { integerBits: 1 << 20 },
});
stops("a growing list", "memory", "let f ([ Int* ] -> Int) s -> f (0, s);; f []", LITTLE);
stops("a string joined to itself", "memory", `${doubling("s @ s")} big (80, "ab")`);
stops(
  "one comparison without end",
  "memory",
  `${doubling("flatten [ s s ]")} big (80, "ab") = big (80, "ab")`,
  LITTLE,
);
stops("printing a shared value", "memory", `${TREE} string_of (tree (200, 1))`, LITTLE);
stops("a huge type", "memory", "type T = [ ((Int**1000)**1000)**1000 ]", LITTLE);
stops("a huge string", "memory", `"${numbers(500_000).join("")}"`, LITTLE);
stops("too many results", "memory", "1;;".repeat(900_000), LITTLE);
stops(
  "a hard question",
  "typeWork",
  "#check [ (0|1)* ] <= [ (0|1)* 0 (0|1)**9 ] | [ (0|1)* 1 (0|1)**9 ] | [ (0|1)?**9 ]",
  { limits: { typeWork: 500 } },
);
stops("a huge phrase", "memory", `[ ${"1 ".repeat(3_000_000)}]`, LITTLE);
stops("a file that includes others", "includes", 'include "a.cd"', {
  files: { "a.cd": 'include "b.cd"\n'.repeat(101), "b.cd": 'include "c.cd"\n'.repeat(101), "c.cd": "" },
});
stops("a deep document", "XML depth", LOAD, { files: { "a.xml": "<a>".repeat(1_000_001) } });
const laughs = numbers(12).map((level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
stops("a document of entities", "entity expansion", LOAD, {
  files: { "a.xml": `<!DOCTYPE a [<!ENTITY e0 "ha">${laughs.join("")}]><a>&e12;</a>` },
});

for (const calculus of ["cduce", "bcd", "gradual", "sequent"]) {
  const start = calculus === "sequent" ? "run " : "";
  stops("a long text", "source", " ".repeat(33 << 20), { calculus });
  stops("parentheses", "nesting", start + "(".repeat(100_000), { calculus });
  if (calculus !== "sequent") stops("a long number", "digits", "9".repeat(1_000_001), { calculus });
  if (calculus !== "cduce") stops("too many signs", "source", start + "(".repeat(2_000_001), { calculus });
}

const FIX = "let fix = fun f -> (fun x -> f (fun v -> x x v)) (fun x -> f (fun v -> x x v));;";
for (const calculus of ["bcd", "gradual"]) {
  const loop = (body, start = "2") => `${FIX} fix (fun f -> fun n -> ${body}) ${start}`;
  stops("a loop", "steps", loop("f n"), { calculus, limits: { steps: 100_000 } });
  stops("recursion", "callDepth", loop("1 + f n"), { calculus, limits: { callDepth: 1000 } });
  stops("a trace", "traceSteps", loop("f n"), { calculus, mode: "trace", limits: { traceSteps: 100 } });
  stops("squaring", "integerBits", loop("f (n * n)"), { calculus });
  stops("doubling", "integerBits", loop("f (n + n)"), { calculus, limits: { integerBits: 1 << 16 } });
  stops("a growing function", "memory", loop("f (fun x -> n x)"), { calculus, ...LITTLE });
  const shared = `${FIX} fix (fun f -> fun n -> fun g -> if n = 0 then g else f (n - 1) (fun x -> g (g x))) 200 (fun x -> x)`;
  gives("a function with heavy sharing prints", /^fun x/, shared, {
    calculus,
    limits: { valueLength: 1 << 16 },
  });
}
gives(
  "a million frames wait",
  /^1000000$/,
  "let rec f (n : Int) : Int = if n = 0 then 0 else 1 + f (n - 1) in f 1000000",
  { calculus: "gradual" },
);
stops("a large table", "typeWork", `#wf { ${numbers(200).map((n) => `${n} |-> ${n}`)} }`, {
  calculus: "bcd",
  limits: { typeWork: 500 },
});
stops("a large term", "typeWork", `1${" + 1".repeat(200)}`, {
  calculus: "gradual",
  limits: { typeWork: 50 },
});

const POWER = `def d : nat -> nat := fun n => rec n [0 | x y. S (S y)]; eval ${"d (".repeat(30)}1${")".repeat(30)};`;
const formulas = numbers(80).map((n) => `pred P${n + 1} := P${n} /\\ P${n};`);
const calculus = "sequent";
stops("a long run", "steps", POWER, { calculus, limits: { steps: 100_000 } });
stops("a trace", "traceSteps", POWER, { calculus, mode: "trace", limits: { traceSteps: 100 } });
stops("a run with no room", "memory", POWER, { calculus, limits: { memory: 0 } });
stops("a numeral", "integerBits", "eval 99999999999999999999;", { calculus });
stops(
  "a long proof",
  "typeWork",
  `run ${"(tt, ".repeat(50)}tt${")".repeat(50)} : ${"true /\\ ".repeat(50)} true;`,
  {
    calculus,
    limits: { typeWork: 100 },
  },
);
stops(
  "a formula with heavy sharing",
  "nesting",
  `pred P0 := true; ${formulas.join("")} theorem t : P80 -> P80 := fun a => a;`,
  { calculus },
);

test("cells that refer to themselves do not leak from run to run", async () => {
  const glue = createGlue();
  const { memory } = glue.initSync({ module: await compile() });
  const source = `let knots (Int -> []) 0 -> [] | n ->
    let r = ref Any 0 in r := (r, fun (_ : Int) : Any = !r); knots (n - 1);; knots 20000`;
  const sizes = numbers(12).map(() => {
    const program = new glue.Program({}, new Map(), []);
    assert.equal(program.submit(source, "run").ok, true);
    program.free();
    return memory.buffer.byteLength;
  });
  assert.equal(sizes.at(-1), sizes[3]);
});

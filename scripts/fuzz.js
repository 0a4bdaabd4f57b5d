// Runs one fuzz target: `npm run fuzz TARGET [SECONDS]`. Its corpus and what it finds are in target/fuzz.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SEEDS } from "../tests/fuzz/seeds.js";
import { ensureNodePackages } from "./setup.js";
import { capture, fail, root, run, runPackage } from "./shell.js";

/** Comparisons are not traced: that is much slower, and the seeds hold the keywords that it would find. */
const COVERAGE = ["level=3", "inline-8bit-counters", "pc-table"];

const [name, seconds = "300"] = process.argv.slice(2);
if (!Object.hasOwn(SEEDS, name)) fail(`Name a target: ${Object.keys(SEEDS).join(", ")}.`);
const folder = join(root, "target", "fuzz");
const corpus = join(folder, "corpus", name);
mkdirSync(corpus, { recursive: true });
for (const [index, seed] of SEEDS[name]().entries()) writeFileSync(join(corpus, `seed-${index}`), seed);
const flags = [
  `-max_total_time=${seconds}`,
  "-max_len=2000",
  "-timeout=20",
  `-artifact_prefix=${join(folder, name)}-`,
];

function fuzzRust() {
  const host = capture("rustc", ["--print", "host-tuple"]);
  const instrumentation = [
    "-Cpasses=sancov-module",
    ...COVERAGE.map((flag) => `-Cllvm-args=-sanitizer-coverage-${flag}`),
  ];
  // With a target named, build scripts are left without the instrumentation.
  run(
    "cargo",
    ["build", "--package", "setwise-fuzz", "--example", "fuzz", "--features", "libfuzzer", "--target", host],
    {
      CARGO_TARGET_DIR: folder,
      CARGO_INCREMENTAL: "0",
      RUSTFLAGS: instrumentation.join(" "),
    },
  );
  run(join(folder, host, "debug", "examples", "fuzz"), [...flags, corpus], { FUZZ_TARGET: name });
}

function fuzzLinks() {
  ensureNodePackages();
  const sources = ["permalink", "progress"].map((module) => `www/src/storage/${module}.ts`);
  runPackage("esbuild", [
    ...sources,
    "--bundle",
    "--format=cjs",
    `--outdir=${folder}`,
    "--out-extension:.js=.cjs",
  ]);
  // It has no limit on time, and so runs until it is interrupted. Its text generator runs out of memory.
  const options = ["--versifier=false", `--exact-artifact-path=${join(folder, "links-crash")}`];
  run("npx", ["--yes", "jsfuzz@1.0.15", "tests/fuzz/links.cjs", corpus, ...options]);
}

if (name === "links") fuzzLinks();
else fuzzRust();

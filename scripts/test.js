// Everything that CI checks: formatting, lints, types, the Rust tests, then the package and the page.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ensureChromium, ensureNodePackages, ensureRustLinters } from "./setup.js";
import { root, run, runPackage } from "./shell.js";

ensureNodePackages();
ensureRustLinters();
ensureChromium();

run("cargo", ["fmt", "--check"]);
run("cargo", ["clippy", "--locked", "--workspace", "--all-targets", "--", "--deny", "warnings"]);
runPackage("biome", ["ci", "--error-on-warnings"]);
// The build below is the test of the binder.
run("cargo", ["test", "--locked", "--workspace", "--exclude", "setwise-bind"]);
run("cargo", ["doc", "--locked", "--no-deps", "--package", "setwise-types"], {
  RUSTDOCFLAGS: "--deny warnings",
});
run("cargo", ["package", "--locked", "--allow-dirty", "--package", "setwise-types"]);

await import("./build.js");
runPackage("tsc", ["--project", "www"]);
const suites = readdirSync(join(root, "tests"), { recursive: true }).filter((path) =>
  path.endsWith(".test.js"),
);
run("node", ["--test", "--test-concurrency=1", ...suites.map((path) => join("tests", path))]);

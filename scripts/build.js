// Builds the WebAssembly modules, the npm package in package/lib, and the site in dist.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ensureNodePackages, ensureWasmToolchain } from "./setup.js";
import { fail, root, runPackage } from "./shell.js";

const ENGINES = ["setwise", "starter"];

/** Linking uses one core, so two modules take little longer than one. */
async function buildEngine(name) {
  const child = spawn(process.execPath, [join(root, "scripts", "build-engine.js"), name], {
    stdio: ["ignore", 2, 2],
  });
  const [status] = await once(child, "exit");
  return status === 0;
}

ensureNodePackages();
ensureWasmToolchain();
const outcomes = await Promise.all(ENGINES.map(buildEngine));
if (outcomes.includes(false)) fail("The engine could not be built.");
// One glue serves both. A Rust closure passed to JavaScript would break that, since its name varies.
const glues = new Set(
  ENGINES.map((name) => readFileSync(join(root, "target", "wasm", name, "pack", "setwise.js"), "utf8")),
);
if (glues.size > 1) fail("The two builds of the engine need different glue.");
runPackage("tsc", ["--project", "package"]);
runPackage("vite", ["build", "--logLevel", "warn"]);

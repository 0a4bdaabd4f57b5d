// Builds the WebAssembly module, the npm package in package/lib, and the site in dist.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureNodePackages, ensureWasmToolchain } from "./setup.js";
import { root, run, runPackage } from "./shell.js";

/** A digest of everything that the module is built from. */
function engineDigest() {
  const hash = createHash("sha256");
  const below = (folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path));
  const inputs = [...below("core"), ...below("web")].filter(
    (path) => /\.(rs|toml)$/.test(path) && !/\btests\b/.test(path),
  );
  for (const path of [...inputs.sort(), "Cargo.toml", "Cargo.lock", "scripts/build.js"]) {
    hash.update(path).update(readFileSync(join(root, path)));
  }
  return hash.digest("hex");
}

function buildEngine() {
  const [staging, output] = [join(root, "target", "wasm", "pack"), join(root, "package", "wasm")];
  const [stamp, digest] = [join(staging, "digest"), engineDigest()];
  if (existsSync(join(output, "setwise.wasm")) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest)
    return;
  const flags = [
    "--target",
    "no-modules",
    "--mode",
    "force",
    "--no-pack",
    "--no-typescript",
    "--out-dir",
    staging,
  ];
  run("wasm-pack", ["build", "web", ...flags, "--out-name", "setwise"], ensureWasmToolchain());
  runPackage("wasm-opt", [
    "-O1",
    "--strip-debug",
    join(staging, "setwise_bg.wasm"),
    "-o",
    join(output, "setwise.wasm"),
  ]);
  // Inside a function, the glue can start a fresh instance after one has run out of memory.
  const glue = readFileSync(join(staging, "setwise.js"), "utf8");
  writeFileSync(
    join(output, "glue.js"),
    `export function createGlue() {\n${glue}\nreturn wasm_bindgen;\n}\n`,
  );
  writeFileSync(stamp, digest);
}

ensureNodePackages();
buildEngine();
runPackage("tsc", ["--project", "package"]);
runPackage("vite", ["build", "--logLevel", "warn"]);

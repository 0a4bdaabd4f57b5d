// Builds WebAssembly modules into package/wasm, one after another: `node scripts/build-engine.js NAME…`.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MODULES } from "./modules.js";
import { BINDER, ensureWasmToolchain, WASM_TARGET } from "./setup.js";
import { root, run, runPackage } from "./shell.js";

const output = join(root, "package", "wasm");

/** A digest of everything that the modules are built from. */
function sourceDigest() {
  const hash = createHash("sha256");
  const below = (folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path));
  const inputs = [...below("core"), ...below("web")].filter(
    (path) => /\.(rs|toml)$/.test(path) && !/\btests\b/.test(path),
  );
  const settings = ["Cargo.toml", "Cargo.lock", "scripts/build-engine.js", "scripts/modules.js"];
  for (const path of [...inputs.sort(), ...settings])
    hash.update(path).update(readFileSync(join(root, path)));
  return hash.digest("hex");
}

function build(name, target) {
  const { crate, features, isSmall } = MODULES[name];
  const environment = {
    ...ensureWasmToolchain(),
    ...(isSmall && { SETWISE_STARTER: "1" }),
    CARGO_TARGET_DIR: target,
    CARGO_PROFILE_RELEASE_OPT_LEVEL: isSmall ? "z" : "3",
  };
  const choice = ["--package", crate, "--no-default-features", "--features", features];
  run("cargo", ["build", "--quiet", "--release", "--target", WASM_TARGET, ...choice], environment);
  const linked = join(target, WASM_TARGET, "release", `${crate.replaceAll("-", "_")}.wasm`);
  const staging = join(target, "bound");
  run(BINDER, [linked, staging, name]);
  // Higher levels take three times as long, and their output compresses worse.
  const optimisation = ["-O1", "--strip-debug", "-o", join(output, `${name}.wasm`)];
  runPackage("wasm-opt", [join(staging, `${name}_bg.wasm`), ...optimisation]);
  // Inside a function, the glue can start a fresh instance after one has run out of memory.
  const glue = readFileSync(join(staging, `${name}.js`), "utf8");
  writeFileSync(
    join(output, `${name}.js`),
    `export function createGlue() {\n${glue}\nreturn wasm_bindgen;\n}\n`,
  );
}

mkdirSync(output, { recursive: true });
const digest = sourceDigest();
for (const name of process.argv.slice(2)) {
  // The small modules share their libraries.
  const target = join(root, "target", "wasm", MODULES[name].isSmall ? "small" : "fast");
  const stamp = join(target, `${name}.digest`);
  const isFresh = existsSync(stamp) && readFileSync(stamp, "utf8") === digest;
  if (!isFresh || !existsSync(join(output, `${name}.wasm`))) {
    build(name, target);
    writeFileSync(stamp, digest);
  }
  process.send?.(name);
}

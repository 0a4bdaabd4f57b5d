// Builds one WebAssembly module into package/wasm: `node scripts/build-engine.js setwise|starter`.
//
// "setwise" is the engine, built for speed. "starter" only checks and runs CDuce, and is built for size:
// it gives the page its first answer while the other is still on its way.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureWasmToolchain } from "./setup.js";
import { root, run, runPackage } from "./shell.js";

const name = process.argv[2];
const target = join(root, "target", "wasm", name);
const [staging, output] = [join(target, "pack"), join(root, "package", "wasm")];

/** A digest of everything that the module is built from. */
function sourceDigest() {
  const hash = createHash("sha256");
  const below = (folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path));
  const inputs = [...below("core"), ...below("web")].filter(
    (path) => /\.(rs|toml)$/.test(path) && !/\btests\b/.test(path),
  );
  for (const path of [...inputs.sort(), "Cargo.toml", "Cargo.lock", "scripts/build-engine.js"]) {
    hash.update(path).update(readFileSync(join(root, path)));
  }
  return hash.digest("hex");
}

function build() {
  const flags = ["--target", "no-modules", "--mode", "force", "--no-pack", "--no-typescript"];
  const features = name === "starter" ? ["--", "--no-default-features"] : [];
  run("wasm-pack", ["build", "web", ...flags, "--out-dir", staging, "--out-name", "setwise", ...features], {
    ...ensureWasmToolchain(),
    ...(name === "starter" && { SETWISE_STARTER: "1" }),
    CARGO_TARGET_DIR: target,
    CARGO_PROFILE_RELEASE_OPT_LEVEL: name === "starter" ? "z" : "3",
  });
  // Higher levels take three times as long, and their output compresses worse.
  runPackage("wasm-opt", [
    "-O1",
    "--strip-debug",
    join(staging, "setwise_bg.wasm"),
    "-o",
    join(output, `${name}.wasm`),
  ]);
  if (name === "starter") return;
  // Inside a function, the glue can start a fresh instance after one has run out of memory.
  const glue = readFileSync(join(staging, "setwise.js"), "utf8");
  writeFileSync(
    join(output, "glue.js"),
    `export function createGlue() {\n${glue}\nreturn wasm_bindgen;\n}\n`,
  );
}

const [stamp, digest] = [join(target, "digest"), sourceDigest()];
if (
  !existsSync(join(output, `${name}.wasm`)) ||
  !existsSync(stamp) ||
  readFileSync(stamp, "utf8") !== digest
) {
  build();
  writeFileSync(stamp, digest);
}

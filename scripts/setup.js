// Installs what the build and the tests need, when it is missing.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { capture, fail, findOnPath, root, run, runPackage } from "./shell.js";

export const WASM_TARGET = "wasm32-unknown-unknown";
const DEBIAN_RUST = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-llvm", "lld-22"];
/** Outside the checkout, because the tools take minutes to compile. */
const tools = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "setwise", "tools");

const canInstallDebianPackages = () => process.getuid?.() === 0 && findOnPath("apt-get") !== undefined;

function installDebianPackages(packages, purpose) {
  const install = ["install", "--yes", "--no-remove", "--no-install-recommends", ...packages];
  if (!canInstallDebianPackages()) {
    fail(
      `Setwise needs ${purpose}. On Debian, run:\n  sudo apt-get update && sudo apt-get ${install.join(" ")}`,
    );
  }
  console.error(`Installing ${purpose}: ${packages.join(", ")}`);
  run("apt-get", ["update"]);
  run("apt-get", install, { DEBIAN_FRONTEND: "noninteractive" });
}

export function ensureNodePackages() {
  const stamp = join(root, "node_modules", ".setwise-lock");
  const lock = createHash("sha256")
    .update(readFileSync(join(root, "package-lock.json")))
    .digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;
  run("npm", ["install", "--ignore-scripts", "--include=dev", "--no-save"]);
  writeFileSync(stamp, lock);
}

function hasWasmTarget() {
  const folder = capture("rustc", ["--print", "target-libdir", "--target", WASM_TARGET]);
  return folder !== undefined && existsSync(folder);
}

function hasDebianRust() {
  const states = capture("dpkg-query", ["--show", `--showformat=\${db:Status-Status}\n`, ...DEBIAN_RUST]);
  return states?.split("\n").every((state) => state === "installed") ?? false;
}

function ensureTool(name, version, installation) {
  const found = capture(join(tools, "bin", name), ["--version"]);
  if (found?.includes(version)) return;
  run("cargo", ["install", "--debug", "--force", "--root", tools, ...installation]);
}

/** Returns the environment in which cargo and wasm-bindgen can build the engine. */
export function ensureWasmToolchain() {
  if (findOnPath("cargo") === undefined) fail("Setwise needs Rust 1.95 or later: see https://rustup.rs");
  const [, bindgen] = /name = "wasm-bindgen"\r?\nversion = "(.+)"/.exec(
    readFileSync(join(root, "Cargo.lock"), "utf8"),
  );
  // With --locked, this version of wasm-bindgen-cli does not resolve.
  ensureTool("wasm-bindgen", bindgen, [`wasm-bindgen-cli@${bindgen}`, "--bin", "wasm-bindgen"]);
  const path = [join(tools, "bin"), process.env.PATH];
  if (!hasWasmTarget() && !hasDebianRust()) capture("rustup", ["target", "add", WASM_TARGET]);
  if (hasWasmTarget()) return { PATH: path.join(delimiter) };

  // Without rustup's prebuilt standard library, Debian's Rust compiles its own from source.
  if (!hasDebianRust())
    installDebianPackages(DEBIAN_RUST, `the Rust target ${WASM_TARGET} (rustup could not add it)`);
  const buildStd = { RUSTC_BOOTSTRAP: "1", CARGO_UNSTABLE_BUILD_STD: "std,panic_abort" };
  return { ...buildStd, PATH: [path[0], "/usr/bin", path[1]].join(delimiter) };
}

export function ensureRustLinters() {
  if (capture("cargo", ["clippy", "--version"]) && capture("cargo", ["fmt", "--version"])) return;
  run("rustup", ["component", "add", "clippy", "rustfmt"]);
}

/** The Chromium on the PATH. Undefined stands for Playwright's own. */
export function findChromium() {
  return ["chromium", "chromium-browser", "google-chrome"].map(findOnPath).find(Boolean);
}

export function ensureChromium() {
  if (findChromium()) return;
  if (canInstallDebianPackages())
    installDebianPackages(["chromium", "fonts-dejavu-core"], "a browser for the tests");
  else runPackage("playwright-core", ["install", "chromium"]);
}

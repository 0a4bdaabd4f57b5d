// Installs what the build and the tests need, when it is missing.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { capture, fail, findOnPath, root, run, runBeside, runPackage } from "./shell.js";

export const WASM_TARGET = "wasm32-unknown-unknown";
const DEBIAN_RUST = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-llvm", "lld-22"];
const tools = join(root, "target", "tools");
/** The program in web/bind, once `buildBinder` has made it. */
export const BINDER = join(tools, "debug", "examples", "bind");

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

/** It needs neither the npm packages nor the WebAssembly target, and so is built while they are fetched. */
export function buildBinder() {
  if (findOnPath("cargo") === undefined) fail("Setwise needs Rust 1.95 or later: see https://rustup.rs");
  // It runs for a few seconds in all, which is less than optimising it takes.
  const environment = { CARGO_TARGET_DIR: tools, CARGO_PROFILE_DEV_OPT_LEVEL: "0", CARGO_INCREMENTAL: "0" };
  return runBeside(
    "cargo",
    ["build", "--quiet", "--package", "setwise-bind", "--example", "bind"],
    environment,
  );
}

/** Returns the environment in which cargo can build the engine. */
export function ensureWasmToolchain() {
  if (!hasWasmTarget() && !hasDebianRust()) capture("rustup", ["target", "add", WASM_TARGET]);
  if (hasWasmTarget()) return {};

  // Without rustup's prebuilt standard library, Debian's Rust compiles its own from source.
  if (!hasDebianRust())
    installDebianPackages(DEBIAN_RUST, `the Rust target ${WASM_TARGET} (rustup could not add it)`);
  return {
    PATH: ["/usr/bin", process.env.PATH].join(delimiter),
    RUSTC_BOOTSTRAP: "1",
    CARGO_UNSTABLE_BUILD_STD: "std,panic_abort",
  };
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

// Running other programs from the build scripts.

import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export function fail(message) {
  console.error(`\n${message}`);
  process.exit(1);
}

/** Shows the command, and returns the options to start it with. */
function announce(command, args, env) {
  console.error(`$ ${[command, ...args].join(" ").replaceAll(root, "")}`);
  return { cwd: root, stdio: ["ignore", 2, 2], env: { ...process.env, ...env } };
}

function failed(command, error) {
  fail(error ? `Cannot run ${command}: ${error.message}` : `${command} failed.`);
}

/** Runs a command in the repository, showing its output. Ends the script if it fails. */
export function run(command, args, env = {}) {
  const { status, error } = spawnSync(command, args, announce(command, args, env));
  if (status !== 0) failed(command, error);
}

/** As `run`, but the script goes on meanwhile. */
export function runBeside(command, args, env = {}) {
  const child = spawn(command, args, announce(command, args, env));
  return new Promise((resolve) => {
    child.on("error", (error) => failed(command, error));
    child.on("exit", (status) => (status === 0 ? resolve() : failed(command)));
  });
}

/** What a command prints, or undefined if it is missing or fails. */
export function capture(command, args) {
  const { status, stdout } = spawnSync(command, args, { cwd: root, encoding: "utf8", timeout: 120_000 });
  return status === 0 ? stdout.trim() : undefined;
}

/** Runs a tool that npm installed. */
export function runPackage(name, args, env = {}) {
  run(join(root, "node_modules", ".bin", name), args, env);
}

export function findOnPath(name) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

// Timing and tables for the benchmarks.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const WARM_UP = 300;

export const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
export const read = (name) => readFileSync(pathOf(name), "utf8");
export const median = (figures) => figures.toSorted((left, right) => left - right)[figures.length >> 1];

/** The median time in milliseconds, after the JavaScript engine has had time to optimise, and the last result. */
export function timed(work, count = 5) {
  let result = work();
  for (const start = performance.now(); performance.now() - start < WARM_UP; ) work();
  const once = () => {
    const start = performance.now();
    result = work();
    return performance.now() - start;
  };
  return { time: median(Array.from({ length: count }, once)), result };
}

/** What a peer prints, or undefined if it is missing. */
export function output(command, args, input) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    input,
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  if (error?.code === "ENOENT") return undefined;
  if (status !== 0) throw new Error(`${command} failed: ${error ?? stderr}`);
  return stdout;
}

/** The median time of the first call in three new processes. */
export function firstCall(source, mode = "run", texts = {}) {
  const once = () => {
    const request = JSON.stringify({ source, mode, texts });
    const { time, ok } = JSON.parse(output(process.execPath, [pathOf("first.js")], request));
    assert.ok(ok);
    return time;
  };
  return median([once(), once(), once()]);
}

export function table(title, rows) {
  const cell = (value) => (typeof value === "number" ? value.toFixed(value < 100 ? 1 : 0) : (value ?? "–"));
  const columns = Object.keys(rows[0]);
  const lines = [
    columns,
    columns.map(() => "---"),
    ...rows.map((row) => columns.map((key) => cell(row[key]))),
  ];
  console.log(`\n## ${title}\n\n${lines.map((line) => `| ${line.join(" | ")} |`).join("\n")}`);
}

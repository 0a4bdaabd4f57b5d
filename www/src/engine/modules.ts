// The two builds of the engine. Each is compiled once and handed to every worker, so that replacing a
// worker is quick and needs no network.
//
// Invariant: both give the same answers in CDuce. The starter is smaller; the full one is faster, and has
// the other calculi and the lessons.

import { compile } from "../../../package/src/module.js";

/** Shares one attempt among its callers, and makes a new one after a failure. */
function once(load: () => Promise<WebAssembly.Module>): () => Promise<WebAssembly.Module> {
  let attempt: Promise<WebAssembly.Module> | undefined;
  return () => {
    attempt ??= load().catch((error: unknown) => {
      attempt = undefined;
      throw error;
    });
    return attempt;
  };
}

const starter = once(() => compile(new URL("../../../package/wasm/starter.wasm", import.meta.url)));
const full = once(compile);
let usesFull = false;

export async function loadFullEngine(): Promise<void> {
  await full();
  usesFull = true;
}

/** The best build at hand that has the calculus. After one call has needed the full one, all wait for it. */
export function engineModule(calculus = "cduce"): Promise<WebAssembly.Module> {
  usesFull ||= calculus !== "cduce";
  return usesFull ? full() : starter();
}

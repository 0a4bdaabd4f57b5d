// The two builds of the engine. Each is compiled once and handed to every worker, so that replacing a
// worker is quick and needs no network.
//
// Invariant: both give the same answers in CDuce. The starter is smaller; the full one is faster, and has
// the other calculi, the lessons, the readers of HTML and schemas, and what Why, Match, Steps and hover ask for.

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

export const hasFullEngine = (): boolean => usesFull;

/** The best build at hand. After one call has needed the full one, all wait for it. */
export function engineModule(needsFull: boolean): Promise<WebAssembly.Module> {
  usesFull ||= needsFull;
  return usesFull ? full() : starter();
}

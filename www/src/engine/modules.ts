// The two builds of the engine. Each is compiled once and handed to every worker, so that replacing a
// worker is quick and needs no network.
//
// Invariant: both give the same answers. The starter is smaller, and the full one faster.

import { compile } from "../../../package/src/module.js";

let starter: Promise<WebAssembly.Module> | undefined;
let full: WebAssembly.Module | undefined;

export async function loadFullEngine(): Promise<void> {
  full = await compile();
}

/** The best build that needs no further download. */
export async function engineModule(): Promise<WebAssembly.Module> {
  if (full) return full;
  starter ??= compile(new URL("../../../package/wasm/starter.wasm", import.meta.url)).catch(
    (error: unknown) => {
      starter = undefined;
      throw error;
    },
  );
  return starter;
}

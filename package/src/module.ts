// Compiles the WebAssembly modules, from the disk under Node and from the network in a browser.

import { createGlue as createCompanionGlue } from "../wasm/companions.js";
import type { Glue } from "../wasm/glue.js";
import { createGlue } from "../wasm/setwise.js";
import type { Report } from "./report.js";

export const ENGINE_URL: URL = new URL("../wasm/setwise.wasm", import.meta.url);
export const COMPANIONS_URL: URL = new URL("../wasm/companions.wasm", import.meta.url);

/** `watch` is given a copy of the response, if there is one. */
export async function compile(
  url: URL = ENGINE_URL,
  watch?: (response: Response) => void,
): Promise<WebAssembly.Module> {
  if (url.protocol === "file:") {
    // Named indirectly, so that bundlers for the browser do not look for it.
    const name = "node:fs/promises";
    const files: { readFile(path: URL): Promise<BufferSource> } = await import(
      /* @vite-ignore */ /* webpackIgnore: true */ name
    );
    return WebAssembly.compile(await files.readFile(url));
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`Cannot load ${url}: ${response.status} ${response.statusText}`);
  watch?.(response.clone());
  const canStream = response.headers.get("content-type") === "application/wasm";
  return canStream
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

export function instantiate(module: WebAssembly.Module, makeGlue: () => Glue = createGlue): Glue {
  const glue = makeGlue();
  glue.initSync({ module });
  return glue;
}

/** The other calculi. `cduce` gives the engine whose verdict BCD shows beside its own. */
export function instantiateCompanions(module: WebAssembly.Module, cduce: () => Glue): Glue {
  const glue = instantiate(module, createCompanionGlue);
  glue.setOracle((question) => {
    const program = new (cduce().Program)({}, new Map(), []);
    const { results } = program.submit(question, "check") as Report;
    program.free();
    return results[0]?.holds;
  });
  return glue;
}

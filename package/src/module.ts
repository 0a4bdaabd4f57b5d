// Compiles the WebAssembly module, from the disk under Node and from the network in a browser.

import { createGlue, type Glue } from "../wasm/glue.js";

export async function compile(
  url: URL = new URL("../wasm/setwise.wasm", import.meta.url),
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

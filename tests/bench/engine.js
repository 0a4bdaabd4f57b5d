// A fresh instance of the engine, whose memory can be watched. That never shrinks, so it shows the peak.

import { compile } from "../../package/lib/module.js";
import { createGlue } from "../../package/wasm/setwise.js";

const module = await compile();

/** How many bytes a run adds to the module's memory. */
export function memoryFor(source, files = {}, mode = "run") {
  const glue = createGlue();
  const { memory } = glue.initSync({ module });
  const before = memory.buffer.byteLength;
  new glue.Program({}, new Map(Object.entries(files)), []).submit(source, mode);
  return memory.buffer.byteLength - before;
}

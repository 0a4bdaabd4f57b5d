// Times one call in a process that has made none, which is what a visitor gets. Loading the module is left out.

import { readFileSync } from "node:fs";
import { load } from "setwise";

const { source, mode, texts } = JSON.parse(readFileSync(0, "utf8"));
const files = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, Buffer.from(text)]));
const engine = await load();
const start = performance.now();
const report = engine[mode](source, { files });
console.log(JSON.stringify({ time: performance.now() - start, ok: report.ok }));

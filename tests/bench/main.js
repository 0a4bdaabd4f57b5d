// `npm run bench [-- PART…]`. Every result is checked, so a wrong answer cannot count as a fast one.

import { cpus } from "node:os";

const PARTS = [
  "subtyping",
  "polymorphism",
  "inference",
  "programs",
  "documents",
  "growth",
  "everyday",
  "page",
];

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}. Times are in milliseconds.`,
);
for (const part of PARTS) {
  if (process.argv.length === 2 || process.argv.includes(part)) await import(`./${part}.js`);
}

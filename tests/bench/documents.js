// XML: transforming a large document, against xsltproc; and checking a program over large types.

import assert from "node:assert/strict";
import { load } from "setwise";
import { memoryFor } from "./engine.js";
import { firstCall, output, pathOf, read, table, timed } from "./measure.js";
import { XHTML_PROGRAM, XHTML_TYPES } from "./xhtml.js";

const engine = await load();
let seed = 1;

function random(bound) {
  seed = (seed * 48271) % 2147483647;
  return seed % bound;
}

/** A tree of so many people, written without indentation, which is the most nodes for its size. */
function person(count) {
  const children = [];
  for (let left = count - 1, branches = 2 + random(4); left > 0; branches--) {
    const size = Math.ceil(left / branches);
    children.push(person(size));
    left -= size;
  }
  return `<person gender="${"MF"[random(2)]}"><name>Name ${random(100_000)}</name><children>${children.join("")}</children></person>`;
}

const family = Buffer.from(person(140_000));
const definitions = read("../../www/examples/4-XML/1-family.cd").split(";;")[0];
const source = `${definitions};; print (print_xml (split (load_xml "family.xml" :? Person)))`;
const files = { "family.xml": family };
const ours = timed(() => engine.run(source, { files }));
const theirs = timed(() => output("xsltproc", [pathOf("programs/split.xsl"), "-"], family), 3);
assert.ok(ours.result.ok);
if (theirs.result) assert.ok(ours.result.output === theirs.result.trim(), "the outputs differ");
table(`A family tree of ${(family.length / 1e6).toFixed(1)} MB: load, check, split and print`, [
  {
    "first call": firstCall(source, "run", { "family.xml": family.toString() }),
    "later calls": ours.time,
    xsltproc: theirs.result && theirs.time,
    "memory ÷ file": memoryFor(source, files) / family.length,
  },
]);

const checked = timed(() => engine.check(`${XHTML_TYPES}\n${XHTML_PROGRAM}`));
assert.deepEqual(checked.result.diagnostics, []);
const lines = (text) => String(text.split("\n").length);
table("Checking a site generator", [
  { "lines of types": lines(XHTML_TYPES), "lines of program": lines(XHTML_PROGRAM), setwise: checked.time },
]);

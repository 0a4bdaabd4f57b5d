// A 2 MB namespaced document is loaded, checked, transformed and printed, by the command and by the API.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../scripts/shell.js";
import { load } from "./engine.js";

const numbers = Array.from({ length: 14_000 }, (_, index) => index);
const entry = (n) =>
  `  <entry m:id="${n}" xml:lang="fr">\n    <title>Café &amp; thé n°${n}</title>\n` +
  `    <m:price>${n % 97}</m:price><summary><![CDATA[a <b> c]]> <em>${n}</em></summary>\n  </entry>\n`;
const feed = `<?xml version="1.0"?>\n<feed xmlns="urn:feed" xmlns:m="urn:meta">\n${numbers.map(entry).join("")}</feed>`;

const program = `
  namespace f = "urn:feed"  namespace meta = "urn:meta"  namespace "urn:page"
  type Digits = [ '0'--'9'+ ]
  type Entry = <f:entry meta:id=Digits xml:lang=?String>[
    <f:title>String <meta:price>Digits <f:summary>[ (Char | <f:em>String)* ] ]
  let item (<_ meta:id=id ..>[ <_>title <_>price <_>summary ] : Entry) : [ <li id=String>[ (Char | <b>String)* ]? ] =
    if int_of price >> 9 then [] else [ <li id=id>[ !title ': ' !(xtransform summary with <f:em>s -> [ <b>s ]) ] ];;
  let <_>entries = load_xml "feed.xml" :? <f:feed>[ Entry* ] in
  print_utf8 (print_xml_utf8 <ul>(transform entries with e -> item e))`;

const item = (n) => `<li id="${n}">Café &amp; thé n°${n}: a &lt;b&gt; c <b>${n}</b></li>`;
const expected = `<ul xmlns="urn:page">${numbers
  .filter((n) => n % 97 <= 9)
  .map(item)
  .join("")}</ul>`;

test("through the API", async () => {
  assert.ok(feed.length > 2_000_000);
  const report = (await load()).run(program, { files: { "feed.xml": new TextEncoder().encode(feed) } });
  assert.deepEqual(report.diagnostics, []);
  assert.equal(report.output, expected);
});

test("through the command", (context) => {
  const cwd = mkdtempSync(join(tmpdir(), "setwise-"));
  context.after(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, "feed.xml"), feed);
  const command = [
    "run",
    "--quiet",
    "--manifest-path",
    join(root, "Cargo.toml"),
    "--package",
    "setwise-cli",
    "--",
    "run",
    "-",
  ];
  assert.equal(execFileSync("cargo", command, { cwd, input: program, encoding: "utf8" }), expected);
});

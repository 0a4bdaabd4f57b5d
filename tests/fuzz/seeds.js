// The inputs that each fuzz target starts from: the project's own examples, cases and samples.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateRawSync } from "node:zlib";
import { root } from "../../scripts/shell.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const files = (folder, extension) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((path) => path.endsWith(extension))
    .map((path) => read(join(folder, path)));
const cases = (...names) =>
  names.flatMap((name) =>
    read(`tests/cases/${name}.cases`)
      .split(/^=== .*\n/m)
      .map((body) => body.replace(/^--> .*\n?/gm, "")),
  );
const blocks = (text, word) =>
  [...text.matchAll(new RegExp(`\`\`\`${word}\n(.*?)\`\`\``, "gs"))].map((found) => found[1]);

const DTD = `<!ENTITY % t "#PCDATA|b"><!ENTITY % m SYSTEM "a/b.ent">%m;<![INCLUDE[<!ELEMENT a (%t;)*>]]><![IGNORE[x]]>
<!ELEMENT b (a,(b|p:c)+)?><!ELEMENT p:c EMPTY><!NOTATION n PUBLIC "n"><!ENTITY e "&#60;b/>x"><!-- c --><?p?>
<!ATTLIST b xmlns CDATA #FIXED "u" xmlns:p CDATA "v" k (x|y) "x" p:i ID #IMPLIED>`;
const ELEMENT = `<a xmlns="u" xmlns:p='v' p:k="&amp;&#xE9;">t<p:c/>\n <![CDATA[<]]><!-- c --><?p?>&lt;</a>`;
const XML = `<?xml version="1.0" encoding="ISO-8859-15"?>${ELEMENT}`;

function links() {
  const fragments = ["links", "lesson-links"].flatMap((name) =>
    JSON.parse(read(`tests/frozen/${name}.json`)).map(({ fragment }) => fragment),
  );
  const compressed = fragments.map((fragment) => Buffer.from(fragment.split(".")[1], "base64url"));
  return [
    ...fragments,
    ...compressed,
    ...compressed.map((bytes) => inflateRawSync(bytes)),
    "course=a/b&lesson=c",
    read("tests/frozen/progress-1.json"),
  ];
}

export const SEEDS = {
  cduce: () => [
    ...files("www/examples", ".cd"),
    ...["language", "narrowing", "polymorphism", "inference", "dynamic", "single"].flatMap((page) =>
      blocks(read(`docs/${page}.md`), "cduce"),
    ),
    ...cases("core", "data", "language", "syntax"),
  ],
  checker: () => [
    ...cases("polymorphism", "inference", "narrowing", "dynamic", "soundness"),
    ...read("tests/inferred/functions.cd").split("\n"),
  ],
  bcd: () => [...files("www/examples", ".bcd"), ...cases("bcd")],
  gradual: () => [...files("www/examples", ".gtlc"), ...cases("gradual")],
  sequent: () => [...files("www/examples", ".seq"), ...cases("sequent")],
  dtd: () => [DTD, `<!DOCTYPE a SYSTEM "a/b.ent" [${DTD}]><a/>`],
  xml: () => [XML, `<!DOCTYPE a [${DTD}]><a>&e;</a>`, ...files("www/examples", ".xml")],
  xsd: () => files("www/examples", ".xsd"),
  html: () => [
    "<meta charset=latin1><title>t</title><b>a<p k>b</b>&eacute;<table>x<td><svg><a/></svg><!-- c -->",
  ],
  lessons: () => [...files("www/lessons", ".md"), read("tests/frozen/lessons-1.md")],
  links,
};

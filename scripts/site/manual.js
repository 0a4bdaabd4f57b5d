// Turns docs/ into the pages of manual/. They need no script, and each example has a link into the editor.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Marked } from "marked";
import { CALCULI } from "../../www/src/calculi.ts";
import { encodeLink } from "../../www/src/storage/permalink.ts";
import { root } from "../shell.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.codePointAt(0)};`);

/** As GitHub makes them, so that one link works in both places. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");

const renderer = {
  html: ({ text }) => escaped(text),
  heading({ tokens, text, depth }) {
    return `<h${depth} id="${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
  },
  code({ text, lang }) {
    const listing = `<pre tabindex="0"${lang === "text" ? ' class="answer"' : ""}><code>${escaped(text)}</code></pre>`;
    if (!CALCULI.some(({ name }) => name === lang)) return `${listing}\n`;
    const link = encodeLink({ job: { calculus: lang, source: `${text}\n`, files: new Map() }, view: {} });
    return `<div class="example"><a href="../#${link}">Open in the editor</a>${listing}</div>\n`;
  },
  /** A file of the repository that is no page of the manual is only named. */
  link({ href, tokens }) {
    const words = this.parser.parseInline(tokens);
    const target = href.replace(/^README\.md/, "index.md").replace(/^([\w-]+)\.md/, "$1.html");
    return /^(https:|#|[\w-]+\.html)/.test(target) ? `<a href="${escaped(target)}">${words}</a>` : words;
  },
};

function page(markdown) {
  const title = /^# (.*)/.exec(markdown)[1];
  const body = new Marked({ renderer }).parse(markdown);
  const tables = body.replaceAll("<table>", '<table tabindex="0">');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'self'; img-src 'self'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)} · Setwise</title>
<link rel="icon" href="../icon.svg" type="image/svg+xml">
<link rel="stylesheet" href="manual.css">
</head>
<body>
<nav aria-label="Site"><a href="../">Playground</a> <a href="index.html">Contents of the manual</a></nav>
<main>
${tables}</main>
</body>
</html>
`;
}

export const manual = {
  name: "setwise-manual",
  generateBundle() {
    const emit = (name, source) => this.emitFile({ type: "asset", fileName: `manual/${name}`, source });
    for (const name of readdirSync(join(root, "docs")).filter((file) => file.endsWith(".md")))
      emit(name === "README.md" ? "index.html" : name.replace(/md$/, "html"), page(read(`docs/${name}`)));
    emit("manual.css", read("www/src/styles/base.css") + read("www/src/styles/manual.css"));
  },
};

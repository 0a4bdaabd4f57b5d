// Source text, highlighted, and folded when it is long.

import { highlightCode } from "@lezer/highlight";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Marked } from "../../../package/src/report.js";
import { highlighter, language } from "../editor/language.js";

const FOLDED_LINES = 12;
const FOLDED_LENGTH = 1200;
/** Each click shows this many times more, so that even a huge text never floods the page. */
const GROWTH = 16;
const LONGEST_HIGHLIGHTED = 20_000;

type Piece = JSX.Element | string;

/** Highlights the parts as one text, and gives the pieces of each. */
function highlightedParts(parts: readonly string[]): Piece[][] {
  const text = parts.join("");
  if (text.length > LONGEST_HIGHLIGHTED) return parts.map((part) => [part]);
  const pieces: Piece[][] = parts.map(() => []);
  let [index, used] = [0, 0];
  const put = (token: string, classes = ""): void => {
    for (let rest = token; rest && index < parts.length; ) {
      const piece = rest.slice(0, (parts[index]?.length ?? 0) - used);
      pieces[index]?.push(classes ? <span class={classes}>{piece}</span> : piece);
      [rest, used] = [rest.slice(piece.length), used + piece.length];
      if (rest) [index, used] = [index + 1, 0];
    }
  };
  highlightCode(text, language.parser.parse(text), highlighter, put, () => put("\n"));
  return pieces;
}

/** A term with one part marked. */
export function MarkedCode({ parts, tone }: { parts: Marked; tone: "redex" | "result" }): JSX.Element {
  const [before, marked, after] = highlightedParts(parts);
  return (
    <code>
      {before}
      <mark class={tone}>{marked}</mark>
      {after}
    </code>
  );
}

/** A sentence of the engine's, in which source text stands between ‘ and ’. */
export function Prose({ text }: { text: string }): JSX.Element {
  const parts = text.split(/‘(.*?)’/s);
  return <>{parts.map((part, index) => (index % 2 ? <Code key={index} text={part} /> : part))}</>;
}

function beginning(text: string, scale: number): string {
  const lines = text.slice(0, FOLDED_LENGTH * scale).split("\n", FOLDED_LINES * scale);
  return lines.join("\n").replace(/[\uD800-\uDBFF]$/, "");
}

export function Code({ text, isPlain = false }: { text: string; isPlain?: boolean }): JSX.Element {
  const [scale, setScale] = useState(1);
  const shown = beginning(text, scale);
  const pieces = useMemo(() => (isPlain ? shown : highlightedParts([shown])), [shown, isPlain]);
  return (
    <code>
      {pieces}
      {shown.length < text.trimEnd().length && (
        <button type="button" class="more" onClick={() => setScale(scale * GROWTH)}>
          … {(text.length - shown.length).toLocaleString("en")} more characters
        </button>
      )}
    </code>
  );
}

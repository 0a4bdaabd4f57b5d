// Source text, highlighted, and folded when it is long.

import { highlightCode } from "@lezer/highlight";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { highlighter, language } from "../editor/language.js";

const FOLDED_LINES = 12;
const FOLDED_LENGTH = 1200;
/** Each click shows this many times more, so that even a huge text never floods the page. */
const GROWTH = 16;
const LONGEST_HIGHLIGHTED = 20_000;

export function highlighted(text: string): (JSX.Element | string)[] {
  if (text.length > LONGEST_HIGHLIGHTED) return [text];
  const pieces: (JSX.Element | string)[] = [];
  const put = (piece: string, classes: string): number =>
    pieces.push(classes ? <span class={classes}>{piece}</span> : piece);
  highlightCode(text, language.parser.parse(text), highlighter, put, () => pieces.push("\n"));
  return pieces;
}

function beginning(text: string, scale: number): string {
  const lines = text.slice(0, FOLDED_LENGTH * scale).split("\n", FOLDED_LINES * scale);
  return lines.join("\n").replace(/[\uD800-\uDBFF]$/, "");
}

export function Code({ text, isPlain = false }: { text: string; isPlain?: boolean }): JSX.Element {
  const [scale, setScale] = useState(1);
  const shown = beginning(text, scale);
  const pieces = useMemo(() => (isPlain ? shown : highlighted(shown)), [shown, isPlain]);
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

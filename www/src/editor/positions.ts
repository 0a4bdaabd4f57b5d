// The engine counts characters, and the editor UTF-16 units: an emoji is one of the first and two of the second.

import type { StateEffect, Text } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { Span } from "../../../package/src/report.js";

const SURROGATE = /[\uD800-\uDBFF]/;

function offsetOf(doc: Text, line: number, column: number): number {
  if (line > doc.lines) return doc.length;
  const { from, text } = doc.line(Math.max(line, 1));
  // The engine does not count a byte-order mark.
  let offset = line === 1 && text.startsWith("\uFEFF") ? 1 : 0;
  if (!SURROGATE.test(text)) return from + Math.min(offset + column - 1, text.length);
  for (let count = 1; count < column && offset < text.length; count++) {
    offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  }
  return from + offset;
}

export function spanOf(doc: Text, from: number, to: number): Span {
  const position = (offset: number): [number, number] => {
    const line = doc.lineAt(offset);
    const before = line.text.slice(
      line.number === 1 && line.text.startsWith("\uFEFF") ? 1 : 0,
      offset - line.from,
    );
    return [line.number, (SURROGATE.test(before) ? [...before] : before).length + 1];
  };
  const [[line, column], [endLine, endColumn]] = [position(from), position(to)];
  return { line, column, endLine, endColumn };
}

export function rangeOf(doc: Text, span: Span): { from: number; to: number } {
  return { from: offsetOf(doc, span.line, span.column), to: offsetOf(doc, span.endLine, span.endColumn) };
}

/** An editor that shows all its text stays put, or else the page around it would scroll instead. */
export function scrollWithin({ scrollDOM }: EditorView, position: number): StateEffect<unknown>[] {
  return scrollDOM.scrollHeight > scrollDOM.clientHeight + 1 ? [EditorView.scrollIntoView(position)] : [];
}

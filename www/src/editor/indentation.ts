// Where a new line starts: under the line before, or further in if that one is plainly unfinished.

import { indentService } from "@codemirror/language";
import type { Extension } from "@codemirror/state";

const UNFINISHED = /(?:[=([{]|->|=>|→|\b(?:then|else))$/;
const AWAITS_BRANCHES = /^(?:let|fun)\b[^=]*->[^=]*\)$/;

export const indentation: Extension = indentService.of((context, position) => {
  const { text } = context.lineAt(position, -1);
  const [margin, code] = [context.countColumn(text, Math.max(0, text.search(/\S|$/))), text.trim()];
  if (code.endsWith(";;")) return 0;
  return UNFINISHED.test(code) || AWAITS_BRANCHES.test(code) ? margin + context.unit : margin;
});

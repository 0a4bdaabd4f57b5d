// The one editor of the page, kept in step with the workspace and with the latest outcome.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { effect } from "@preact/signals";
import type { Span } from "../../../package/src/report.js";
import { outcome } from "../state/results.js";
import { source } from "../state/workspace.js";
import { annotate, notes } from "./annotations.js";
import { highlighter, language } from "./language.js";
import { rangeOf } from "./positions.js";
import { mountEditorStylesWithoutInlineCss } from "./styles.js";

let view: EditorView | undefined;

export function mountEditor(parent: HTMLElement): void {
  mountEditorStylesWithoutInlineCss();
  const editor = new EditorView({
    parent,
    doc: source.peek(),
    extensions: [
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      bracketMatching(),
      language,
      syntaxHighlighting(highlighter),
      notes,
      EditorView.lineWrapping,
      // Tab is not bound, so the keyboard can always leave the editor.
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) source.value = update.state.doc.toString();
      }),
    ],
  });
  view = editor;
  effect(() => {
    const text = source.value;
    if (text !== editor.state.doc.toString())
      editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: text } });
  });
  effect(() => {
    const latest = outcome.value;
    if (latest?.job.source === source.peek()) annotate(editor, latest);
  });
}

/** Selects a stretch of the program and scrolls to it. */
export function reveal(span: Span): void {
  if (!view || span.file !== undefined) return;
  const { from, to } = rangeOf(view.state.doc, span);
  view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
  view.focus();
}

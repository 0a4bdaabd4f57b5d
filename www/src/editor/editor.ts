// The one editor of the page, kept in step with the workspace and with the latest outcome.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { Compartment, type Extension, Prec, StateEffect } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { effect } from "@preact/signals";
import type { Fix, Span } from "../../../package/src/report.js";
import { keeper } from "../state/autosave.js";
import { outcome } from "../state/results.js";
import { cursor, spotlight } from "../state/view.js";
import { calculus, source } from "../state/workspace.js";
import { annotate, clearNotes, notes, showSpotlight, spotlightField } from "./annotations.js";
import { indentation } from "./indentation.js";
import { currentLanguage, highlighter } from "./language.js";
import { rangeOf, scrollWithin, spanOf } from "./positions.js";
import { mountEditorStylesWithoutInlineCss } from "./styles.js";

/** In pixels. The cursor is kept clear of it. */
const ROW_OF_SIGNS = 50;

const languageSlot = new Compartment();
const historySlot = new Compartment();
let view: EditorView | undefined;

/** Left to the browser, typing over coloured text adds inline styles, which the security policy forbids. */
function replaceSelectionOurselves(event: InputEvent, editor: EditorView): boolean {
  if (event.inputType !== "insertText" || !event.cancelable || event.data === null) return false;
  const shown = getSelection();
  // The editor hears of a selection a moment after it is made.
  if (editor.state.selection.main.empty && shown?.anchorNode && shown.focusNode && !shown.isCollapsed) {
    const anchor = editor.posAtDOM(shown.anchorNode, shown.anchorOffset);
    editor.dispatch({ selection: { anchor, head: editor.posAtDOM(shown.focusNode, shown.focusOffset) } });
  }
  if (editor.state.selection.main.empty) return false;
  editor.dispatch(editor.state.replaceSelection(event.data), {
    userEvent: "input.type",
    scrollIntoView: true,
  });
  return true;
}

export function mountEditor(parent: HTMLElement): void {
  mountEditorStylesWithoutInlineCss();
  const editor = new EditorView({
    parent,
    doc: source.peek(),
    extensions: [
      lineNumbers(),
      highlightSpecialChars(),
      historySlot.of(history()),
      bracketMatching({ afterCursor: false }),
      languageSlot.of([]),
      indentation,
      syntaxHighlighting(highlighter),
      notes,
      EditorView.lineWrapping,
      EditorView.scrollMargins.of(() =>
        matchMedia("(pointer: coarse)").matches ? { bottom: ROW_OF_SIGNS } : null,
      ),
      // Tab is not bound, so the keyboard can always leave the editor.
      Prec.low(keymap.of([...defaultKeymap, ...historyKeymap])),
      EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
      EditorView.updateListener.of((update) => {
        const { doc, selection } = update.state;
        if (update.docChanged) source.value = doc.toString();
        if (update.selectionSet) cursor.value = spanOf(doc, selection.main.from, selection.main.to);
      }),
      spotlightField,
      EditorView.domEventHandlers({ beforeinput: replaceSelectionOurselves }),
    ],
  });
  view = editor;
  calculus.subscribe(() => editor.dispatch({ effects: languageSlot.reconfigure(currentLanguage()) }));
  effect(() => {
    const text = source.value;
    if (text === editor.state.doc.toString()) return;
    editor.dispatch({
      changes: { from: 0, to: editor.state.doc.length, insert: text },
      annotations: isolateHistory.of("full"),
      effects: [clearNotes, ...scrollWithin(editor, 0)],
    });
  });
  effect(() => {
    const latest = outcome.value;
    if (latest?.job.source === source.peek()) annotate(editor, latest);
  });
  // Undo must not bring one lesson's text into another. The text changes just after the lesson does.
  keeper.subscribe(() =>
    queueMicrotask(() => {
      for (const content of [[], history()]) editor.dispatch({ effects: historySlot.reconfigure(content) });
    }),
  );
  effect(() => showSpotlight(editor, spotlight.value));
}

export function extendEditor(extension: Extension): void {
  view?.dispatch({ effects: StateEffect.appendConfig.of(extension) });
}

export function typeSign(sign: string): void {
  view?.dispatch(view.state.replaceSelection(sign), { userEvent: "input.type", scrollIntoView: true });
}

/** Makes the edit that a diagnostic of `text` offers, as one step to undo. It does nothing to another text. */
export function applyFix(fix: Fix, text: string): void {
  if (!view || text !== source.peek()) return;
  const { from, to } = rangeOf(view.state.doc, fix.span);
  view.dispatch({
    changes: { from, to, insert: fix.text },
    selection: { anchor: from + fix.text.length },
    annotations: isolateHistory.of("full"),
    scrollIntoView: true,
  });
}

/** Selects a stretch of the program and scrolls to it. */
export function reveal(span: Span): void {
  if (!view || span.file !== undefined) return;
  const { from, to } = rangeOf(view.state.doc, span);
  view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
  view.focus();
}

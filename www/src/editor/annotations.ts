// Shows an outcome in the editor: diagnostics as underlines, and each phrase's answer at the end of its line.

import { setDiagnostics } from "@codemirror/lint";
import { type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Answer, Span } from "../../../package/src/report.js";
import type { Outcome } from "../state/results.js";
import { verdictWords } from "../verdicts.js";
import { rangeOf, scrollWithin } from "./positions.js";

const LONGEST_NOTE = 60;
const MOST_UNDERLINES = 500;

const replaceNotes = StateEffect.define<DecorationSet>();

export const clearNotes = replaceNotes.of(Decoration.none);

export const notes = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (current, transaction) =>
    transaction.effects.find((effect) => effect.is(replaceNotes))?.value ?? current.map(transaction.changes),
  provide: (field) => EditorView.decorations.from(field),
});

const replaceSpotlight = StateEffect.define<DecorationSet>();

/** The source of the step or of the explanation on show. */
export const spotlightField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (current, transaction) =>
    transaction.effects.find((effect) => effect.is(replaceSpotlight))?.value ??
    (transaction.docChanged ? Decoration.none : current),
  provide: (field) => EditorView.decorations.from(field),
});

export function showSpotlight(view: EditorView, span: Span | undefined): void {
  const { from, to } = span && span.file === undefined ? rangeOf(view.state.doc, span) : { from: 0, to: 0 };
  const marks = from < to ? [Decoration.mark({ class: "spotlight" }).range(from, to)] : [];
  const scroll = from < to && !view.hasFocus ? scrollWithin(view, from) : [];
  view.dispatch({ effects: [replaceSpotlight.of(Decoration.set(marks)), ...scroll] });
}

function summary(answer: Answer, isAlone: boolean): string {
  const { kind, name, supertype, value, witness, instance } = answer;
  const type = supertype === undefined ? answer.type : `<: ${supertype}`;
  // A witness says little without its instance, for which there is no room here.
  if (kind === "verdict") return verdictWords(answer) + (witness && !instance ? `: ${witness}` : "");
  const shown = kind === "function" || value === type ? type : [type, value].filter(Boolean).join(" = ");
  return shown ? `${isAlone || !name ? "" : `${name} : `}${shown}` : "";
}

function note(answers: readonly Answer[]): Decoration {
  const text = answers
    .map((answer) => summary(answer, answers.length === 1).slice(0, 4 * LONGEST_NOTE))
    .join(",  ");
  const characters = [...text.replace(/\s*\n\s*/g, " ")];
  const short = characters.slice(0, LONGEST_NOTE).join("") + (characters.length > LONGEST_NOTE ? "…" : "");
  const holds = answers.at(-1)?.holds;
  // Drawn by the style sheet, so that it is neither copied nor read as part of the program.
  const attributes = { "data-note": holds === undefined && short ? `▸ ${short}` : short };
  return Decoration.line({
    attributes,
    class: holds === undefined ? "noted" : holds ? "noted yes" : "noted no",
  });
}

function noteRanges(doc: Text, results: readonly Answer[]): Range<Decoration>[] {
  const byLine = new Map<number, Answer[]>();
  for (const answer of results) {
    const header = answer.annotation?.span;
    const line = Math.min((header ?? answer.span).endLine, doc.lines);
    // A declared type stands in the function's header already.
    if (answer.span.file !== undefined || (answer.kind === "function" && !header)) continue;
    const onLine = byLine.get(line) ?? [];
    if (onLine.length < 8) byLine.set(line, [...onLine, answer]);
  }
  return [...byLine].map(([line, answers]) => note(answers).range(doc.line(line).from));
}

/** The expressions whose dynamic value is checked at run time. */
function checkRanges(doc: Text, results: readonly Answer[]): Range<Decoration>[] {
  const checks = results.flatMap((answer) => answer.checks ?? []).slice(0, MOST_UNDERLINES);
  return checks.flatMap(({ span }) => {
    const { from, to } = rangeOf(doc, span);
    return span.file === undefined && from < to
      ? [Decoration.mark({ class: "inserted-check" }).range(from, to)]
      : [];
  });
}

/** The outcome must be that of the editor's present text. */
export function annotate(view: EditorView, outcome: Outcome): void {
  const { doc } = view.state;
  const own = outcome.diagnostics.filter(({ span }) => span.file === undefined).slice(0, MOST_UNDERLINES);
  const underlines = own.map(({ span, severity, message }) => ({ ...rangeOf(doc, span), severity, message }));
  const ranges = [...noteRanges(doc, outcome.results), ...checkRanges(doc, outcome.results)];
  const effects = replaceNotes.of(Decoration.set(ranges, true));
  view.dispatch(setDiagnostics(view.state, underlines), { effects });
}

// Completion of keywords, questions, names and fields. Nothing is chosen beforehand, so Enter still ends a line.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import { effect } from "@preact/signals";
import type { Hover } from "../../../package/src/report.js";
import { CALCULI } from "../calculi.js";
import { inspect, inspected } from "../state/inspection.js";
import { calculus, isAuthoring } from "../state/workspace.js";
import { keywords } from "./language.js";
import { spanOf } from "./positions.js";

/** Local names are looked for this many characters back. */
const REACH = 3000;

let declared: readonly Completion[] = [];

function followDeclarations(): void {
  effect(() => {
    if (!inspected.value) return;
    void inspect("names").then((names) => {
      declared =
        names?.map(([label, isType]) => ({ label, detail: isType ? "type" : undefined })) ?? declared;
    });
  });
}

/** All of the name before the cursor, since a completion replaces what this matches. */
const WORDS = {
  cduce: /`[\p{L}_][-\p{L}\p{N}_.:\\]*|#?[\p{L}_](?:-*[\p{L}\p{N}_]|\\\.)*|#/u,
  other: /[#']?[\p{L}_][\p{L}\p{N}_']*|#/u,
};

/** The fields of what ends just before the dot at `dot`. */
async function completeField(context: CompletionContext, dot: number): Promise<CompletionResult | null> {
  const { state } = context;
  const ask = (): Promise<Hover | null | undefined> => inspect("hover", spanOf(state.doc, dot - 1, dot));
  // The check that follows a pause in the typing may interrupt the first question.
  const hover = (await ask()) ?? (context.aborted ? undefined : await ask());
  const options = hover?.fields.map((label) => ({ label, detail: "field" }));
  return options ? { from: dot + 1, options, validFor: /^[-\p{L}\p{N}_:]*$/u } : null;
}

function complete(context: CompletionContext): Promise<CompletionResult | null> | CompletionResult | null {
  if (isAuthoring.peek()) return null;
  const { state, pos, explicit } = context;
  const word = context.matchBefore(WORDS[calculus.peek() === "cduce" ? "cduce" : "other"]);
  const tree = syntaxTree(state);
  if (/comment|string/.test(tree.resolveInner(pos, -1).name)) return null;
  const selection = context.matchBefore(/[\p{L}\p{N}_)}]\.(?:[\p{L}_][-\p{L}\p{N}_]*)?/u);
  if (selection && calculus.peek() === "cduce" && !word?.text.startsWith("`"))
    return completeField(context, selection.from + selection.text.indexOf("."));
  if (!explicit && (!word || (word.text.length < 2 && word.text !== "#"))) return null;
  const from = word?.from ?? pos;
  if (word?.text.startsWith("#"))
    return {
      from,
      options: (CALCULI.find(({ name }) => name === calculus.peek())?.directives ?? "")
        .split(" ")
        .map((name) => ({ label: `#${name}` })),
    };
  const options = new Map(
    [...keywords().map((label) => ({ label, detail: "keyword" })), ...declared].map((option) => [
      option.label,
      option,
    ]),
  );
  tree.iterate({
    from: Math.max(0, from - REACH),
    to: from,
    enter(node) {
      const label =
        /variableName|typeName|atom/.test(node.name) && node.to < from
          ? state.sliceDoc(node.from, node.to)
          : "";
      if (label && !options.has(label)) options.set(label, { label, boost: 1 });
    },
  });
  // A word that is whole already is left in peace.
  if (!explicit && options.has(word?.text ?? "")) return null;
  const typed = word?.text.toLowerCase() ?? "";
  return { from, options: [...options.values()].filter(({ label }) => label.toLowerCase().includes(typed)) };
}

/** With no list on show, Tab is not taken, so the keyboard can leave the editor. */
function acceptWithTab(view: EditorView): boolean {
  return (
    (selectedCompletion(view.state) !== null || moveCompletionSelection(true)(view)) && acceptCompletion(view)
  );
}

export function completion(): Extension {
  followDeclarations();
  return [
    autocompletion({ override: [complete], selectOnOpen: false, icons: false }),
    keymap.of([{ key: "Tab", run: acceptWithTab }]),
  ];
}

// Highlighting. It only has to look right: the engine does the real reading.

import { StreamLanguage, type StringStream } from "@codemirror/language";
import { tagHighlighter, tags } from "@lezer/highlight";
import { calculus, isAuthoring, programCalculus } from "../state/workspace.js";
import { KEYWORDS } from "./keywords.js";

export const keywords = (): readonly string[] => KEYWORDS[programCalculus()] ?? [];

const NAME = /^[\p{L}_](?:-*[\p{L}\p{N}_]|\\\.)*/u;
const QUALIFIED = /^(?:[\p{L}_.][-\p{L}\p{N}_.\\]*)(?::(?:\*|[\p{L}_][-\p{L}\p{N}_.\\]*))?/u;

interface State {
  commentDepth: number;
  /** The sign that ends the string or comment that the line began in. */
  awaited: string;
  isInFence?: boolean;
}

function nestedComment(stream: StringStream, state: State): string {
  while (state.commentDepth > 0 && !stream.eol()) {
    if (stream.match("(*")) state.commentDepth += 1;
    else if (stream.match("*)")) state.commentDepth -= 1;
    else stream.next();
  }
  return "comment";
}

function delimited(stream: StringStream, state: State): string {
  const isString = state.awaited === '"';
  while (state.awaited && !stream.eol()) {
    if (stream.match(state.awaited)) state.awaited = "";
    else if (stream.next() === "\\" && isString) stream.next();
  }
  return isString ? "string" : "comment";
}

function sequentToken(stream: StringStream): string | null {
  if (stream.match(/^--.*/)) return "comment";
  if (stream.match(/^(μ̃|mu~|[λμΠν∀∃])/u)) return "keyword";
  if (stream.match(/^'\w*[₀-₉]*/)) return "atom";
  if (stream.match(/^\d+/)) return "number";
  if (stream.match(/^[\p{L}_][\p{L}\p{N}_']*/u)) return wordToken(stream.current());
  stream.next();
  return null;
}

function wordToken(name: string): string {
  return keywords().includes(name) ? "keyword" : /^\p{Lu}/u.test(name) ? "typeName" : "variableName";
}

/** `'a`, unless it starts a run of characters such as `'a b'`. */
function atTypeVariable(stream: StringStream): boolean {
  const isNamed = stream.match(/^'\p{L}/u, false);
  const isRun = stream.match(/^'[\p{L}\p{N} ,.!?:-]*'(?![\p{L}])/u, false);
  return Boolean(isNamed) && !isRun;
}

function token(stream: StringStream, state: State): string | null {
  if (calculus.peek() === "sequent") return sequentToken(stream);
  if (!state.awaited && state.commentDepth === 0) {
    if (stream.match("(*")) state.commentDepth = 1;
    else if (stream.match("/*")) state.awaited = "*/";
    else if (stream.eat('"')) state.awaited = '"';
  }
  if (state.commentDepth > 0) return nestedComment(stream, state);
  if (state.awaited) return delimited(stream, state);
  if (stream.eatSpace() || stream.match(/^(<<|<=)/)) return null;
  if (atTypeVariable(stream) && stream.eat("'") && stream.match(NAME)) return "typeName";
  if (stream.match(/^'(?:[^'\\]|\\.)*'/)) return "string";
  if (stream.match(/^(#\w+|λ)/)) return "keyword";
  if (stream.match(/^(?:\d+|\*)--(?:-?\d+|\*)|^\d+(\.\d*)?/)) return "number";
  if (stream.eat("`")) return stream.match(QUALIFIED) ? "atom" : null;
  if (stream.eat("<")) return stream.match(QUALIFIED) ? "tagName" : null;
  if (stream.match(NAME)) return wordToken(stream.current());
  stream.next();
  return null;
}

/** In a lesson, only headings and what stands between fences are coloured. */
function lessonToken(stream: StringStream, state: State): string | null {
  if (stream.sol() && stream.match(/^```.*/)) {
    Object.assign(state, { isInFence: !state.isInFence, commentDepth: 0, awaited: "" });
    return "comment";
  }
  if (state.isInFence) return token(stream, state);
  const isHeading = stream.match(/^#+ /);
  stream.skipToEnd();
  return isHeading ? "keyword" : null;
}

/** A new object each time, so that the editor reads its text again when the calculus changes. */
export function currentLanguage(): StreamLanguage<State> {
  const commentTokens =
    calculus.peek() === "sequent" ? { line: "--" } : { block: { open: "(*", close: "*)" } };
  return StreamLanguage.define<State>({
    startState: () => ({ commentDepth: 0, awaited: "" }),
    token: isAuthoring.peek() ? lessonToken : token,
    languageData: { commentTokens },
  });
}

export const language = currentLanguage();

export const highlighter = tagHighlighter([
  { tag: tags.keyword, class: "syntax-keyword" },
  { tag: tags.comment, class: "syntax-comment" },
  { tag: tags.string, class: "syntax-string" },
  { tag: [tags.number, tags.atom], class: "syntax-constant" },
  { tag: tags.variableName, class: "syntax-name" },
  { tag: tags.typeName, class: "syntax-type" },
  { tag: tags.tagName, class: "syntax-tag" },
]);

// Keeps the workspace as a draft.
//
// Invariant: a tab only ever writes to a draft that it made. What it opens from a link, a file or
// another tab becomes a new draft, so nothing is overwritten.

import { effect, signal, untracked } from "@preact/signals";
import type { Job } from "../engine/protocol.js";
import { EXAMPLES } from "../examples.js";
import { listDrafts, newDraftKey, readDraft, writeDraft } from "../storage/drafts.js";
import type { View } from "../storage/permalink.js";
import { read, remove, write } from "../storage/web-storage.js";
import { isEmbedded } from "./appearance.js";
import { notify } from "./notice.js";
import { choose } from "./trace.js";
import { cursor } from "./view.js";
import { job, setWorkspace } from "./workspace.js";

const TAB_KEY = "setwise.tab";
/** A workspace with files, or a longer text, is saved after a pause and not at each key. */
const LONGEST_PROMPT_TEXT = 100_000;
const PAUSE = 400;
const WARNINGS = {
  text: "The attached files do not fit in the browser's storage. The program is saved, but they are not.",
  lesson: "A lesson saves your program, but not the files that you attach to it.",
  nothing:
    "The browser's storage is full or disabled, so this draft is not saved. Share or download it to keep it.",
};

type Kept = "all" | keyof typeof WARNINGS;

/** A lesson, which keeps the workspace in its own way and under its own address. */
export interface Keeper {
  /** False if it could not be stored. */
  save(job: Job): boolean;
  reopen(): void;
  fragment(job: Job, view: View): string;
}

export const keeper = signal<Keeper | undefined>(undefined);
let ownKey: string | undefined;
/** The workspace as it was opened or last saved. */
let settled: Job | undefined;
let kept: Kept = "all";

export const ownDraftKey = (): string | undefined => ownKey;
export const isWhollySaved = (): boolean => kept === "all";

function save(): void {
  settled = job.peek();
  const [lesson, current] = [keeper.peek(), settled];
  if (isEmbedded && !lesson) return;
  const result = lesson ? untracked(() => saveInLesson(lesson, current)) : saveAsDraft(current);
  if (result !== "all" && result !== kept) notify({ text: WARNINGS[result] });
  kept = result;
}

function saveInLesson(lesson: Keeper, current: Job): Kept {
  if (!lesson.save(current)) return "nothing";
  return current.files.size > 0 ? "lesson" : "all";
}

function saveAsDraft(current: Job): Kept {
  ownKey ??= newDraftKey();
  const result = writeDraft(ownKey, current);
  if (result !== "nothing") write(TAB_KEY, { version: 1, draft: ownKey }, "sessionStorage");
  return result;
}

function flush(): void {
  if (settled && job.peek() !== settled) save();
}

/** Shows a workspace without saving it. Its first edit makes it a draft, unless it has a home already. */
export function visit(next: Job, home?: string | Keeper): void {
  flush();
  const key = typeof home === "string" ? home : undefined;
  const isWorthless = ({ source, files }: Job): boolean =>
    files.size === 0 && (source.trim() === "" || EXAMPLES.some((example) => example.job.source === source));
  if (ownKey && ownKey !== key && isWorthless(job.peek())) remove(ownKey);
  settled = undefined;
  keeper.value = typeof home === "object" ? home : undefined;
  setWorkspace(next);
  [ownKey, settled, cursor.value] = [key, job.peek(), undefined];
  choose(undefined);
}

function dropFragment(): void {
  if (location.hash && !isEmbedded && !keeper.peek())
    history.replaceState(null, "", location.pathname + location.search);
}

/** Puts something else in the editor. What was there stays among the drafts, and Undo brings it back. */
export function replaceWorkspace(next: Job, message: string, key?: string): void {
  flush();
  const [previous, previousKey, lesson] = [job.peek(), ownKey, keeper.peek()];
  const switchTo = (target: Job, targetKey?: string): void => {
    visit(target, targetKey);
    dropFragment();
    save();
  };
  switchTo(next, key);
  notify({ text: message, action: ["Undo", lesson?.reopen ?? (() => switchTo(previous, previousKey))] });
}

/** Opens this tab's draft, or else the latest one, or else the first example. */
export function restoreDraft(): void {
  const own = isEmbedded ? undefined : readDraft(String(read(TAB_KEY, "sessionStorage")?.draft));
  const found = own ?? (isEmbedded ? undefined : listDrafts()[0]) ?? EXAMPLES[0];
  if (found) visit(found.job, own?.key);
}

export function saveOnEveryChange(): void {
  effect(() => {
    const current = job.value;
    if (!settled || current === settled) return undefined;
    dropFragment();
    if (current.files.size === 0 && current.source.length <= LONGEST_PROMPT_TEXT) return save();
    const timer = setTimeout(flush, PAUSE);
    return () => clearTimeout(timer);
  });
  addEventListener("pagehide", flush);
  document.addEventListener("visibilitychange", flush);
  addEventListener("beforeunload", (event) => {
    flush();
    // Outside a lesson, a fragment is dropped at the first edit, so one that is still there holds everything.
    if (kept === "nothing" && (!location.hash || keeper.peek())) event.preventDefault();
  });
  // A duplicated tab starts with the same key. Whichever is written over moves to a new one.
  addEventListener("storage", ({ key, newValue }) => {
    if (key !== ownKey) return;
    ownKey = undefined;
    if (newValue !== null) save();
  });
}

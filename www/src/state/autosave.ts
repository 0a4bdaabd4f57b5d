// Keeps the workspace as a draft.
//
// Invariant: a tab only ever writes to a draft that it made. What it opens from a link, a file or
// another tab becomes a new draft, so nothing is overwritten.

import { effect } from "@preact/signals";
import type { Job } from "../engine/protocol.js";
import { EXAMPLES } from "../examples.js";
import { listDrafts, newDraftKey, readDraft, writeDraft } from "../storage/drafts.js";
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
  nothing:
    "The browser's storage is full or disabled, so this draft is not saved. Share or download it to keep it.",
};

let ownKey: string | undefined;
/** The workspace as it was opened or last saved. */
let settled: Job | undefined;
let kept: ReturnType<typeof writeDraft> = "all";

export const ownDraftKey = (): string | undefined => ownKey;
export const isWhollySaved = (): boolean => kept === "all";

function save(): void {
  settled = job.peek();
  if (isEmbedded) return;
  ownKey ??= newDraftKey();
  const result = writeDraft(ownKey, settled);
  if (result !== "nothing") write(TAB_KEY, { version: 1, draft: ownKey }, "sessionStorage");
  if (result !== "all" && result !== kept) notify({ text: WARNINGS[result] });
  kept = result;
}

function flush(): void {
  if (settled && job.peek() !== settled) save();
}

/** Shows a workspace without saving it. Its first edit makes it a draft. */
export function visit(next: Job, key?: string): void {
  flush();
  const isWorthless = ({ source, files }: Job): boolean =>
    files.size === 0 && (source.trim() === "" || EXAMPLES.some((example) => example.job.source === source));
  if (ownKey && ownKey !== key && isWorthless(job.peek())) remove(ownKey);
  settled = undefined;
  setWorkspace(next);
  [ownKey, settled, cursor.value] = [key, job.peek(), undefined];
  choose(undefined);
}

function dropFragment(): void {
  if (location.hash && !isEmbedded) history.replaceState(null, "", location.pathname + location.search);
}

/** Puts something else in the editor. What was there stays among the drafts, and Undo brings it back. */
export function replaceWorkspace(next: Job, message: string, key?: string): void {
  flush();
  const [previous, previousKey] = [job.peek(), ownKey];
  const switchTo = (target: Job, targetKey?: string): void => {
    visit(target, targetKey);
    dropFragment();
    save();
  };
  switchTo(next, key);
  notify({ text: message, action: ["Undo", () => switchTo(previous, previousKey)] });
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
    // A fragment is dropped at the first edit, so one that is still there holds everything.
    if (kept === "nothing" && !location.hash) event.preventDefault();
  });
  // A duplicated tab starts with the same key. Whichever is written over moves to a new one.
  addEventListener("storage", ({ key, newValue }) => {
    if (key !== ownKey) return;
    ownKey = undefined;
    if (newValue !== null) save();
  });
}

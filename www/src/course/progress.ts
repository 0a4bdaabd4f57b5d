// What the student has done in each lesson.
//
// Invariant: text that would be replaced by something else goes to the list of drafts first. Where storage
// fails, everything is still kept until the page closes, and can be exported.

import { signal } from "@preact/signals";
import { download } from "../browser/transfer.js";
import { isEmbedded } from "../state/appearance.js";
import { notify } from "../state/notice.js";
import { newDraftKey, writeDraft } from "../storage/drafts.js";
import {
  type Attempt,
  decodeProgress,
  encodeProgress,
  keyOf,
  listAttempts,
  readAttempt,
  removeAttempt,
  writeAttempt,
} from "../storage/progress.js";
import { type Course, decode } from "./catalogue.js";

const LARGEST_FILE = 32 << 20;

const attempts = signal<ReadonlyMap<string, Attempt>>(
  new Map((isEmbedded ? [] : listAttempts()).map((attempt) => [keyOf(attempt), attempt])),
);

function remember(key: string, attempt: Attempt | undefined): void {
  const next = new Map(attempts.peek());
  if (attempt) next.set(key, attempt);
  else next.delete(key);
  attempts.value = next;
}

addEventListener("storage", ({ key }) => {
  const attempt = key === null || isEmbedded ? undefined : readAttempt(key);
  if (key !== null && (attempt || attempts.peek().has(key))) remember(key, attempt);
});

export function attemptAt(course: string, id: string): Attempt {
  const blank = { course, id, savedAt: 0, isSolved: false, hints: 0, sawSolution: false };
  return attempts.value.get(keyOf(blank)) ?? blank;
}

/** The name of the lesson of a course that was last open. */
export function latestIn(course: string): string | undefined {
  const own = [...attempts.peek().values()].filter((attempt) => attempt.course === course);
  return own.sort((left, right) => right.savedAt - left.savedAt)[0]?.id;
}

function store(attempt: Attempt): boolean {
  remember(keyOf(attempt), attempt);
  return isEmbedded || writeAttempt(attempt);
}

/** False if the change could not be stored. */
export function record(course: string, id: string, change: Partial<Attempt>): boolean {
  // A page that was frozen in the history has missed what other tabs stored meanwhile.
  const [known, stored] = [
    attemptAt(course, id),
    isEmbedded ? undefined : readAttempt(keyOf({ course, id })),
  ];
  const latest = stored && stored.savedAt > known.savedAt ? stored : known;
  return store({ ...latest, ...change, savedAt: Date.now() });
}

export function keepAsDraft(source: string, calculus: string): void {
  if (!isEmbedded) writeDraft(newDraftKey(), { calculus, source, files: new Map() });
}

export function exportProgress(): void {
  download("setwise-progress.json", encodeProgress([...attempts.peek().values()]), "application/json");
}

/** Adds to what is here. Where both have a text, the file's is taken. */
export async function importProgress(file: File, course: Course): Promise<void> {
  try {
    if (file.size > LARGEST_FILE) throw new Error(`it is larger than ${LARGEST_FILE >> 20} MB`);
    const imported = decodeProgress(await decode(new Uint8Array(await file.arrayBuffer())));
    let [replaced, isStored] = [0, true];
    for (const theirs of imported) {
      const ours = attemptAt(theirs.course, theirs.id);
      const draft = theirs.draft ?? ours.draft;
      if (ours.draft !== undefined && ours.draft !== draft) {
        keepAsDraft(ours.draft, course.lessons.find(({ id }) => id === ours.id)?.calculus ?? "cduce");
        replaced += 1;
      }
      const [isSolved, sawSolution] = [
        ours.isSolved || theirs.isSolved,
        ours.sawSolution || theirs.sawSolution,
      ];
      isStored =
        store({ ...theirs, draft, isSolved, sawSolution, hints: Math.max(ours.hints, theirs.hints) }) &&
        isStored;
    }
    const done = imported.filter(({ isSolved }) => isSolved).length;
    const remarks = [
      `Imported ${file.name}, with ${done} ${done === 1 ? "lesson" : "lessons"} done.`,
      replaced > 0 && "The texts that it replaced are under Drafts.",
      !isStored && "The browser's storage is full or disabled, so it lasts only until this page closes.",
    ];
    notify({ text: remarks.filter(Boolean).join(" "), isLasting: !isStored });
  } catch (error) {
    notify({ text: `${file.name} was not imported: ${(error as Error).message}.`, isLasting: true });
  }
}

export function resetProgress(course: Course): void {
  const removed = [...attempts.peek().values()].filter((attempt) => attempt.course === course.key);
  for (const attempt of removed) {
    remember(keyOf(attempt), undefined);
    if (!isEmbedded) removeAttempt(attempt);
  }
  notify({
    text: "Your progress in this course was reset.",
    action: ["Undo", () => removed.forEach(store)],
    isLasting: true,
  });
}

// The lesson that is open: its text in the editor, and its marks.
//
// Invariant: the editor shows the lesson's stored draft, even if another tab or an import changes that.
// Only a program that came in a link stands in for it, and only until the first edit.

import { batch, effect, signal, untracked } from "@preact/signals";
import { EngineClient, Interrupted, isInternalError } from "../engine/client.js";
import { postponeFullEngine } from "../engine/modules.js";
import { type Keeper, keeper, visit } from "../state/autosave.js";
import { notify } from "../state/notice.js";
import { showView } from "../state/sharing.js";
import { source } from "../state/workspace.js";
import { encodeLink, type Link } from "../storage/permalink.js";
import {
  type Chapter,
  type Course,
  fragmentOf,
  loadCourse,
  loadPractice,
  type Origin,
  practiceKey,
} from "./catalogue.js";
import type { Mark } from "./lesson.js";
import { attemptAt, keepAsDraft, latestIn, record } from "./progress.js";

const DEBOUNCE = 200;
const LAST_QUESTION = 999_999_999;

export interface Study {
  readonly course: Course;
  readonly lesson: Chapter;
}

export const study = signal<Study | undefined>(undefined);
/** Those of the latest text that was marked, or a sentence if marking failed. None while they are withheld. */
export const marks = signal<readonly Mark[] | string | undefined>(undefined);

/** For a task that is only marked on request: the text that was last submitted. */
const submitted = signal<{ readonly text: string } | undefined>(undefined);

const marker = new EngineClient();
let loaded: Course | undefined;
let leave = (): void => {};

keeper.subscribe((current) => {
  if (current) return;
  leave();
  study.value = undefined;
});

const withoutBlanks = (text: string): string => text.replace(/\s/g, "");

/** Whether the task's own lines are as they were given. What a check says of those could be the answer. */
export function isUntried(): boolean {
  const lesson = study.value?.lesson;
  return (
    lesson !== undefined &&
    withoutBlanks(source.value).endsWith(withoutBlanks(lesson.task?.start || lesson.text))
  );
}

export function submit(): void {
  submitted.value = { text: source.peek() };
}

async function mark({ course, lesson }: Study, answer: string, isWithheld: boolean): Promise<void> {
  if (!lesson.task?.goals.length) return;
  marker.interrupt();
  try {
    // Even a text whose marks are withheld is sent, so that all is loaded by the first try.
    const job = { calculus: lesson.calculus, source: answer, files: new Map() };
    const found = await marker.call("grade", [job, lesson.markdown]);
    performance.mark("setwise-marked");
    if (study.peek()?.lesson !== lesson || isWithheld) return;
    marks.value = found;
    // Someone else's answer, from a link, solves nothing.
    const isOwn = answer === attemptAt(course.key, lesson.id).draft;
    if (isOwn && found.length > 0 && found.every(({ failure }) => failure === undefined))
      record(course.key, lesson.id, { isSolved: true });
  } catch (error) {
    if (isInternalError(error)) marks.value = error.message;
    else if (!(error instanceof Interrupted))
      marks.value = "This answer is too large or too deep to be checked.";
  }
}

function begin(course: Course, lesson: Chapter, link?: Link): void {
  const [current, fragment] = [{ course, lesson }, fragmentOf(course, lesson.id)];
  const draft = (): string => attemptAt(course.key, lesson.id).draft ?? lesson.text;
  let isBorrowed = Boolean(link?.job.source) && link?.job.source !== draft();
  const own: Keeper = {
    save({ source: text }) {
      const previous = attemptAt(course.key, lesson.id).draft;
      if (isBorrowed && previous !== undefined) {
        keepAsDraft(previous, lesson.calculus);
        notify({ text: "Your earlier text for this lesson is now under Drafts." });
      }
      isBorrowed = false;
      if (location.hash !== fragment) history.replaceState(null, "", fragment);
      return record(course.key, lesson.id, { draft: text === lesson.text ? undefined : text });
    },
    reopen() {
      history.replaceState(null, "", fragment);
      begin(course, lesson);
    },
    fragment(job, view) {
      if (job.source === lesson.text && job.files.size === 0 && view.tab === (lesson.tab ?? undefined))
        return fragment.slice(1);
      const { text } = course.origin;
      const place = fragmentOf(text === undefined ? course : { ...course, address: "" }, lesson.id);
      return `${encodeLink({ job, view, lessons: text })}&${place.slice(1)}`;
    },
  };
  leave();
  const job = { calculus: lesson.calculus, source: draft(), files: link?.job.files ?? new Map() };
  visit(isBorrowed && link ? { ...job, source: link.job.source } : job, own);
  batch(() => {
    [study.value, marks.value, submitted.value] = [current, undefined, undefined];
    if (attemptAt(course.key, lesson.id).isSolved && !isUntried()) submit();
    showView(link?.job.source ? link.view : { tab: lesson.tab });
  });
  record(course.key, lesson.id, lesson.task ? {} : { isSolved: true });
  let shown = draft();
  let wasMarked = (): void => {};
  postponeFullEngine(
    new Promise<void>((resolve) => {
      wasMarked = resolve;
    }),
  );
  const followers = [
    effect(() => {
      const stored = draft();
      if (stored !== shown && !isBorrowed) source.value = stored;
      shown = stored;
    }),
    effect(() => {
      const answer = source.value;
      const isSubmitted = lesson.task?.isSubmitted === true;
      const isWithheld = isSubmitted ? submitted.value?.text !== answer : isUntried();
      if (isWithheld) {
        marker.interrupt();
        marks.value = undefined;
      }
      const pause = isSubmitted && !isWithheld ? 0 : DEBOUNCE;
      const timer = setTimeout(() => mark(current, answer, isWithheld).then(wasMarked), pause);
      return () => clearTimeout(timer);
    }),
  ];
  leave = () => {
    for (const stop of followers) stop();
    wasMarked();
    marker.interrupt();
  };
}

/** Without a seed, a new one is drawn. Without a number, the question that was last open. */
async function openQuestion(wish: string, id: string, link?: Link): Promise<void> {
  const fragment = location.hash;
  const seed = wish || Math.random().toString(36).slice(2, 8);
  const asked = Number.parseInt(id || (latestIn(practiceKey(seed)) ?? ""), 10) || 1;
  const number = Math.min(Math.max(asked, 1), LAST_QUESTION);
  const course = await loadPractice(seed, number);
  const lesson = course.lessons.find((other) => other.id === String(number));
  if (!lesson) throw new Error(`question ${number} could not be drawn`);
  if (location.hash !== fragment) return;
  if (!link) history.replaceState(null, "", fragmentOf(course, lesson.id));
  untracked(() => begin(course, lesson, link));
}

/** Without a name, the lesson that was last open. Fails if the course cannot be loaded. */
export async function openLesson(origin: Origin, id: string, link?: Link): Promise<void> {
  if (origin.seed !== undefined) return openQuestion(origin.seed, id, link);
  const fragment = location.hash;
  const isLoaded = loaded && loaded.origin.folder === origin.folder && loaded.origin.text === origin.text;
  const course = (isLoaded && loaded) || (await loadCourse(origin));
  loaded = course;
  if (location.hash !== fragment) return;
  const savedAt = (lesson: Chapter): number => attemptAt(course.key, lesson.id).savedAt;
  const named = course.lessons.find((lesson) => lesson.id === id);
  const lesson =
    named ?? course.lessons.reduce((best, next) => (savedAt(next) > savedAt(best) ? next : best));
  if (id && !named) notify({ text: `This course has no lesson called “${id}”.`, isLasting: true });
  if (!named) history.replaceState(null, "", fragmentOf(course, lesson.id));
  untracked(() => begin(course, lesson, id && !named ? undefined : link));
}

/** Puts the start or the solution in the editor. */
export function replaceText(text: string, message: string): void {
  const [previous, current] = [source.peek(), study.peek()];
  if (previous === text || !current) return;
  source.value = text;
  const undo = (): void => void record(current.course.key, current.lesson.id, { draft: previous });
  notify({ text: message, action: ["Undo", undo] });
}

// Permalinks in the address bar, and the ways to pass one on.
//
// Invariant: sharing and editing replace the address, and so add nothing to the history.
// Only moving from lesson to lesson, or out of a course, does.

import { batch } from "@preact/signals";
import { copy } from "../browser/transfer.js";
import { CALCULI, LESSON } from "../calculi.js";
import { postponeFullEngine, postponeModules } from "../engine/modules.js";
import {
  decodeLink,
  encodeLink,
  type LessonPlace,
  type Link,
  LinkError,
  lessonPlace,
  type View,
} from "../storage/permalink.js";
import { keeper, restoreDraft, visit } from "./autosave.js";
import { notify } from "./notice.js";
import { choose, chosenPhrase, isForced, wantedPosition } from "./trace.js";
import { cursor, tab, tabCalled } from "./view.js";
import { isLoadingLesson, job } from "./workspace.js";

/** What some chat programs accept, and what Chromium does. */
const LONGEST_PORTABLE = 2000;
const LONGEST_ADDRESS = 2_000_000;
/** A link cannot make the page work for long before it shows something. */
const FURTHEST_STEP = 1_000_000;
/** In milliseconds. A frame cannot be waited for, since a tab in the background draws none. */
const TIME_TO_DRAW = 50;
/** The pixels that an embedded page needs for each line of its program, for all else, and at most. */
const EMBEDDED = { line: 22, rest: 340, most: 1200 };

function currentView(): View {
  const [name, place] = [tab.peek(), cursor.peek()];
  if (name === "Results") return {};
  if (name === "Steps")
    return {
      tab: "steps",
      phrase: chosenPhrase.peek(),
      step: wantedPosition(),
      force: isForced.peek() || undefined,
    };
  return {
    tab: name.toLowerCase(),
    cursor: place && [place.line, place.column, place.endLine, place.endColumn],
  };
}

function report(error: unknown): void {
  if (!(error instanceof LinkError)) throw error;
  notify({ text: error.message, isLasting: true });
}

/** A lesson that is being written is shared as its students will see it. */
function currentFragment(): string {
  const [current, view] = [job.peek(), currentView()];
  if (current.calculus === LESSON.name)
    return encodeLink({
      job: { calculus: "cduce", source: "", files: new Map() },
      view: {},
      lessons: current.source,
    });
  return keeper.peek()?.fragment(current, view) ?? encodeLink({ job: current, view });
}

/** The address of the workspace as it is now, or nothing if it is too large to have one. */
export function permalink(query = ""): string | undefined {
  try {
    const address = `${location.origin}${location.pathname}${query}#${currentFragment()}`;
    if (address.length <= LONGEST_ADDRESS) return address;
    throw new LinkError("This is too large for a link. Remove some attached files, or download the program.");
  } catch (error) {
    report(error);
    return undefined;
  }
}

export async function share(): Promise<void> {
  const address = permalink();
  if (address === undefined) return;
  history.replaceState(null, "", address);
  const warning =
    address.length > LONGEST_PORTABLE
      ? ` It has ${address.length.toLocaleString("en")} characters, which some chat programs cut.`
      : "";
  const tell = (text: string): void => notify({ text: text + warning });
  try {
    await navigator.clipboard.writeText(address);
    tell(
      `${job.peek().calculus === LESSON.name ? "The students' link is" : "Link"} copied. It is in the address bar too.`,
    );
  } catch {
    tell("The link is in the address bar.");
  }
}

export function copyAsMarkdown(): Promise<void> {
  const [{ calculus, source }, address] = [job.peek(), permalink()];
  const longestRun = (source.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  return copy(
    "the program and its link as Markdown",
    address && `${fence}${calculus}\n${source.trimEnd()}\n${fence}\n\n[Open in Setwise](<${address}>)\n`,
  );
}

export function copyEmbedCode(): Promise<void> {
  const address = permalink("?embed")?.replaceAll("&", "&amp;");
  const lines = job.peek().source.trimEnd().split("\n").length;
  const height = Math.min(EMBEDDED.most, EMBEDDED.rest + lines * EMBEDDED.line);
  return copy(
    "the embed code",
    address &&
      `<iframe src="${address}" title="A Setwise program" width="100%" height="${height}" loading="lazy" allow="clipboard-write"></iframe>`,
  );
}

export function showView(view: View): void {
  const [line = 1, column = 1, endLine = 1, endColumn = 1] = view.cursor ?? [];
  batch(() => {
    choose(view.phrase, Math.min(view.step ?? 0, FURTHEST_STEP), view.force);
    cursor.value = view.cursor && { line, column, endLine, endColumn };
    tab.value = tabCalled(view.tab);
  });
}

function openProgram({ job: linked, view }: Link): void {
  visit(linked);
  showView(view);
}

async function loadLesson({ folder, seed, id }: LessonPlace, link: Link | undefined): Promise<void> {
  isLoadingLesson.value = true;
  try {
    await (await import("../course/study.js")).openLesson({ folder, seed, text: link?.lessons }, id, link);
  } catch (error) {
    notify({ text: `The lessons could not be opened: ${(error as Error).message}.`, isLasting: true });
    if (link?.job.source) openProgram(link);
    else if (job.peek().source === "") restoreDraft();
  }
  isLoadingLesson.value = false;
}

/** The built-in course can be read without an engine, so its prose comes first. */
function openLesson(place: LessonPlace, link: Link | undefined): void {
  const isBuiltIn = place.folder === undefined && place.seed === undefined && link?.lessons === undefined;
  const drawn = Promise.allSettled([loadLesson(place, link), import("../views/course/LessonPanel.js")]).then(
    () => new Promise((resolve) => setTimeout(resolve, TIME_TO_DRAW)),
  );
  postponeFullEngine(drawn);
  if (isBuiltIn) postponeModules(drawn);
}

export const openCourse = (): void => location.assign("#lesson=");
export const openPractice = (): void => location.assign("#practice=");

export function leaveCourse(): void {
  history.pushState(null, "", location.pathname + location.search);
  restoreDraft();
  showView({});
}

/** Opens the link in the address bar. False if there is none, or it cannot be opened. */
export function openLink(): boolean {
  const fragment = location.hash.slice(1);
  if (fragment === "") return false;
  try {
    const place = lessonPlace(fragment);
    const link = place && !/^v\d/.test(fragment) ? undefined : decodeLink(fragment);
    if (link && !CALCULI.some(({ name }) => name === link.job.calculus))
      throw new LinkError(
        "This link needs a calculus that this Setwise lacks. Reload the page to update it.",
      );
    if (link && !place && link.lessons === undefined) openProgram(link);
    else openLesson(place ?? { id: "" }, link);
    return true;
  } catch (error) {
    report(error);
    return false;
  }
}

// Where lessons come from: the built-in course, a folder beside the site, a text from a link or a file, or
// the questions of practice.

import { EngineClient } from "../engine/client.js";
import type { Job } from "../engine/protocol.js";
import { encodeLink } from "../storage/permalink.js";
import type { Index, Lesson, LessonSet } from "./lesson.js";

const MOST_FILES = 500;
/** Practice has no end, so its contents list only so many questions before the open one. */
const EARLIER_QUESTIONS = 9;

export type Origin = { readonly folder?: string; readonly text?: string; readonly seed?: string };

export interface Chapter extends Lesson {
  readonly part: string;
  /** What could not be read in it, which only its author can mend. */
  readonly faults: readonly string[];
  /** The whole file that it is in. */
  readonly file: string;
}

export interface Course {
  readonly origin: Origin;
  readonly title: string;
  /** Progress is kept under this name. No teacher's course can have that of the built-in one. */
  readonly key: string;
  /** What a link to one of its lessons starts with. */
  readonly address: string;
  readonly lessons: readonly Chapter[];
}

const reader = new EngineClient();

export const asJob = (source: string): Job => ({ calculus: "lesson", source, files: new Map() });
export const decode = (bytes: Uint8Array): Promise<string> => reader.call("decodeLessons", [bytes]);
export const readLessons = (text: string): Promise<LessonSet> => reader.call("readLessons", [text]);

function chaptersOf({ lessons, diagnostics }: LessonSet, file: string, part = ""): Chapter[] {
  return lessons.map((lesson, index) => {
    const end = lessons[index + 1]?.line ?? Number.POSITIVE_INFINITY;
    const own = diagnostics.filter(({ span }) => span.line >= lesson.line && span.line < end);
    return { ...lesson, part, file, faults: own.map(({ span, message }) => `line ${span.line}: ${message}`) };
  });
}

type Contents = Pick<Course, "title" | "lessons">;

async function fromText(text: string, part = "", name = ""): Promise<Contents> {
  const set = await readLessons(text);
  if (set.lessons.length === 0) throw new Error(`${name && `${name}: `}${set.diagnostics[0]?.message}`);
  return { title: set.title, lessons: chaptersOf(set, text, part) };
}

async function fromIndex(textOf: (file: string) => Promise<string>): Promise<Contents> {
  const index: Index = await reader.call("readIndex", [await textOf("index.md")]);
  if (index.entries.length === 0) throw new Error("its index.md links to no file of lessons");
  if (index.entries.length > MOST_FILES) throw new Error(`it has more than ${MOST_FILES} files`);
  const sets = await Promise.all(
    index.entries.map(async ({ file, part }) => fromText(await textOf(file), part, file)),
  );
  const lessons = sets.flatMap((set) => set.lessons);
  const twin = lessons.find(({ id }, position) => lessons.findIndex((other) => other.id === id) < position);
  if (twin) throw new Error(`two of its lessons are called “${twin.id}”`);
  return { title: index.title || (sets[0]?.title ?? ""), lessons };
}

/** Only plain names are followed, so nothing is asked of another host or from above the site. */
async function fetchText(path: string): Promise<string> {
  const names = path.split("/");
  if (names.some((name) => !/^[^.\\:][^\\:]*$/.test(name))) throw new Error("its path leaves this site");
  const response = await fetch(`./${names.map(encodeURIComponent).join("/")}`, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${path} was not found on this site (${response.status})`);
  return decode(new Uint8Array(await response.arrayBuffer()));
}

async function builtIn(): Promise<Contents> {
  const { title, lessons } = (await import("virtual:lessons")).default;
  return { title, lessons: lessons.map((lesson) => ({ ...lesson, file: lesson.markdown, faults: [] })) };
}

async function contentsOf({ folder, text }: Origin): Promise<Contents> {
  if (text !== undefined) return fromText(text);
  if (folder === undefined) return builtIn();
  const path = folder.replace(/\/(index\.md)?$/, "");
  return /\.md$/i.test(path)
    ? fromText(await fetchText(path))
    : fromIndex((file) => fetchText(`${path}/${file}`));
}

function addressOf({ folder, text }: Origin): string {
  if (text !== undefined)
    return `${encodeLink({ job: { ...asJob(""), calculus: "cduce" }, view: {}, lessons: text })}&`;
  return folder === undefined ? "" : `course=${encodeURIComponent(folder).replaceAll("%2F", "/")}&`;
}

export async function loadCourse(origin: Origin): Promise<Course> {
  const { title, lessons } = await contentsOf(origin);
  const isBuiltIn = origin.folder === undefined && origin.text === undefined;
  return {
    origin,
    title,
    lessons,
    key: isBuiltIn ? "setwise" : `course:${title}`,
    address: addressOf(origin),
  };
}

export const practiceKey = (seed: string): string => `practice:${seed}`;

/** The questions up to the one after `number`. */
export async function loadPractice(seed: string, number: number): Promise<Course> {
  const text = await reader.call("practice", [seed, Math.max(1, number - EARLIER_QUESTIONS), number + 1]);
  const address = `practice=${encodeURIComponent(seed)}&`;
  return { ...(await fromText(text)), origin: { seed }, key: practiceKey(seed), address };
}

export const fragmentOf = (course: Course, id: string): string =>
  `#${course.address}lesson=${encodeURIComponent(id)}`;

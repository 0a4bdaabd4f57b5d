// The format of course progress, in storage and as a file. docs/teaching.md describes it.
//
// Invariant: a record that cannot be read, such as one from a newer version, is left untouched.

import { keys, read, remove, write } from "./web-storage.js";

const VERSION = 1;
const PREFIX = "setwise.lesson.";
const FILE_FORMAT = "setwise-progress";

export interface Attempt {
  readonly course: string;
  readonly id: string;
  readonly savedAt: number;
  /** Absent while the text is the lesson's own. */
  readonly draft?: string;
  readonly isSolved: boolean;
  /** How many hints have been revealed. */
  readonly hints: number;
  readonly sawSolution: boolean;
}

export class ProgressError extends Error {}

export const keyOf = ({ course, id }: Pick<Attempt, "course" | "id">): string => `${PREFIX}${course}/${id}`;

/** Zero for anything else. JSON can spell an infinity, and an object that `Number` throws on. */
function finiteNumber(value: unknown): number {
  const number = typeof value === "object" ? 0 : Number(value);
  return Number.isFinite(number) ? number : 0;
}

function parsed(record: unknown): Attempt | undefined {
  const { course, id, savedAt, draft, isSolved, hints, sawSolution } = Object(record);
  if (typeof course !== "string" || typeof id !== "string") return undefined;
  return {
    course,
    id,
    savedAt: finiteNumber(savedAt),
    draft: typeof draft === "string" ? draft : undefined,
    isSolved: isSolved === true,
    hints: Number.isInteger(hints) ? Math.max(hints, 0) : 0,
    sawSolution: sawSolution === true,
  };
}

export function readAttempt(key: string): Attempt | undefined {
  const record = key.startsWith(PREFIX) ? read(key) : undefined;
  return record?.version === VERSION ? parsed(record) : undefined;
}

export const listAttempts = (): Attempt[] => keys().flatMap((key) => readAttempt(key) ?? []);

/** False if it could not be stored. */
export function writeAttempt(attempt: Attempt): boolean {
  const isNewer = Number(read(keyOf(attempt))?.version) > VERSION;
  return !isNewer && write(keyOf(attempt), { version: VERSION, ...attempt });
}

export const removeAttempt = (attempt: Attempt): void => remove(keyOf(attempt));

export function encodeProgress(lessons: readonly Attempt[]): string {
  return `${JSON.stringify({ format: FILE_FORMAT, version: VERSION, lessons }, undefined, 2)}\n`;
}

export function decodeProgress(text: string): Attempt[] {
  const refusal = new ProgressError("it is not a file of Setwise progress, or it is damaged");
  let file: Record<string, unknown>;
  try {
    file = Object(JSON.parse(text));
  } catch {
    throw refusal;
  }
  if (file.format !== FILE_FORMAT) throw refusal;
  if (finiteNumber(file.version) > VERSION) throw new ProgressError("it was made by a newer Setwise");
  const attempts = Array.isArray(file.lessons) ? file.lessons.map(parsed) : [undefined];
  if (attempts.every((attempt) => attempt !== undefined)) return attempts;
  throw refusal;
}

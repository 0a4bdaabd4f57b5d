// The messages between the page and a worker.

import type {
  Answer,
  CompiledMatch,
  Derivation,
  Diagnostic,
  Explanation,
  Hover,
  Moment,
  Report,
  Span,
  Steppable,
} from "../../../package/src/report.js";
import type { Index, LessonSet, Mark } from "../course/lesson.js";

/** `setwise` is the full engine, and `companions` has the other calculi. */
export type ModuleName = "starter" | "setwise" | "companions" | "course";

/** Everything that a report depends on. */
export interface Job {
  readonly calculus: string;
  readonly source: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export interface Methods {
  decode(bytes: Uint8Array): string;
  /** Why `decode` has probably garbled these bytes, if it has. */
  codePageHint(bytes: Uint8Array): string | undefined;
  /** The types of the attached DTD or schema with this name. */
  dtd(job: Job, name: string): Report;
  run(job: Job): Report;
  /** The worker keeps the checked program, and the next few methods are about that one. */
  check(job: Job): Report;
  steppable(): Steppable[];
  explainable(): Span[];
  explain(place: Span): Explanation | null;
  premises(key: number): Derivation[];
  exportExplanation(place: Span, isLatex: boolean, isFull: boolean): string;
  exportPictures(place: Span): string;
  matches(): Steppable[];
  compiledMatch(place: Span, sample: string | undefined): CompiledMatch | null;
  hover(place: Span): Hover | null;
  names(): [name: string, isType: boolean][];
  /** Runs the program up to a phrase and keeps it for the next few methods. False if it does not get there. */
  beginTrace(job: Job, phrase: Span, force: boolean): boolean;
  seek(position: number, isBrief: boolean, width: number): Moment;
  positionAfterCall(position: number): number;
  exportTrace(isLatex: boolean): string;
  decodeLessons(bytes: Uint8Array): string;
  readLessons(markdown: string): LessonSet;
  readIndex(markdown: string): Index;
  /** `lesson` is Markdown. */
  grade(answer: Job, lesson: string): Mark[];
  /** The Markdown of the questions with these numbers. */
  practice(seed: string, first: number, last: number): string;
}

export type Progress =
  | { readonly event: "answer"; readonly item: Answer }
  | { readonly event: "diagnostic"; readonly item: Diagnostic }
  | { readonly event: "output"; readonly item: string };

export type Request =
  | { readonly name: ModuleName; readonly module: WebAssembly.Module }
  | { readonly id: number; readonly method: keyof Methods; readonly args: readonly unknown[] };

export type Response =
  | { readonly id: number; readonly progress: readonly Progress[] }
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly crash: Diagnostic | string };

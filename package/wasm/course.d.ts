// What web/course exports.

import type { Program } from "./glue.js";

export interface OtherModules {
  start(calculus: string, limits: object): Program;
}

export interface CourseGlue {
  initSync(options: { module: WebAssembly.Module }): void;
  decode(bytes: Uint8Array): string;
  readLessons(markdown: string): unknown;
  readIndex(markdown: string): unknown;
  review(markdown: string, engine: OtherModules): unknown;
  grade(lesson: string, answer: string, engine: OtherModules): unknown;
  practice(seed: string, first: number, last: number, engine: OtherModules): string;
}

export function createGlue(): CourseGlue;

// The messages between the page and a worker.

import type { Answer, Diagnostic, Report } from "../../../package/src/report.js";

/** Everything that a report depends on. */
export interface Job {
  readonly calculus: string;
  readonly source: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export interface Methods {
  run(job: Job): Report;
  /** The worker keeps the checked program, and the other methods are about that one. */
  check(job: Job): Report;
}

export type Progress =
  | { readonly event: "answer"; readonly item: Answer }
  | { readonly event: "diagnostic"; readonly item: Diagnostic }
  | { readonly event: "output"; readonly item: string };

export type Request =
  | { readonly module: WebAssembly.Module }
  | { readonly id: number; readonly method: keyof Methods; readonly args: readonly unknown[] };

export type Response =
  | { readonly id: number; readonly progress: readonly Progress[] }
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly crash: string };

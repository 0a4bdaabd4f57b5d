// Runs the workspace whenever it changes, and holds what came of that.
//
// Two workers take each job. One only checks it, so every phrase has its type even while an earlier one
// is still running; the other runs it. Invariant: `outcome` never mixes two jobs.

import { effect, signal } from "@preact/signals";
import type { Answer, Diagnostic, Report } from "../../../package/src/report.js";
import { Crashed, EngineClient, Interrupted } from "../engine/client.js";
import type { Job, Progress } from "../engine/protocol.js";
import { check, stopInspecting } from "./inspection.js";
import { isLoadingLesson, job } from "./workspace.js";

const DEBOUNCE = 150;
/** A run that ends sooner is shown only once, so that quick results do not flicker. */
const PATIENCE = 120;

export interface Outcome {
  readonly job: Job;
  readonly status: "running" | "done" | "stopped" | "crashed";
  readonly startedAt: number;
  readonly results: readonly Answer[];
  readonly diagnostics: readonly Diagnostic[];
  readonly output: string;
  readonly files?: Report["files"];
  /** How many of the results have been run. The others only have their type so far. */
  readonly finished: number;
  /** Why the engine failed, unless a diagnostic says so. */
  readonly failure?: string;
}

export const outcome = signal<Outcome | undefined>(undefined);

const runner = new EngineClient();

/** What one worker has said of a job so far. */
class Tally {
  readonly results: Answer[] = [];
  readonly diagnostics: Diagnostic[] = [];
  output = "";

  readonly add = (progress: readonly Progress[]): void => {
    for (const { event, item } of progress) {
      if (event === "answer") this.results.push(item);
      else if (event === "diagnostic") this.diagnostics.push(item);
      else this.output += item;
    }
  };
}

let stopCurrent = (): void => {};
let forgetCurrent = (): void => {};

async function start(job: Job): Promise<void> {
  const [ran, checked, startedAt] = [new Tally(), new Tally(), performance.now()];
  const publish = (status: Outcome["status"], failure?: string): void => {
    const results = [...ran.results, ...checked.results.slice(ran.results.length)];
    const key = ({ code, span }: Diagnostic): string => JSON.stringify([code, span]);
    const seen = new Set(ran.diagnostics.map(key));
    const diagnostics = [...ran.diagnostics, ...checked.diagnostics.filter((other) => !seen.has(key(other)))];
    outcome.value = {
      job,
      status,
      startedAt,
      results,
      diagnostics,
      output: ran.output,
      finished: ran.results.length,
      failure,
    };
  };
  const timer = setInterval(() => publish("running"), PATIENCE);
  forgetCurrent = () => {
    clearInterval(timer);
    stopCurrent = () => {};
    runner.interrupt();
  };
  stopCurrent = () => {
    forgetCurrent();
    stopInspecting();
    publish("stopped");
  };
  // The runner checks too, so it meets and reports whatever could make this fail.
  check(job, checked.add);
  try {
    const report = await runner.call("run", [job], ran.add);
    outcome.value = { ...report, job, status: "done", startedAt, finished: report.results.length };
    // By then the views have been brought up to date.
    setTimeout(() => performance.measure("setwise-run", { start: startedAt }));
  } catch (error) {
    if (error instanceof Interrupted) return;
    if (error instanceof Crashed) {
      ran.diagnostics.push(error.diagnostic);
      publish("crashed");
    } else publish("crashed", error instanceof Error ? error.message : String(error));
  }
  clearInterval(timer);
  stopCurrent = () => {};
}

export function stop(): void {
  stopCurrent();
}

export function runAgain(): void {
  forgetCurrent();
  void start(job.peek());
}

export function runOnEveryChange(): void {
  let isFirst = true;
  effect(() => {
    job.value;
    if (isLoadingLesson.value) return undefined;
    const timer = setTimeout(runAgain, isFirst ? 0 : DEBOUNCE);
    isFirst = false;
    return () => clearTimeout(timer);
  });
}

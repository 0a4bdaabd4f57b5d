// The worker that only checks the program, and then answers questions about it.
//
// Invariant: a question is always about the workspace as it is now, which is checked first if need be.

import { signal } from "@preact/signals";
import { EngineClient } from "../engine/client.js";
import { hasFullEngine, loadFullEngine } from "../engine/modules.js";
import type { Job, Methods, Progress } from "../engine/protocol.js";
import { notifyIfInternal } from "./notice.js";
import { job } from "./workspace.js";

const inspector = new EngineClient();
let generation = -1;
let isCheckedByFullEngine = false;

/** Any other question waits for the full engine. */
const ANSWERED_BY_STARTER: readonly (keyof Methods)[] = ["steppable", "explainable", "matches", "names"];

/** The job that was last sent to be checked. Views follow it, so they wait for a pause in the typing. */
export const inspected = signal<{ readonly job: Job } | undefined>(undefined);

export function check(next: Job, onProgress?: (progress: readonly Progress[]) => void): void {
  inspector.interrupt();
  generation = inspector.generation;
  isCheckedByFullEngine = hasFullEngine();
  // The runner checks too, so it meets and reports whatever could make this fail.
  inspector.call("check", [next], onProgress).catch(() => {});
  // A new object each time, since questions that were just interrupted must be asked again.
  inspected.value = { job: next };
}

export function stopInspecting(): void {
  inspector.interrupt();
}

/** Gives nothing if the program changes, or the engine fails, before there is an answer. */
export async function inspect<Name extends keyof Methods>(
  method: Name,
  ...args: Parameters<Methods[Name]>
): Promise<ReturnType<Methods[Name]> | undefined> {
  const current = job.peek();
  const needsFull = current.calculus === "cduce" && !ANSWERED_BY_STARTER.includes(method);
  if (needsFull && !hasFullEngine()) {
    await loadFullEngine(true).catch(() => {});
    if (!hasFullEngine() || job.peek() !== current) return undefined;
  }
  if (!isSettled() || generation !== inspector.generation || (needsFull && !isCheckedByFullEngine))
    check(current);
  const answer = await inspector.call(method, args).catch(notifyIfInternal);
  return job.peek() === current ? answer : undefined;
}

/** False between an edit and the check that follows it. */
export function isSettled(): boolean {
  return inspected.peek()?.job === job.peek();
}

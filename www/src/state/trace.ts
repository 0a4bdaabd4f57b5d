// The trace on show. A worker of its own holds it, and makes steps as they are asked for.
//
// Invariant: at most one request is under way. A burst of moves only changes where the next one goes.

import { batch, effect, signal } from "@preact/signals";
import type { Moment, Span, Steppable } from "../../../package/src/report.js";
import { EngineClient, Interrupted } from "../engine/client.js";
import type { Job } from "../engine/protocol.js";
import { inspect, inspected } from "./inspection.js";
import { notifyIfInternal } from "./notice.js";
import { contains, tab } from "./view.js";

/** A long way is gone in strides, so that progress shows and Stop is prompt. */
const STRIDE = 20_000;
/** "End" goes no further than this at a time, since there may be none. */
const LONGEST_LEAP = 100_000;
const PLAY_INTERVAL = 900;
const BUSY_AFTER = 150;

export const phrases = signal<readonly Steppable[]>([]);
/** The index of the chosen phrase. Without one, the last is shown. */
export const chosenPhrase = signal<number | undefined>(undefined);
export const isForced = signal(false);
export const isUnfolded = signal(false);
export const isPlaying = signal(false);
export const isStepping = signal(false);
export const moment = signal<Moment | undefined>(undefined);
export const obstacle = signal<"nothing to step" | "unreached" | "stopped" | "failed" | undefined>(undefined);

const stepper = new EngineClient();
let [wanted, width, isSeeking, isReady] = [0, 60, false, false];
let traced: { job: Job; index: number; force: boolean } | undefined;
let wantedPlace: Span | undefined;
let turn = 0;

export const wantedPosition = (): number => wanted;

async function busyWith<Result>(work: Promise<Result>): Promise<Result | undefined> {
  const own = turn;
  const timer = setTimeout(() => {
    isStepping.value = true;
  }, BUSY_AFTER);
  try {
    return await work;
  } catch (error) {
    notifyIfInternal(error);
    if (own === turn && !(error instanceof Interrupted)) giveUp("failed");
    return undefined;
  } finally {
    clearTimeout(timer);
    if (own === turn) isStepping.value = false;
  }
}

function giveUp(reason: typeof obstacle.value): void {
  [isReady, traced] = [false, undefined];
  batch(() => {
    [obstacle.value, moment.value, isPlaying.value] = [reason, undefined, false];
  });
}

async function catchUp(): Promise<void> {
  const own = turn;
  for (let [shown, shownWidth, wasUnfolded] = [-1, 0, false]; own === turn; ) {
    if (shown === wanted && shownWidth === width && wasUnfolded === isUnfolded.peek()) return;
    const target = Math.min(wanted, (moment.peek()?.furthest ?? 0) + STRIDE);
    [shownWidth, wasUnfolded] = [width, isUnfolded.peek()];
    const next = await stepper.call("seek", [target, !wasUnfolded, width]);
    if (own !== turn) return;
    if (next.ending) [wanted, isPlaying.value] = [Math.min(wanted, next.position), false];
    [shown, moment.value] = [next.position, next];
  }
}

export function goTo(position: number): void {
  const current = moment.peek();
  wanted = Math.max(0, current?.isComplete ? Math.min(position, current.furthest) : position);
  if (isSeeking || !isReady) return;
  const own = turn;
  isSeeking = true;
  void busyWith(catchUp()).then(() => {
    if (own === turn) isSeeking = false;
  });
}

export const move = (distance: number): void => goTo(wanted + distance);
export const goToEnd = (): void => goTo((moment.peek()?.furthest ?? 0) + LONGEST_LEAP);

export async function stepOver(): Promise<void> {
  const position = isReady ? await busyWith(stepper.call("positionAfterCall", [wanted])) : undefined;
  if (position !== undefined) goTo(position);
}

export function setWidth(columns: number): void {
  if (columns === width) return;
  width = columns;
  move(0);
}

export const exportTrace = (isLatex: boolean): Promise<string | undefined> =>
  busyWith(stepper.call("exportTrace", [isLatex]));

export function stopStepping(): void {
  if (!isStepping.peek()) return;
  turn += 1;
  stepper.interrupt();
  [wanted, isStepping.value] = [moment.peek()?.position ?? 0, false];
  giveUp("stopped");
}

/** Shows a phrase at a position, as soon as the tab is open. */
export function choose(index: number | undefined, position = 0, force = false): void {
  [traced, wanted, isReady] = [undefined, position, false];
  batch(() => {
    [chosenPhrase.value, isForced.value, isPlaying.value] = [index, force, false];
    attempts.value += 1;
  });
}

export function stepThrough(place: Span): void {
  wantedPlace = place;
  batch(() => {
    choose(undefined);
    tab.value = "Steps";
  });
}

const attempts = signal(0);

export function retry(): void {
  choose(chosenPhrase.peek(), wanted, isForced.peek());
}

async function begin(job: Job, force: boolean): Promise<void> {
  const attempt = attempts.peek();
  const found = await inspect("steppable");
  if (!found || attempt !== attempts.peek()) return;
  const [place, last] = [wantedPlace, found.length - 1];
  const atPlace = place ? found.findIndex(({ span }) => contains(span, place)) : -1;
  if (atPlace >= 0) chosenPhrase.value = atPlace;
  const index = Math.min(chosenPhrase.peek() ?? last, last);
  const phrase = found[index];
  [wantedPlace, phrases.value] = [undefined, found];
  if (traced?.job === job && traced.index === index && traced.force === force) return;
  // After an edit the trace is another one, and starts afresh.
  if (traced) wanted = 0;
  const own = ++turn;
  stepper.interrupt();
  [isSeeking, isReady, isStepping.value] = [false, false, false];
  if (!phrase) return giveUp("nothing to step");
  traced = { job, index, force };
  const isReached = await busyWith(stepper.call("beginTrace", [job, phrase.span, force]));
  if (own !== turn || isReached === undefined) return;
  if (!isReached) return giveUp("unreached");
  const position = wanted;
  const first = await busyWith(stepper.call("seek", [0, !isUnfolded.peek(), width]));
  if (own !== turn || !first) return;
  batch(() => {
    [isReady, obstacle.value, moment.value] = [true, undefined, first];
  });
  goTo(Math.max(position, wanted));
}

export function traceWhileShown(): void {
  effect(() => {
    const [job, force] = [inspected.value?.job, isForced.value];
    attempts.value;
    if (job && tab.value === "Steps") queueMicrotask(() => void begin(job, force));
  });
  effect(() => {
    if (!isPlaying.value || tab.value !== "Steps") return undefined;
    const timer = setInterval(() => move(1), PLAY_INTERVAL);
    return () => clearInterval(timer);
  });
}

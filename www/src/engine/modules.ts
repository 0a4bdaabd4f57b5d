// The WebAssembly modules. Each is compiled once and handed to every worker that needs it, so that replacing
// a worker is quick and needs no network.
//
// Invariant: the starter and the full engine give the same answers. The starter is smaller; the full one is
// faster, and has the readers of HTML and schemas, and what Why, Match, Steps and hover ask for.

import { computed, signal } from "@preact/signals";
import { COMPANIONS_URL, compile, ENGINE_URL } from "../../../package/src/module.js";
import type { ModuleName } from "./protocol.js";

const URLS: Record<ModuleName, URL> = {
  starter: new URL("../../../package/wasm/starter.wasm", import.meta.url),
  setwise: ENGINE_URL,
  companions: COMPANIONS_URL,
  course: new URL("../../../package/wasm/course.wasm", import.meta.url),
};

const attempts = new Map<ModuleName, Promise<WebAssembly.Module>>();
const ready = new Set<ModuleName>();
const received = signal<Partial<Record<ModuleName, number>>>({});
const awaited = signal<readonly ModuleName[]>([]);
let usesFull = false;
let beforeAny: Promise<unknown> = Promise.resolve();
let beforeFull: Promise<unknown> = Promise.resolve();

/** What the user is waiting for, and how much of it has come. */
export const download = computed(() => {
  const names = awaited.value;
  if (names.length === 0) return undefined;
  const sum = (sizes: Partial<Record<ModuleName, number>>): number =>
    names.reduce((total, name) => total + (sizes[name] ?? 0), 0);
  return { names, fraction: Math.min(1, sum(received.value) / sum(MODULE_SIZES)) };
});

async function count(name: ModuleName, response: Response): Promise<void> {
  const reader = response.body?.getReader();
  for (let bytes = 0, piece = await reader?.read(); piece?.value; piece = await reader?.read()) {
    bytes += piece.value.length;
    received.value = { ...received.peek(), [name]: bytes };
  }
}

/** Shares one attempt among its callers, and makes a new one after a failure. */
function load(name: ModuleName): Promise<WebAssembly.Module> {
  // A download that fails is reported by the compilation.
  const watch = (response: Response): void => void count(name, response).catch(() => {});
  const attempt = attempts.get(name) ?? beforeAny.then(() => compile(URLS[name], watch));
  attempts.set(name, attempt);
  attempt.then(
    () => ready.add(name),
    () => attempts.delete(name),
  );
  return attempt;
}

/** The page shows the progress of a module that is asked for in this way. */
export function moduleCalled(name: ModuleName): Promise<WebAssembly.Module> {
  const attempt = load(name);
  if (ready.has(name) || awaited.peek().includes(name)) return attempt;
  awaited.value = [...awaited.peek(), name];
  return attempt.finally(() => {
    awaited.value = awaited.peek().filter((other) => other !== name);
  });
}

/** On a slow line, what can be read without an engine should not share the line with one. */
export function postponeModules(until: Promise<unknown>): void {
  beforeAny = until;
}

/** The full engine is the largest download, and only the views must wait for it. */
export function postponeFullEngine(until: Promise<unknown>): void {
  beforeFull = Promise.allSettled([beforeFull, until]);
}

export async function loadFullEngine(isAwaited: boolean): Promise<void> {
  for (let passed: Promise<unknown> | undefined; passed !== beforeFull; await passed) passed = beforeFull;
  await (isAwaited ? moduleCalled : load)("setwise");
  usesFull = true;
}

export const hasFullEngine = (): boolean => usesFull;

/** The best build of CDuce at hand. After one call has needed the full one, all wait for it. */
export function buildOfCduce(needsFull: boolean): ModuleName {
  usesFull ||= needsFull;
  return usesFull ? "setwise" : "starter";
}

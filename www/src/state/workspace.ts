// What the user is working on.

import { computed, signal } from "@preact/signals";
import type { Job } from "../engine/protocol.js";

export const source = signal("");
export const calculus = signal("cduce");
export const files = signal<ReadonlyMap<string, Uint8Array>>(new Map());

export const job = computed<Job>(() => ({
  calculus: calculus.value,
  source: source.value,
  files: files.value,
}));

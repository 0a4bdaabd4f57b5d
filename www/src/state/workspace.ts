// What the user is working on.

import { batch, computed, signal } from "@preact/signals";
import type { Job } from "../engine/protocol.js";

export const source = signal("");
export const calculus = signal("cduce");
export const files = signal<ReadonlyMap<string, Uint8Array>>(new Map());

/** True from a link to a lesson being followed until that lesson shows. */
export const isLoadingLesson = signal(false);

export const job = computed<Job>(() => ({
  calculus: calculus.value,
  source: source.value,
  files: files.value,
}));

export const isAuthoring = computed(() => calculus.value === "lesson");

/** The calculus for a program that does not say. */
export const programCalculus = (): string => (isAuthoring.peek() ? "cduce" : calculus.peek());

export function setWorkspace(next: Job): void {
  batch(() => {
    // The editor only has one kind of line end, and changing to it must not count as an edit.
    source.value = next.source.replace(/\r\n?/g, "\n");
    calculus.value = next.calculus;
    files.value = next.files;
  });
}

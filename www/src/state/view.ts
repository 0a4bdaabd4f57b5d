// What the user is looking at.

import { batch, signal } from "@preact/signals";
import type { Span } from "../../../package/src/report.js";

export const TABS = ["Results", "Steps", "Why", "Match", "Syntax"] as const;
export type Tab = (typeof TABS)[number];

export const tab = signal<Tab>("Results");
/** The editor's selection, or the place that was last asked about. */
export const cursor = signal<Span | undefined>(undefined);
/** The source that the open tab is talking about, which the editor marks. */
export const spotlight = signal<Span | undefined>(undefined);

/** The tab with this name, as links and lessons spell it. */
export const tabCalled = (name: string | undefined): Tab =>
  TABS.find((other) => other.toLowerCase() === name) ?? "Results";

export function explainAt(span: Span): void {
  batch(() => {
    cursor.value = span;
    tab.value = "Why";
  });
}

export function contains(outer: Span, inner: Span): boolean {
  const startsBefore = (outer.line - inner.line || outer.column - inner.column) <= 0;
  return startsBefore && (outer.endLine - inner.endLine || outer.endColumn - inner.endColumn) >= 0;
}

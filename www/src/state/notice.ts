// One short message at the foot of the page, perhaps with something to do about it.

import { signal } from "@preact/signals";
import { isInternalError } from "../engine/client.js";

export interface Notice {
  readonly text: string;
  readonly action?: readonly [label: string, run: () => void];
  /** Whether it stays until it is dismissed. */
  readonly isLasting?: boolean;
}

const DURATION = 4000;
const DURATION_WITH_ACTION = 12_000;

export const notice = signal<Notice | undefined>(undefined);

let postponed: Notice | undefined;

export function notify(next: Notice): void {
  const shown = notice.peek();
  // An offer that has had no answer comes back after a passing message.
  if (shown?.isLasting || !shown) postponed = shown?.action ? shown : undefined;
  notice.value = next;
  if (next.isLasting) return;
  const dismiss = (): void => {
    if (notice.peek() === next) notice.value = postponed;
  };
  setTimeout(dismiss, next.action ? DURATION_WITH_ACTION : DURATION);
}

/** A fault of the engine's own is shown even where a failure would otherwise pass in silence. */
export function notifyIfInternal(error: unknown): undefined {
  if (isInternalError(error)) notify({ text: error.message, isLasting: true });
}

// One short message at the foot of the page, perhaps with something to do about it.

import { signal } from "@preact/signals";

export interface Notice {
  readonly text: string;
  readonly action?: readonly [label: string, run: () => void];
  /** Whether it stays until it is dismissed. */
  readonly isLasting?: boolean;
}

const DURATION = 4000;
const DURATION_WITH_ACTION = 12_000;

export const notice = signal<Notice | undefined>(undefined);

export function notify(next: Notice): void {
  notice.value = next;
  if (next.isLasting) return;
  const dismiss = (): void => {
    if (notice.peek() === next) notice.value = undefined;
  };
  setTimeout(dismiss, next.action ? DURATION_WITH_ACTION : DURATION);
}

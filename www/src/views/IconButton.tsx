// A button that shows a drawing. Signs from fonts differ too much between systems.

import type { JSX } from "preact";

const PATHS = {
  start: "M4 3v10M12 3 7 8l5 5",
  back: "M10.5 3l-5 5 5 5",
  forward: "M5.5 3l5 5-5 5",
  over: "M2 9a6 5.5 0 0 1 11.5-1M14 4.5V8.5h-4M8 12v.5",
  end: "M12 3v10M4 3l5 5-5 5",
  play: "M5 3v10l8-5z",
  pause: "M5.5 3v10M10.5 3v10",
  close: "M4 4l8 8M12 4l-8 8",
  theme: "M13.5 9.5A5.7 5.7 0 0 1 6.5 2.5a5.7 5.7 0 1 0 7 7z",
  fold: "M2.5 3h11v10h-11zM6.5 3v10",
  menu: "M2.5 4h11M2.5 8h11M2.5 12h11",
} as const;

interface Props {
  readonly icon: keyof typeof PATHS;
  readonly label: string;
  readonly onClick?: () => void;
  readonly shortcut?: string;
  /** It looks disabled but keeps the focus, so that the keyboard is not thrown out at the end of a trace. */
  readonly isIdle?: boolean;
  readonly isPrimary?: boolean;
  /** The id of a popover that it opens. */
  readonly opens?: string;
}

export function IconButton({ icon, label, onClick, shortcut, isIdle, isPrimary, opens }: Props): JSX.Element {
  return (
    <button
      type="button"
      class={isPrimary ? "icon primary" : "icon"}
      aria-label={label}
      aria-disabled={isIdle}
      title={shortcut ? `${label} (${shortcut})` : label}
      popovertarget={opens}
      onClick={isIdle ? undefined : onClick}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={PATHS[icon]} />
      </svg>
    </button>
  );
}

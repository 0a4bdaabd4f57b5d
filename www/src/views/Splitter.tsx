// A handle on the edge of a pane, which resizes it by pointer or by keyboard.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { LARGEST_SIZE, resize, type Size, SMALLEST_SIZE } from "../state/appearance.js";

const KEY_STEP = 3;

interface Props {
  readonly size: Size;
  readonly label: string;
  /** The edge of its parent that it lies on. */
  readonly edge: "left" | "right" | "top";
}

export function Splitter({ size, label, edge }: Props): JSX.Element {
  const handle = useRef<HTMLHRElement>(null);
  const [percent, setPercent] = useState(50);

  /** The share of the page that the pane would have with its edge at a point. Without one, as it is. */
  const shareAt = (point?: PointerEvent): number => {
    const pane = handle.current?.parentElement;
    if (!pane?.parentElement) return percent;
    const [own, whole] = [pane.getBoundingClientRect(), pane.parentElement.getBoundingClientRect()];
    if (edge === "top") return (100 * (own.bottom - (point?.clientY ?? own.top))) / whole.height;
    const position = point?.clientX ?? own[edge];
    return (100 * (edge === "left" ? own.right - position : position - own.left)) / whole.width;
  };
  const change = (share: number | undefined): void => {
    resize(size, share);
    setPercent(shareAt());
  };
  const press = (event: KeyboardEvent): void => {
    const towardsStart = { ArrowLeft: 1, ArrowUp: 1, ArrowRight: -1, ArrowDown: -1 }[event.key];
    if (event.key === "Enter") change(undefined);
    if (towardsStart === undefined) return;
    event.preventDefault();
    change(shareAt() + KEY_STEP * (edge === "right" ? -towardsStart : towardsStart));
  };
  useLayoutEffect(() => setPercent(shareAt()), []);

  return (
    <hr
      ref={handle}
      class={`splitter ${edge}`}
      tabIndex={0}
      title="Drag to resize; double-click to reset"
      aria-label={label}
      aria-orientation={edge === "top" ? "horizontal" : "vertical"}
      aria-valuemin={SMALLEST_SIZE}
      aria-valuemax={LARGEST_SIZE}
      aria-valuenow={Math.round(percent) || 0}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={(event) =>
        event.currentTarget.hasPointerCapture(event.pointerId) && change(shareAt(event))
      }
      onDblClick={() => change(undefined)}
      onKeyDown={press}
    />
  );
}

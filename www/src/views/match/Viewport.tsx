// A window on a graph. It opens with the graph fitted to its width; buttons zoom, and dragging or scrolling pans.

import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

const ZOOM_STEP = 1.4;
const LARGEST_SCALE = 3;

interface Props {
  readonly width: number;
  readonly height: number;
  /** Where the graph starts, across. The first zoom goes towards that. */
  readonly startX: number;
  readonly caption: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Viewport({ width, height, startX, caption, children }: Props): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const [scale, setScale] = useState<number>();
  /** The point of the graph to keep at the middle of the window's top edge. */
  const anchor = useRef({ x: startX, y: 0 });
  const zoom = (factor: number): void => {
    if (!frame.current) return;
    const { clientWidth, scrollLeft, scrollTop } = frame.current;
    const fitted = Math.min(1, clientWidth / width);
    const current = scale ?? fitted;
    const x = scale === undefined ? startX : (scrollLeft + clientWidth / 2) / current;
    anchor.current = { x, y: Math.min(height, scrollTop / current) };
    setScale(Math.min(LARGEST_SCALE, Math.max(fitted / ZOOM_STEP, current * factor)));
  };
  useLayoutEffect(() => {
    if (!frame.current || scale === undefined) return;
    const { x, y } = anchor.current;
    frame.current.scrollTo(x * scale - frame.current.clientWidth / 2, y * scale);
  }, [scale]);
  // A finger scrolls by itself.
  const drag = ({ pointerType, buttons, movementX, movementY }: PointerEvent): void => {
    if (pointerType === "mouse" && buttons === 1) frame.current?.scrollBy(-movementX, -movementY);
  };
  return (
    <figure>
      <figcaption>
        <span>{caption}</span>
        <span class="zoom">
          <button type="button" aria-label="Zoom out" onClick={() => zoom(1 / ZOOM_STEP)}>
            −
          </button>
          <button type="button" aria-label="Zoom in" onClick={() => zoom(ZOOM_STEP)}>
            +
          </button>
          <button type="button" onClick={() => setScale(undefined)}>
            Fit
          </button>
        </span>
      </figcaption>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div ref={frame} class="viewport" tabIndex={0} onPointerMove={drag}>
        <div style={{ width: scale === undefined ? `min(100%, ${width}px)` : `${width * scale}px` }}>
          {children}
        </div>
      </div>
    </figure>
  );
}

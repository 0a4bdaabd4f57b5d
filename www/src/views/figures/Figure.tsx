// The frame of a picture: its title, its download, and a scroll bar where shrinking would make it illegible.

import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import { download } from "../../browser/transfer.js";
import { Prose } from "../Code.js";

interface Props {
  /** Without one, there is no heading and no download. */
  readonly title?: string;
  /** For those who cannot see it. */
  readonly description: string;
  readonly caption?: string;
  readonly width: number;
  readonly height: number;
  readonly children: ComponentChildren;
}

export function Figure({ title, description, caption, width, height, children }: Props): JSX.Element {
  const drawing = useRef<SVGSVGElement>(null);
  const save = (): void => {
    if (drawing.current)
      download(`${title}.svg`, new XMLSerializer().serializeToString(drawing.current), "image/svg+xml");
  };
  return (
    <figure>
      {title && (
        <figcaption>
          {title}
          <button type="button" class="link" aria-label={`Download SVG of ${title}`} onClick={save}>
            Download SVG
          </button>
        </figcaption>
      )}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div class="drawing" tabIndex={0}>
        <svg
          ref={drawing}
          role="img"
          width={`${width / 16}em`}
          style={{ "--least-width": `${width / 22}em` }}
          viewBox={`0 0 ${width} ${height}`}
          font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace"
        >
          <title>{description}</title>
          {children}
        </svg>
      </div>
      {caption && (
        <p class="aside">
          <Prose text={caption} />
        </p>
      )}
    </figure>
  );
}

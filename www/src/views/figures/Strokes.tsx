// A drawing that the engine has laid out, such as the tracks of a regular expression.
//
// Colours are attributes, so that a downloaded picture keeps them. In the page, classes override them.

import type { JSX } from "preact";
import type { Drawing, Stroke, Tone } from "../../../../package/src/report.js";
import { Figure } from "./Figure.js";

const LINE: Record<Tone, object> = {
  plain: { stroke: "#5c6370" },
  lit: { stroke: "#1f58b5", "stroke-width": 2.5 },
  fault: { stroke: "#b3261e", "stroke-width": 2.5 },
};
const FILL: Record<Tone, string> = { plain: "#ffffff", lit: "#e4edfc", fault: "#fdf0ee" };
const INK: Record<Tone, string> = { plain: "#1d2128", lit: "#1f58b5", fault: "#b3261e" };

function Shape({ stroke }: { stroke: Stroke }): JSX.Element {
  const { tone } = stroke;
  switch (stroke.form) {
    case "line":
      return (
        <polyline
          class={tone}
          points={stroke.points.join(" ")}
          fill="none"
          stroke-linejoin="round"
          {...LINE[tone]}
        />
      );
    case "box": {
      const { x, y, width, height, text } = stroke;
      return (
        <g>
          <rect class={`box ${tone}`} {...{ x, y, width, height }} rx="5" fill={FILL[tone]} {...LINE[tone]} />
          <text x={x + width / 2} y={y + height / 2 + 4} text-anchor="middle" fill={INK.plain}>
            {text}
          </text>
        </g>
      );
    }
    case "frame": {
      const { x, y, width, height } = stroke;
      return (
        <rect
          class={tone}
          {...{ x, y, width, height }}
          rx="7"
          fill="none"
          {...LINE[tone]}
          stroke-width="1"
          stroke-dasharray="4 3"
        />
      );
    }
    case "label":
      return (
        <text class={tone} x={stroke.x} y={stroke.y + 4} fill={INK[tone]}>
          {stroke.text}
        </text>
      );
  }
}

export function Strokes({ drawing, isBare = false }: { drawing: Drawing; isBare?: boolean }): JSX.Element {
  const { title, caption, width, height, strokes } = drawing;
  return (
    <Figure
      title={isBare ? undefined : title}
      description={`Tracks of ${title}`}
      {...{ caption, width, height }}
    >
      <g class="strokes" font-size="12">
        {strokes.map((stroke, index) => (
          <Shape key={index} stroke={stroke} />
        ))}
      </g>
    </Figure>
  );
}

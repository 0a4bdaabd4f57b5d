// Two sets as a drawing: bars over a line, or rectangles on a plane.
//
// Colours are attributes, so that a downloaded picture keeps them. In the page, classes override them.

import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Picture, Rectangle } from "../../../../package/src/report.js";
import { Figure } from "../figures/Figure.js";

const [CHARACTER, ROW, MARGIN, LEGEND_ROW] = [7.3, 40, 14, 18];
const SHORT_LABEL = 10;
const LEFT = { class: "left", fill: "#cfe0fb" };
const RIGHT = { class: "right", fill: "none", stroke: "#176b37", "stroke-width": 2, rx: 6 };
const INK = { class: "ink", fill: "#1d2128" };

/** Neighbouring indices as `[first, after the last]`. */
function runs(indices: readonly number[]): [number, number][] {
  const found: [number, number][] = [];
  for (const index of indices) {
    const last = found.at(-1);
    if (last?.[1] === index) last[1] += 1;
    else found.push([index, index + 1]);
  }
  return found;
}

const covers = (areas: readonly Rectangle[], column: number, row: number): boolean =>
  areas.some(({ columns, rows }) => columns.includes(column) && rows.includes(row));
const textWidth = (text: string): number => [...text].length * CHARACTER;

function layOut({ columns, rows, witness }: Picture): {
  x(column: number): number;
  y(row: number): number;
  width: number;
} {
  const edges = [MARGIN + (rows ? 26 + Math.max(...rows.labels.map(textWidth)) : 0)];
  columns.labels.forEach((label, index) => {
    const needed = Math.max(textWidth(label), witness?.[1] === index ? textWidth(witness[0]) + 8 : 0);
    edges.push((edges.at(-1) ?? 0) + Math.max(columns.labels.length > 4 ? 36 : 60, needed + 16));
  });
  const count = rows?.labels.length ?? 1;
  // Rows count upwards, as on a graph.
  return {
    x: (column) => edges[column] ?? 0,
    y: (row) => MARGIN + (count - row) * ROW,
    width: Math.max((edges.at(-1) ?? 0) + MARGIN, 330),
  };
}

export function SetPicture({ picture }: { picture: Picture }): JSX.Element {
  const { title, columns, rows, left, right, witness } = picture;
  const hatch = useId();
  const { x, y, width } = layOut(picture);
  const rowCount = rows?.labels.length ?? 1;
  const legendTop = y(0) + (columns.name ? 48 : 32);

  const boxes = (area: Rectangle, inset: number, look: object): JSX.Element[] =>
    runs(area.columns).flatMap(([first, end]) =>
      runs(area.rows).map(([low, high]) => (
        <rect
          key={`${first} ${low}`}
          x={x(first) + inset}
          y={y(high) + inset}
          width={x(end) - x(first) - 2 * inset}
          height={y(low) - y(high) - 2 * inset}
          {...look}
        />
      )),
    );
  const cells = columns.labels.flatMap((_, column) =>
    Array.from({ length: rowCount }, (_, row) => ({ columns: [column], rows: [row] })),
  );
  const uncovered = cells.filter(
    ({ columns: [column = 0], rows: [row = 0] }) => covers(left, column, row) && !covers(right, column, row),
  );
  const hatched = { fill: `url(#${hatch})` };
  const legend = [
    [picture.legend[0], LEFT],
    [picture.legend[1], { ...RIGHT, rx: 3 }],
    ...(uncovered.length > 0 ? [[picture.legend[2], hatched] as const] : []),
  ] as const;
  const isLegendInRow = legend.every(([label]) => label.length <= SHORT_LABEL);
  const height = legendTop + 6 + LEGEND_ROW * (isLegendInRow ? 1 : legend.length);
  const middle = (column: number): number => (x(column) + x(column + 1)) / 2;
  const verdict =
    uncovered.length > 0
      ? "some of the left side is not covered by the right"
      : "the right side covers the left";
  const description = `${title}: ${verdict}${witness ? `, such as ${witness[0]}` : ""}`;
  return (
    <Figure title={title} description={description} width={width} height={height}>
      <pattern id={hatch} width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
        <rect class="gap" width="6" height="6" fill="#fdf0ee" />
        <rect class="stripe" width="1.5" height="6" fill="#e58a83" />
      </pattern>
      {left.map((area) => boxes(area, 0, LEFT))}
      {uncovered.map((area) => boxes(area, 0, hatched))}
      {cells.map((area) =>
        boxes(area, 0, { class: "grid", fill: "none", stroke: "#b9bcc4", "stroke-width": 0.5 }),
      )}
      {right.map((area, index) =>
        boxes(area, 3 + (index % 3) * 3.5, {
          ...RIGHT,
          "stroke-dasharray": ["", "6 3", "2 2"][index % 3] || undefined,
        }),
      )}
      <g font-size="12" text-anchor="middle" {...INK}>
        {columns.labels.map((label, column) => (
          <text key={column} x={middle(column)} y={y(0) + 17}>
            {label}
          </text>
        ))}
        {rows?.labels.map((label, row) => (
          <text key={row} x={x(0) - 8} y={y(row) - ROW / 2 + 4} text-anchor="end">
            {label}
          </text>
        ))}
        {witness && (
          <text
            class="witness"
            x={middle(witness[1])}
            y={y(witness[2]) - ROW / 2 + 4}
            font-weight="bold"
            fill="#b3261e"
            stroke="#fdf0ee"
            stroke-width="5"
            paint-order="stroke"
          >
            {witness[0]}
          </text>
        )}
      </g>
      <g class="faint" font-size="11" font-family="system-ui, sans-serif" fill="#5c6370">
        <text x={(x(0) + x(columns.labels.length)) / 2} y={y(0) + 34} text-anchor="middle">
          {columns.name}
        </text>
        <text
          transform={`translate(${MARGIN + 4} ${(y(0) + y(rowCount)) / 2}) rotate(-90)`}
          text-anchor="middle"
        >
          {rows?.name}
        </text>
        {legend.map(([label, look], index) => (
          <g
            key={label}
            transform={
              isLegendInRow
                ? `translate(${MARGIN + index * 98} ${legendTop})`
                : `translate(${MARGIN} ${legendTop + index * LEGEND_ROW})`
            }
          >
            <rect width="18" height="13" {...look} />
            <text x="24" y="11">
              {label}
            </text>
          </g>
        ))}
      </g>
    </Figure>
  );
}

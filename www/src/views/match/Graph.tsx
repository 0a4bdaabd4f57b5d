// An automaton as a graph that is read from the top.

import { graphlib, layout } from "@dagrejs/dagre";
import type { JSX } from "preact";
import type { Automaton } from "../../../../package/src/report.js";

const [CHARACTER, NODE_HEIGHT, LABEL_HEIGHT] = [7.3, 28, 16];

interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

interface Link extends Box {
  readonly text: string;
  readonly isCall: boolean;
  readonly points: readonly { readonly x: number; readonly y: number }[];
}

const widthOf = (text: string): number => [...text].length * CHARACTER;

function arrange({ nodes }: Automaton): { boxes: Box[]; links: Link[]; width: number; height: number } {
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ nodesep: 16, edgesep: 14, ranksep: 34, marginx: 12, marginy: 12 });
  nodes.forEach(({ text, calls, edges }, index) => {
    graph.setNode(String(index), { width: widthOf(text) + 20, height: NODE_HEIGHT });
    const link = (text: string, target: number, isCall: boolean): void => {
      const label = { text, isCall, width: widthOf(text) + 6, height: LABEL_HEIGHT, labelpos: "c" };
      graph.setEdge(String(index), String(target), label, String(graph.edgeCount()));
    };
    for (const [seen, target] of edges) link(seen, target, false);
    if (calls !== undefined) link("by", calls, true);
  });
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return {
    boxes: nodes.map((_, index) => graph.node(String(index))),
    links: graph.edges().map((edge) => graph.edge(edge) as Link),
    width,
    height,
  };
}

/** A curve that starts and ends at the first and last points, and is drawn towards the others. */
function curve(points: Link["points"]): string {
  const segments = points.slice(1, -1).map(({ x, y }, index) => {
    const next = points[index + 2] ?? { x, y };
    return index === points.length - 3
      ? `Q${x} ${y} ${next.x} ${next.y}`
      : `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return `M${points[0]?.x} ${points[0]?.y}${segments.join("")}`;
}

export function Graph({ automaton }: { automaton: Automaton }): JSX.Element {
  const { boxes, links, width, height } = arrange(automaton);
  const { nodes } = automaton;
  const description = nodes.map(
    ({ text, edges }) =>
      `${text}${edges.map(([seen, target]) => `; if ${seen}, ${nodes[target]?.text}`).join("")}.`,
  );
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div class="drawing" tabIndex={0}>
      <svg
        class="automaton"
        role="img"
        width={`${width / 16}em`}
        style={{ maxWidth: `max(100%, ${width / 22}em)` }}
        viewBox={`0 0 ${width} ${height}`}
      >
        <title>The automaton</title>
        <desc>{description.join(" ")}</desc>
        <marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto">
          <path d="M0 0l8 4-8 4z" />
        </marker>
        {links.map(({ points, isCall }, index) => (
          <path
            key={index}
            class={isCall ? "edge call" : "edge"}
            d={curve(points)}
            marker-end="url(#arrow)"
          />
        ))}
        {links.map(({ x, y, text }, index) => (
          <text key={index} class="seen" x={x} y={y + 4}>
            {text}
          </text>
        ))}
        {boxes.map(({ x, y, width }, index) => {
          const isEnd = nodes[index]?.edges.length === 0;
          return (
            <g key={index} class={isEnd ? "end" : index === 0 ? "start" : ""}>
              <rect
                x={x - width / 2}
                y={y - NODE_HEIGHT / 2}
                width={width}
                height={NODE_HEIGHT}
                rx={isEnd ? NODE_HEIGHT / 2 : 4}
              />
              <text x={x} y={y + 4}>
                {nodes[index]?.text}
              </text>
            </g>
          );
        })}
      </svg>
    </div>
  );
}

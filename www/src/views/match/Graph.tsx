// An automaton as a graph that is read from the top.

import { graphlib, layout } from "@dagrejs/dagre";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Automaton } from "../../../../package/src/report.js";
import { Code } from "../Code.js";
import { Viewport } from "./Viewport.js";

const [CHARACTER, NODE_PADDING, LINE_HEIGHT] = [7.3, 12, 16];
const LONGEST_LINE = 24;

const MOST_JOINED = 2;

interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

interface Link extends Box {
  readonly text: string;
  readonly isCall: boolean;
  readonly isLit: boolean;
  readonly points: readonly { readonly x: number; readonly y: number }[];
}

const widthOf = (text: string): number => [...text].length * CHARACTER;

/** The text of a node in short lines, with one capture at most on each. */
function linesOf(text: string): string[] {
  const words = new RegExp(`\\S.{0,${LONGEST_LINE}}(?=\\s|$)|\\S+`, "gu");
  const parts = text.length > LONGEST_LINE ? text.split(/(?<=[:;]) /) : [text];
  return parts.flatMap((part) => part.match(words) ?? []);
}

function arrange({ nodes }: Automaton): { boxes: Box[]; links: Link[]; width: number; height: number } {
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ nodesep: 16, edgesep: 14, ranksep: 34, marginx: 12, marginy: 12 });
  nodes.forEach(({ text, calls, edges, taken }, index) => {
    const lines = linesOf(text);
    graph.setNode(String(index), {
      width: Math.max(0, ...lines.map(widthOf)) + 20,
      height: lines.length * LINE_HEIGHT + NODE_PADDING,
    });
    const link = (target: number, look: Pick<Link, "text" | "isCall" | "isLit">): void => {
      const label = { ...look, width: widthOf(look.text) + 10, height: LINE_HEIGHT, labelpos: "c" };
      graph.setEdge(String(index), String(target), label, String(graph.edgeCount()));
    };
    // One arrow stands for all that lead to the same node.
    const targets = [...new Set(edges.map(([, target]) => target))];
    const labelsOf = (target: number): string[] =>
      edges.filter((edge) => edge[1] === target).map(([seen]) => seen);
    const crowded = targets.filter((target) => labelsOf(target).length > MOST_JOINED);
    for (const target of targets) {
      const isRest = crowded.length === 1 && crowded[0] === target && targets.length > 1;
      const isLit = taken?.some((position) => edges[position]?.[1] === target) ?? false;
      link(target, { text: isRest ? "anything else" : labelsOf(target).join(" or "), isCall: false, isLit });
    }
    if (calls !== undefined)
      link(calls, {
        text: "inside",
        isCall: true,
        isLit: taken !== undefined && nodes[calls]?.taken !== undefined,
      });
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

export function Graph({ automaton, input }: { automaton: Automaton; input: string }): JSX.Element {
  const { boxes, links, width, height } = useMemo(() => arrange(automaton), [automaton]);
  const { nodes } = automaton;
  const description = nodes.map(
    ({ text, edges }) =>
      `${text}${edges.map(([seen, target]) => `; if ${seen}, ${nodes[target]?.text}`).join("")}.`,
  );
  return (
    <Viewport
      width={width}
      height={height}
      startX={boxes[0]?.x ?? 0}
      caption={
        <>
          For values of <Code text={input} />
        </>
      }
    >
      <svg class="automaton" role="img" viewBox={`0 0 ${width} ${height}`}>
        <title>The automaton</title>
        <desc>{description.join(" ")}</desc>
        <marker
          id="arrow"
          viewBox="0 0 8 8"
          refX="8"
          refY="4"
          markerUnits="userSpaceOnUse"
          markerWidth="8"
          markerHeight="8"
          orient="auto"
        >
          <path d="M0 0l8 4-8 4z" />
        </marker>
        {links.map(({ points, isCall, isLit }, index) => (
          <path
            key={index}
            class={`edge${isCall ? " call" : ""}${isLit ? " lit" : ""}`}
            d={curve(points)}
            marker-end="url(#arrow)"
          />
        ))}
        {links.map(({ x, y, width, text }, index) => (
          <g key={index} class="seen">
            <rect x={x - width / 2} y={y - LINE_HEIGHT / 2} width={width} height={LINE_HEIGHT} />
            <text x={x} y={y + 4}>
              {text}
            </text>
          </g>
        ))}
        {boxes.map(({ x, y, width, height }, index) => {
          const isEnd = nodes[index]?.edges.length === 0;
          const isLit = nodes[index]?.taken !== undefined;
          return (
            <g key={index} class={`${isEnd ? "end" : index === 0 ? "start" : ""}${isLit ? " lit" : ""}`}>
              <rect x={x - width / 2} y={y - height / 2} width={width} height={height} rx={isEnd ? 14 : 4} />
              {linesOf(nodes[index]?.text ?? "").map((line, row) => (
                <text key={row} x={x} y={y - height / 2 + 18 + row * LINE_HEIGHT}>
                  {line}
                </text>
              ))}
            </g>
          );
        })}
      </svg>
    </Viewport>
  );
}

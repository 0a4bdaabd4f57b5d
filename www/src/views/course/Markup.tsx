// The prose of a lesson. The engine has reduced it to a few forms, and each becomes a fixed element.

import { createElement, type JSX } from "preact";
import type { Form, Prose } from "../../course/lesson.js";
import { stepThrough } from "../../state/trace.js";
import { cursor, tab, tabCalled } from "../../state/view.js";
import { source } from "../../state/workspace.js";
import { Code } from "../Code.js";

/** Gives the address of another lesson. Without it, links to lessons and tabs do nothing. */
type Linker = (id: string) => string;

const LONGEST_UNBROKEN = 30;

const ELEMENTS: Partial<Record<Form, string>> = {
  paragraph: "p",
  heading: "h3",
  quote: "blockquote",
  bullets: "ul",
  item: "li",
  row: "tr",
  cell: "td",
  emphasis: "em",
  strong: "strong",
};

const plainText = ({ form, text, children }: Prose): string =>
  form === "text" || form === "code" ? text : children.map(plainText).join("");

/** `target` is the name of a tab, and perhaps a line of the program. */
function openTab(target: string): void {
  const [name, number] = target.split(":");
  const line = Number(number);
  const column = (source.peek().split("\n")[line - 1]?.search(/\S/) ?? -1) + 1;
  const place = column > 0 ? { line, column, endLine: line, endColumn: column } : undefined;
  if (place && name === "steps") stepThrough(place);
  else [cursor.value, tab.value] = [place, tabCalled(name)];
  document.querySelector(".pane")?.scrollIntoView({ block: "start" });
}

function WebLink({ address, children }: { address: string; children: JSX.Element }): JSX.Element {
  if (!URL.canParse(address)) return children;
  return (
    <a href={address} target="_blank" rel="noopener noreferrer">
      {children} <small>({new URL(address).host})</small>
    </a>
  );
}

/** Short code stays on one line, and longer code breaks only at its blanks, never inside an arrow. */
function InlineCode({ text }: { text: string }): JSX.Element {
  const words = text.length <= LONGEST_UNBROKEN ? [text] : text.split(/( +)/);
  const isUnbroken = (word: string): boolean => word.trim() !== "" && word.length <= LONGEST_UNBROKEN;
  return (
    <code>
      {words.map((word, index) =>
        isUnbroken(word) ? (
          <span key={index} class="unbroken">
            {word}
          </span>
        ) : (
          word
        ),
      )}
    </code>
  );
}

function Node({ node, linker }: { node: Prose; linker?: Linker }): JSX.Element {
  const inside = <Markup prose={node.children} linker={linker} />;
  const element = ELEMENTS[node.form];
  if (element) return createElement(element, {}, inside);
  switch (node.form) {
    case "text":
      return <>{node.text}</>;
    case "code":
      return <InlineCode text={node.text} />;
    case "break":
      return <br />;
    case "rule":
      return <hr />;
    case "listing":
      return <Listing text={plainText(node)} />;
    case "numbers":
      return <ol start={Number(node.text)}>{inside}</ol>;
    case "table":
      return (
        <table>
          <tbody>{inside}</tbody>
        </table>
      );
    case "head-row":
      return (
        <tr>
          {node.children.map((cell, index) => (
            <th key={index} scope="col">
              <Markup prose={cell.children} linker={linker} />
            </th>
          ))}
        </tr>
      );
    case "lesson-link":
      return <a href={linker?.(node.text)}>{inside}</a>;
    case "tab-link":
      return (
        <button type="button" class="in-prose" onClick={linker && (() => openTab(node.text))}>
          {inside}
        </button>
      );
    case "web-link":
      return <WebLink address={node.text}>{inside}</WebLink>;
    default:
      return inside;
  }
}

export function Listing({ text }: { text: string }): JSX.Element {
  return (
    <pre>
      <Code text={text.trimEnd()} />
    </pre>
  );
}

export function Markup({ prose, linker }: { prose: readonly Prose[]; linker?: Linker }): JSX.Element {
  return (
    <>
      {prose.map((node, index) => (
        <Node key={index} node={node} linker={linker} />
      ))}
    </>
  );
}

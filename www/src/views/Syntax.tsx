// The syntax reference, from www/reference. Each row of a file is some code, a tab, and its meaning.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { calculus } from "../state/workspace.js";
import { Code } from "./Code.js";

const texts = import.meta.glob<string>("../../reference/*.tsv", {
  query: "?raw",
  import: "default",
  eager: true,
});

const KEYS = [
  ["Ctrl /", "comment or uncomment"],
  ["Ctrl Space", "complete a name; Tab accepts"],
  ["Ctrl K", "the type at the cursor; also hover or tap"],
  ["F12", "go to the definition; also Ctrl and click"],
  ["Ctrl F", "find and replace"],
  ["Tab", "leave the editor"],
];

function Table({
  heading,
  rows,
  isPlain,
}: {
  heading: string;
  rows: string[][];
  isPlain?: boolean;
}): JSX.Element {
  return (
    <div class="section">
      <h2>{heading}</h2>
      <dl class="reference">
        {rows.map(([code = "", meaning]) => (
          <div key={code}>
            <dt>
              <Code text={code} isPlain={isPlain} />
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}

/** The nearest form in three other languages. An empty cell has none. */
function Comparison(): JSX.Element {
  const lines = (texts["../../reference/comparison.tsv"] ?? "").trimEnd().split("\n");
  const [[, ...languages] = [], ...rows] = lines.map((line) => line.split("\t"));
  const [other, setOther] = useState(1);
  return (
    <div class="section">
      <h2>From TypeScript, Python and Elixir</h2>
      <div class="toolbar">
        {languages.map(
          (name, index) =>
            index > 0 && (
              <button key={name} type="button" aria-pressed={index === other} onClick={() => setOther(index)}>
                {name}
              </button>
            ),
        )}
      </div>
      <table class="comparison">
        <thead>
          <tr>
            <th scope="col">Idea</th>
            <th scope="col">{languages[other]}</th>
            <th scope="col">{languages[0]}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(([idea, ...forms]) => (
            <tr key={idea}>
              <td class="aside">{idea}</td>
              <td>{forms[other] ? <Code text={forms[other]} isPlain /> : <span class="aside">none</span>}</td>
              <td>
                <Code text={forms[0] ?? ""} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Syntax(): JSX.Element {
  const sections = (texts[`../../reference/${calculus.value}.tsv`] ?? "").trim().split("\n\n");
  return (
    <>
      {sections.map((section) => {
        const [heading = "", ...rows] = section.split("\n");
        return <Table key={heading} heading={heading} rows={rows.map((row) => row.split("\t"))} />;
      })}
      {calculus.value === "cduce" && <Comparison />}
      <Table heading="Keys (⌘ for Ctrl on a Mac)" rows={KEYS} isPlain />
      <p class="section">
        <a href="manual/index.html">The manual</a> has the rest.
      </p>
    </>
  );
}

// The syntax reference, from www/reference. Each row of a file is some code, a tab, and its meaning.

import type { JSX } from "preact";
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

export function Syntax(): JSX.Element {
  const sections = (texts[`../../reference/${calculus.value}.tsv`] ?? "").trim().split("\n\n");
  return (
    <>
      {sections.map((section) => {
        const [heading = "", ...rows] = section.split("\n");
        return <Table key={heading} heading={heading} rows={rows.map((row) => row.split("\t"))} />;
      })}
      <Table heading="Keys (⌘ for Ctrl on a Mac)" rows={KEYS} isPlain />
    </>
  );
}

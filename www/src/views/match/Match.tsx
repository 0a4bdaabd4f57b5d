// The match under the cursor: what its branches make of a sample value, and the automaton that it compiles to.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { CompiledMatch, Span, Steppable, Trial } from "../../../../package/src/report.js";
import { inspect } from "../../state/inspection.js";
import { contains, cursor } from "../../state/view.js";
import { Code, Prose } from "../Code.js";
import { useInspection } from "../useInspection.js";
import { Graph } from "./Graph.js";
import { Branches, Sample } from "./Walk.js";

const START: Span = { line: 1, column: 1, endLine: 1, endColumn: 1 };

interface Found {
  readonly matches: readonly Steppable[];
  readonly compiled: CompiledMatch | null;
  readonly span?: Span;
}

/** A sample that was typed, and the line of the match that it was typed for. */
interface Typed {
  readonly text: string;
  readonly line: number;
}

async function find(place: Span, typed: Typed | undefined): Promise<Found | undefined> {
  const [matches, first] = await Promise.all([
    inspect("matches"),
    inspect("compiledMatch", place, typed?.text),
  ]);
  const compiled =
    typed && first && first.span.line !== typed.line
      ? await inspect("compiledMatch", place, undefined)
      : first;
  return matches && compiled !== undefined ? { matches, compiled, span: compiled?.span } : undefined;
}

function Visits({ trial: { visits, naiveVisits } }: { trial: Trial }): JSX.Element {
  const row = (label: string, count: number | undefined): JSX.Element => (
    <tr>
      <th scope="row">{label}</th>
      <td>
        {count === undefined
          ? "too many to count"
          : `${count.toLocaleString("en")} ${count === 1 ? "node" : "nodes"}`}
      </td>
      <td>
        {naiveVisits !== undefined && (
          <progress aria-label={label} value={count} max={Math.max(visits, naiveVisits)} />
        )}
      </td>
    </tr>
  );
  return (
    <table class="visits">
      <caption>To find the branch, this much of the sample is visited:</caption>
      <tbody>
        {row("the automaton", visits)}
        {row("naive matching", naiveVisits)}
      </tbody>
    </table>
  );
}

function verdict({ trial, walk, problem }: CompiledMatch): string {
  if (trial) return trial.branch === undefined ? "No branch matches." : `Branch ${trial.branch} matches.`;
  const isRefused = walk?.branches.every(({ holds }) => !holds);
  return `${isRefused ? "No branch matches. " : ""}This is not a sample: ${problem}.`;
}

export function Match(): JSX.Element {
  const [typed, setTyped] = useState<Typed>();
  const found = useInspection((place) => find(place ?? START, typed), typed);
  if (!found) return <p class="empty">Working it out…</p>;
  if (!found.compiled)
    return (
      <p class="empty">
        In CDuce, write a <Code text="match" /> or a function with patterns to see the automaton that it
        compiles to.
      </p>
    );
  const { matches, compiled } = found;
  const { span, input, automaton, sample, trial, walk } = compiled;
  const choose = ({ currentTarget }: JSX.TargetedEvent<HTMLSelectElement>): void => {
    cursor.value = matches[Number(currentTarget.value)]?.span;
  };
  return (
    <div class="match">
      <div class="toolbar">
        <select
          aria-label="Match"
          value={matches.findIndex((other) => contains(other.span, span) && contains(span, other.span))}
          onChange={choose}
        >
          {matches.map(({ span, text }, position) => (
            <option key={position} value={position}>
              {`line ${span.line}: ${text}`}
            </option>
          ))}
        </select>
      </div>
      <label class="toolbar">
        <span class="aside">Sample</span>
        <input
          type="text"
          spellcheck={false}
          autocapitalize="off"
          value={typed?.line === span.line ? typed.text : sample}
          onInput={({ currentTarget }) => setTyped({ text: currentTarget.value, line: span.line })}
        />
      </label>
      <div class="trial" aria-live="polite">
        <p class="lead">
          <Prose text={verdict(compiled)} />
        </p>
        {walk && <Sample walk={walk} />}
      </div>
      {walk && <Branches branches={walk.branches} />}
      <details class="compiled" open>
        <summary>The compiled automaton</summary>
        {trial && <Visits trial={trial} />}
        {automaton.nodes.length > 0 && <Graph key={span.line} automaton={automaton} input={input} />}
        <p class="aside">
          {automaton.isComplete ? "" : "The automaton is large, so only its start is drawn. "}A box looks at
          one part of the value, and an arrow says what was seen. A dashed arrow leads to the steps that look
          inside that part. The sample’s path is bold. What the static type settles is never looked at.
        </p>
      </details>
    </div>
  );
}

// One reduction at a time: the term before, the rule, the term after, and the type of each.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Cell, Marked, Moment } from "../../../../package/src/report.js";
import { CALCULI } from "../../calculi.js";
import * as trace from "../../state/trace.js";
import { calculus } from "../../state/workspace.js";
import { Code, MarkedCode, Prose } from "../Code.js";
import { CopyButtons } from "../CopyButtons.js";
import { useSpotlight } from "../useInspection.js";
import { Calls } from "./Calls.js";
import { Controls } from "./Controls.js";

/** The width of a character of code, as a part of its size. */
const CHARACTER_WIDTH = 0.61;

function Term({
  parts,
  tone,
  type,
}: {
  parts: Marked;
  tone: "redex" | "result";
  type?: string;
}): JSX.Element {
  return (
    <div class="term">
      <MarkedCode parts={parts} tone={tone} />
      <p class="term-type" hidden={CALCULI.some(({ name, isTyped }) => name === calculus.value && !isTyped)}>
        <span class="aside">type</span>{" "}
        {type === undefined ? (
          <span class="aside">none: the checker refuses this term</span>
        ) : (
          <Code text={type} />
        )}
      </p>
    </div>
  );
}

function Store({ cells }: { cells: readonly Cell[] }): JSX.Element {
  return (
    <div class="output">
      <h2>Store</h2>
      <table class="store">
        <tbody>
          {cells.map(({ name, content, state }) => (
            <tr key={name} class={state ? `touched ${state.replace(",", "")}` : ""}>
              <th scope="row">
                <code>{name}</code>
              </th>
              <td>
                <Code text={content} />
              </td>
              <td class="aside">{state}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Reduction({ moment }: { moment: Moment }): JSX.Element {
  const { before, after, ending, rule, reason, type, typeBefore } = moment;
  const toggleFolding = (): void => {
    trace.isUnfolded.value = !trace.isUnfolded.value;
    trace.move(0);
  };
  return (
    <>
      <p class="reason" aria-live="polite">
        {rule && <strong class="rule">{rule}</strong>}{" "}
        <Prose text={reason ?? (ending ? "" : "The marked part reduces first.")} />
      </p>
      {before && <Term parts={before} tone="redex" type={typeBefore} />}
      {before && (
        <p class="reduces" aria-hidden="true">
          ↓
        </p>
      )}
      <Term parts={after} tone={before || ending ? "result" : "redex"} type={type} />
      {ending && (
        <p class={ending.isNormal ? "ending yes" : "ending no"}>
          {ending.isNormal ? "✓" : "✗"} <Prose text={ending.sentence} />
        </p>
      )}
      {moment.calls.length > 0 && <Calls calls={moment.calls} />}
      {moment.store.length > 0 && <Store cells={moment.store} />}
      {moment.output && (
        <div class="output">
          <h2>Output</h2>
          <Code text={moment.output} isPlain />
        </div>
      )}
      <p class="toolbar">
        {(moment.isFolded || trace.isUnfolded.value) && (
          <button type="button" class="link" onClick={toggleFolding}>
            {trace.isUnfolded.value ? "Fold long parts" : "Unfold long parts"}
          </button>
        )}
        <span class="spacer" />
        <CopyButtons what="the trace" text={trace.exportTrace} />
      </p>
    </>
  );
}

function Obstacle(): JSX.Element {
  const reason = trace.obstacle.value;
  if (reason === undefined) return <p class="empty">Running the phrases before this one…</p>;
  if (reason === "nothing to step")
    return (
      <p class="empty">
        Write an expression such as <Code text="(1 + 2) * 3" /> to watch it reduce.
      </p>
    );
  const canForce = reason === "unreached" && !trace.isForced.value;
  const unreached = canForce
    ? "The checker refused this phrase, or one that it needs. Step it anyway to see what the error prevents."
    : "This phrase needs a value that an earlier phrase failed to give.";
  return (
    <p class="status">
      {
        {
          unreached,
          stopped: "Stopped.",
          failed: "The engine failed and was restarted; your program is safe.",
        }[reason]
      }
      <button
        type="button"
        onClick={canForce ? () => trace.choose(trace.chosenPhrase.value, 0, true) : trace.retry}
      >
        {canForce ? "Step anyway" : "Try again"}
      </button>
    </p>
  );
}

export function Steps(): JSX.Element {
  const [moment, phrases] = [trace.moment.value, trace.phrases.value];
  const index = Math.min(trace.chosenPhrase.value ?? phrases.length, phrases.length - 1);
  const root = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      if (!entry) return;
      const size = Number.parseFloat(getComputedStyle(entry.target).fontSize);
      trace.setWidth(Math.max(24, Math.floor(entry.contentRect.width / size / CHARACTER_WIDTH) - 4));
    });
    if (root.current) observer.observe(root.current);
    return () => observer.disconnect();
  }, []);
  useSpotlight(moment?.span ?? phrases[index]?.span);
  return (
    <div class="steps" ref={root}>
      {phrases.length > 1 && (
        <div class="toolbar">
          <select
            aria-label="Phrase"
            value={index}
            onChange={({ currentTarget }) => trace.choose(Number(currentTarget.value))}
          >
            {phrases.map(({ span, text }, position) => (
              <option key={position} value={position}>
                {`line ${span.line}: ${text}`}
              </option>
            ))}
          </select>
        </div>
      )}
      {moment && <Controls moment={moment} />}
      {moment ? <Reduction moment={moment} /> : <Obstacle />}
    </div>
  );
}

// The explanation of whatever is under the cursor: a question, an error or an expression.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Explanation, Section, Span } from "../../../../package/src/report.js";
import { copy } from "../../browser/transfer.js";
import { inspect, inspected } from "../../state/inspection.js";
import { contains, cursor } from "../../state/view.js";
import { Prose } from "../Code.js";
import { CopyButtons } from "../CopyButtons.js";
import { Strokes } from "../figures/Strokes.js";
import { useInspection } from "../useInspection.js";
import { Comparison } from "./Comparison.js";
import { SetPicture } from "./SetPicture.js";
import { Tree } from "./Tree.js";

const LONGEST_OPTION = 90;

interface Found {
  /** Tells one explanation from the next, so that no node inherits another's folding. */
  readonly serial: number;
  readonly places: readonly Span[];
  readonly place?: Span;
  readonly span?: Span;
  readonly explanation?: Explanation;
}

let serial = 0;

/** With nothing to explain at the cursor, the first question or error stands in, or else the last expression. */
async function find(wanted: Span | undefined): Promise<Found | undefined> {
  const [places, phrases] = await Promise.all([inspect("explainable"), inspect("steppable")]);
  if (!places) return undefined;
  for (const place of [wanted, places.find(({ file }) => file === undefined), phrases?.at(-1)?.span]) {
    if (!place) continue;
    const explanation = await inspect("explain", place);
    if (explanation === undefined) return undefined;
    if (explanation)
      return {
        serial: ++serial,
        places: places.filter(({ file }) => file === undefined),
        place,
        explanation,
        span: explanation.span,
      };
  }
  return { serial: ++serial, places: [] };
}

function Picker({ places, shown }: { places: readonly Span[]; shown: Span }): JSX.Element {
  const lines = inspected.value?.job.source.split("\n") ?? [];
  const index = places.findIndex((place) => contains(shown, place));
  const label = ({ line }: Span): string =>
    `line ${line}: ${lines[line - 1]?.trim().slice(0, LONGEST_OPTION)}`;
  const choose = ({ currentTarget }: JSX.TargetedEvent<HTMLSelectElement>): void => {
    cursor.value = places[Number(currentTarget.value)] ?? shown;
  };
  return (
    <select aria-label="Question or error" value={index} onChange={choose}>
      {index < 0 && <option value={-1}>{label(shown)}</option>}
      {places.map((place, position) => (
        <option key={position} value={position}>
          {label(place)}
        </option>
      ))}
    </select>
  );
}

/** The reason, then the figures, then the proof. */
function Part({ section, isFull }: { section: Section; isFull: boolean }): JSX.Element {
  const { heading, reason, tables, pictures, drawings, derivations, full, references } = section;
  const showsFull = isFull && full.length > 0;
  return (
    <div class="section">
      <h2>{heading}</h2>
      {reason && (
        <p class="lead">
          <Prose text={reason} />
        </p>
      )}
      {tables.map((table, index) => (
        <Comparison key={index} table={table} />
      ))}
      {pictures.map((picture) => (
        <SetPicture key={picture.title} picture={picture} />
      ))}
      {drawings.map((drawing, index) => (
        <Strokes key={index} drawing={drawing} />
      ))}
      <Tree key={showsFull} nodes={showsFull ? full : derivations} />
      {showsFull && (
        <ul class="references aside" aria-label="References to the thesis">
          {references.map((reference) => (
            <li key={reference}>{reference}</li>
          ))}
        </ul>
      )}
    </div>
  );
}

export function Why(): JSX.Element {
  const [isFull, setFull] = useState(false);
  const found = useInspection(find);
  const { explanation, place, places = [] } = found ?? {};
  if (!found) return <p class="empty">Working it out…</p>;
  if (!explanation || !place)
    return (
      <p class="empty">Put the cursor on a question, an error or an expression to see its derivation.</p>
    );
  const { sections } = explanation;
  const hasPictures = sections.some(({ pictures, drawings }) => pictures.length + drawings.length > 0);
  return (
    <div class="why">
      <div class="toolbar">
        <Picker places={places} shown={explanation.span} />
      </div>
      {sections.map((section, index) => (
        <Part key={`${found.serial} ${index}`} section={section} isFull={isFull} />
      ))}
      {sections.some(({ full }) => full.length > 0) && (
        <label class="toolbar detail">
          <input
            type="checkbox"
            checked={isFull}
            onChange={({ currentTarget }) => setFull(currentTarget.checked)}
          />
          Show the full proof, rule by rule
        </label>
      )}
      <p class="toolbar wrapping">
        <span class="aside spacer following">This view follows the cursor.</span>
        <CopyButtons
          what="the derivation"
          text={(isLatex) => inspect("exportExplanation", place, isLatex, isFull)}
        />
        {hasPictures && (
          <button
            type="button"
            class="link"
            onClick={async () => copy("the pictures as TikZ", await inspect("exportPictures", place))}
          >
            Copy as TikZ
          </button>
        )}
      </p>
    </div>
  );
}

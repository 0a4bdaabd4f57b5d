// The explanation of whatever is under the cursor: a question, an error or an expression.

import type { JSX } from "preact";
import type { Explanation, Span } from "../../../../package/src/report.js";
import { inspect, inspected } from "../../state/inspection.js";
import { contains, cursor } from "../../state/view.js";
import { CopyButtons } from "../CopyButtons.js";
import { useInspection } from "../useInspection.js";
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
    const explanation = place && (await inspect("explain", place));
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

export function Why(): JSX.Element {
  const found = useInspection(find);
  const { explanation, place, places = [] } = found ?? {};
  if (!explanation || !place)
    return (
      <p class="empty">Put the cursor on a question, an error or an expression to see its derivation.</p>
    );
  return (
    <div class="why">
      <div class="toolbar">
        <Picker places={places} shown={explanation.span} />
      </div>
      {explanation.sections.map(({ heading, pictures, derivations }, index) => (
        <div key={`${found?.serial} ${index}`} class="section">
          <h2>{heading}</h2>
          {pictures.map((picture) => (
            <SetPicture key={picture.title} picture={picture} />
          ))}
          <Tree nodes={derivations} />
        </div>
      ))}
      <p class="toolbar">
        <span class="aside spacer">This view follows the cursor.</span>
        <CopyButtons what="the derivation" text={(isLatex) => inspect("exportExplanation", place, isLatex)} />
      </p>
    </div>
  );
}

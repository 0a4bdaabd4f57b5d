// What the editor's tooltip says of an expression.

import type { JSX } from "preact";
import type { Hover } from "../../../package/src/report.js";
import { reveal } from "../editor/editor.js";
import { Code } from "./Code.js";

const LONGEST_SUBJECT = 28;

export function TypeTip({ hover, subject }: { hover: Hover; subject: string }): JSX.Element {
  const { types, definition } = hover;
  const characters = [...subject.slice(0, 8 * LONGEST_SUBJECT).replace(/\s+/g, " ")];
  const short =
    characters.slice(0, LONGEST_SUBJECT).join("") + (characters.length > LONGEST_SUBJECT ? "…" : "");
  return (
    <div class="type-tip" role="status">
      {types.map(([circumstance, type]) => (
        <p key={circumstance}>
          <code class="sign">{short} : </code>
          <Code text={type} />
          {circumstance && <span class="aside"> for {circumstance}</span>}
        </p>
      ))}
      {definition?.file !== undefined && (
        <p class="aside">{`Defined in ${definition.file}, line ${definition.line}`}</p>
      )}
      {definition && definition.file === undefined && (
        <button type="button" class="link" onClick={() => reveal(definition)}>
          Go to definition
        </button>
      )}
    </div>
  );
}

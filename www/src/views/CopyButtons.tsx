// Copies a trace or a derivation, for notes or for slides.

import type { JSX } from "preact";
import { copy } from "../browser/transfer.js";

interface Props {
  readonly what: string;
  readonly text: (isLatex: boolean) => Promise<string | undefined>;
}

export function CopyButtons({ what, text }: Props): JSX.Element {
  return (
    <span class="copying">
      {["text", "LaTeX"].map((format) => (
        <button
          key={format}
          type="button"
          class="link"
          onClick={async () => copy(`${what} as ${format}`, await text(format === "LaTeX"))}
        >
          Copy as {format}
        </button>
      ))}
    </span>
  );
}

// The files that the program can load or include.

import type { JSX } from "preact";
import { download } from "../browser/transfer.js";
import { detach, importDtd } from "../state/attachments.js";
import { files } from "../state/workspace.js";
import { IconButton } from "./IconButton.js";

export function Attachments(): JSX.Element | null {
  if (files.value.size === 0) return null;
  return (
    <ul class="attachments" aria-label="Attached files">
      {[...files.value].map(([name, bytes]) => (
        <li key={name}>
          <button
            type="button"
            class="link"
            aria-label={`Download ${name}`}
            title="Download"
            onClick={() => download(name, bytes)}
          >
            <code>{name}</code>
          </button>
          {/\.(dtd|xsd)$/i.test(name) && (
            <button type="button" class="link" onClick={() => importDtd(name)}>
              Turn into types
            </button>
          )}
          <IconButton icon="close" label={`Remove ${name}`} onClick={() => detach(name)} />
        </li>
      ))}
    </ul>
  );
}

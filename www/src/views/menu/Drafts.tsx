// The list of all that has been typed in this browser.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ownDraftKey, replaceWorkspace } from "../../state/autosave.js";
import { type Draft, listDrafts, writeDraft } from "../../storage/drafts.js";
import { remove } from "../../storage/web-storage.js";
import { Dialog } from "../Dialog.js";

const LONGEST_PREVIEW = 160;

export function Drafts({ onClose }: { onClose(): void }): JSX.Element {
  const [drafts] = useState(listDrafts);
  const [deleted, setDeleted] = useState<readonly Draft[]>([]);
  const open = ({ key, job }: Draft, close: () => void): void => {
    close();
    if (key !== ownDraftKey()) replaceWorkspace(job, "Opened a draft.", key);
  };
  const toggle = (draft: Draft): void => {
    const isDeleted = deleted.includes(draft);
    if (isDeleted) writeDraft(draft.key, draft.job);
    else remove(draft.key);
    setDeleted(isDeleted ? deleted.filter((other) => other !== draft) : [...deleted, draft]);
  };
  return (
    <Dialog title="Drafts" onClose={onClose}>
      {(close) => (
        <>
          <p class="aside">What you type is kept in this browser, and nowhere else.</p>
          <ul class="drafts">
            {drafts.map((draft) => (
              <li key={draft.key}>
                <button
                  type="button"
                  class="draft"
                  disabled={deleted.includes(draft)}
                  onClick={() => open(draft, close)}
                >
                  <code>{draft.job.source.slice(0, LONGEST_PREVIEW).replace(/\s+/g, " ") || "(empty)"}</code>
                  <span class="aside">
                    {new Date(draft.savedAt).toLocaleString(undefined, {
                      dateStyle: "medium",
                      timeStyle: "short",
                    })}
                  </span>
                </button>
                {draft.key === ownDraftKey() ? (
                  <span class="aside">in use</span>
                ) : (
                  <button type="button" class="link" onClick={() => toggle(draft)}>
                    {deleted.includes(draft) ? "Restore" : "Delete"}
                  </button>
                )}
              </li>
            ))}
          </ul>
        </>
      )}
    </Dialog>
  );
}

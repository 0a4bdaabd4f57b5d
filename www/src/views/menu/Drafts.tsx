// The list of all that has been typed in this browser.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ownDraftKey, replaceWorkspace } from "../../state/autosave.js";
import { type Draft, listDrafts, writeDraft } from "../../storage/drafts.js";
import { remove } from "../../storage/web-storage.js";
import { Dialog } from "../Dialog.js";

const LONGEST_PREVIEW = 160;
const WEEK = 7 * 24 * 60 * 60 * 1000;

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
  const others = drafts.filter((draft) => draft.key !== ownDraftKey() && !deleted.includes(draft));
  const old = others.filter(({ savedAt }) => savedAt < Date.now() - WEEK);
  const clearing = (label: string, chosen: readonly Draft[]): JSX.Element => {
    const clear = (): void => {
      for (const { key } of chosen) remove(key);
      setDeleted([...deleted, ...chosen]);
    };
    return (
      <button type="button" disabled={chosen.length === 0} onClick={clear}>
        {label}
      </button>
    );
  };
  return (
    <Dialog title="Drafts" onClose={onClose}>
      {(close) => (
        <>
          <p class="aside">
            What you type is kept in this browser, and nowhere else. A deleted draft can be restored until you
            close this list.
          </p>
          <div class="toolbar">
            {clearing("Clear those older than a week", old)}
            {clearing("Clear all but the open one", others)}
          </div>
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

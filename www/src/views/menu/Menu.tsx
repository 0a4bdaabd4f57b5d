// The actions that are not needed all the time.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { isPresenting, togglePresenting, toggleTheme } from "../../state/appearance.js";
import { attach, downloadProgram, openProgram } from "../../state/attachments.js";
import { replaceWorkspace } from "../../state/autosave.js";
import { copyAsMarkdown, copyEmbedCode } from "../../state/sharing.js";
import { calculus } from "../../state/workspace.js";
import { IconButton } from "../IconButton.js";
import { Drafts } from "./Drafts.js";

function taken(input: HTMLInputElement): File[] {
  const files = [...(input.files ?? [])];
  // Otherwise choosing the same file again would go unnoticed.
  input.value = "";
  return files;
}

export function Menu(): JSX.Element {
  const [program, attachments] = [useRef<HTMLInputElement>(null), useRef<HTMLInputElement>(null)];
  const [showsDrafts, setShowsDrafts] = useState(false);
  const item = (label: string, action: () => unknown): JSX.Element => (
    <button type="button" popovertarget="menu" popovertargetaction="hide" onClick={action}>
      {label}
    </button>
  );
  return (
    <>
      <IconButton icon="menu" label="Menu" opens="menu" />
      <div id="menu" popover="auto">
        {item("New program", () =>
          replaceWorkspace(
            { calculus: calculus.value, source: "", files: new Map() },
            "Started a new program.",
          ),
        )}
        {item("Drafts…", () => setShowsDrafts(true))}
        <hr />
        {item("Open a program…", () => program.current?.click())}
        {item("Attach XML, DTD or included files…", () => attachments.current?.click())}
        {item("Download the program", downloadProgram)}
        <hr />
        {item("Copy as Markdown", copyAsMarkdown)}
        {item("Copy embed code", copyEmbedCode)}
        <hr />
        {item(isPresenting.value ? "Leave presentation mode" : "Presentation mode", togglePresenting)}
        {item("Light or dark", toggleTheme)}
      </div>
      <input
        hidden
        type="file"
        ref={program}
        onChange={({ currentTarget }) => taken(currentTarget).map(openProgram)}
      />
      <input
        hidden
        type="file"
        multiple
        ref={attachments}
        onChange={({ currentTarget }) => attach(taken(currentTarget))}
      />
      {showsDrafts && <Drafts onClose={() => setShowsDrafts(false)} />}
    </>
  );
}

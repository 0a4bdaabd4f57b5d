// The actions that are not needed all the time.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { isPresenting, togglePresenting, toggleTheme } from "../../state/appearance.js";
import { attach, downloadProgram, openProgram } from "../../state/attachments.js";
import { replaceWorkspace } from "../../state/autosave.js";
import { copyAsMarkdown, copyEmbedCode, openCourse, openPractice } from "../../state/sharing.js";
import { programCalculus } from "../../state/workspace.js";
import { FileInput } from "../FileInput.js";
import { IconButton } from "../IconButton.js";
import { About } from "./About.js";
import { Drafts } from "./Drafts.js";

export function Menu(): JSX.Element {
  const [program, attachments] = [useRef<HTMLInputElement>(null), useRef<HTMLInputElement>(null)];
  const [showsDrafts, setShowsDrafts] = useState(false);
  const [showsAbout, setShowsAbout] = useState(false);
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
            { calculus: programCalculus(), source: "", files: new Map() },
            "Started a new program.",
          ),
        )}
        {item("Drafts…", () => setShowsDrafts(true))}
        <hr />
        {item("Take the course", openCourse)}
        {item("Practise", openPractice)}
        {item("Write a lesson", async () => (await import("../../course/authoring.js")).writeLesson())}
        {item("Open a lesson…", () => program.current?.click())}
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
        <hr />
        <a href="manual/index.html">Manual</a>
        {item("About", () => setShowsAbout(true))}
      </div>
      <FileInput input={program} onChoose={(files) => files.map(openProgram)} />
      <FileInput input={attachments} isMultiple onChoose={attach} />
      {showsAbout && <About onClose={() => setShowsAbout(false)} />}
      {showsDrafts && <Drafts onClose={() => setShowsDrafts(false)} />}
    </>
  );
}

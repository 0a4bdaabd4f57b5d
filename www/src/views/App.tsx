// The layout of the page.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { mountEditor } from "../editor/editor.js";
import { receive } from "../state/attachments.js";
import { keeper } from "../state/autosave.js";
import { isAuthoring, isLoadingLesson } from "../state/workspace.js";
import { Attachments } from "./Attachments.js";
import { Header } from "./Header.js";
import { lazy } from "./lazy.js";
import { Notice } from "./Notice.js";
import { Pane } from "./Pane.js";
import { Signs } from "./Signs.js";
import { Splitter } from "./Splitter.js";

const LessonPanel = lazy(async () => (await import("./course/LessonPanel.js")).LessonPanel);
const Checks = lazy(async () => (await import("./course/Checks.js")).Checks);
const Preview = lazy(async () => (await import("./course/Preview.js")).Preview);

/** Files are taken anywhere on the page, before the editor can paste them in as text. */
function takeFiles(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation();
  if (event.type === "drop") void receive([...event.dataTransfer.files]);
}

export function App(): JSX.Element {
  const editor = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (editor.current) mountEditor(editor.current);
    addEventListener("dragover", takeFiles, { capture: true });
    addEventListener("drop", takeFiles, { capture: true });
  }, []);
  const isStudying = keeper.value !== undefined || isLoadingLesson.value;
  return (
    <>
      <Header />
      <main class={isStudying || isAuthoring.value ? "with-lesson" : undefined}>
        {(isStudying || isAuthoring.value) && (
          <section class="lesson" aria-label="Lesson">
            {isStudying ? <LessonPanel /> : <Preview />}
            <Splitter size="lesson-width" label="Width of the lesson" edge="right" />
          </section>
        )}
        <div class="program">
          <div class="editor" ref={editor} />
          <Attachments />
          {keeper.value && <Checks />}
        </div>
        <Pane isBesideLesson={isStudying || isAuthoring.value} />
      </main>
      <Signs />
      <Notice />
    </>
  );
}

// The layout of the page.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { mountEditor } from "../editor/editor.js";
import { receive } from "../state/attachments.js";
import { Attachments } from "./Attachments.js";
import { Header } from "./Header.js";
import { Notice } from "./Notice.js";
import { Pane } from "./Pane.js";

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
  return (
    <>
      <Header />
      <main>
        <div class="program">
          <div class="editor" ref={editor} />
          <Attachments />
        </div>
        <Pane />
      </main>
      <Notice />
    </>
  );
}

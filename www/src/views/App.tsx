// The layout of the page.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { mountEditor } from "../editor/editor.js";
import { Header } from "./Header.js";
import { Notice } from "./Notice.js";
import { Pane } from "./Pane.js";

function Editor(): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (parent.current) mountEditor(parent.current);
  }, []);
  return <div class="editor" ref={parent} />;
}

export function App(): JSX.Element {
  return (
    <>
      <Header />
      <main>
        <Editor />
        <Pane />
      </main>
      <Notice />
    </>
  );
}

// The layout of the page.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { mountEditor } from "../editor/editor.js";
import { Header } from "./Header.js";
import { Results } from "./Results.js";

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
        <section class="pane" aria-label="Results">
          <Results />
        </section>
      </main>
    </>
  );
}

// A row of the signs that a phone's keyboard hides. It shows while the editor has the focus.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { typeSign } from "../editor/editor.js";

const SIGNS = ["`", "|", "\\", "&", "->", "<=", "#", "[", "]", ";;"];

/** Safari lays its keyboard over the page, where others make the page shorter. */
function heightOfKeyboard(): number {
  return visualViewport ? Math.max(0, innerHeight - visualViewport.height - visualViewport.offsetTop) : 0;
}

export function Signs(): JSX.Element {
  const [covered, setCovered] = useState(0);
  useEffect(() => {
    for (const name of ["resize", "scroll"])
      visualViewport?.addEventListener(name, () => setCovered(heightOfKeyboard()));
  }, []);
  // The editor must keep the focus, or the keyboard would close.
  const keepFocus = (event: Event): void => event.preventDefault();
  return (
    <div class="signs" role="toolbar" aria-label="Signs" style={{ translate: `0 ${-covered}px` }}>
      {SIGNS.map((sign) => (
        <button key={sign} type="button" tabIndex={-1} onMouseDown={keepFocus} onClick={() => typeSign(sign)}>
          {sign}
        </button>
      ))}
    </div>
  );
}

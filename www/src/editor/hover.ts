// The type of what is under the pointer or the finger, and the way to its definition.

import type { Extension } from "@codemirror/state";
import {
  activateHover,
  closeHoverTooltips,
  EditorView,
  hasHoverTooltips,
  hoverTooltip,
  keymap,
  type Tooltip,
} from "@codemirror/view";
import { h, render } from "preact";
import type { Hover } from "../../../package/src/report.js";
import { inspect } from "../state/inspection.js";
import { TypeTip } from "../views/TypeTip.js";
import { reveal } from "./editor.js";
import { rangeOf, spanOf } from "./positions.js";

/** About the character on one side of a position. */
async function hoverAt(
  { state: { doc } }: EditorView,
  position: number,
  side: number,
): Promise<Hover | undefined> {
  const from = Math.max(0, side < 0 ? position - 1 : position);
  const to = Math.min(from + 1, doc.length);
  if (doc.sliceString(from, to).trim() === "") return undefined;
  return (await inspect("hover", spanOf(doc, from, to))) ?? undefined;
}

/** The side of the cursor on which a word lies. */
function sideOfCursor({ state }: EditorView): -1 | 1 {
  const { head } = state.selection.main;
  return state.wordAt(head)?.to === head ? -1 : 1;
}

const typeTooltip = hoverTooltip(
  async (view, position, side): Promise<Tooltip | null> => {
    const hover = await hoverAt(view, position, side);
    if (!hover) return null;
    const { from, to } = rangeOf(view.state.doc, hover.span);
    const line = view.state.doc.lineAt(position);
    const create = (): { dom: HTMLElement; destroy(): void } => {
      const dom = document.createElement("div");
      render(h(TypeTip, { hover, subject: view.state.sliceDoc(from, to) }), dom);
      return { dom, destroy: () => render(null, dom) };
    };
    return { pos: Math.max(from, line.from), end: Math.min(to, line.to), above: true, create };
  },
  { hideOnChange: true },
);

function showAtCursor(view: EditorView): boolean {
  activateHover(view, view.state.selection.main.head, sideOfCursor(view), {
    until: ({ docChanged, selection }) => docChanged || selection !== undefined,
  });
  return true;
}

function goToDefinition(view: EditorView, position: number, side: number): boolean {
  void hoverAt(view, position, side).then((hover) => hover?.definition && reveal(hover.definition));
  return true;
}

function closeTooltips(view: EditorView): boolean {
  if (hasHoverTooltips(view.state)) view.dispatch({ effects: closeHoverTooltips });
  return false;
}

/** The browser moves the cursor a moment after the click. */
const CURSOR_DELAY = 60;

export const hovering: Extension = [
  typeTooltip,
  keymap.of([
    { key: "Mod-k", run: showAtCursor },
    { key: "F12", run: (view) => goToDefinition(view, view.state.selection.main.head, sideOfCursor(view)) },
    { key: "Escape", run: closeTooltips },
  ]),
  EditorView.domEventHandlers({
    pointerup(event, view) {
      if (event.pointerType !== "mouse") setTimeout(() => showAtCursor(view), CURSOR_DELAY);
    },
    mousedown(event, view) {
      const found = (event.ctrlKey || event.metaKey) && view.posAndSideAtCoords(event);
      return found ? goToDefinition(view, found.pos, found.assoc) : false;
    },
  }),
];

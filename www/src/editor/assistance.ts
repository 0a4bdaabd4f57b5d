// The parts of the editor that the first answer does not need, and that load after it.

import { search, searchKeymap } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { completion } from "./completion.js";
import { hovering } from "./hover.js";

export function assistance(): Extension {
  return [hovering, completion(), search({ top: true }), keymap.of(searchKeymap)];
}

// Says what the page is waiting for, and how much of it has come.

import type { JSX } from "preact";
import { download } from "../engine/modules.js";
import type { ModuleName } from "../engine/protocol.js";

const TITLES: Record<ModuleName, string> = {
  starter: "the engine",
  setwise: "the rest of the engine",
  companions: "this calculus",
  course: "the checks",
};

export function Download(): JSX.Element | null {
  const current = download.value;
  if (!current) return null;
  const text = `Loading ${current.names.map((name) => TITLES[name]).join(" and ")}…`;
  return (
    <p class="download">
      <progress aria-label={text} value={current.fraction} /> {text} {Math.floor(100 * current.fraction)}%
    </p>
  );
}

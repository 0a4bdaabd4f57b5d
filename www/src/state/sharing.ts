// Permalinks in the address bar, and the ways to pass one on.
//
// Invariant: the address is replaced, never pushed, so sharing and editing add nothing to the history.

import { batch } from "@preact/signals";
import { copy } from "../browser/transfer.js";
import { CALCULI } from "../calculi.js";
import { decodeLink, encodeLink, LinkError, type View } from "../storage/permalink.js";
import { visit } from "./autosave.js";
import { notify } from "./notice.js";
import { choose, chosenPhrase, isForced, wantedPosition } from "./trace.js";
import { cursor, TABS, tab } from "./view.js";
import { job } from "./workspace.js";

/** What some chat programs accept, and what Chromium does. */
const LONGEST_PORTABLE = 2000;
const LONGEST_ADDRESS = 2_000_000;
/** A link cannot make the page work for long before it shows something. */
const FURTHEST_STEP = 1_000_000;

function currentView(): View {
  const [name, place] = [tab.peek(), cursor.peek()];
  if (name === "Results") return {};
  if (name === "Steps")
    return {
      tab: "steps",
      phrase: chosenPhrase.peek(),
      step: wantedPosition(),
      force: isForced.peek() || undefined,
    };
  return {
    tab: name.toLowerCase(),
    cursor: place && [place.line, place.column, place.endLine, place.endColumn],
  };
}

function report(error: unknown): void {
  if (!(error instanceof LinkError)) throw error;
  notify({ text: error.message, isLasting: true });
}

/** The address of the workspace as it is now, or nothing if it is too large to have one. */
export function permalink(query = ""): string | undefined {
  try {
    const address = `${location.origin}${location.pathname}${query}#${encodeLink({ job: job.peek(), view: currentView() })}`;
    if (address.length <= LONGEST_ADDRESS) return address;
    throw new LinkError("This is too large for a link. Remove some attached files, or download the program.");
  } catch (error) {
    report(error);
    return undefined;
  }
}

export async function share(): Promise<void> {
  const address = permalink();
  if (address === undefined) return;
  history.replaceState(null, "", address);
  const warning =
    address.length > LONGEST_PORTABLE
      ? ` It has ${address.length.toLocaleString("en")} characters, which some chat programs cut.`
      : "";
  const tell = (text: string): void => notify({ text: text + warning });
  try {
    await navigator.clipboard.writeText(address);
    tell("Link copied. It is in the address bar too.");
  } catch {
    tell("The link is in the address bar.");
  }
}

export function copyAsMarkdown(): Promise<void> {
  const [{ calculus, source }, address] = [job.peek(), permalink()];
  const longestRun = (source.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  return copy(
    "the program and its link as Markdown",
    address && `${fence}${calculus}\n${source.trimEnd()}\n${fence}\n\n[Open in Setwise](<${address}>)\n`,
  );
}

export function copyEmbedCode(): Promise<void> {
  const address = permalink("?embed")?.replaceAll("&", "&amp;");
  return copy(
    "the embed code",
    address &&
      `<iframe src="${address}" title="A Setwise program" width="100%" height="420" loading="lazy" allow="clipboard-write"></iframe>`,
  );
}

/** Opens the link in the address bar. False if there is none, or it cannot be opened. */
export function openLink(): boolean {
  if (location.hash.length < 2) return false;
  try {
    const { job: linked, view } = decodeLink(location.hash.slice(1));
    if (!CALCULI.some(({ name }) => name === linked.calculus))
      throw new LinkError(
        "This link needs a calculus that this Setwise lacks. Reload the page to update it.",
      );
    const [line = 1, column = 1, endLine = 1, endColumn = 1] = view.cursor ?? [];
    visit(linked);
    batch(() => {
      choose(view.phrase, Math.min(view.step ?? 0, FURTHEST_STEP), view.force);
      cursor.value = view.cursor && { line, column, endLine, endColumn };
      tab.value = TABS.find((name) => name.toLowerCase() === view.tab) ?? "Results";
    });
    return true;
  } catch (error) {
    report(error);
    return false;
  }
}

// The tabs beside the editor.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { TABS, type Tab, tab } from "../state/view.js";
import { isAuthoring } from "../state/workspace.js";
import { Download } from "./Download.js";
import { lazy, type View } from "./lazy.js";
import { Results } from "./Results.js";
import { Splitter } from "./Splitter.js";

const VIEWS: Record<Tab, View> = {
  Results,
  Steps: lazy(async () => (await import("./steps/Steps.js")).Steps),
  Why: lazy(async () => (await import("./why/Why.js")).Why),
  Match: lazy(async () => (await import("./match/Match.js")).Match),
  Syntax: lazy(async () => (await import("./Syntax.js")).Syntax),
};

/** A lesson's Markdown has no steps, derivations or matches. */
const offered = (): readonly Tab[] => (isAuthoring.value ? ["Results", "Syntax"] : TABS);
const current = (): Tab => (offered().includes(tab.value) ? tab.value : "Results");

function moveBetweenTabs(event: JSX.TargetedKeyboardEvent<HTMLDivElement>): void {
  const tabs = offered();
  const distance = { ArrowLeft: tabs.length - 1, ArrowRight: 1 }[event.key];
  if (distance === undefined) return;
  const index = (tabs.indexOf(current()) + distance) % tabs.length;
  event.preventDefault();
  tab.value = tabs[index] ?? "Results";
  event.currentTarget.querySelectorAll("button")[index]?.focus();
}

export function Pane({ isBesideLesson }: { isBesideLesson: boolean }): JSX.Element {
  const Shown = VIEWS[current()];
  const panel = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    panel.current?.scrollTo(0, 0);
  }, [tab.value]);
  const open = (name: Tab, event: MouseEvent): void => {
    tab.value = name;
    if (event.detail > 0) panel.current?.focus();
  };
  return (
    <section class="pane" aria-label="Results">
      <div role="tablist" aria-label="Views" onKeyDown={moveBetweenTabs}>
        {offered().map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            aria-selected={name === current()}
            aria-controls="panel"
            tabIndex={name === current() ? 0 : -1}
            onClick={(event) => open(name, event)}
          >
            {name}
          </button>
        ))}
      </div>
      <Download />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div id="panel" ref={panel} role="tabpanel" aria-label={`${current()} view`} tabIndex={0}>
        <Shown />
      </div>
      <Splitter
        size={isBesideLesson ? "lesson-pane-width" : "pane-width"}
        label="Width of the results"
        edge="left"
      />
      <Splitter size="pane-height" label="Height of the results" edge="top" />
    </section>
  );
}

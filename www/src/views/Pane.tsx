// The tabs beside the editor.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { TABS, type Tab, tab } from "../state/view.js";
import { lazy, type View } from "./lazy.js";
import { Results } from "./Results.js";
import { Steps } from "./steps/Steps.js";
import { Why } from "./why/Why.js";

const VIEWS: Record<Tab, View> = {
  Results,
  Steps,
  Why,
  Match: lazy(async () => (await import("./match/Match.js")).Match),
  Syntax: lazy(async () => (await import("./Syntax.js")).Syntax),
};

function moveBetweenTabs(event: JSX.TargetedKeyboardEvent<HTMLDivElement>): void {
  const distance = { ArrowLeft: TABS.length - 1, ArrowRight: 1 }[event.key];
  if (distance === undefined) return;
  const index = (TABS.indexOf(tab.value) + distance) % TABS.length;
  event.preventDefault();
  tab.value = TABS[index] ?? "Results";
  event.currentTarget.querySelectorAll("button")[index]?.focus();
}

export function Pane(): JSX.Element {
  const Shown = VIEWS[tab.value];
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
        {TABS.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            aria-selected={name === tab.value}
            aria-controls="panel"
            tabIndex={name === tab.value ? 0 : -1}
            onClick={(event) => open(name, event)}
          >
            {name}
          </button>
        ))}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div id="panel" ref={panel} role="tabpanel" aria-label={`${tab.value} view`} tabIndex={0}>
        <Shown />
      </div>
    </section>
  );
}

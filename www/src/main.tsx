// Starts the page. What the first answer does not need is loaded after it.

import { render } from "preact";
import { keepForOffline } from "./browser/offline.js";
import { extendEditor } from "./editor/editor.js";
import { loadFullEngine } from "./engine/modules.js";
import { applyAppearance } from "./state/appearance.js";
import { restoreDraft, saveOnEveryChange } from "./state/autosave.js";
import { outcome, runOnEveryChange } from "./state/results.js";
import { openLink } from "./state/sharing.js";
import { traceWhileShown } from "./state/trace.js";
import { App } from "./views/App.js";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/menus.css";
import "./styles/editor.css";
import "./styles/results.css";
import "./styles/steps.css";
import "./styles/why.css";
import "./styles/match.css";

/** The page works without any of these, so a failure is not worth a message. */
async function loadTheRest(): Promise<void> {
  await Promise.allSettled([
    import("./editor/assistance.js").then(({ assistance }) => extendEditor(assistance())),
    loadFullEngine(false),
  ]);
  performance.mark("setwise-loaded");
  await keepForOffline().catch(() => {});
}

applyAppearance();
if (!openLink()) restoreDraft();
addEventListener("hashchange", () => (location.hash ? openLink() : restoreDraft()));
saveOnEveryChange();
runOnEveryChange();
traceWhileShown();
render(<App />, document.getElementById("app") ?? document.body);

const unsubscribe = outcome.subscribe((first) => {
  if (!first || (first.status === "running" && first.results.length === 0)) return;
  unsubscribe();
  performance.mark("setwise-first-answer");
  setTimeout(loadTheRest, 100);
});

// Starts the page.

import { render } from "preact";
import { EXAMPLES } from "./examples.js";
import { runOnEveryChange } from "./state/results.js";
import { traceWhileShown } from "./state/trace.js";
import { source } from "./state/workspace.js";
import { App } from "./views/App.js";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/editor.css";
import "./styles/results.css";
import "./styles/steps.css";
import "./styles/why.css";

source.value = EXAMPLES[0]?.source ?? "";
runOnEveryChange();
traceWhileShown();
render(<App />, document.getElementById("app") ?? document.body);

// The bar at the top of the page.

import type { JSX } from "preact";
import { EXAMPLES } from "../examples.js";
import { outcome, stop } from "../state/results.js";
import { isStepping, stopStepping } from "../state/trace.js";
import { source } from "../state/workspace.js";

function stopAll(): void {
  stop();
  stopStepping();
}

function ExamplePicker(): JSX.Element {
  const choose = ({ currentTarget }: JSX.TargetedEvent<HTMLSelectElement>): void => {
    source.value = EXAMPLES.find(({ id }) => id === currentTarget.value)?.source ?? source.value;
    currentTarget.value = "";
  };
  return (
    <select aria-label="Examples" onChange={choose}>
      <option value="">Examples</option>
      {EXAMPLES.map(({ id, title }) => (
        <option key={id} value={id}>
          {title}
        </option>
      ))}
    </select>
  );
}

export function Header(): JSX.Element {
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" /> Setwise
      </h1>
      <ExamplePicker />
      <span class="spacer" />
      <button
        type="button"
        disabled={outcome.value?.status !== "running" && !isStepping.value}
        onClick={stopAll}
      >
        Stop
      </button>
    </header>
  );
}

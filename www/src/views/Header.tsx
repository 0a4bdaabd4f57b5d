// The bar at the top of the page.

import type { JSX } from "preact";
import { CALCULI } from "../calculi.js";
import { EXAMPLES } from "../examples.js";
import { isEmbedded, toggleTheme } from "../state/appearance.js";
import { keeper, replaceWorkspace } from "../state/autosave.js";
import { outcome, stop } from "../state/results.js";
import { leaveCourse, openCourse, openLink, permalink, share } from "../state/sharing.js";
import { isStepping, stopStepping } from "../state/trace.js";
import { calculus, isAuthoring, source } from "../state/workspace.js";
import { IconButton } from "./IconButton.js";
import { Menu } from "./menu/Menu.js";

const GROUPS = [...new Set(EXAMPLES.map(({ group }) => group))];

function stopAll(): void {
  stop();
  stopStepping();
}

/** An example gives way to one of the other calculus. The user's own text stays. */
function CalculusPicker(): JSX.Element {
  const choose = ({ currentTarget: { value } }: JSX.TargetedEvent<HTMLSelectElement>): void => {
    const first = EXAMPLES.find(({ job }) => job.calculus === value);
    if (first && EXAMPLES.some(({ job }) => job.source === source.value))
      replaceWorkspace(first.job, `Opened “${first.title}”.`);
    else calculus.value = value;
  };
  return (
    <select class="calculus" aria-label="Calculus" value={calculus.value} onChange={choose}>
      {CALCULI.map(({ name, title }) => (
        <option key={name} value={name}>
          {title}
        </option>
      ))}
    </select>
  );
}

function ExamplePicker(): JSX.Element {
  const choose = ({ currentTarget }: JSX.TargetedEvent<HTMLSelectElement>): void => {
    const example = EXAMPLES.find(({ title }) => title === currentTarget.value);
    if (example) replaceWorkspace(example.job, `Opened “${example.title}”.`);
  };
  const shown = outcome.value?.job.source;
  return (
    <select
      aria-label="Examples"
      value={EXAMPLES.find(({ job }) => job.source === shown)?.title ?? ""}
      onChange={choose}
    >
      <option value="" disabled>
        Examples
      </option>
      {GROUPS.map((group) => (
        <optgroup key={group} label={group}>
          {EXAMPLES.filter((example) => example.group === group).map(({ title }) => (
            <option key={title}>{title}</option>
          ))}
        </optgroup>
      ))}
    </select>
  );
}

function Places(): JSX.Element {
  if (keeper.value)
    return (
      <button type="button" onClick={leaveCourse}>
        Playground
      </button>
    );
  return (
    <>
      {!isAuthoring.value && <CalculusPicker />}
      <ExamplePicker />
      <span class="when-wide">
        <button type="button" onClick={openCourse}>
          Course
        </button>
      </span>
    </>
  );
}

function EmbeddedActions(): JSX.Element {
  const point = ({ currentTarget }: JSX.TargetedEvent<HTMLAnchorElement>): void => {
    currentTarget.href = permalink() ?? currentTarget.href;
  };
  return (
    <>
      <button type="button" onClick={openLink}>
        Reset
      </button>
      <a
        href={location.pathname + location.hash}
        target="_blank"
        rel="noopener"
        onClick={point}
        onPointerDown={point}
      >
        Open in Setwise
      </a>
    </>
  );
}

export function Header(): JSX.Element {
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" /> <span>Setwise</span>
      </h1>
      {!isEmbedded && <Places />}
      <span class="spacer" />
      <button
        type="button"
        disabled={outcome.value?.status !== "running" && !isStepping.value}
        onClick={stopAll}
      >
        Stop
      </button>
      {isEmbedded ? (
        <EmbeddedActions />
      ) : (
        <>
          <button type="button" class="primary" onClick={share}>
            Share
          </button>
          <span class="when-wide">
            <IconButton icon="theme" label="Switch the theme" onClick={toggleTheme} />
          </span>
          <Menu />
        </>
      )}
    </header>
  );
}

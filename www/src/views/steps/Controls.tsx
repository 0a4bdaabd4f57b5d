// The buttons, the slider and the keys that move through a trace.

import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Moment } from "../../../../package/src/report.js";
import { goTo, goToEnd, isPlaying, move, stepOver } from "../../state/trace.js";
import { IconButton } from "../IconButton.js";

const KEYS: Record<string, () => void> = {
  ArrowLeft: () => move(-1),
  ArrowRight: () => move(1),
  "Shift+ArrowRight": stepOver,
  Home: () => goTo(0),
  End: goToEnd,
};

function onKey(event: KeyboardEvent): void {
  const action = KEYS[(event.shiftKey ? "Shift+" : "") + event.key];
  const isTaken = (event.target as Element).closest("input, select, dialog, [role=tab], [role=textbox]");
  if (!action || isTaken || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
}

function togglePlay(): void {
  isPlaying.value = !isPlaying.value;
  if (isPlaying.value) move(1);
}

export function Controls({ moment }: { moment: Moment }): JSX.Element {
  useEffect(() => {
    document.addEventListener("keydown", onKey);
    return () => document.removeEventListener("keydown", onKey);
  }, []);
  const { position, furthest, isComplete } = moment;
  const [isFirst, isLast] = [position === 0, moment.ending !== undefined];
  const count = (number: number): string => number.toLocaleString("en");
  return (
    <div class="toolbar controls">
      <IconButton
        icon="start"
        label="Go to the start"
        shortcut="Home"
        isIdle={isFirst}
        onClick={() => goTo(0)}
      />
      <IconButton icon="back" label="Step back" shortcut="←" isIdle={isFirst} onClick={() => move(-1)} />
      <IconButton
        icon="forward"
        label="Step forward"
        shortcut="→"
        isIdle={isLast}
        isPrimary
        onClick={() => move(1)}
      />
      <IconButton
        icon="over"
        label="Step over the call"
        shortcut="Shift →"
        isIdle={isLast}
        onClick={stepOver}
      />
      <IconButton icon="end" label="Go to the end" shortcut="End" isIdle={isLast} onClick={goToEnd} />
      <IconButton
        icon={isPlaying.value ? "pause" : "play"}
        label={isPlaying.value ? "Pause" : "Play"}
        isIdle={isLast}
        onClick={togglePlay}
      />
      <input
        type="range"
        aria-label="Position in the trace"
        min={0}
        max={furthest}
        value={position}
        onInput={({ currentTarget }) => goTo(currentTarget.valueAsNumber)}
      />
      <span class="count">
        {count(position)} of {count(furthest)}
        {isComplete ? "" : "+"}
      </span>
    </div>
  );
}

// Under the editor: what the task asks for, how the answer fares, and the way on.

import type { JSX } from "preact";
import { fragmentOf } from "../../course/catalogue.js";
import type { Mark } from "../../course/lesson.js";
import { isUntried, marks, study, submit } from "../../course/study.js";
import { Prose } from "../Code.js";

const SIGNS = {
  open: { sign: "○", tone: "", name: "not marked yet" },
  passed: { sign: "✓", tone: "yes", name: "passed" },
  failed: { sign: "✗", tone: "no", name: "failed" },
};

/** `isRepeat` is set where the failure is an error that an earlier line has told of. */
function Line({ goal, mark, isRepeat }: { goal: string; mark?: Mark; isRepeat: boolean }): JSX.Element {
  const { sign, tone, name } = SIGNS[mark ? (mark.failure === undefined ? "passed" : "failed") : "open"];
  return (
    <li>
      <span class={`verdict ${tone}`} role="img" aria-label={name}>
        {sign}
      </span>
      <span>
        <Prose text={goal} />
        {mark?.failure && !isRepeat && (
          <span class="failure">
            <Prose text={mark.failure} />
          </span>
        )}
      </span>
    </li>
  );
}

export function Checks(): JSX.Element {
  const [current, latest] = [study.value, marks.value];
  if (!current) return <div />;
  if (typeof latest === "string") return <p class="checks">{latest}</p>;
  const { course, lesson } = current;
  const goals = lesson.task?.goals ?? [];
  const next = course.lessons[course.lessons.indexOf(lesson) + 1];
  if (goals.length === 0 && !next) return <div />;
  const found = latest ?? [];
  const passed = found.filter(({ failure }) => failure === undefined).length;
  const isDone = passed === goals.length;
  const total = `${goals.length} ${goals.length === 1 ? "check" : "checks"}`;
  const firstBlunder = found.findIndex(({ isBlunder }) => isBlunder);
  const line = (goal: string, index: number): JSX.Element => {
    const mark = found[index];
    return (
      <Line key={index} goal={goal} mark={mark} isRepeat={mark?.isBlunder === true && index > firstBlunder} />
    );
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class={isDone && passed > 0 ? "checks solved" : "checks"} aria-label="Checks" tabIndex={0}>
      <p class="toolbar">
        <strong role="status">
          {goals.length > 0 && `${isDone ? "✓ Solved: " : ""}${passed} of ${total}`}
        </strong>
        <span class="aside spacer">
          {!isDone &&
            !latest &&
            (lesson.task?.isSubmitted ? "marked when you submit" : isUntried() && "not tried yet")}
        </span>
        {lesson.task?.isSubmitted && !isDone && (
          <button type="button" class="primary" onClick={submit}>
            Submit
          </button>
        )}
        {isDone && next && (
          <a class="onward" href={fragmentOf(course, next.id)}>
            Next: {next.title}
          </a>
        )}
      </p>
      {!isDone && <ul>{goals.map(line)}</ul>}
    </section>
  );
}

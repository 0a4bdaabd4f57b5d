// Under the editor: how the answer fares, and the way on.

import type { JSX } from "preact";
import { fragmentOf } from "../../course/catalogue.js";
import type { Mark } from "../../course/lesson.js";
import { marks, study } from "../../course/study.js";
import { Prose } from "../Code.js";

function Line({ mark: { label, failure } }: { mark: Mark }): JSX.Element {
  return (
    <li>
      <span
        class={`verdict ${failure === undefined ? "yes" : "no"}`}
        role="img"
        aria-label={failure === undefined ? "passed" : "failed"}
      >
        {failure === undefined ? "✓" : "✗"}
      </span>
      <span>
        <Prose text={label} />
        {failure && (
          <span class="failure">
            <Prose text={failure} />
          </span>
        )}
      </span>
    </li>
  );
}

export function Checks(): JSX.Element {
  const [current, found] = [study.value, marks.value];
  if (!current || found === undefined) return <div />;
  if (typeof found === "string") return <p class="checks">{found}</p>;
  const { course, lesson } = current;
  const next = course.lessons[course.lessons.indexOf(lesson) + 1];
  const passed = found.filter(({ failure }) => failure === undefined).length;
  const isDone = passed === found.length;
  if (found.length === 0 && !next) return <div />;
  const score = `${passed} of ${found.length} ${found.length === 1 ? "check" : "checks"}`;
  // One error in the program fails every check, and is worth saying once.
  const firstBlunder = found.findIndex(({ isBlunder }) => isBlunder);
  const isRepeat = (mark: Mark, index: number): boolean => mark.isBlunder && index > firstBlunder;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class={isDone && passed > 0 ? "checks solved" : "checks"} aria-label="Checks" tabIndex={0}>
      <p class="toolbar">
        <strong class="spacer" role="status">
          {found.length > 0 && (isDone ? `✓ Solved: ${score}` : score)}
        </strong>
        {isDone && next && (
          <a class="onward" href={fragmentOf(course, next.id)}>
            Next: {next.title}
          </a>
        )}
      </p>
      {!isDone && (
        <ul>{found.map((mark, index) => !isRepeat(mark, index) && <Line key={index} mark={mark} />)}</ul>
      )}
    </section>
  );
}

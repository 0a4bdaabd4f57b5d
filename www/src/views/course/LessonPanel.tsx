// The lesson beside the editor: its prose, its task, and the help that has been asked for.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { fragmentOf } from "../../course/catalogue.js";
import type { Task } from "../../course/lesson.js";
import { attemptAt, record } from "../../course/progress.js";
import { replaceText, type Study, study, submit } from "../../course/study.js";
import { source } from "../../state/workspace.js";
import { Prose } from "../Code.js";
import { IconButton } from "../IconButton.js";
import { Contents } from "./Contents.js";
import { Markup } from "./Markup.js";
import "../../styles/course.css";

function Exercise({ current: { course, lesson }, task }: { current: Study; task: Task }): JSX.Element {
  const { hints, sawSolution } = attemptAt(course.key, lesson.id);
  const linker = (id: string): string => fragmentOf(course, id);
  const reveal = (change: object): void => void record(course.key, lesson.id, change);
  const { solved } = task;
  const help = useRef<HTMLDivElement>(null);
  const revealAndShow = (change: object): void => {
    reveal(change);
    requestAnimationFrame(() => help.current?.lastElementChild?.scrollIntoView({ block: "nearest" }));
  };
  const putSolution = (text: string): void => {
    replaceText(text, "The solution is in the editor.");
    submit();
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="task" aria-label="Task" tabIndex={0}>
      <h3>Task</h3>
      <Markup prose={task.prose} linker={linker} />
      <div ref={help} aria-live="polite">
        {task.hints.slice(0, hints).map((hint, index) => (
          <div key={index} class="help">
            <h4>Hint</h4>
            <Markup prose={hint} linker={linker} />
          </div>
        ))}
        {sawSolution && (
          <div class="help">
            <h4>Solution</h4>
            <Markup prose={task.solution} linker={linker} />
          </div>
        )}
      </div>
      <div class="toolbar">
        {hints < task.hints.length && (
          <button type="button" onClick={() => revealAndShow({ hints: hints + 1 })}>
            {hints === 0 ? "Show a hint" : "Another hint"}
          </button>
        )}
        {task.solution.length > 0 && (
          <button type="button" onClick={() => revealAndShow({ sawSolution: !sawSolution })}>
            {sawSolution ? "Hide the solution" : "Show the solution"}
          </button>
        )}
        {sawSolution && solved !== undefined && (
          <button type="button" onClick={() => putSolution(solved)}>
            Use it
          </button>
        )}
      </div>
    </section>
  );
}

export function LessonPanel(): JSX.Element {
  const [[isFolded, setFolded], [showsContents, setShowsContents]] = [useState(false), useState(false)];
  const [article, current] = [useRef<HTMLElement>(null), study.value];
  useLayoutEffect(() => {
    const title = document.title;
    if (current) {
      document.title = `${current.lesson.title} · Setwise`;
      performance.mark("setwise-prose");
    }
    for (const scroller of [article.current, article.current?.closest("main")]) scroller?.scrollTo(0, 0);
    article.current?.focus({ preventScroll: true });
    return () => {
      document.title = title;
    };
  }, [current]);
  if (!current) return <p class="empty">Loading the lesson…</p>;
  const { course, lesson } = current;
  const position = course.lessons.indexOf(lesson);
  const linker = (id: string): string => fragmentOf(course, id);
  const mover = (icon: "back" | "forward", label: string, distance: number): JSX.Element => {
    const target = course.lessons[position + distance];
    return (
      <IconButton
        icon={icon}
        label={label}
        isIdle={!target}
        onClick={() => location.assign(linker(target?.id ?? ""))}
      />
    );
  };
  return (
    <>
      <nav class={isFolded ? "toolbar folded" : "toolbar"} aria-label="Lessons">
        <button type="button" class="contents" onClick={() => setShowsContents(true)}>
          Contents{" "}
          {course.origin.seed === undefined && (
            <span class="aside">{`${position + 1} of ${course.lessons.length}`}</span>
          )}
        </button>
        {mover("back", "Previous lesson", -1)}
        {mover("forward", "Next lesson", 1)}
        <span class="spacer" />
        <IconButton
          icon="fold"
          label={isFolded ? "Show the lesson" : "Fold the lesson away"}
          onClick={() => setFolded(!isFolded)}
        />
      </nav>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <article ref={article} hidden={isFolded} tabIndex={0} aria-labelledby="lesson-title">
        <p class="part">{lesson.part || (course.title === lesson.title ? "" : course.title)}</p>
        <h2 id="lesson-title">{lesson.title}</h2>
        {lesson.faults.slice(0, 3).map((fault) => (
          <p key={fault} class="fault">
            ⚠ This lesson has a fault for its author to mend, at <Prose text={fault} />
          </p>
        ))}
        <Markup prose={lesson.prose} linker={linker} />

        {source.value !== lesson.text && (
          <button
            type="button"
            class="link"
            onClick={() => replaceText(lesson.text, "The lesson's own text is back.")}
          >
            Start this lesson again
          </button>
        )}
      </article>
      {lesson.task && !isFolded && <Exercise key={lesson.id} current={current} task={lesson.task} />}
      {showsContents && <Contents current={current} onClose={() => setShowsContents(false)} />}
    </>
  );
}

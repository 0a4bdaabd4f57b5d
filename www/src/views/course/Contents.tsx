// The lessons of a course, how far the student has come, and what can be done with that record.

import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { writeLesson } from "../../course/authoring.js";
import { type Chapter, fragmentOf } from "../../course/catalogue.js";
import { attemptAt, exportProgress, importProgress, resetProgress } from "../../course/progress.js";
import type { Study } from "../../course/study.js";
import { openPractice } from "../../state/sharing.js";
import { Dialog } from "../Dialog.js";
import { FileInput } from "../FileInput.js";

export function Contents({ current, onClose }: { current: Study; onClose(): void }): JSX.Element {
  const { course, lesson: open } = current;
  const input = useRef<HTMLInputElement>(null);
  const isDone = ({ id }: Chapter): boolean => attemptAt(course.key, id).isSolved;
  const isPractice = course.origin.seed !== undefined;
  const parts = [...new Set(course.lessons.map(({ part }) => part))];
  const body = (close: () => void): JSX.Element => {
    const action = (label: string, run: () => void): JSX.Element => (
      <button type="button" onClick={() => [close(), run()]}>
        {label}
      </button>
    );
    const item = (lesson: Chapter): JSX.Element => (
      <li key={lesson.id} value={isPractice ? Number(lesson.id) : course.lessons.indexOf(lesson) + 1}>
        <a
          href={fragmentOf(course, lesson.id)}
          aria-current={lesson === open && "page"}
          autofocus={lesson === open}
          onClick={close}
        >
          {lesson.title}
        </a>
        {isDone(lesson) && (
          <span class="verdict yes" role="img" aria-label="done">
            {" ✓"}
          </span>
        )}
      </li>
    );
    return (
      <>
        <p class="aside">
          {`${course.lessons.filter(isDone).length} of ${course.lessons.length} done.`} Your progress is kept
          in this browser, and nowhere else.
        </p>
        <div class="parts">
          {parts.map((part) => (
            <div key={part}>
              {part && <h3 class="part">{part}</h3>}
              <ol>{course.lessons.filter((lesson) => lesson.part === part).map(item)}</ol>
            </div>
          ))}
        </div>
        <div class="toolbar">
          {action("Export progress", exportProgress)}
          <button type="button" onClick={() => input.current?.click()}>
            Import progress…
          </button>
          {action("Reset progress", () => resetProgress(course))}
          <span class="spacer" />
          {action(isPractice ? "Other questions" : "Practice", openPractice)}
          {action("Edit a copy of this lesson", () => writeLesson(open.file))}
        </div>
        <FileInput
          input={input}
          onChoose={(files) => [close(), files.map((file) => importProgress(file, course))]}
        />
      </>
    );
  };
  return (
    <Dialog title={course.title} onClose={onClose}>
      {body}
    </Dialog>
  );
}

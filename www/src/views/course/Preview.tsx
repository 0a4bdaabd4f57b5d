// For an author: the lesson under the cursor, with nothing hidden.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { readLessons } from "../../course/catalogue.js";
import type { Lesson } from "../../course/lesson.js";
import { downloadProgram } from "../../state/attachments.js";
import { inspected } from "../../state/inspection.js";
import { permalink } from "../../state/sharing.js";
import { cursor } from "../../state/view.js";
import { Listing, Markup } from "./Markup.js";
import "../../styles/course.css";

function Shown({ lesson: { title, prose, text, task } }: { lesson: Lesson }): JSX.Element {
  const help = [
    ...(task?.hints ?? []).map((hint) => ["Hint", hint] as const),
    ...(task?.solution.length ? [["Solution", task.solution] as const] : []),
  ];
  return (
    <>
      <h2>{title}</h2>
      <Markup prose={prose} />
      {task && (
        <div class="task">
          <h3>Task</h3>
          <Markup prose={task.prose} />
          {help.map(([heading, content], index) => (
            <div key={index} class="help">
              <h4>{heading}</h4>
              <Markup prose={content} />
            </div>
          ))}
        </div>
      )}
      <h3 class="part">In the student's editor</h3>
      <Listing text={text} />
    </>
  );
}

export function Preview(): JSX.Element {
  const [lessons, setLessons] = useState<readonly Lesson[]>([]);
  const job = inspected.value?.job;
  useEffect(() => {
    // The results report whatever could make this fail.
    if (job?.calculus === "lesson")
      readLessons(job.source).then(
        (set) => setLessons(set.lessons),
        () => {},
      );
  }, [job]);
  useEffect(() => {
    document.querySelector("main")?.scrollTo(0, 0);
  }, []);
  const lesson = lessons.filter(({ line }) => line <= (cursor.value?.line ?? 0)).at(-1) ?? lessons[0];
  const tryOut = (): void => {
    const address = permalink();
    if (address && lesson) open(`${address}&lesson=${encodeURIComponent(lesson.id)}`, "_blank", "noopener");
  };
  return (
    <>
      <div class="toolbar">
        <span class="part spacer">Preview</span>
        <button type="button" disabled={!lesson} onClick={tryOut}>
          Try as a student
        </button>
        <button type="button" onClick={downloadProgram}>
          Download
        </button>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <article tabIndex={0} aria-label="Preview">
        {lesson ? <Shown lesson={lesson} /> : <p class="empty">A lesson starts with a title, after “# ”.</p>}
      </article>
    </>
  );
}

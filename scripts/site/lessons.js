// The module "virtual:lessons": the built-in course, read at build time so that its prose needs no engine.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createGlue } from "../../package/wasm/course.js";
import { root } from "../shell.js";

const NAME = "virtual:lessons";

function readCourse() {
  const glue = createGlue();
  glue.initSync({ module: readFileSync(join(root, "package/wasm/course.wasm")) });
  const textOf = (file) => readFileSync(join(root, "www/lessons", file), "utf8");
  const { title, entries } = glue.readIndex(textOf("index.md"));
  const lessons = entries.flatMap(({ file, part }) =>
    glue.readLessons(textOf(file)).lessons.map((lesson) => ({ ...lesson, part })),
  );
  return { title, lessons };
}

export const lessons = {
  name: "setwise-lessons",
  resolveId: (id) => (id === NAME ? `\0${NAME}` : undefined),
  load: (id) => (id === `\0${NAME}` ? `export default ${JSON.stringify(readCourse())};` : undefined),
};

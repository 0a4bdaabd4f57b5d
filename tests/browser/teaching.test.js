// A teacher's own lessons: written in the page, in a link, in a file, or in a folder beside the site.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import { browserTests, frozen, serve } from "./harness.js";

const test = browserTests();
const LESSONS = frozen("lessons-1.md");

async function author(open, markdown) {
  const playground = await open();
  await playground.menu("Write a lesson");
  await playground.shows("Even digits", playground.lesson);
  await playground.write(markdown);
  return playground;
}

test("a teacher writes lessons, and a student solves one from the link", async ({ open, stranger }) => {
  const teacher = await author(open, LESSONS.replace("let odd = 7", "let odd = 8"));
  await teacher.shows("the solution fails this check");
  await teacher.write(LESSONS);
  await teacher.shows("Casts", teacher.lesson);
  await teacher.page.reload();
  await teacher.shows("Small numbers", teacher.lesson);
  assert.deepEqual(await teacher.downloaded(() => teacher.button("Download").click()), {
    name: "lesson.md",
    text: LESSONS,
  });

  const student = await stranger(await teacher.shared());
  await student.shows("Small numbers", student.lesson);
  await student.page.getByRole("link", { name: "the next lesson" }).click();
  await student.shows("let f", student.editor);
  await student.write("let f (n : Int) : Int = n + 1");
  await student.shows("its interface allows the result 0", student.checks);
  await student.write("let f (n : 0--9) : 1--10 = 1 + n");
  await student.shows("Solved", student.checks);
  await student.page.reload();
  await student.shows("Solved", student.checks);
  const helper = await stranger(await student.shared());
  await helper.shows("A function", helper.lesson);
  await helper.shows("= 1 + n", helper.editor);
});

test("a link of version 2 opens whole", async ({ open, url }) => {
  for (const { fragment, title, text } of JSON.parse(frozen("lesson-links.json"))) {
    const playground = await open(`${url}#${fragment}`);
    await playground.shows(title, playground.lesson);
    assert.equal(await playground.text(), text);
  }
});

test("a file of lessons opens for study, in any encoding, and lasts a reload", async ({ open }) => {
  const playground = await open();
  await playground.choose(
    "Open a lesson…",
    "week.md",
    Buffer.from(`\uFEFF${LESSONS.replaceAll("\n", "\r\n")}`, "utf16le"),
  );
  await playground.shows("Small numbers", playground.lesson);
  await playground.page.reload();
  await playground.shows("Small numbers", playground.lesson);
  await playground.write("type Low = 0--5");
  await playground.button("Submit").click();
  await playground.shows("your type also contains 5", playground.checks);
});

test(
  "a folder beside a copy of the site is a course, with no rebuild",
  async ({ open }) => {
    const folder = mkdtempSync(join(tmpdir(), "setwise-site-"));
    cpSync(join(root, "dist"), folder, { recursive: true });
    mkdirSync(join(folder, "types 101"));
    writeFileSync(join(folder, "types 101/index.md"), "# Types 101\n\n## First week\n\n- [One](week.md)\n");
    writeFileSync(join(folder, "types 101/week.md"), LESSONS);
    const site = await serve(folder);
    try {
      const playground = await open(`${site.url}#course=types%20101&lesson=casts`);
      await playground.shows("First week", playground.lesson);
      await playground.write("let g = fun x -> (x : Int)");
      await playground.shows("Solved", playground.checks);
      for (const [path, reason] of [
        ["missing", "was not found"],
        ["../up", "leaves this site"],
        ["//other.example/x", "leaves this site"],
      ]) {
        const lost = await open(`${site.url}#course=${path}`);
        await lost.shows(reason, lost.notice);
        await lost.shows("Types are sets", lost.editor);
      }
    } finally {
      site.close();
      rmSync(folder, { recursive: true });
    }
  },
  { serviceWorkers: "allow" },
);

test("a lesson from a link has no script, no HTML and no remote content", async ({ open }) => {
  const hostile = `# <img src=x onerror=alert(1)> {#a .b onclick=alert(1)}

<script>alert(1)</script><iframe src="https://other.example"></iframe>

![picture](https://other.example/a.png) [run](javascript:alert(1)) [data](data:text/html,a) <style>*{}</style>
[your bank](https://other.example/login)`;
  const student = await open(await (await author(open, hostile)).shared());
  await student.shows("<script>alert(1)</script>", student.lesson);
  assert.equal(await student.lesson.locator("img, script, iframe, style, [onclick], .b").count(), 0);
  assert.deepEqual(await student.lesson.locator("a").allTextContents(), ["your bank (other.example)"]);
});

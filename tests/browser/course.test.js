// A student in the built-in course.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import { assertAccessible, LOOKS } from "./accessibility.js";
import { browserTests, frozen } from "./harness.js";

const test = browserTests();

const lessonFile = (name) => readFileSync(join(root, "www/lessons", name), "utf8");
const LESSONS = [...lessonFile("index.md").matchAll(/\((.*)\.md\)/g)].map(([, name]) => name);

async function lesson(open, url, name) {
  const playground = await open(`${url}#lesson=${name}`);
  await playground.checks.waitFor();
  return playground;
}

async function contents(playground, action) {
  await playground.page.getByRole("button", { name: /^Contents/ }).click();
  return action && playground.button(action).click();
}

test("an exercise is solved, and is still solved after a reload", async ({ open }) => {
  const playground = await open();
  await playground.write("`mine");
  await playground.button("Course").click();
  await playground.shows("not tried yet", playground.checks);
  assert.doesNotMatch(await playground.checks.textContent(), /contains/);
  await playground.write("type Die = 1--5");
  await playground.shows("your type leaves out 6", playground.checks);
  await playground.button("Show a hint").click();
  await playground.write("type Die = 1--9 \\ 7--*");
  await playground.shows("Solved", playground.checks);
  await playground.page.reload();
  await playground.shows("Solved", playground.checks);
  await playground.shows("Both ends", playground.lesson);
  assert.equal(await playground.text(), "type Die = 1--9 \\ 7--*");

  await playground.page.getByRole("link", { name: /^Next/ }).click();
  await playground.shows("Singletons and intervals", playground.lesson);
  assert.match(playground.page.url(), /#lesson=singletons$/);
  await playground.editor.press("ControlOrMeta+z");
  assert.match(await playground.text(), /Adult/);
  await contents(playground);
  await playground.page.getByText(`1 of ${LESSONS.length} done`).waitFor();
  await playground.button("Close").click();
  await playground.button("Playground").click();
  assert.equal(await playground.text(), "`mine");
  await playground.page.goBack();
  await playground.shows("Singletons and intervals", playground.lesson);
});

test("every lesson opens, its links show something, its wrong answers fail and its solution passes", async ({
  open,
  url,
}) => {
  const playground = await lesson(open, url, "sets");
  for (const name of LESSONS) {
    const before = await playground.page.title();
    await playground.page.evaluate((name) => location.assign(`#lesson=${name}`), name);
    if (name !== "sets") await playground.page.waitForFunction((title) => document.title !== title, before);
    for (const link of await playground.lesson.locator(".in-prose").all()) {
      await link.click();
      await playground.results.locator(".why, .steps, .match").first().waitFor();
    }
    if ((await playground.button("Show the solution").count()) === 0) continue;
    const blocks = (kind) =>
      [...lessonFile(`${name}.md`).matchAll(new RegExp(`^\`\`\`${kind}.*\n([^]*?)^\`\`\``, "gm"))].map(
        ([, text]) => text,
      );
    const start = await playground.text();
    for (const wrong of blocks("wrong")) {
      await playground.write(`${blocks("program")[0]}\n${wrong}`);
      if ((await playground.button("Submit").count()) > 0) await playground.button("Submit").click();
      await playground.checks.getByRole("img", { name: "failed" }).first().waitFor();
      await playground.button("Start this lesson again").click();
      await playground.checks.getByRole("img", { name: "not marked yet" }).first().waitFor();
      assert.equal((await playground.text()).split("\n")[0], start.split("\n")[0]);
    }
    await playground.button("Show the solution").click();
    await playground.button("Use it").click();
    await playground.shows("Solved", playground.checks);
  }
});

test("a prediction is marked when it is submitted, and not while it is flipped", async ({ open, url }) => {
  const playground = await lesson(open, url, "emptiness");
  await playground.write("let first = `no let second = `no");
  await playground.button("Submit").click();
  await playground.shows("1 of 2", playground.checks);
  await playground.write("let first = `no let second = `yes");
  await playground.tab("Results").click();
  await playground.shows("second : `yes");
  await playground.shows("marked when you submit", playground.checks);
  await playground.button("Submit").click();
  await playground.shows("Solved", playground.checks);
  await playground.page.reload();
  await playground.shows("Solved", playground.checks);
});

test("every check has its line, and one error is told once", async ({ open, url }) => {
  const playground = await lesson(open, url, "circularity");
  await playground.write("let echo (x : Int) : Char = x");
  await playground.shows("line 1", playground.checks);
  assert.equal(await playground.checks.getByRole("listitem").count(), 3);
  assert.equal(await playground.checks.locator(".failure").count(), 1);
});

test("practice goes on and on, and a link gives others the same question", async ({
  open,
  stranger,
  url,
}) => {
  const playground = await open();
  await playground.menu("Practise");
  await playground.shows("Question 1", playground.lesson);
  await playground.button("Show the solution").click();
  await playground.button("Use it").click();
  await playground.page.getByRole("link", { name: "Next: Question 2" }).click();
  await playground.shows("Question 2", playground.lesson);
  const other = await stranger(await playground.shared());
  await other.shows("Question 2", other.lesson);
  assert.equal(await other.text(), await playground.text());
  const far = await open(`${url}#practice=monday&lesson=5000`);
  await far.shows("Question 5000", far.lesson);
});

test("progress is exported, reset, restored and imported", async ({ open, stranger, url }) => {
  const playground = await lesson(open, url, "sets");
  await playground.write("type Die = 1--6");
  await playground.shows("Solved", playground.checks);
  const file = await playground.downloaded(() => contents(playground, "Export progress"));
  await contents(playground, "Reset progress");
  await playground.shows("0 of 1", playground.checks);
  await playground.button("Undo").click();
  await playground.shows("Solved", playground.checks);

  const other = await lesson(stranger, url, "sets");
  const bring = async (text) => {
    const [chooser] = await Promise.all([
      other.page.waitForEvent("filechooser"),
      contents(other, "Import progress…"),
    ]);
    await chooser.setFiles({ name: "p.json", mimeType: "application/json", buffer: Buffer.from(text) });
  };
  await other.write("(* my own try *)");
  await bring(file.text.slice(0, -20));
  await other.shows("was not imported", other.notice);
  await bring(file.text);
  await other.shows("Solved", other.checks);
  await bring(frozen("progress-1.json"));
  await other.shows("(* é *)", other.editor);
  await other.menu("Drafts…");
  await other.page.getByText("(* my own try *)").waitFor();
});

test("a damaged time in a file of progress counts as the earliest", async ({ stranger, url }) => {
  const playground = await lesson(stranger, url, "sets");
  const records = [
    '{ "course": "setwise", "id": "unions", "savedAt": 1e999 }',
    '{ "course": "setwise", "id": "pairs", "savedAt": { "toString": 1 } }',
  ];
  const buffer = Buffer.from(`{ "format": "setwise-progress", "version": 1, "lessons": [${records}] }`);
  const [chooser] = await Promise.all([
    playground.page.waitForEvent("filechooser"),
    contents(playground, "Import progress…"),
  ]);
  await chooser.setFiles({ name: "p.json", mimeType: "application/json", buffer });
  await playground.shows("Imported p.json", playground.notice);
  const file = await playground.downloaded(() => contents(playground, "Export progress"));
  const imported = JSON.parse(file.text).lessons.filter(({ id }) => id !== "sets");
  assert.deepEqual(
    imported.map(({ savedAt }) => savedAt),
    [0, 0],
  );
});

test("stored progress of version 1 opens, and that of a later version is left alone", async ({
  open,
  url,
}) => {
  const { stored } = JSON.parse(frozen("stored-progress.json"))[0];
  const later = ["setwise.lesson.setwise/pairs", '{"version":99}'];
  const { page } = await open();
  await page.evaluate(
    (entries) => entries.map((entry) => localStorage.setItem(...entry)),
    [...Object.entries(stored), later],
  );
  const playground = await lesson(open, url, "sets");
  await playground.shows("Both ends", playground.lesson);
  assert.equal(await playground.text(), "type Die = 1--6 (* é *)");
  await (await lesson(open, url, "pairs")).write("1");
  assert.equal(await page.evaluate((key) => localStorage.getItem(key), later[0]), later[1]);
});

test("two tabs on a lesson show one text, and a shared attempt overwrites nothing", async ({
  open,
  stranger,
  url,
}) => {
  const sender = await lesson(stranger, url, "sets");
  assert.equal(await sender.shared(), `${url}#lesson=sets`);
  await sender.write("type Die = 2--6");
  const link = await sender.shared();

  const [first, second] = [await lesson(open, url, "sets"), await lesson(open, url, "sets")];
  await second.write("type Die = 1");
  await first.shows("type Die = 1", first.editor);
  const receiver = await open(link);
  await receiver.shows("leaves out 1", receiver.checks);
  assert.equal(await first.text(), "type Die = 1");
  await receiver.write("type Die = 3");
  await receiver.menu("Drafts…");
  await receiver.page.getByRole("dialog").getByText("type Die = 1").waitFor();
});

test("without storage, texts last from lesson to lesson, and the page says so", async ({
  open,
  context,
  url,
}) => {
  await context.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  const playground = await lesson(open, url, "sets");
  await playground.write("type Die = 5");
  await playground.shows("not saved", playground.notice);
  await playground.button("Next lesson").click();
  await playground.shows("Adult", playground.editor);
  await playground.button("Previous lesson").click();
  await playground.shows("type Die = 5", playground.editor);
});

test("an answer that never ends is marked wrong, and the next one is marked", async ({ open, url }) => {
  const playground = await lesson(open, url, "reduction");
  await playground.write("let sum (s : [ Int* ]) : Int = sum s");
  await playground.shows("steps", playground.checks);
  await playground.write("let sum ([ Int* ] -> Int) [] -> 0 | (a, b) -> sum b + a");
  await playground.shows("Solved", playground.checks);
});

test("a link with a full stop after it, or with an unknown name, still opens the course", async ({
  open,
  url,
}) => {
  const playground = await lesson(open, url, "pairs).");
  await playground.shows("chessboard", playground.lesson);
  const lost = await lesson(open, url, "nothing");
  await lost.shows("no lesson called “nothing”", lost.notice);
});

for (const [look, options] of Object.entries(LOOKS)) {
  test(
    `the course is accessible and fits: ${look}`,
    async ({ open, url }) => {
      const playground = await lesson(open, url, "connectives");
      assert.ok((await playground.page.getByRole("heading", { name: "And, or, not" }).boundingBox()).y > 0);
      await playground.button("Show a hint").click();
      await assertAccessible(playground, "a lesson");
      await playground.button("Show the solution").click();
      await playground.button("Use it").click();
      await playground.shows("Solved", playground.checks);
      await assertAccessible(playground, "a solved lesson");
      await contents(playground);
      await assertAccessible(playground, "the contents");
      await playground.button("Edit a copy of this lesson").click();
      await playground.shows("In the student's editor", playground.lesson);
      await assertAccessible(playground, "the preview");
    },
    options,
  );
}

import assert from "node:assert/strict";
import { deflateRawSync } from "node:zlib";
import { browserTests, CLIPBOARD, example, frozen, PHONE } from "./harness.js";

const test = browserTests();
const FROZEN = JSON.parse(frozen("links.json"));

/** A link made from the description in docs/page.md. */
function fragment(payload) {
  const data = deflateRawSync(payload).toString("base64url");
  const hash = Buffer.from(data).reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193) >>> 0, 0x811c9dc5);
  return `#v1.${data}.${hash.toString(16).padStart(8, "0")}`;
}

test("a link carries the source, the files, the tab and the step, to another browser", async ({
  open,
  stranger,
}) => {
  const author = await open();
  await author.attach("a.xml", "<a>é</a>");
  await author.write('(load_xml "a.xml", 1 + 2 + 3);; "😀"');
  await author.button("trace, line 1").first().click();
  await author.button("Step forward").click();
  await author.button("Step forward").click();
  const link = await author.shared();
  assert.match(link, /\/#v1\.[\w-]+\.[0-9a-f]{8}$/);
  const reader = await stranger(link, PHONE);
  await reader.shows("2 of 3");
  await reader.shows("(<a>[ 'é' ], 3 + 3)");
  assert.equal(await reader.text(), await author.text());
});

test("a snippet of 30 lines has a short link, and sharing twice gives the same one", async ({ open }) => {
  const playground = await open();
  await playground.write(example("4-XML/1-family.cd"));
  const link = await playground.shared();
  assert.ok(link.length < 1000, link);
  assert.equal(await playground.shared(), link);
});

test("a link wins over the draft without destroying it, and an edit drops the fragment", async ({
  open,
  url,
}) => {
  const playground = await open();
  await playground.write("`my_draft");
  const depth = () => playground.page.evaluate(() => history.length);
  await playground.page.goto(url + fragment('{"calculus":"cduce","source":"`linked"}\n'));
  await playground.shows("`linked");
  await playground.page.reload();
  await playground.shows("`linked");
  await (await open()).shows("`my_draft");
  const before = await depth();
  await playground.write("`edited");
  await playground.page.waitForURL(url);
  await playground.shared();
  await playground.write("`again");
  assert.equal(await depth(), before);
  await playground.menu("Drafts…");
  await playground.page.getByRole("button", { name: "`my_draft" }).click();
  await playground.shows("`my_draft");
});

test("a link that cannot be opened says why, and leaves the draft", async ({ open, url }) => {
  await (await open()).write("`my_draft");
  const good = fragment('{"calculus":"cduce","source":"1 + 2 + 3 + 4"}\n');
  const links = [
    [good.slice(0, 30), "damaged"],
    [good.slice(0, -1), "damaged"],
    [`${good.slice(0, 12)}${good[12] === "A" ? "B" : "A"}${good.slice(13)}`, "damaged"],
    [fragment("null\n"), "damaged"],
    [fragment('{"calculus":"cduce","source":"","files":[["a",9]]}\n'), "damaged"],
    [fragment('{"calculus":"other","source":""}\n'), "lacks"],
    [good.replace("v1", "v99"), "newer"],
    [fragment(Buffer.alloc(200 << 20)), "limit of 16 MB"],
  ];
  for (const [link, message] of links) {
    const playground = await open(url + link);
    await playground.shows(message, playground.notice);
    assert.equal(await playground.text(), "`my_draft");
    await playground.page.close();
  }
});

test("links of every released version open", async ({ open, url }) => {
  for (const { fragment, source, shows } of FROZEN) {
    const playground = await open(`${url}#${fragment}`);
    await playground.shows(shows);
    assert.equal(await playground.text(), source);
  }
});

test(
  "Markdown holds the program and its link, and the embed code runs in another page",
  async ({ open, context }) => {
    const playground = await open();
    await playground.write('"```" @ "!"');
    await playground.button("Menu").click();
    assert.match(
      await playground.copied("Copy as Markdown"),
      /^````cduce\n"```" @ "!"\n````\n\n\[Open in Setwise\]\(<http.*#v1\..*>\)\n$/,
    );
    await playground.button("Menu").click();
    const code = await playground.copied("Copy embed code");
    const notes = await context.newPage();
    await notes.setContent(code);
    const frame = notes.frameLocator("iframe");
    await frame.getByRole("region", { name: "Results" }).getByText('"```!"').first().waitFor();
    await frame.getByRole("textbox", { name: "Program" }).fill("`embedded");
    await frame.getByRole("link", { name: "Open in Setwise" }).waitFor();
    assert.equal(await (await open()).text(), '"```" @ "!"');
  },
  CLIPBOARD,
);

test("markup in source, values, names and links stays text", async ({ open, url }) => {
  const markup = "<img src=x onerror=alert(1)><b>";
  const source = `print "${markup}";; dump_to_file "${markup}" "a";; raise "${markup}"\n#check "${markup}" <= 1`;
  const playground = await open(
    url + fragment(`${JSON.stringify({ calculus: "cduce", source, files: [[markup, 0]] })}\n`),
  );
  for (const tab of ["Results", "Steps", "Why"]) {
    await playground.tab(tab).click();
    await playground.shows(markup);
    assert.equal(await playground.page.locator("main img:not(.cm-widgetBuffer), main b").count(), 0);
  }
});

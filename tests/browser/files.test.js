import assert from "node:assert/strict";
import { browserTests } from "./harness.js";

const test = browserTests();

test("a program in UTF-16 with Windows line ends opens, and downloads again", async ({ open }) => {
  const playground = await open();
  await playground.choose("Open a program…", "p.cd", Buffer.from('\uFEFFlet s = "é";;\r\ns', "utf16le"));
  await playground.shows('s : "é"');
  const saved = await playground.downloaded(() => playground.menu("Download the program"));
  assert.deepEqual(saved, { name: "program.cd", text: 'let s = "é";;\ns' });
});

test("of dropped files, the program is opened and what it uses is attached", async ({ open }) => {
  const playground = await open();
  const dataTransfer = await playground.page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["let name = `lib"], "lib.cd"));
    transfer.items.add(new File(['include "lib.cd";; (name, load_xml "a.xml")'], "main.cd"));
    transfer.items.add(new File(["<a/>"], "a.xml"));
    return transfer;
  });
  await playground.editor.dispatchEvent("drop", { dataTransfer });
  await playground.shows("(`lib,<a>[])");
  await playground.button("Remove a.xml").click();
  await playground.shows("a.xml");
});

test("what a program wrote can be downloaded", async ({ open }) => {
  const playground = await open();
  await playground.write('dump_to_file_utf8 "out.xml" (print_xml_utf8 <a>"→")');
  assert.deepEqual(await playground.downloaded(() => playground.button("Download out.xml").click()), {
    name: "out.xml",
    text: "<a>→</a>",
  });
});

test("a DTD turns into types, or says what is wrong with it", async ({ open }) => {
  const playground = await open();
  await playground.write("#sample List");
  await playground.attach("list.dtd", "<!ELEMENT list (item+)>\n<!ELEMENT item (>");
  await playground.button("Turn into types").click();
  await playground.shows("list.dtd, line 2", playground.notice);
  await playground.attach("list.dtd", "<!ELEMENT list (item+)>\n<!ELEMENT item EMPTY>");
  await playground.button("Turn into types").click();
  await playground.shows("<list>[ <item>[] ]");
});

test("a program opens the same in every encoding, with any line ends and blanks", async ({ open }) => {
  const playground = await open();
  const text = (number) => `let s =\r\t"é${number}";;\r\n\u00A0\u00A0s\u00A0@\u00A0"ü"`;
  const encodings = [
    (source) => Buffer.from(source),
    (source) => Buffer.from(`\uFEFF${source}`),
    (source) => Buffer.from(source, "latin1"),
    (source) => Buffer.from(source, "utf16le"),
    (source) => Buffer.from(`\uFEFF${source}`, "utf16le").swap16(),
  ];
  for (const [number, encode] of encodings.entries()) {
    await playground.choose("Open a program…", "p.cd", encode(text(number)));
    await playground.shows(`= "é${number}ü"`);
  }
});

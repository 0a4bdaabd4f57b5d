// Files from the user's machine: programs to open, and files for a program to load or include.

import { download } from "../browser/transfer.js";
import { CALCULI, calculusOfFile, LESSON } from "../calculi.js";
import { EngineClient } from "../engine/client.js";
import { replaceWorkspace } from "./autosave.js";
import { notify } from "./notice.js";
import { calculus, files, job, programCalculus, source } from "./workspace.js";

const LARGEST_FILE = 100 << 20;
/** The engine takes no more source than this. */
const LARGEST_PROGRAM = 32 << 20;

/** A worker of its own, so that a long run or check does not hold up a file. */
const converter = new EngineClient();

async function bytesOf(file: File, largest: number): Promise<Uint8Array> {
  if (file.size > largest) throw new Error(`it is larger than ${largest >> 20} MB`);
  return new Uint8Array(await file.arrayBuffer());
}

const failure =
  (name: string) =>
  (error: unknown): void =>
    notify({
      text: `${name} could not be read: ${error instanceof Error ? error.message : error}`,
      isLasting: true,
    });

const isLesson = ({ name }: File): boolean => /\.(md|markdown)$/i.test(name);

/** A file of lessons opens for study, unless a lesson is being written. */
export async function openProgram(file: File): Promise<void> {
  try {
    const bytes = await bytesOf(file, LARGEST_PROGRAM);
    const text = await converter.call("decode", [bytes]);
    const hint = await converter.call("codePageHint", [bytes]);
    if (text.includes("\0")) throw new Error("it is not text");
    if (isLesson(file)) {
      const { studyText, writeLesson } = await import("../course/authoring.js");
      return calculus.peek() === LESSON.name ? writeLesson(text) : await studyText(text);
    }
    const stillUsed = [...files.peek()].filter(([name]) => text.includes(name));
    replaceWorkspace(
      {
        calculus: calculusOfFile(file.name)?.name ?? programCalculus(),
        source: text,
        files: new Map(stillUsed),
      },
      `Opened ${file.name}.`,
    );
    if (hint)
      notify({
        text: `${file.name} was read as Windows-1252, but ${hint}. Save it as UTF-8, and open it again.`,
        isLasting: true,
      });
  } catch (error) {
    failure(file.name)(error);
  }
}

function setFiles(next: ReadonlyMap<string, Uint8Array>, text: string): void {
  const previous = files.peek();
  files.value = next;
  const undo = (): void => {
    files.value = previous;
  };
  notify({ text, action: ["Undo", undo] });
}

export async function attach(chosen: readonly File[]): Promise<void> {
  const read = async (file: File): Promise<[string, Uint8Array]> => [
    file.name,
    await bytesOf(file, LARGEST_FILE),
  ];
  const names = chosen.map(({ name }) => name).join(", ");
  const add = (added: [string, Uint8Array][]): void =>
    setFiles(new Map([...files.peek(), ...added]), `Attached ${names}.`);
  if (chosen.length > 0) await Promise.all(chosen.map(read)).then(add, failure(names));
}

export function detach(name: string): void {
  setFiles(new Map([...files.peek()].filter(([other]) => other !== name)), `Removed ${name}.`);
}

/** Of dropped files, the program that nothing includes is opened, and the others are attached. */
export async function receive(dropped: readonly File[]): Promise<void> {
  const programs = dropped.filter(
    (file) => (calculusOfFile(file.name) || isLesson(file)) && file.size <= LARGEST_PROGRAM,
  );
  const texts = await Promise.all(programs.map((file) => file.text().catch(() => "")));
  const isIncluded = ({ name }: File): boolean =>
    [source.peek(), ...texts].some((text) => text.includes(`${name}"`));
  const main = programs.find((file) => !isIncluded(file));
  if (main) await openProgram(main);
  await attach(dropped.filter((file) => file !== main));
}

export function downloadProgram(): void {
  const extension = CALCULI.find(({ name }) => name === calculus.peek())?.extension;
  download(extension ? `program.${extension}` : `lesson.${LESSON.extension}`, source.peek());
}

/** Puts the types of an attached DTD or schema at the top of the program. */
export async function importDtd(name: string): Promise<void> {
  const report = await converter.call("dtd", [job.peek(), name]).catch(failure(name));
  const problem = report?.diagnostics.find(({ severity }) => severity === "error");
  const warning = report?.diagnostics[0]?.message ?? "";
  if (problem) notify({ text: `${name}, line ${problem.span.line}: ${problem.message}`, isLasting: true });
  else if (report)
    replaceWorkspace(
      { ...job.peek(), source: `${report.output}\n${source.peek()}` },
      `Added the types of ${name}. ${warning}`.trim(),
    );
}

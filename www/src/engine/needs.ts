// Which modules a call needs.

import { buildOfCduce } from "./modules.js";
import type { Job, Methods, ModuleName } from "./protocol.js";

/** The starter has no reader of HTML, schemas or a document's DTD. */
const mayRead = ({ source, files }: Job): boolean =>
  files.size > 0 || /load_xml|load_html|schema/.test(source);

function forJob(job: Job, needsFull: boolean): ModuleName[] {
  const cduce = (): ModuleName => buildOfCduce(needsFull || mayRead(job));
  if (job.calculus === "lesson") return ["course", "companions", cduce()];
  // BCD shows CDuce's verdict beside its own.
  if (job.calculus === "bcd" && job.source.includes("check")) return ["companions", buildOfCduce(false)];
  return job.calculus === "cduce" ? [cduce()] : ["companions"];
}

/** A lesson's blocks are run beside the answer. Its prose may hold any word. */
function withCodeOf(lesson: string, answer: Job): Job {
  const code = lesson.match(/load_xml|load_html|schema\s+\S+\s*=|#check/g) ?? [];
  return { ...answer, source: [answer.source, ...code].join("\n") };
}

/** Nothing for a question about the program that the worker has kept. */
export function modulesFor(method: keyof Methods, args: readonly unknown[]): ModuleName[] {
  const job = args[0] as Job;
  switch (method) {
    case "run":
    case "check":
      return forJob(job, false);
    case "beginTrace":
      return forJob(job, true);
    case "grade":
      return ["course", ...forJob(withCodeOf(String(args[1]), job), false)];
    case "dtd":
      return [buildOfCduce(true)];
    case "decode":
    case "codePageHint":
      return [buildOfCduce(false)];
    case "practice":
      return ["course", buildOfCduce(false)];
    case "decodeLessons":
    case "readLessons":
    case "readIndex":
      return ["course"];
    default:
      return [];
  }
}

// The engine, off the main thread. The page may end this worker at any moment.

import { diagnoseCrash } from "../../../package/src/crash.js";
import { instantiate, instantiateCompanions } from "../../../package/src/module.js";
import type { Moment, Span } from "../../../package/src/report.js";
import {
  type CourseGlue,
  createGlue as createCourseGlue,
  type OtherModules,
} from "../../../package/wasm/course.js";
import type { Glue, Listener, Program } from "../../../package/wasm/glue.js";
import { createGlue as createStarterGlue } from "../../../package/wasm/starter.js";
import type { Job, Methods, ModuleName, Progress, Request, Response } from "./protocol.js";

/** The page has a Stop button, so it can allow many more steps than the API. A worker's stack is smaller. */
const LIMITS = { steps: 2_000_000_000, nesting: 300, valueLength: 1 << 20, memory: 1000 << 20 };
/** The first events go out one by one. A flood of later ones is sent a few times a second. */
const PROMPT_EVENTS = 200;
const BATCH_INTERVAL = 100;
const MOST_STREAMED_OUTPUT = 1 << 20;
/** Milliseconds spent looking for the end of a trace before its first step shows. */
const LOOKAHEAD_TIME = 20;

// A call only comes after the modules that it needs.
let glue: Glue;
let companions: Glue;
let course: CourseGlue;
let kept: Program | undefined;
let currentId = 0;

function send(response: Response): void {
  self.postMessage(response);
}

function streamer(): Listener {
  let [waiting, count, output, lastSent] = [[] as Progress[], 0, 0, 0];
  return (event, item) => {
    output += typeof item === "string" ? item.length : 0;
    const isWanted = event !== "tick" && (event !== "output" || output <= MOST_STREAMED_OUTPUT);
    if (isWanted) waiting.push({ event, item } as Progress);
    // A tick sends what a flood left waiting, in case the program goes on in silence.
    const isPrompt = isWanted && ++count <= PROMPT_EVENTS;
    if (waiting.length === 0 || (!isPrompt && performance.now() - lastSent < BATCH_INTERVAL)) return;
    send({ id: currentId, progress: waiting });
    [waiting, lastSent] = [[], performance.now()];
  };
}

function install(name: ModuleName, module: WebAssembly.Module): void {
  if (name === "starter") glue ??= instantiate(module, createStarterGlue);
  else if (name === "setwise") glue = instantiate(module);
  else if (name === "companions") companions = instantiateCompanions(module, () => glue);
  else {
    course = createCourseGlue();
    course.initSync({ module });
  }
}

const glueFor = (calculus: string): Glue => (calculus === "cduce" ? glue : companions);

function start({ calculus, files }: Job, listener?: Listener, force = false): Program {
  return new (glueFor(calculus).Program)({ calculus, limits: LIMITS, force }, new Map(files), [], listener);
}

const forLessons: OtherModules = {
  start: (calculus, limits) => new (glueFor(calculus).Program)({ calculus, limits }, new Map(), []),
};

function keep(next: Program): Program {
  kept?.free();
  kept = next;
  return next;
}

function program(): Program {
  if (!kept) throw new Error("the engine was restarted");
  return kept;
}

const numbers = (span: Span): Uint32Array =>
  Uint32Array.of(span.line, span.column, span.endLine, span.endColumn);

/** The glue does not know the types of its results, which are those of `Methods`. */
type Implementation = { [Name in keyof Methods]: (...args: Parameters<Methods[Name]>) => unknown };

const methods: Implementation = {
  decode: (bytes) => glue.decode(bytes),
  codePageHint: (bytes) => glue.codePageHint(bytes),
  dtd({ files }, name) {
    const format = /\.xsd$/i.test(name) ? "xsd" : "dtd";
    return glue[format](files.get(name) ?? new Uint8Array(), "", new Map(files));
  },
  run(job) {
    if (job.calculus === "lesson") return course.review(job.source, forLessons);
    const running = start(job, streamer());
    const report = running.submit(job.source, "run");
    running.free();
    return report;
  },
  check(job) {
    // The Markdown of a lesson has nothing to inspect.
    const checked = job.calculus === "lesson" ? { ...job, calculus: "cduce", source: "" } : job;
    return keep(start(checked, streamer())).submit(checked.source, "check");
  },
  steppable: () => program().steppable(),
  explainable: () => program().explainable(),
  explain: (place) => program().explain(numbers(place)),
  premises: (key) => program().premises(key),
  exportExplanation: (place, isLatex, isFull) => program().exportExplanation(numbers(place), isLatex, isFull),
  exportPictures: (place) => program().exportPictures(numbers(place)),
  matches: () => program().matches(),
  compiledMatch: (place, sample) => program().compiledMatch(numbers(place), sample),
  hover: (place) => program().hover(numbers(place)),
  names: () => program().names(),
  beginTrace(job, phrase, force) {
    if (!keep(start(job, undefined, force)).beginTrace(job.source, numbers(phrase))) return false;
    const deadline = performance.now() + LOOKAHEAD_TIME;
    for (let position = 8; performance.now() < deadline; position = Math.ceil(position * 1.5)) {
      if ((methods.seek(position, true, 80) as Moment).isComplete) break;
    }
    return true;
  },
  seek: (position, isBrief, width) => program().seek(position, isBrief, width),
  positionAfterCall: (position) => program().positionAfterCall(position),
  exportTrace: (isLatex) => program().exportTrace(isLatex),
  decodeLessons: (bytes) => course.decode(bytes),
  readLessons: (markdown) => course.readLessons(markdown),
  readIndex: (markdown) => course.readIndex(markdown),
  grade: ({ source }, lesson) => course.grade(lesson, source, forLessons),
  practice: (seed, first, last) => course.practice(seed, first, last, forLessons),
};

self.onmessage = ({ data }: MessageEvent<Request>) => {
  currentId = "id" in data ? data.id : 0;
  try {
    if ("module" in data) install(data.name, data.module);
    else
      send({
        id: data.id,
        result: (methods[data.method] as (...args: readonly unknown[]) => unknown)(...data.args),
      });
  } catch (error) {
    send({ id: currentId, crash: diagnoseCrash(error) ?? String(error) });
  }
};

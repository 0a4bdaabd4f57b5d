// The engine, off the main thread. The page may end this worker at any moment.

import { instantiate } from "../../../package/src/module.js";
import type { Report } from "../../../package/src/report.js";
import type { Glue, Program } from "../../../package/wasm/glue.js";
import type { Job, Methods, Progress, Request, Response } from "./protocol.js";

/** The page has a Stop button, so it can allow many more steps than the API. A worker's stack is smaller. */
const LIMITS = { steps: 2_000_000_000, nesting: 300, valueLength: 1 << 20, memory: 1000 << 20 };
/** The first events go out one by one. A flood of later ones is sent a few times a second. */
const PROMPT_EVENTS = 200;
const BATCH_INTERVAL = 100;
const MOST_STREAMED_OUTPUT = 1 << 20;

let glue: Glue;
let checked: Program | undefined;
let currentId = 0;

function send(response: Response): void {
  self.postMessage(response);
}

function streamer(): (event: string, item: unknown) => void {
  let [waiting, count, output, lastSent] = [[] as Progress[], 0, 0, 0];
  return (event, item) => {
    if (typeof item === "string") {
      output += item.length;
      if (output > MOST_STREAMED_OUTPUT) return;
    }
    waiting.push({ event, item } as Progress);
    if (++count > PROMPT_EVENTS && performance.now() - lastSent < BATCH_INTERVAL) return;
    send({ id: currentId, progress: waiting });
    [waiting, lastSent] = [[], performance.now()];
  };
}

function start(job: Job): Program {
  return new glue.Program({ calculus: job.calculus, limits: LIMITS }, new Map(job.files), [], streamer());
}

const methods: Methods = {
  run(job) {
    const program = start(job);
    const report = program.submit(job.source, "run") as Report;
    program.free();
    return report;
  },
  check(job) {
    checked?.free();
    checked = start(job);
    return checked.submit(job.source, "check") as Report;
  },
};

self.onmessage = ({ data }: MessageEvent<Request>) => {
  currentId = "id" in data ? data.id : 0;
  try {
    if ("module" in data) glue = instantiate(data.module);
    else
      send({
        id: data.id,
        result: (methods[data.method] as (...args: readonly unknown[]) => unknown)(...data.args),
      });
  } catch (error) {
    send({ id: currentId, crash: String(error) });
  }
};

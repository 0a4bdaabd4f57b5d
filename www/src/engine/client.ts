// A worker as an object with asynchronous methods. It is replaced when it is interrupted or crashes.

import type { Diagnostic } from "../../../package/src/report.js";
import { engineModule } from "./modules.js";
import type { Job, Methods, Progress, Request, Response } from "./protocol.js";

/** The starter has neither the other calculi, nor the readers of HTML, schemas and a document's DTD. */
function needsFullEngine({ calculus, source, files }: Job): boolean {
  return calculus !== "cduce" || files.size > 0 || /load_xml|load_html|schema/.test(source);
}

export class Interrupted extends Error {}

/** The module stopped in the middle of a call: at a limit, or for a fault of its own. */
export class Crashed extends Error {
  readonly diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.message);
    this.diagnostic = diagnostic;
  }
}

export const isInternalError = (error: unknown): error is Crashed =>
  error instanceof Crashed && error.diagnostic.code === "internal";

interface Call {
  resolve(result: unknown): void;
  reject(error: Error): void;
  onProgress?: (progress: readonly Progress[]) => void;
}

/** These take a job and keep nothing from earlier calls, so before them a worker can change to a faster build. */
const FRESH_STARTS: readonly (keyof Methods)[] = [
  "run",
  "check",
  "beginTrace",
  "dtd",
  "readLessons",
  "readIndex",
  "grade",
];

export class EngineClient {
  #worker: Worker | undefined;
  #module: WebAssembly.Module | undefined;
  #calls = new Map<number, Call>();
  #lastId = 0;
  /** Counts the workers that were ended, so that a caller can tell that their state is gone. */
  generation = 0;

  get isBusy(): boolean {
    return this.#calls.size > 0;
  }

  call<Name extends keyof Methods>(
    method: Name,
    args: Parameters<Methods[Name]>,
    onProgress?: Call["onProgress"],
  ): Promise<ReturnType<Methods[Name]>> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      this.#calls.set(id, { resolve: resolve as Call["resolve"], reject, onProgress });
      const post = (module: WebAssembly.Module): void => {
        if (!this.#calls.has(id)) return;
        const worker = this.#worker ?? this.#start();
        if (!this.#module || (this.#module !== module && FRESH_STARTS.includes(method))) {
          this.#module = module;
          worker.postMessage({ module } satisfies Request);
        }
        worker.postMessage({ id, method, args } satisfies Request);
      };
      const isBeyondStarter = FRESH_STARTS.includes(method) && needsFullEngine(args[0] as Job);
      engineModule(isBeyondStarter || method === "beginTrace" || method === "dtd").then(
        post,
        (error: unknown) => this.#end(new Error(`the engine could not be loaded (${error})`)),
      );
    });
  }

  /** Ends whatever is under way. Its callers get `Interrupted`. */
  interrupt(): void {
    if (this.isBusy) this.#end(new Interrupted());
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Response>) => this.#receive(data);
    worker.onerror = (event) => this.#end(new Error(event.message || "the worker could not be started"));
    this.#worker = worker;
    return worker;
  }

  #receive(response: Response): void {
    const call = this.#calls.get(response.id);
    if ("crash" in response) {
      const { crash } = response;
      this.#end(typeof crash === "string" ? new Error(crash) : new Crashed(crash));
    } else if ("progress" in response) call?.onProgress?.(response.progress);
    else {
      this.#calls.delete(response.id);
      call?.resolve(response.result);
    }
  }

  #end(reason: Error): void {
    this.#worker?.terminate();
    [this.#worker, this.#module] = [undefined, undefined];
    this.generation += 1;
    for (const call of this.#calls.values()) call.reject(reason);
    this.#calls.clear();
  }
}

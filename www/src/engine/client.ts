// A worker as an object with asynchronous methods. It is replaced when it is interrupted or crashes.

import type { Diagnostic } from "../../../package/src/report.js";
import { loadFullEngine, moduleCalled } from "./modules.js";
import { modulesFor } from "./needs.js";
import type { Job, Methods, ModuleName, Progress, Request, Response } from "./protocol.js";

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

export class EngineClient {
  #worker: Worker | undefined;
  /** The modules that the worker has been given. */
  #given = new Set<ModuleName>();
  /** Calls reach the worker in their order, whatever each has to wait for. */
  #posted: Promise<void> = Promise.resolve();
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
      this.#posted = this.#posted.then(() =>
        this.#post(id, method, args).catch((error: unknown) => {
          if (this.#calls.has(id)) this.#end(new Error(`the engine could not be loaded (${error})`));
        }),
      );
    });
  }

  async #post(id: number, method: keyof Methods, args: readonly unknown[]): Promise<void> {
    if (!this.#calls.has(id)) return;
    if (method === "beginTrace" && (args[0] as Job).calculus === "cduce") await loadFullEngine(true);
    const load = async (name: ModuleName) => ({ name, module: await moduleCalled(name) });
    const modules = await Promise.all(modulesFor(method, args).map(load));
    if (!this.#calls.has(id)) return;
    const worker = this.#worker ?? this.#start();
    for (const needed of modules.filter(({ name }) => !this.#given.has(name))) {
      this.#given.add(needed.name);
      worker.postMessage(needed satisfies Request);
    }
    worker.postMessage({ id, method, args } satisfies Request);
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
    [this.#worker, this.#posted] = [undefined, Promise.resolve()];
    this.#given.clear();
    this.generation += 1;
    for (const call of this.#calls.values()) call.reject(reason);
    this.#calls.clear();
  }
}

// A program that stays open, so that JavaScript and CDuce can call each other (§11.4).
//
// Invariant: while the engine waits for a host function, it is reached only through the door that it lent to
// that call. Each program has an instance of the module to itself, so a crash ends that one alone.

import type { Callback, Glue, Program as Inner, Reply, Serve, Served, Wire } from "../wasm/glue.js";
import { diagnoseCrash } from "./crash.js";
import type { Code, Diagnostic, Report } from "./report.js";
import { type AnyFunction, fromWire, toWire } from "./wire.js";

export interface Import {
  /** A CDuce type. It may use the types that the program declares. */
  type: string;
  value: unknown;
}

/** `Names` is what `setwise declarations` writes. */
export interface Program<Names = Record<string, unknown>> {
  /** As from `run`. */
  readonly report: Report;
  /** All that the program has printed so far, in calls too. */
  readonly output: string;
  /** A top-level name, as a JavaScript value. */
  get<Name extends keyof Names & string>(name: Name): Names[Name];
  /** Checks and runs more phrases, which see the earlier ones. */
  run(source: string): Report;
  /** The names in scope, as the text of a `.d.ts` file. */
  declarations(): string;
  /** Frees the program. Its functions cannot be called afterwards. */
  close(): void;
}

/** A call that gave no value. A wrong value at the boundary is a `TypeError` instead. */
export class CduceError extends Error {
  override readonly name = "CduceError";
  /** That of a diagnostic: "exception", "limit", "unbound" or "internal". */
  readonly code: Code;
  /** What was raised, if the code is "exception". */
  readonly value: unknown;

  constructor(code: Code, message: string, value?: unknown) {
    super(message);
    this.code = code;
    this.value = value;
  }
}

/** One call of a host function that is under way. */
interface Visit {
  serve: Serve;
  lastFault?: Error;
}

/** An error that a host function threw, and the string that the program saw. */
interface Sent {
  error: Error;
  text: string;
}

interface Running {
  glue: Glue;
  inner: Inner;
}

export class OpenProgram<Names> implements Program<Names> {
  report: Report = { ok: true, results: [], output: "", diagnostics: [] };
  output = "";
  #running: Running | undefined;
  #crash: Diagnostic | undefined;
  #visits: Visit[] = [];
  #lastSent: Sent | undefined;
  #held = new FinalizationRegistry<number>((number) => this.#running?.glue.release(number));

  start(glue: Glue, inner: Inner, imports: Record<string, Import>, source: string): void {
    this.#running = { glue, inner };
    for (const [name, { type, value }] of Object.entries(imports)) {
      if (typeof type !== "string") throw new TypeError(`Expected the import ${name} to have a type`);
      inner.addImport(name, type, this.#toWire(value));
    }
    this.report = this.run(source);
  }

  get<Name extends keyof Names & string>(name: Name): Names[Name] {
    return this.#ask(String(name), []) as Names[Name];
  }

  run(source: string): Report {
    if (typeof source !== "string") throw new TypeError("Expected the source to be a string");
    const inner = this.#idle();
    try {
      return this.#guarded(() => inner.submit(source, "run")) as Report;
    } catch (error) {
      if (!this.#crash) throw error;
      return { ok: false, results: [], output: "", diagnostics: [this.#crash] };
    }
  }

  declarations(): string {
    const inner = this.#idle();
    return this.#settle(this.#guarded(() => inner.declarations())) as string;
  }

  close(): void {
    this.#running = undefined;
  }

  #open(): Inner {
    if (this.#crash) throw new CduceError(this.#crash.code, this.#crash.message);
    if (!this.#running) throw new Error("The program is closed");
    return this.#running.inner;
  }

  #idle(): Inner {
    if (this.#visits.length > 0) throw new Error("The program is in the middle of a call");
    return this.#open();
  }

  #guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      this.#crash ??= diagnoseCrash(error);
      this.#running = undefined;
      throw this.#crash ? new CduceError(this.#crash.code, this.#crash.message) : error;
    }
  }

  #ask(target: string | number, parameters: Wire): unknown {
    const inner = this.#open();
    const serve = this.#visits.at(-1)?.serve ?? inner.serve.bind(inner);
    return this.#settle(this.#guarded(() => serve(target, parameters)));
  }

  #settle(served: Served): unknown {
    if (served[0] === "value") return this.#fromWire(served[1]);
    const [, code, message, exception] = served;
    const value = exception ? this.#fromWire(exception) : undefined;
    let error: Error = new CduceError(code as Code, message, value);
    if (code === "blame") error = new TypeError(message);
    else if (this.#lastSent && this.#lastSent.text === value) error = this.#lastSent.error;
    const visit = this.#visits.at(-1);
    if (visit) visit.lastFault = error;
    throw error;
  }

  #toWire(value: unknown): Wire {
    const wrap = (callee: AnyFunction): Callback => ({
      arity: callee.length,
      invoke: (parameters, serve) => this.#invoke(callee, parameters, serve),
    });
    return toWire(value, wrap);
  }

  #fromWire(wire: Wire): unknown {
    return fromWire(wire, (number) => {
      const callee: AnyFunction = (...parameters) => this.#ask(number, this.#toWire(parameters));
      this.#held.register(callee, number);
      return callee;
    });
  }

  #invoke(callee: AnyFunction, parameters: Wire, serve: Serve): Reply {
    const visit: Visit = { serve };
    this.#visits.push(visit);
    let reply: Reply;
    try {
      reply = ["returned", this.#toWire(callee(...(this.#fromWire(parameters) as unknown[])))];
    } catch (error) {
      reply = visit.lastFault && error === visit.lastFault ? ["passed"] : ["thrown", this.#thrown(error)];
    } finally {
      this.#visits.pop();
    }
    // The engine must not go on after a crash, even if the function caught it.
    if (this.#crash) this.#open();
    return reply;
  }

  /** The program sees the message of an error, and anything else as it is. */
  #thrown(error: unknown): Wire {
    if (error instanceof CduceError && error.value !== undefined) return this.#toWire(error.value);
    if (!(error instanceof Error)) return this.#toWire(error);
    this.#lastSent = { error, text: error.message || error.name };
    return this.#toWire(this.#lastSent.text);
  }
}

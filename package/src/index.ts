// The public API of the npm package. Everything exported here is promised to keep working.

import type { FileMap, Glue, Listener } from "../wasm/glue.js";
import { diagnoseCrash } from "./crash.js";
import { COMPANIONS_URL, compile, instantiate, instantiateCompanions } from "./module.js";
import { type Import, OpenProgram, type Program } from "./program.js";
import type { Limits, Report } from "./report.js";

export { CduceError, type Import, type Program } from "./program.js";

export type { Answer, Cell, Code, Detail, Diagnostic, Limits, Report, Span, Step } from "./report.js";

export type Calculus = "cduce" | "bcd" | "gradual" | "sequent";

/** Bytes are decoded as a file on a disk would be; a string is taken as it is. */
export type FileContent = string | Uint8Array | ArrayBuffer;

export interface Options {
  /** The language. By default, "cduce". */
  calculus?: Calculus;
  /** The files that the program can include or load, by path. */
  files?: Record<string, FileContent>;
  /** What the program gets from `argv`. */
  args?: readonly string[];
  limits?: Partial<Limits>;
}

export interface TraceOptions extends Options {
  /** Also steps the phrases that the checker refuses, until they are stuck. */
  force?: boolean;
}

export interface OpenOptions extends Omit<Options, "calculus"> {
  /** Values and functions of JavaScript, by the names that the program has for them. */
  imports?: Record<string, Import>;
}

export interface DtdOptions {
  /** The start of each type's name. */
  prefix?: string;
  /** The other files that the DTD or the schema names. */
  files?: Record<string, FileContent>;
}

/** Each call stands alone: nothing that one declares or computes is seen by the next. */
export interface Engine {
  /** Checks a program and runs it. */
  run(source: FileContent, options?: Options): Report;
  /** Checks a program and answers its questions, without running it. */
  check(source: FileContent, options?: Options): Report;
  /** Runs a program, and gives each result the steps that led to it. */
  trace(source: FileContent, options?: TraceOptions): Report;
  /** Runs a CDuce program and keeps it, so that it and JavaScript can call each other. */
  open<Names = Record<string, unknown>>(source: FileContent, options?: OpenOptions): Program<Names>;
  /** Turns a DTD into type declarations, which are the report's `output`. */
  dtd(source: FileContent, options?: DtdOptions): Report;
  /** The same for an XML Schema. */
  xsd(source: FileContent, options?: DtdOptions): Report;
}

function toBytes(content: Uint8Array | ArrayBuffer): Uint8Array {
  if (ArrayBuffer.isView(content))
    return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (typeof content?.byteLength === "number") return new Uint8Array(content);
  throw new TypeError("Expected a string, a Uint8Array or an ArrayBuffer");
}

function toFileMap(files: Record<string, FileContent> = {}): FileMap {
  const entries: [string, FileContent][] = files instanceof Map ? [...files] : Object.entries(files);
  return new Map(
    entries.map(([path, content]) => [path, typeof content === "string" ? content : toBytes(content)]),
  );
}

/** The module reads a file when a program asks for it. By then, the caller of `open` may have reused its bytes. */
function copyOf(files: FileMap): FileMap {
  return new Map(
    [...files].map(([path, content]) => [path, typeof content === "string" ? content : content.slice()]),
  );
}

/** `Infinity`, or anything else above what the module can count to, stands for no limit. */
function toLimits(limits: Partial<Limits> = {}): Partial<Limits> {
  const greatest = (name: string): number =>
    ["steps", "typeWork"].includes(name) ? Number.MAX_SAFE_INTEGER : 2 ** 32 - 1;
  const given = Object.entries(limits).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => [name, typeof value === "number" ? Math.min(value, greatest(name)) : value]),
  );
}

/** Checked here, since an error while the module converts them would skip its clean-up. */
function toArguments(given: readonly string[]): string[] {
  const all = [...given];
  if (all.every((argument) => typeof argument === "string")) return all;
  throw new TypeError("Expected args to be strings");
}

/** Bytes that were probably garbled get a warning in the report. */
function submitDecoded(glue: Glue, source: FileContent, submit: (text: string) => Report): Report {
  if (typeof source === "string") return submit(source);
  const bytes = toBytes(source);
  const hint = glue.codePageHint(bytes);
  const report = submit(glue.decode(bytes));
  const cure = "save it as UTF-8";
  if (hint)
    report.diagnostics.unshift({
      severity: "warning",
      code: "encoding",
      message: `the program is read as Windows-1252, but ${hint}\nhint: ${cure}`,
      span: { line: 1, column: 1, endLine: 1, endColumn: 1 },
      details: [{ label: "hint", text: cure, isCode: false }],
    });
  return report;
}

export async function load(): Promise<Engine> {
  const [module, companionModule] = await Promise.all([compile(), compile(COMPANIONS_URL)]);
  let glue = instantiate(module);
  let companions: Glue | undefined;

  function glueFor(calculus: Calculus = "cduce"): Glue {
    if (calculus === "cduce") return glue;
    companions ??= instantiateCompanions(companionModule, () => glue);
    return companions;
  }

  function guarded(calculus: Calculus | undefined, work: (glue: Glue) => unknown): Report {
    try {
      return work(glueFor(calculus ?? undefined)) as Report;
    } catch (error) {
      const diagnostic = diagnoseCrash(error);
      if (!diagnostic) throw error;
      [glue, companions] = [instantiate(module), undefined];
      return { ok: false, results: [], output: "", diagnostics: [diagnostic] };
    }
  }

  const submit =
    (mode: string) =>
    (source: FileContent, options: TraceOptions = {}): Report =>
      guarded(options.calculus, (glue) => {
        const force = mode === "trace" && options.force === true;
        const settings = {
          calculus: options.calculus ?? "cduce",
          limits: toLimits(options.limits ?? {}),
          force,
        };
        return submitDecoded(glue, source, (text) => {
          const program = new glue.Program(
            settings,
            toFileMap(options.files),
            toArguments(options.args ?? []),
          );
          const report = program.submit(text, mode) as Report;
          program.free();
          return report;
        });
      });

  function open<Names>(source: FileContent, options: OpenOptions = {}): Program<Names> {
    const own = instantiate(module);
    const program = new OpenProgram<Names>();
    const listener: Listener = (event, item) => {
      if (event === "output") program.output += item;
    };
    const settings = { limits: toLimits(options.limits ?? {}) };
    const inner = new own.Program(
      settings,
      copyOf(toFileMap(options.files)),
      toArguments(options.args ?? []),
      listener,
    );
    submitDecoded(own, source, (text) => {
      program.start(own, inner, options.imports ?? {}, text);
      return program.report;
    });
    return program;
  }

  const translate =
    (format: "dtd" | "xsd") =>
    (source: FileContent, options: DtdOptions = {}): Report =>
      guarded("cduce", (glue) => {
        // The mark says that the text is UTF-8 now, whatever encoding it declares.
        const bytes =
          typeof source === "string" ? new TextEncoder().encode(`\uFEFF${source}`) : toBytes(source);
        return glue[format](bytes, options.prefix ?? "", toFileMap(options.files));
      });

  return {
    run: submit("run"),
    check: submit("check"),
    trace: submit("trace"),
    open,
    dtd: translate("dtd"),
    xsd: translate("xsd"),
  };
}

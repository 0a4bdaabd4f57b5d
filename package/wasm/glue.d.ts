// What web/src exports. Beside this file, the build writes NAME.wasm and its glue NAME.js for each module.

export type Listener = (event: string, item: unknown) => void;
export type FileMap = Map<string, string | Uint8Array>;

/** The first node is the whole value. Parts are indexes of nodes. */
export type Wire = WireNode[];
export type WireNode =
  | null
  | boolean
  | number
  | string
  | ["bigint", string]
  | ["list", number[]]
  | ["object", [string, number][]]
  | ["callback", Callback]
  | ["function", number]
  | ["other", string];

/** The target is a name to get, or the number of a function to call. */
export type Serve = (target: string | number, parameters: Wire) => Served;
export type Served = ["value", Wire] | ["fault", code: string, message: string, exception: Wire | null];
export type Reply = ["returned" | "thrown", Wire] | ["passed"];

export interface Callback {
  arity: number;
  invoke(parameters: Wire, serve: Serve): Reply;
}

export interface Program {
  addImport(name: string, type: string, value: Wire): void;
  serve: Serve;
  declarations(): Served;
  submit(source: string, mode: string): unknown;
  restoreBuiltIns(): void;
  steppable(): unknown;
  beginTrace(source: string, phrase: Uint32Array): boolean;
  seek(position: number, isBrief: boolean, width: number): unknown;
  positionAfterCall(position: number): number;
  exportTrace(isLatex: boolean): string;
  explainable(): unknown;
  explain(place: Uint32Array): unknown;
  premises(key: number): unknown;
  exportExplanation(place: Uint32Array, isLatex: boolean, isFull: boolean): string;
  exportPictures(place: Uint32Array): string;
  matches(): unknown;
  compiledMatch(place: Uint32Array, sample?: string): unknown;
  hover(place: Uint32Array): unknown;
  names(): unknown;
  free(): void;
}

export interface Glue {
  initSync(options: { module: WebAssembly.Module }): void;
  Program: new (options: object, files: FileMap, args: readonly string[], listener?: Listener) => Program;
  dtd(bytes: Uint8Array, prefix: string, files: FileMap): unknown;
  xsd(bytes: Uint8Array, prefix: string, files: FileMap): unknown;
  decode(bytes: Uint8Array): string;
  codePageHint(bytes: Uint8Array): string | undefined;
  release(number: number): void;
  /** Only in the module of the other calculi. */
  setOracle(verdictOf: (question: string) => boolean | undefined): void;
}

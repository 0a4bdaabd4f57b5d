// Generated from core/report. To refresh: UPDATE=1 cargo test typescript

export type Report = { 
/**
 * Whether no diagnostic is an error.
 */
ok: boolean, 
/**
 * One for each bound name, expression or question, in order.
 */
results: Array<Answer>, 
/**
 * What the program printed.
 */
output: string, diagnostics: Array<Diagnostic>, 
/**
 * The text of each file that the program wrote, unless it went to a disk.
 */
files?: { [key in string]: string }, 
/**
 * The status that the program gave to `exit`.
 */
exitCode?: number, };

/**
 * The result for one name, expression or question.
 */
export type Answer = { span: Span, kind: AnswerKind, name?: string, 
/**
 * For a question, what was asked.
 */
question?: string, type?: string, value?: string, 
/**
 * Present when `value` was cut at the limit on its length.
 */
truncated?: boolean, holds?: boolean, 
/**
 * A value that refutes the question, or that was asked for.
 */
witness?: string, 
/**
 * Prose that goes with the answer.
 */
note?: string, };

export type AnswerKind = "binding" | "function" | "expression" | "verdict" | "question";

export type Diagnostic = { severity: Severity, code: Code, 
/**
 * The whole explanation: a first line that stands alone, then a line for each of the `details`.
 */
message: string, 
/**
 * A value that shows the fault.
 */
witness?: string, span: Span, details: Array<Detail>, };

/**
 * One labelled fact under a diagnostic's first line, such as `expected: Int`.
 */
export type Detail = { label: string, text: string, 
/**
 * Whether `text` is source text rather than prose.
 */
isCode: boolean, };

export type Severity = "error" | "warning";

/**
 * What went wrong, for programs to tell apart.
 */
export type Code = "syntax" | "unbound" | "ill-formed" | "type" | "non-exhaustive" | "exception" | "blame" | "limit" | "unused-branch" | "unused-capture" | "empty-type" | "always-empty" | "may-fail";

/**
 * A stretch of source text. The end is just past its last character.
 */
export type Span = { line: number, column: number, endLine: number, endColumn: number, 
/**
 * The included file that it lies in. Absent for the program itself.
 */
file?: string, };

export type Limits = { 
/**
 * Calls and items visited while one phrase runs.
 */
steps: number, 
/**
 * Elementary operations on types while one phrase is checked.
 */
typeWork: number, 
/**
 * Calls that are waiting for a result.
 */
callDepth: number, 
/**
 * Levels of nesting in the source. Each takes about a kilobyte of the thread's stack.
 */
nesting: number, 
/**
 * Bits in one integer.
 */
integerBits: number, 
/**
 * Bytes in use, where the host can tell.
 */
memory: number, 
/**
 * Bytes in one printed value. A longer one is cut and marked `truncated`.
 */
valueLength: number, };

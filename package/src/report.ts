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
question?: string, type?: string, 
/**
 * A short type that holds all of `type`. Present when that takes more than ten lines.
 */
supertype?: string, value?: string, 
/**
 * Present when `value` was cut at the limit on its length.
 */
truncated?: boolean, holds?: boolean, 
/**
 * A value that refutes the question, or that was asked for.
 */
witness?: string, 
/**
 * With a witness, if the question has type variables: the type for each under which it refutes it.
 */
instance?: { [key in string]: string }, 
/**
 * From `#solve`: for each solution, the type of each unknown that it constrains.
 */
solutions?: Array<{ [key in string]: string }>, 
/**
 * For a function whose type was inferred: the edit that writes it into the source.
 */
annotation?: Fix, 
/**
 * The checks that `Dyn` calls for in the phrase. A `let` that binds several names gives them to the first.
 */
checks?: Array<InsertedCheck>, 
/**
 * Prose that goes with the answer.
 */
note?: string, 
/**
 * From `trace`: each reduction of the phrase.
 */
steps?: Array<Step>, };

export type AnswerKind = "binding" | "function" | "expression" | "verdict" | "question";

/**
 * A place where a dynamic value is checked at run time.
 */
export type InsertedCheck = { span: Span, 
/**
 * What it is checked for.
 */
type: string, };

export type Diagnostic = { severity: Severity, code: Code, 
/**
 * The whole explanation: a first line that stands alone, then a line for each of the `details`.
 */
message: string, 
/**
 * A value that shows the fault.
 */
witness?: string, span: Span, details: Array<Detail>, 
/**
 * Present where the cure is certain.
 */
fix?: Fix, };

/**
 * One labelled fact under a diagnostic's first line, such as `expected: Int`.
 */
export type Detail = { label: string, text: string, 
/**
 * Whether `text` is source text rather than prose.
 */
isCode: boolean, };

/**
 * An edit that mends a diagnostic: `text` takes the place of `span`, which may be empty.
 */
export type Fix = { 
/**
 * What it does, in a few words.
 */
title: string, span: Span, text: string, };

export type Severity = "error" | "warning";

/**
 * What went wrong, for programs to tell apart.
 */
export type Code = "syntax" | "unbound" | "ill-formed" | "type" | "non-exhaustive" | "exception" | "blame" | "limit" | "unused-branch" | "unused-capture" | "empty-type" | "always-empty" | "may-fail" | "internal" | "mixed-comparison" | "unchecked" | "encoding";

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
 * Steps that `trace` reports for one phrase.
 */
traceSteps: number, 
/**
 * Bytes in one printed value. A longer one is cut and marked `truncated`.
 */
valueLength: number, };

/**
 * One reduction, as `trace` reports it.
 */
export type Step = { rule: string, 
/**
 * Why the rule applies, in one line.
 */
reason: string, 
/**
 * The whole term after the step. It reads back as source.
 */
term: string, 
/**
 * Absent if the term has no type.
 */
type?: string, 
/**
 * The part that was rewritten, and what it became.
 */
redex: string, result: string, 
/**
 * Where the redex came from.
 */
span: Span, store?: Array<Cell>, 
/**
 * What the step printed.
 */
output?: string, };

/**
 * One entry of the store.
 */
export type Cell = { name: string, content: string, 
/**
 * A word for what is special about it now, such as "written".
 */
state?: string, };

/**
 * A call that has not yet given its value.
 */
export type Call = { 
/**
 * The outermost call has the depth 1.
 */
depth: number, call: string, 
/**
 * Each as `name = value`.
 */
variables: Array<string>, 
/**
 * What is left of its body, if it waits for another call.
 */
waiting?: string, };

/**
 * What a viewer shows at one position of a trace. Position 0 is the term before any step.
 */
export type Moment = { position: number, 
/**
 * The furthest position computed so far, and whether the trace ends there.
 */
furthest: number, isComplete: boolean, 
/**
 * The step that led here.
 */
rule?: string, reason?: string, span?: Span, 
/**
 * The term before that step, with the redex marked.
 */
before?: Marked, typeBefore?: string, 
/**
 * The term now, with the result marked.
 */
after: Marked, type?: string, store: Array<Cell>, 
/**
 * From the outermost inwards. The middle of a deep stack is left out.
 */
calls: Array<Call>, 
/**
 * All that the trace has printed up to here.
 */
output: string, 
/**
 * Whether something was left out to keep the terms short.
 */
isFolded: boolean, ending?: Ending, };

/**
 * A term's text, cut around the part to highlight.
 */
export type Marked = [string, string, string];

/**
 * How a trace ends.
 */
export type Ending = { 
/**
 * Whether it reached a value.
 */
isNormal: boolean, sentence: string, };

/**
 * A phrase that can be stepped.
 */
export type Steppable = { span: Span, text: string, };

/**
 * All that can be said about one question, error or expression.
 */
export type Explanation = { span: Span, sections: Array<Section>, };

export type Section = { heading: string, 
/**
 * A sentence or two that give the reason. It may be empty. Text between ‘ and ’ is source.
 */
reason: string, tables: Array<Table>, pictures: Array<Picture>, drawings: Array<Drawing>, 
/**
 * As short as they would be on a board.
 */
derivations: Array<Derivation>, 
/**
 * The same rule by rule, if that differs, and what its references to a text are.
 */
full: Array<Derivation>, references: Array<string>, };

export type Derivation = { judgement: string, rule: string, 
/**
 * The step in plain words. Text between ‘ and ’ is source.
 */
sentence: string, 
/**
 * Absent for a line that only states a fact.
 */
holds?: boolean, premises: Array<Derivation>, 
/**
 * Present if the premises are yet to be worked out: the key with which to ask for them.
 */
more?: number, };

/**
 * One kind of value, cut into cells that are each wholly inside or outside two sets.
 */
export type Picture = { title: string, columns: Axis, 
/**
 * Absent for a line.
 */
rows?: Axis, 
/**
 * The two sets, as unions of rectangles.
 */
left: Array<Rectangle>, right: Array<Rectangle>, 
/**
 * What to call the first set, the second, and the cells that are in the first alone.
 */
legend: [string, string, string], 
/**
 * The witness, with its column and row.
 */
witness?: [string, number, number], };

export type Axis = { name: string, labels: Array<string>, };

/**
 * The cells in any of these columns and any of these rows. A line has the one row 0.
 */
export type Rectangle = { columns: Array<number>, rows: Array<number>, };

/**
 * What an editor can show for a place in the source.
 */
export type Hover = { span: Span, 
/**
 * Each type that it has, after the circumstance in which it has it, which may be empty.
 */
types: Array<[string, string]>, definition?: Span, 
/**
 * The labels that may follow it after a dot.
 */
fields: Array<string>, };

/**
 * One `match` of a program, as it is compiled.
 */
export type CompiledMatch = { span: Span, 
/**
 * The static type of what is matched.
 */
input: string, automaton: Automaton, sample: string, 
/**
 * What matching the sample takes, or else what is wrong with the sample.
 */
trial?: Trial, problem?: string, 
/**
 * Absent if the sample is no value, or is very long.
 */
walk?: Walk, };

/**
 * Matching starts at the first node.
 */
export type Automaton = { nodes: Array<AutomatonNode>, 
/**
 * False when it was too large, and only its start is given.
 */
isComplete: boolean, };

export type AutomatonNode = { 
/**
 * What is looked at here or, with no edges, what has been found.
 */
text: string, 
/**
 * The node where the look at a part starts, if that takes more than a glance.
 */
calls?: number, 
/**
 * What may be seen, and the node to go to then.
 */
edges: Array<[string, number]>, 
/**
 * Present if the sample comes here: the positions of the edges that it leaves by.
 */
taken?: Array<number>, };

export type Trial = { 
/**
 * The branch that matches, counted from 1.
 */
branch?: number, 
/**
 * The nodes of the value that the automaton visits, and that backtracking does unless they are too many.
 */
visits: number, naiveVisits?: number, };

/**
 * What the branches make of the sample.
 */
export type Walk = { 
/**
 * Its text, in order.
 */
pieces: Array<SamplePiece>, 
/**
 * Those of the branch that matches.
 */
captures: Array<CaptureRow>, branches: Array<BranchWalk>, };

export type SamplePiece = { text: string, 
/**
 * The positions of the captures that it is part of, the outermost first.
 */
captures: Array<number>, 
/**
 * No branch matches, and the one that gets furthest stops here.
 */
isFault: boolean, };

export type CaptureRow = { name: string, value: string, 
/**
 * The static type of the variable.
 */
type: string, };

export type BranchWalk = { 
/**
 * Counted from 1.
 */
number: number, pattern: string, 
/**
 * Absent if an earlier branch matches.
 */
holds?: boolean, 
/**
 * Why it does not match. Text between ‘ and ’ is source.
 */
remark: string, drawings: Array<Drawing>, };

export type Table = { title: string, columns: Array<string>, rows: Array<TableRow>, };

export type TableRow = { 
/**
 * Text between ‘ and ’ is source.
 */
cells: Array<string>, 
/**
 * Absent for a row that is not judged.
 */
holds?: boolean, };

/**
 * Lengths are in pixels, from the top left, for text in a fixed-width font of 12.
 */
export type Drawing = { title: string, 
/**
 * What it shows, in words. Text between ‘ and ’ is source.
 */
caption: string, width: number, height: number, strokes: Array<Stroke>, };

export type Stroke = { "form": "line", points: Array<[number, number]>, tone: Tone, } | { "form": "box", x: number, y: number, width: number, height: number, text: string, tone: Tone, } | { "form": "frame", x: number, y: number, width: number, height: number, tone: Tone, } | { "form": "label", x: number, y: number, text: string, tone: Tone, };

export type Tone = "plain" | "lit" | "fault";

// The answers and diagnostics of the program, in the order of its text.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Answer, Diagnostic, Span } from "../../../package/src/report.js";
import { download } from "../browser/transfer.js";
import { applyFix, reveal } from "../editor/editor.js";
import { download as engineDownload } from "../engine/modules.js";
import { EXAMPLES } from "../examples.js";
import { isEmbedded } from "../state/appearance.js";
import { type Outcome, outcome, runAgain } from "../state/results.js";
import { stepThrough } from "../state/trace.js";
import { explainAt } from "../state/view.js";
import { isAuthoring } from "../state/workspace.js";
import { verdictWords } from "../verdicts.js";
import { Code, Prose } from "./Code.js";

const PAGE_SIZE = 200;

function Place({ span }: { span: Span }): JSX.Element {
  if (span.file !== undefined) return <span class="place file">{`${span.file}:${span.line}`}</span>;
  return (
    <button type="button" class="place" aria-label={`Go to line ${span.line}`} onClick={() => reveal(span)}>
      {span.line}
    </button>
  );
}

type Substitution = NonNullable<Answer["instance"]>;

function Bindings({ substitution }: { substitution: Substitution }): JSX.Element {
  return (
    <>
      {Object.entries(substitution).map(([variable, type]) => (
        <div key={variable}>
          <Code text={`${variable} := ${type}`} />
        </div>
      ))}
    </>
  );
}

function Solutions({ solutions }: { solutions: Substitution[] }): JSX.Element {
  return (
    <ol class="solutions">
      {solutions.map((solution, index) => (
        <li key={index}>
          {Object.keys(solution).length > 0 ? <Bindings substitution={solution} /> : "It holds as it is."}
        </li>
      ))}
    </ol>
  );
}

function Verdict({ answer }: { answer: Answer }): JSX.Element {
  const { holds, witness, instance, solutions, note, question } = answer;
  const tone = holds === undefined ? "" : holds ? "yes" : "no";
  const word = verdictWords(answer);
  return (
    <>
      <p>
        <strong class={`verdict ${tone}`}>{word}</strong>{" "}
        {question && (isAuthoring.value ? question : <Code text={question} />)}
      </p>
      {solutions && solutions.length > 0 && <Solutions solutions={solutions} />}
      {instance && (
        <div class="aside instance">
          with{" "}
          <div>
            <Bindings substitution={instance} />
          </div>
        </div>
      )}
      {(witness ?? note) && (
        <p class="aside note">
          {witness && <Code text={witness} />} <Prose text={note ?? ""} />
        </p>
      )}
    </>
  );
}

/** `source` is the text that the edit is about. */
function FixButton({ fix, source }: { fix: Diagnostic["fix"]; source: string }): JSX.Element | null {
  if (!fix || fix.span.file !== undefined || isAuthoring.value) return null;
  return (
    <button type="button" class="fix" onClick={() => applyFix(fix, source)}>
      <Prose text={fix.title} />
    </button>
  );
}

/** There may be one under each of many functions, so it is quieter than the button for an error. */
function Annotate({ answer, source }: { answer: Answer; source: string }): JSX.Element | null {
  const { annotation, name } = answer;
  if (!annotation || annotation.span.file !== undefined || isAuthoring.value) return null;
  return (
    <p class="aside">
      Inferred.{" "}
      <button
        type="button"
        class="link"
        aria-label={`${annotation.title}: ${name ?? "function"}`}
        onClick={() => applyFix(annotation, source)}
      >
        {annotation.title}
      </button>
    </p>
  );
}

const MOST_CHECKS_NAMED = 3;

/** The editor underlines them too, but a phone may not show it beside the results. */
function Checks({ checks }: { checks: NonNullable<Answer["checks"]> }): JSX.Element {
  const types = [...new Set(checks.map(({ type }) => type))];
  const named = types.slice(0, MOST_CHECKS_NAMED).map((type) => `‘${type}’`);
  const count = checks.length === 1 ? "1 check" : `${checks.length} checks`;
  const more = types.length > named.length ? " and others" : "";
  return (
    <p class="aside">
      <span class="inserted-check">{count}</span>{" "}
      <Prose text={`at run time, for ${named.join(", ")}${more}.`} />
    </p>
  );
}

function Typed({ answer, isWaiting }: { answer: Answer; isWaiting: boolean }): JSX.Element {
  const { kind, name, supertype, value, note, question } = answer;
  const [isExact, setExact] = useState(false);
  const isShortened = supertype !== undefined && !isExact;
  const type = isShortened ? supertype : answer.type;
  const colon = isShortened ? "<:" : ":";
  const hasValue = value !== undefined && kind !== "function";
  return (
    <>
      {question && (
        <p class="aside">
          <Code text={question} />
        </p>
      )}
      <p class="typed">
        {type !== undefined && (
          <span>
            {name && <code class="name">{name}</code>}
            {(name || kind !== "question") && <code class="sign">{`${name ? "" : "-"} ${colon} `}</code>}
            <Code text={type} />
          </span>
        )}
        {type === undefined && name && <code class="name">{name}</code>}
        {(type ?? name) && <code> </code>}
        {hasValue && (
          <span>
            {(type ?? name) && <code class="sign">= </code>}
            <Code text={value} />
          </span>
        )}
        {isWaiting && kind !== "function" && kind !== "question" && <span class="aside">not run yet</span>}
      </p>
      {supertype !== undefined && (
        <p class="aside">
          {isShortened && "This is a supertype; the exact type is long. "}
          <button type="button" class="link" aria-expanded={isExact} onClick={() => setExact(!isExact)}>
            {isExact ? "Show a short supertype" : "Show the exact type"}
          </button>
        </p>
      )}
      {answer.checks && <Checks checks={answer.checks} />}
      {answer.truncated && <p class="aside">The value is longer than can be shown.</p>}
      {note && (
        <p class="aside">
          <Code text={note} isPlain />
        </p>
      )}
    </>
  );
}

/** `source` is the text that the diagnostic is about. */
function Complaint({ diagnostic, source }: { diagnostic: Diagnostic; source: string }): JSX.Element {
  const { severity, code, message, details, fix } = diagnostic;
  return (
    <>
      <p>
        <strong class="severity">
          {severity === "error" ? "✗" : "⚠"}{" "}
          {code === "limit" ? "limit" : severity === "error" ? `${code} error` : "warning"}
        </strong>{" "}
        <Prose text={message.split("\n", 1)[0] ?? ""} />
      </p>
      {details.length > 0 && (
        <dl>
          {details.map(({ label, text, isCode }) => (
            <div key={label + text}>
              <dt>{label}</dt>
              <dd>{isCode ? <Code text={text} /> : <Prose text={text} />}</dd>
            </div>
          ))}
        </dl>
      )}
      <FixButton fix={fix} source={source} />
    </>
  );
}

function Written({ name, text }: { name: string; text: string }): JSX.Element {
  return (
    <div class="output">
      <h2>
        Wrote <code>{name}</code>
        <button
          type="button"
          class="link"
          aria-label={`Download ${name}`}
          onClick={() => download(name, text)}
        >
          Download
        </button>
      </h2>
      <Code text={text} isPlain />
    </div>
  );
}

function Status({ current }: { current: Outcome }): JSX.Element | null {
  if (current.status === "done") return null;
  if (current.status === "running") {
    const seconds = Math.floor((performance.now() - current.startedAt) / 1000);
    const line = current.results[current.finished]?.span.line;
    return (
      <p class="status">
        <progress aria-label="Running" /> Running{line ? ` line ${line}` : ""}…{" "}
        {seconds > 0 && `${seconds} s`}
      </p>
    );
  }
  const cause = current.failure ? ` (${current.failure})` : "";
  return (
    <p class="status" role="status">
      {current.status === "stopped"
        ? "Stopped."
        : `The engine failed and was restarted; your program is safe.${cause}`}{" "}
      <button type="button" onClick={runAgain}>
        Run again
      </button>
    </p>
  );
}

type Entry = { readonly span: Span } & (
  | { readonly answer: Answer; readonly index: number }
  | { readonly diagnostic: Diagnostic }
);

/** Leads from a result to its explanation, or to its steps. */
function Shortcut({ entry }: { entry: Entry }): JSX.Element | null {
  const { span } = entry;
  const kind = "answer" in entry ? entry.answer.kind : entry.diagnostic.code;
  const isExplained = ["verdict", "type", "non-exhaustive", "function"].includes(kind);
  if (
    span.file !== undefined ||
    isAuthoring.value ||
    !(isExplained || kind === "expression" || kind === "binding")
  )
    return null;
  const follow = (): void => (isExplained ? explainAt(span) : stepThrough(span));
  const label = isExplained ? "why" : "trace";
  return (
    <button type="button" class="link shortcut" aria-label={`${label}, line ${span.line}`} onClick={follow}>
      {label}
    </button>
  );
}

/** What comes from included files goes first, since the program builds on it. */
function inOrder({ results, diagnostics }: Outcome): Entry[] {
  const entries: Entry[] = [
    ...diagnostics.map((diagnostic) => ({ span: diagnostic.span, diagnostic })),
    ...results.map((answer, index) => ({ span: answer.span, answer, index })),
  ];
  const rank = ({ span }: Entry): number => (span.file === undefined ? span.endLine : 0);
  return entries.sort((left, right) => rank(left) - rank(right));
}

export function Results(): JSX.Element {
  const [count, setCount] = useState(PAGE_SIZE);
  const current = outcome.value;
  const isWaiting = !current || (current.status === "running" && current.results.length === 0);
  if (isWaiting && engineDownload.value) return <div />;
  if (!current) return <p class="empty">Starting the engine…</p>;
  const entries = inOrder(current);
  return (
    <>
      <Status current={current} />
      {entries.length === 0 && current.status === "done" && (
        <p class="empty">Write an expression or ask a question. The Syntax tab lists their forms.</p>
      )}
      <ol class="results">
        {entries.slice(0, count).map((entry, position) => (
          <li key={position} class={"answer" in entry ? "" : entry.diagnostic.severity}>
            <Place span={entry.span} />
            <div class="entry">
              {"diagnostic" in entry ? (
                <Complaint diagnostic={entry.diagnostic} source={current.job.source} />
              ) : entry.answer.kind === "verdict" ? (
                <Verdict answer={entry.answer} />
              ) : (
                <>
                  <Typed answer={entry.answer} isWaiting={entry.index >= current.finished} />
                  <Annotate answer={entry.answer} source={current.job.source} />
                </>
              )}
            </div>
            <Shortcut entry={entry} />
          </li>
        ))}
      </ol>
      {current.job.source === EXAMPLES[0]?.job.source && !isEmbedded && (
        <p class="empty">
          New to all this? <a href="#lesson=">Take the course</a>, which starts from nothing.
        </p>
      )}
      {entries.length > count && (
        <button type="button" class="more" onClick={() => setCount(count * 4)}>
          Show more of the {entries.length.toLocaleString("en")} results
        </button>
      )}
      {Object.entries(current.files ?? {}).map(([name, text]) => (
        <Written key={name} name={name} text={text ?? ""} />
      ))}
      {current.output && (
        <div class="output">
          <h2>Output</h2>
          <Code text={current.output} isPlain />
        </div>
      )}
    </>
  );
}

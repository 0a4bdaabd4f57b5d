// Says why the module stopped in the middle of a call.
//
// Invariant: only what shows a lack of memory or of stack is a `limit`. Any other crash is `internal`.

import type { Diagnostic } from "./report.js";

const REQUEST_FOR_REPORT =
  "this is a fault in Setwise, not in your program; please report it, with the program";

type Cause = "memory" | "stack" | "fault";

/** JavaScript engines tell these apart only by their wording, which differs from one to the next. */
function causeOf(error: Error): Cause | undefined {
  const says = (pattern: RegExp): boolean => pattern.test(error.message);
  // The module throws this for a panic. A list that outgrows the 32 bits of addresses panics too.
  if (error.name === "Panic") return says(/capacity overflow$/) ? "memory" : "fault";
  if (error instanceof WebAssembly.RuntimeError) {
    // Panics never get as far as aborting, so what does is an allocation that was refused.
    if (says(/unreachable/i)) return "memory";
    // Part of the stack lies at the start of the memory and grows downwards. Safe Rust has no other way out.
    return says(/memory access|^index out of bounds/i) ? "stack" : "fault";
  }
  // The second is Firefox's.
  if (error instanceof RangeError || error.name === "InternalError") {
    if (says(/stack|recursion/i)) return "stack";
    return says(/memory|allocation|invalid (string|array) length/i) ? "memory" : "fault";
  }
  return undefined;
}

function diagnostic(code: Diagnostic["code"], headline: string, label: string, text: string): Diagnostic {
  return {
    severity: "error",
    code,
    message: `${headline.replaceAll("\n", " ")}\n${label}: ${text}`,
    span: { line: 1, column: 1, endLine: 1, endColumn: 1 },
    details: [{ label, text, isCode: false }],
  };
}

/** Gives nothing if the error is no crash. After one, the instance must be replaced. */
export function diagnoseCrash(error: unknown): Diagnostic | undefined {
  if (!(error instanceof Error)) return undefined;
  switch (causeOf(error)) {
    case "memory":
      return diagnostic("limit", "the engine ran out of memory, and was restarted", "limit", "memory");
    case "stack":
      return diagnostic("limit", "the engine ran out of stack, and was restarted", "limit", "nesting");
    case "fault":
      return diagnostic("internal", `internal error: ${error.message}`, "hint", REQUEST_FOR_REPORT);
    case undefined:
      return undefined;
  }
}

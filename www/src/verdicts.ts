// The few words that stand for a verdict, in the results and beside the text.

import type { Answer } from "../../package/src/report.js";

export function verdictWords({ holds, solutions }: Answer): string {
  if (holds === undefined) return "? unknown";
  if (solutions === undefined) return holds ? "✓ yes" : "✗ no";
  if (solutions.length === 0) return "✗ no solution";
  return solutions.length === 1 ? "✓ 1 solution" : `✓ ${solutions.length} solutions`;
}

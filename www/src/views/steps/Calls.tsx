// The calls under way, from the outermost to the one that is running.

import { Fragment, type JSX } from "preact";
import type { Call } from "../../../../package/src/report.js";
import { Code } from "../Code.js";

export function Calls({ calls }: { calls: readonly Call[] }): JSX.Element {
  return (
    <div class="output">
      <h2>Calls</h2>
      <ol class="calls" aria-label="Calls">
        {calls.map(({ depth, call, variables, waiting }, index) => {
          const skipped = depth - (calls[index - 1]?.depth ?? 0) - 1;
          return (
            <Fragment key={depth}>
              {skipped > 0 && <li class="aside">… {skipped.toLocaleString("en")} more</li>}
              <li class={waiting === undefined ? "running" : ""}>
                <Code text={call} />
                {variables.length > 0 && (
                  <span>
                    <span class="aside">with</span> <Code text={variables.join(", ")} />
                  </span>
                )}
                <span>
                  <span class="aside">{waiting === undefined ? "is running" : "waits in"}</span>{" "}
                  {waiting && <Code text={waiting} />}
                </span>
              </li>
            </Fragment>
          );
        })}
      </ol>
    </div>
  );
}

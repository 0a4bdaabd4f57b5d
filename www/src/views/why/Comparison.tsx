// The two sides of a subtyping as a table: field by field, case by case, or down a path.

import type { JSX } from "preact";
import type { Table } from "../../../../package/src/report.js";
import { Prose } from "../Code.js";

export function Comparison({ table: { title, columns, rows } }: { table: Table }): JSX.Element {
  const isJudged = rows.some(({ holds }) => holds !== undefined);
  return (
    <figure>
      <figcaption>{title}</figcaption>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div class="drawing" tabIndex={0}>
        <table class="comparison" aria-label={title}>
          <thead>
            <tr>
              {columns.map((name, index) =>
                name ? (
                  <th key={index} scope="col">
                    {name}
                  </th>
                ) : (
                  <td key={index} />
                ),
              )}
              {isJudged && <td />}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ cells, holds }, index) => (
              <tr key={index} class={holds === false ? "fails" : ""}>
                {cells.map((cell, column) => (
                  <td key={column}>
                    <Prose text={cell} />
                  </td>
                ))}
                {isJudged && (
                  <td>
                    {holds !== undefined && (
                      <span class={holds ? "verdict yes" : "verdict no"}>{holds ? "✓" : "✗"}</span>
                    )}
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </figure>
  );
}

// The sample with its captures marked, and what each branch makes of it.

import type { JSX } from "preact";
import type { BranchWalk, SamplePiece, Walk } from "../../../../package/src/report.js";
import { Code, Prose } from "../Code.js";
import { Strokes } from "../figures/Strokes.js";

const COLOURS = 5;

const look = (capture: number): string => `capture capture-${capture % COLOURS}`;

export function Sample({ walk: { pieces, captures } }: { walk: Walk }): JSX.Element {
  const marked = ({ text, captures: own, isFault }: SamplePiece): JSX.Element =>
    own.reduceRight(
      (inner, capture) => (
        <mark class={look(capture)} title={captures[capture]?.name}>
          {inner}
        </mark>
      ),
      isFault ? (
        <mark class="fault" title="Matching stops here">
          {text}
        </mark>
      ) : (
        <span>{text}</span>
      ),
    );
  return (
    <>
      <p class="sample">
        <code>{pieces.map(marked)}</code>
      </p>
      {captures.length > 0 && (
        <table class="comparison" aria-label="Captures">
          <thead>
            <tr>
              <th scope="col">variable</th>
              <th scope="col">value</th>
              <th scope="col">type</th>
            </tr>
          </thead>
          <tbody>
            {captures.map(({ name, value, type }, index) => (
              <tr key={name}>
                <th scope="row">
                  <code>
                    <mark class={look(index)}>{name}</mark>
                  </code>
                </th>
                <td>
                  <Code text={value} />
                </td>
                <td>
                  <Code text={type} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

export function Branches({ branches }: { branches: readonly BranchWalk[] }): JSX.Element {
  return (
    <ul class="tree branches" aria-label="Branches">
      {branches.map(({ number, pattern, holds, remark, drawings }) => (
        <li key={number}>
          <p class={holds === undefined ? "node untried" : "node"}>
            <span class={holds === undefined ? "verdict" : holds ? "verdict yes" : "verdict no"}>
              {holds === undefined ? "·" : holds ? "✓" : "✗"}
            </span>
            <span class="judgement">
              <Code text={pattern} />{" "}
              <span class="rule">
                branch {number}
                {holds === undefined && ", not tried"}
              </span>
            </span>
          </p>
          {remark && (
            <p class="sentence aside">
              <Prose text={remark} />
            </p>
          )}
          {drawings.map((drawing, index) => (
            <Strokes
              key={index}
              drawing={drawings.length > 1 ? drawing : { ...drawing, caption: "" }}
              isBare
            />
          ))}
        </li>
      ))}
    </ul>
  );
}

// A derivation as an outline, conclusion first. Premises are worked out when a node is opened.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Derivation } from "../../../../package/src/report.js";
import { inspect } from "../../state/inspection.js";
import { Code, Prose } from "../Code.js";

function Node({ node }: { node: Derivation }): JSX.Element {
  const { judgement, rule, sentence, holds, more } = node;
  const [fetched, setFetched] = useState<readonly Derivation[]>();
  const [isOpen, setOpen] = useState(node.premises.length > 0);
  const premises = fetched ?? node.premises;
  const toggle = async (): Promise<void> => {
    if (more !== undefined && !fetched) setFetched(await inspect("premises", more));
    setOpen(!isOpen);
  };
  const line = (
    <>
      {holds !== undefined && <span class={holds ? "verdict yes" : "verdict no"}>{holds ? "✓" : "✗"}</span>}
      <span class="judgement">
        <Code text={judgement} /> {rule && <span class="rule">{rule}</span>}
      </span>
    </>
  );
  return (
    <li>
      {more !== undefined || premises.length > 0 ? (
        <button type="button" class="node" aria-expanded={isOpen} onClick={toggle}>
          {line}
        </button>
      ) : (
        <p class="node">{line}</p>
      )}
      {sentence && (
        <p class="sentence aside">
          <Prose text={sentence} />
        </p>
      )}
      {isOpen && <Tree nodes={premises} />}
    </li>
  );
}

export function Tree({ nodes }: { nodes: readonly Derivation[] }): JSX.Element {
  return (
    <ul class="tree">
      {nodes.map((node, index) => (
        <Node key={index} node={node} />
      ))}
    </ul>
  );
}

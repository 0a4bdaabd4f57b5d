// JavaScript values as flat lists of nodes, and back. `web/src/embedding.rs` reads and writes the same.
//
// Invariant: nothing here recurses, so data may be of any depth. An object that occurs twice is one node.

import type { Callback, Wire, WireNode } from "../wasm/glue.js";

export type AnyFunction = (...parameters: unknown[]) => unknown;

const LONE_SURROGATE = /\p{Surrogate}/u;

/** Dates, maps, promises and the like keep their content elsewhere than in their fields. */
function exoticName(value: object): string | undefined {
  const name = Object.prototype.toString.call(value).slice("[object ".length, -1);
  return name === "Object" ? undefined : name;
}

export function toWire(whole: unknown, wrap: (callee: AnyFunction) => Callback): Wire {
  const values: unknown[] = [whole];
  const indexes = new Map<unknown, number>([[whole, 0]]);

  function indexOf(part: unknown): number {
    const isObject = typeof part === "object" && part !== null;
    const known = isObject ? indexes.get(part) : undefined;
    if (known !== undefined) return known;
    if (isObject) indexes.set(part, values.length);
    return values.push(part) - 1;
  }

  function objectNode(value: object): WireNode {
    const isNumeric = ArrayBuffer.isView(value) && !(value instanceof DataView);
    if (Array.isArray(value) || isNumeric) return ["list", Array.from(value as unknown[], indexOf)];
    const exotic = exoticName(value);
    if (exotic) return ["other", `an object of the class ${exotic}`];
    const present = Object.entries(value).filter(([, part]) => part !== undefined);
    return ["object", present.map(([label, part]): [string, number] => [label, indexOf(part)])];
  }

  function nodeOf(value: unknown): WireNode {
    switch (typeof value) {
      case "undefined":
        return null;
      case "boolean":
      case "number":
        return value;
      case "string":
        return LONE_SURROGATE.test(value) ? ["other", "a string with half of a surrogate pair"] : value;
      case "bigint":
        return ["bigint", value.toString()];
      case "symbol":
        return ["other", "a symbol"];
      case "function":
        return ["callback", wrap(value as AnyFunction)];
      case "object":
        return value === null ? null : objectNode(value);
    }
  }

  const wire: Wire = [];
  while (wire.length < values.length) wire.push(nodeOf(values[wire.length]));
  return wire;
}

/** A part always comes after what holds it, so the nodes are built from the last to the first. */
export function fromWire(wire: Wire, wrap: (number: number) => AnyFunction): unknown {
  const values: unknown[] = new Array(wire.length);

  function valueFor(node: WireNode): unknown {
    if (!Array.isArray(node)) return node;
    switch (node[0]) {
      case "bigint":
        return BigInt(node[1]);
      case "list":
        return node[1].map((index) => values[index]);
      case "object":
        return Object.fromEntries(node[1].map(([label, index]) => [label, values[index]]));
      case "function":
        return wrap(node[1]);
      case "callback":
      case "other":
        throw new Error("The engine gave a node that only JavaScript makes");
    }
  }

  for (let index = wire.length - 1; index >= 0; index--) values[index] = valueFor(wire[index] as WireNode);
  return values[0];
}

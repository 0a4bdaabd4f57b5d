// Ordinary programs that change one value under many conditions, so that its type could double each time.

import assert from "node:assert/strict";
import { load } from "setwise";
import { table, timed } from "./measure.js";

const engine = await load();

/** The template for each number below `count`, with that number in the place of `#`. */
const each = (template, count) =>
  Array.from({ length: count }, (_, index) => template.replaceAll("#", index)).join(" ");
const chain = (parameters, result, start, step, count) =>
  `let f (${parameters}) : ${result} = let v = ${start} in ${each(`let v = ${step} in\n`, count)} v`;
const options = (n) => `o : { ${each("f#=Bool", n)} }`;
const optional = (n) => each("a#=?Int", n);
const SETTING = `match m with { k#=s & String .. } -> v + { paths=[ s !(v.paths) ] }
  | { k#=Int .. } -> v + { a#=0 } | _ -> v`;

const FAMILIES = {
  update: (n) =>
    `type C = { ${each("a#=Int", n)} } ${chain("c : C", "C", "c", "if v.a# << 0 then v + { a#=0 } else v", n)}`,
  put: (n) =>
    chain(options(n), `{ id=Int ${optional(n)} }`, "{ id=1 }", "if o.f# then v + { a#=1 } else v", n),
  spread: (n) =>
    `let f (${options(n)}) : { id=Int ${optional(n)} } = { id=1 } ${each("+ (if o.f# then { a#=1 } else {})", n)}`,
  settings: (n) =>
    `type N = { paths=[ String* ] ${optional(n)} } ${chain("start : N, m : { .. }", "N", "start", SETTING, n)}`,
  append: (n) => chain("s : String, b : Bool", "String", "s", 'if b then v @ " --flag#" else v', n),
  command: (n) => chain(options(n), "String", '"run"', 'if o.f# then v @ " --flag#" else v', n),
  children: (n) =>
    chain(options(n), `[ ${each("<t#>String?", n)} ]`, "[]", 'if o.f# then v @ [ <t#>"x" ] else v', n),
};

function timeToCheck(source) {
  assert.deepEqual(engine.check(source).diagnostics, []);
  return timed(() => engine.check(source)).time;
}

const rows = Object.entries(FAMILIES).map(([family, program]) => ({
  family,
  "size 60": timeToCheck(program(60)),
  "size 120": timeToCheck(program(120)),
}));
const children = `[ (Empty ${each("| <t#>String", 11)})* ]`;
const anyOrder = `_ ${each("& [ _* <t#>s# _* ]", 11)} -> [ ${each("s#", 11)} ] | _ -> []`;
table("Checking conditional changes", rows);
table("Checking a pattern", [
  {
    pattern: "11 children in any order",
    time: timeToCheck(`let f (${children} -> [ String* ]) ${anyOrder}`),
  },
]);

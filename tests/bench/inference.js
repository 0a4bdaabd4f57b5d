// Inferring functions like those in the tests of MLsem (github.com/E-Sh4rk/MLsem, at 6cd8d24). Each `wanted` is the type
// in its `types.ref`, in the syntax of Setwise. Ours is at least as precise if the function can be given that type.

import assert from "node:assert/strict";
import { load } from "setwise";
import { table, timed } from "./measure.js";

const PRELUDE = `
type Falsy = \`false | 0 | []
type Expr = (\`const, Int) | (\`add, Expr, Expr) | (\`uminus, Expr)
let not_ (\`true -> \`false ; Any \\ \`true -> \`true) \`true -> \`false | _ -> \`true
let and_ ((\`true, \`true) -> \`true ; Pair \\ (\`true, \`true) -> \`false) (\`true, \`true) -> \`true | _ -> \`false
let is_int (Int -> \`true ; Any \\ Int -> \`false) Int -> \`true | _ -> \`false
let is_string (String -> \`true ; Any \\ String -> \`false) String -> \`true | _ -> \`false;;
`;

const FUNCTIONS = [
  { like: "test1_patterns", text: "(a, _) = a", wanted: "('a, Any) -> 'a" },
  {
    like: "is_int",
    text: "x = if x is Int then `true else `false",
    wanted: "(Int -> `true) & (~Int -> `false)",
  },
  { like: "implicit1", text: "x = if x is Int then x + 1 else 0", wanted: "(Int -> Int) & (~Int -> 0)" },
  {
    like: "implicit2",
    text: "x = if x is Int then x + 1 else count (x : String)",
    wanted: "Int | String -> Int",
  },
  { like: "impossible_branch", text: "x = if x is Int then x + 1 else 42 3", wanted: "Int -> Int" },
  {
    like: "implicit13",
    text: "x y = if and_ (is_int x, is_string y) then 1 else if is_int x then 2 else 3",
    wanted: "(Int -> (String -> 1) & (~String -> 2)) & (~Int -> Any -> 3)",
  },
  {
    like: "or_",
    text: "(x, y) = not_ (and_ (not_ x, not_ y))",
    wanted: "((~`true, ~`true) -> `false) & ((Any, `true) | (`true, Any) -> `true)",
  },
  {
    like: "land",
    text: "x y = and_ (x, y)",
    wanted: "(`true -> `true -> `true) & (Any -> ~`true -> `false) & (~`true -> Any -> `false)",
  },
  { like: "not_js", text: "x = if x is Falsy then 1 else 0", wanted: "(Falsy -> 1) & (~Falsy -> 0)" },
  {
    like: "and_js",
    text: "x y = if x is Falsy then x else y",
    wanted: "('a & Falsy -> Any -> 'a & Falsy) & ('a \\ Falsy -> 'b -> 'b)",
  },
  {
    like: "get_id",
    text: 'r = match r with { kind="book" title=t .. } -> t | { kind="author" name=n .. } -> n',
    wanted: `({ kind="book" title='a .. } -> 'a) & ({ kind="author" name='b .. } -> 'b)`,
  },
  {
    like: "fixpoint",
    text: "g = let again = fun x -> g (fun v -> x x v) in again again",
    wanted: "(('b -> 'c) -> 'a & ('b -> 'c)) -> 'a",
  },
  {
    like: "fact_stub",
    text: "again n = if n is 0 then 1 else again (n - 1) * n",
    wanted: "(Int -> Int) -> Int -> Int",
  },
  { like: "fact", text: "(n : Int) = if n is 0 then 1 else n * f (n - 1)", wanted: "Int -> Int" },
  { like: "length", text: "l = match l with [] -> 0 | (_, r) -> f r + 1", wanted: "[ Any* ] -> Int" },
  { like: "rev", text: "l = match l with [] -> [] | (x, r) -> f r @ [ x ]", wanted: "[ 'a* ] -> [ 'a* ]" },
  {
    like: "flatten",
    text: "l = match l with [] -> [] | (x, r) -> x @ f r",
    wanted: "([ [ 'a* ]* ] -> [ 'a* ]) & ([ []* ] -> [])",
  },
  {
    like: "fold_right",
    text: "g l a = match l with [] -> a | (x, r) -> g x (f g r a)",
    wanted: "('b -> 'a -> 'a) -> [ 'b* ] -> 'a -> 'a",
  },
  {
    like: "fold_left",
    text: "g a l = match l with [] -> a | (x, r) -> f g (g a x) r",
    wanted: "(('a -> 'b -> 'a) -> 'a -> [ 'b* ] -> 'a) & (('a -> 'b -> Empty) -> 'a -> [ ('b Any*)? ] -> 'a)",
  },
  {
    like: "map_noannot",
    text: "g l = match l with [] -> [] | (x, r) -> (g x, f g r)",
    wanted: "(('a -> 'b) -> ([ 'a+ ] -> [ 'b+ ]) & ([ 'a ] -> [ 'b ]) & ([] -> [])) & (Any -> [] -> [])",
  },
  {
    like: "filter_noannot",
    text: "p l = match l with [] -> [] | (x, r) -> let kept = f p r in if p x is `true then (x, kept) else kept",
    wanted: `(('a -> Any) -> ([ 'a+ ] -> [ 'a* ]) & ([ 'a ] -> [ 'a? ]) & ([] -> [])) & (Any -> [] -> [])
      & (('a -> \`true) -> ([ 'a+ ] -> [ 'a+ ]) & ([] -> [])) & (('a -> ~\`true) -> [ 'a* ] -> [])`,
  },
  {
    like: "eval",
    text: "(e : Expr) = match e with (`add, a, b) -> f a + f b | (`uminus, a) -> 0 - f a | (`const, n) -> n",
    wanted: "Expr -> Int",
  },
];

const rows = [];
for (const { like, text, wanted } of FUNCTIONS) {
  const engine = await load();
  const source = `${PRELUDE}let f ${text};;\n`;
  const start = performance.now();
  assert.ok(engine.check(source).ok, like);
  const first = performance.now() - start;
  const { time } = timed(() => engine.check(source));
  const isPrecise = engine.check(`${source}let wanted : ${wanted} = f`).ok;
  rows.push({ like, "first call": first, "later calls": time, "as precise": isPrecise ? "yes" : "no" });
}
table("Inference", rows);

//! The edit that a diagnostic offers gives the program that was meant.

use crate::run;
use setwise_engine::Fix;

pub(crate) fn applied(source: &str, fix: &Fix) -> String {
    let offset = |line: u32, column: u32| {
        let start: usize = source
            .split_inclusive('\n')
            .take(line as usize - 1)
            .map(str::len)
            .sum();
        start
            + source[start..]
                .chars()
                .take(column as usize - 1)
                .map(char::len_utf8)
                .sum::<usize>()
    };
    let start = offset(fix.span.line, fix.span.column);
    let end = offset(fix.span.end_line, fix.span.end_column);
    format!("{}{}{}", &source[..start], fix.text, &source[end..])
}

/// Each wrong program, and what the fix of its first diagnostic makes of it.
const SLIPS: &[(&str, &str)] = &[
    ("\"é😀\" > \"a\"", "\"é😀\" >> \"a\""),
    ("1 < 2", "1 << 2"),
    ("1 == 2", "1 = 2"),
    ("1 === 2", "1 = 2"),
    ("not true", "not `true"),
    ("let total = 1;;\ntotl + 1", "let total = 1;;\ntotal + 1"),
    ("let x : Strng = \"\"", "let x : String = \"\""),
    ("let x = 5\nx + 1", "let x = 5;;\nx + 1"),
    ("let x = 5\n(1, 2)", "let x = 5;;\n(1, 2)"),
    ("let x = 5;\nlet y = x", "let x = 5;;\nlet y = x"),
    ("let x = 5; let y = x", "let x = 5;; let y = x"),
    ("let x = 5;\nx + 1", "let x = 5;;\nx + 1"),
    ("let x = 5;\n2 + 1", "let x = 5;;\n2 + 1"),
    ("type T = Int;\nlet x = 1", "type T = Int;;\nlet x = 1"),
    ("let x = 5;", "let x = 5;;"),
    ("type Die = 1..6", "type Die = 1--6"),
    ("type T = { a='a'..'z' .. }", "type T = { a='a'--'z' .. }"),
    ("type P = { age?=Int }", "type P = { age=?Int }"),
    ("type P = { age?: Int }", "type P = { age=? Int }"),
    ("type L = Int[]", "type L = [ Int* ]"),
    (
        "let f (l : Int[]) : Int = 0",
        "let f (l : [ Int* ]) : Int = 0",
    ),
    ("const x = 1", "let x = 1"),
    ("match 1 with _ => 0", "match 1 with _ -> 0"),
    ("6/2", "6 div 2"),
    ("6. / 2.0", "6. div 2.0"),
    ("let n = 2 in 6 / n", "let n = 2 in 6 div n"),
    ("let n = 3 in 6 / (n - 1)", "let n = 3 in 6 div (n - 1)"),
    ("let n = 3 in n-1", "let n = 3 in n - 1"),
    (
        "let f (x : Float) : Bool = x >> 0",
        "let f (x : Float) : Bool = x >> 0.",
    ),
    ("<a>string_of 1", "<a>(string_of 1)"),
    (
        "type C = `red;; let c : C = red",
        "type C = `red;; let c : C = `red",
    ),
    ("match `red with red -> 1", "match `red with `red -> 1"),
    (
        "let f (c : `a | `b | `c) : Int = match c with\n  | `a -> 1",
        "let f (c : `a | `b | `c) : Int = match c with\n  | `a -> 1\n  | `b | `c -> raise \"to do\"",
    ),
    (
        "let f (Bool -> Int) `true -> 1",
        "let f (Bool -> Int) `true -> 1 | `false -> raise \"to do\"",
    ),
    (
        "let f (a : Int) : Int = match a with\n| 0 -> match a with 0 -> 1 | _ -> 2\n| _ -> 3",
        "let f (a : Int) : Int = match a with\n| 0 -> (match a with 0 -> 1 | _ -> 2)\n| _ -> 3",
    ),
];

#[test]
fn a_fix_mends_its_program() {
    let mut failures = Vec::new();
    for (wrong, meant) in SLIPS {
        let diagnostics = run(wrong).diagnostics;
        let fix = diagnostics
            .first()
            .and_then(|diagnostic| diagnostic.fix.as_ref());
        let fixed = fix.map(|fix| applied(wrong, fix));
        if fixed.as_deref() != Some(meant) || !run(meant).ok {
            failures.push(format!(
                "{wrong:?} became {fixed:?}, after {:?}",
                diagnostics.first().map(|first| &first.message)
            ));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn no_fix_is_offered_where_the_cure_is_in_doubt() {
    let doubtful = [
        "let f (x : Int) : Int =\n  x + 1;\n  2",
        "let f (x : 0--1) : Int = match x with 0 -> match 1 with y -> y",
        "let f (x : 0--1) : Int = match x with 0 -> 1 : Int",
        "def f(x): x",
        "nothing_like_it",
    ];
    for source in doubtful {
        let report = run(source);
        assert!(!report.ok, "{source}");
        assert!(
            report
                .diagnostics
                .iter()
                .all(|diagnostic| diagnostic.fix.is_none()),
            "{source}"
        );
    }
}

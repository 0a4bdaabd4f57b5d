//! The machine's quick ways, at the edges where they must give way to the full ones.

use crate::run_clean;

const EDGES: [i128; 9] = [
    i64::MIN as i128 - 1,
    i64::MIN as i128,
    -(1 << 31) - 1,
    -1,
    0,
    1,
    1 << 31,
    i64::MAX as i128,
    i64::MAX as i128 + 1,
];

fn last_value(source: &str) -> String {
    let report = run_clean(source);
    let value = report.results.last().unwrap().value.as_ref().unwrap();
    value.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Tries an expression with both sides in registers, and with each as a constant.
fn assert_in_each_form(template: &str, left: i128, right: i128, expected: i128) {
    let (left, right) = (format!("({left})"), format!("({right})"));
    for (first, second) in [("x", "y"), (&left, "y"), ("x", &right)] {
        let body = template.replace('A', first).replace('B', second);
        let source = format!(
            "let same (n : Int) : Int = n let f (x : Int, y : Int) : Int = {body};; f ({left}, {right})"
        );
        assert_eq!(last_value(&source), expected.to_string(), "{source}");
    }
}

#[test]
fn arithmetic_is_exact_at_the_ends_of_a_word() {
    for left in EDGES {
        for right in EDGES {
            assert_in_each_form("A + B", left, right, left + right);
            assert_in_each_form("same (A + B) + 0", left, right, left + right);
            assert_in_each_form("A - B", left, right, left - right);
            assert_in_each_form("A * B", left, right, left * right);
        }
    }
}

#[test]
fn comparisons_hold_at_the_ends_of_a_word() {
    for left in EDGES {
        for right in EDGES {
            for (sign, holds) in [
                ("=", left == right),
                ("!=", left != right),
                ("<<", left < right),
                (">>", left > right),
                ("<=", left <= right),
                (">=", left >= right),
            ] {
                let template = format!("if A {sign} B then 1 else 0");
                assert_in_each_form(&template, left, right, holds.into());
            }
        }
    }
}

/// Each form comes after so many registers that it lies before, across and beyond the end of the window.
#[test]
fn a_frame_may_be_larger_than_the_window() {
    let forms = [
        ("twice n + 1", "7"),
        ("(fun (k : Int) : Int = k + n) 1", "4"),
        ("if n << 4 then (n, 'a') else 0", "(3,'a')"),
        ("match word with ('a'--'z', rest) -> rest | _ -> 0", "\"é\""),
        ("map [ n 1 ] with k -> k * 2", "[ 6 2 ]"),
        ("({ a=n } + { b=n }).b", "3"),
        ("try raise n with k -> k", "3"),
    ];
    for count in 240..260 {
        for (form, expected) in forms {
            let fields: String = (0..count).map(|index| format!("f{index:03}=n ")).collect();
            let source = format!(
                "let twice (k : Int) : Int = k + k
                 let f (n : Int, word : String, turns : Int) : Any =
                   let found = {{ {fields} last=({form}) }}.last in
                   if turns = 0 then found else f (n, word, turns - 1);;
                 f (3, \"aé\", 2)"
            );
            assert_eq!(last_value(&source), expected, "{form} after {count}");
        }
    }
}

#[test]
fn a_tail_call_reads_each_component_before_it_is_replaced() {
    for (argument, expected) in [
        ("(n - 1, b, a + b)", "(5,8)"),
        ("(n - 1, a + b, a)", "(7,4)"),
        ("(n - 1, b + 1, a + 1)", "(5,4)"),
        ("(n - 1, a, if a = 1 then b + 1 else b + 2)", "(1,5)"),
    ] {
        let source = format!(
            "let f (n : Int, a : Int, b : Int) : (Int, Int) = if n = 0 then (a, b) else f {argument};; f (3, 1, 2)"
        );
        assert_eq!(last_value(&source), expected, "{argument}");
    }
}

/// A regular expression that surely takes an item, so that it can be repeated.
fn regex(random: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 {
        let items = ["'a'", "'b'", "'é'", "'a'--'b'", "(Char \\ 'a')", "_"];
        let capture = random.choice(["", "", "z::"]).unwrap();
        return format!("({capture}{})", random.choice(items).unwrap());
    }
    let [first, second] = [(); 2].map(|()| {
        let below = random.u32(..depth);
        regex(random, below)
    });
    match random.u8(..6) {
        0 => format!("({first} | {second})"),
        1 => format!("({first} {second}*)"),
        2 => format!("({first}*? {second})"),
        3 => format!("({first}+)"),
        4 => format!("({first}? {second})"),
        _ => format!("({first} {second})"),
    }
}

#[test]
fn packed_text_matches_as_its_characters_do() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let [first, second, third] = [(); 3].map(|()| regex(&mut random, 2));
        let mut word = || -> String {
            let length = random.usize(..7);
            (0..length)
                .map(|_| random.choice(['a', 'a', 'b', 'c', 'é']).unwrap())
                .collect()
        };
        let texts: String = (0..40)
            .map(|_| format!("(\"{}\", \"{}\") ", word(), word()))
            .collect();
        let source = format!(
            "let f (String -> Any) [ x::({first}*) {second} y::({third}?) z::('c'?) ; r ] -> (x, y, z, r) | _ -> 0
             let unpack (String -> String) (c, rest) -> (c, unpack rest) | [] -> []
             let pack (s : String, rest : String) : String = [ !(map s with c -> c) ; rest ];;
             transform [ {texts} ] with (a, b) -> if f (pack (a, b)) = f (unpack (a @ b)) then [] else [ (a, b) ]"
        );
        assert_eq!(last_value(&source), "[]", "{source}");
    }
}

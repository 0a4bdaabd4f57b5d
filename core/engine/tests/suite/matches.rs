//! What the Match view shows of a sample: its captures, where it stops, and its path.

use crate::why::{checked, place};
use setwise_report::{CompiledMatch, Stroke, Tone};

fn tried(patterns: &str, sample: &str) -> CompiledMatch {
    let source = format!("let f (v : Any) : Any = try match v with {patterns} with _ -> 0");
    checked(&source)
        .compiled_match(&place(&source, "match"), Some(sample))
        .unwrap()
}

/// The sample, with `x‹…›` around each capture and `✗‹…›` where matching stops.
fn marked(compiled: &CompiledMatch) -> String {
    let walk = compiled.walk.as_ref().unwrap();
    let piece = |piece: &setwise_report::SamplePiece| {
        let names: String = piece
            .captures
            .iter()
            .map(|&index| walk.captures[index as usize].name.as_str())
            .collect();
        match (names.as_str(), piece.is_fault) {
            ("", false) => piece.text.clone(),
            (_, false) => format!("{names}‹{}›", piece.text),
            (_, true) => format!("✗‹{}›", piece.text),
        }
    };
    walk.pieces.iter().map(piece).collect()
}

#[test]
fn each_capture_is_marked_in_the_sample() {
    for (pattern, sample, expected) in [
        ("[ k::_*? '=' v::_* ]", r#""a=b=\"c""#, r#""k‹a›=v‹b=\"c›""#),
        ("[ (x::Int | _)* ]", "[ 1 2 `a 3 ]", "[ x‹1 2› `a x‹3› ]"),
        ("(x, y)", "[ 1 ]", "(x‹1›, y‹[]›)"),
        ("(x, (_, y))", "(1, 2, 3)", "(x‹1›, 2, y‹3›)"),
        (
            "<a n=x>[ _ y ; _ ]",
            r#"<a n="1">[ 1 <b>[] 3 ]"#,
            r#"<a n=x‹"1"›>[ 1 y‹<b>[]› 3 ]"#,
        ),
        ("x & { a=y .. }", "{ a=1 b=2 }", "x‹{ a=›xy‹1›x‹ b=2 }›"),
    ] {
        assert_eq!(
            marked(&tried(&format!("{pattern} -> 1 | _ -> 2"), sample)),
            expected
        );
    }
}

#[test]
fn a_capture_is_listed_with_its_value_and_its_type() {
    let walk = tried("[ (x::Int | _)* ] -> 1 | _ -> 2", "[ 1 `a 3 ]")
        .walk
        .unwrap();
    let row = &walk.captures[0];
    assert_eq!(
        [&row.name, &row.value, &row.type_],
        ["x", "[ 1 3 ]", "[ Int* ]"]
    );
    assert_eq!(walk.branches[1].holds, None);
}

#[test]
fn a_failure_shows_where_matching_stops() {
    for (pattern, sample, expected, remark) in [
        (
            "[ Int* Char ]",
            "[ 1 2 `a ]",
            "[ 1 2 ✗‹`a› ]",
            "Item 3 is ‘`a’",
        ),
        ("[ Int+ Char ]", "[ 1 2 ]", "[ 1 2✗‹ ]›", "It ends where"),
        (
            "{ a=Int }",
            "{ a=1 b=2 }",
            "{ a=1 b=✗‹2› }",
            "It has the field ‘b’",
        ),
    ] {
        let compiled = tried(&format!("{pattern} -> 1"), sample);
        assert_eq!(marked(&compiled), expected);
        let said = &compiled.walk.unwrap().branches[0].remark;
        assert!(said.starts_with(remark), "{said}");
    }
}

#[test]
fn the_path_of_the_sample_is_lit() {
    let compiled = tried("[ x::(Int | Char)+ Bool? ] -> 1 | _ -> 2", "[ 1 2 ]");
    let strokes = &compiled.walk.as_ref().unwrap().branches[0].drawings[0].strokes;
    let lit: Vec<&str> = strokes
        .iter()
        .filter_map(|stroke| match stroke {
            Stroke::Box {
                text,
                tone: Tone::Lit,
                ..
            } => Some(text.as_str()),
            Stroke::Box { .. }
            | Stroke::Line { .. }
            | Stroke::Frame { .. }
            | Stroke::Label { .. } => None,
        })
        .collect();
    assert_eq!(lit, ["Int", "end ✓"]);
    let reached = |start: &str| {
        compiled
            .automaton
            .nodes
            .iter()
            .any(|node| node.text.starts_with(start) && node.taken.is_some())
    };
    assert!(reached("branch 1") && !reached("branch 2"));
}

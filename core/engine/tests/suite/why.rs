//! Explanations, as snapshots beside their programs. The proofs are audited in `core/lang`.

use setwise_engine::{Files, Format, Mode, Options, Session, Span};

pub(crate) fn checked(source: &str) -> Session<'static> {
    let mut session = Session::new(Box::new(Files::default()), &Options::default());
    session.submit(source, Mode::Check);
    session
}

/// The place of the last occurrence of some text.
pub(crate) fn place(source: &str, text: &str) -> Span {
    let before = &source[..source.rfind(text).unwrap()];
    let line = before.split('\n').count() as u32;
    let column = before.rsplit('\n').next().unwrap().chars().count() as u32 + 1;
    Span {
        line,
        column,
        end_line: line,
        end_column: column,
        file: None,
    }
}

#[test]
fn explanations_read_well() {
    let overloaded =
        "let f (Int -> Int ; Char -> `char) x & Int -> x + 1 | _ -> `char;;\nf (3 : Int | Char)";
    let cases = [
        (
            "products",
            "#check (1--3,1--3) <= (1--2,1--3) | (1--3,1--2)",
            "#",
        ),
        (
            "arrows",
            "#check (Int -> Int) & (Char -> Char) <= Int | Char -> Int | Char",
            "#",
        ),
        (
            "records",
            "#check { a=Int b=?Char } <= { a=Int } | { a=Int b=Char }",
            "#",
        ),
        ("recursion", "#check [ (Int Int)* ] <= [ Int* ]", "#"),
        ("error", "let f (x : 1--5) : Int = x;;\nf (3 : Int)", "f ("),
        ("application", overloaded, "f ("),
        ("branches", overloaded, "x & Int"),
    ];
    for (name, source, text) in cases {
        let explanation = checked(source).export_explanation(&place(source, text), Format::Text);
        insta::with_settings!({ snapshot_path => crate::repository().join("tests/explanations"), prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, format!("{source}\n\n{explanation}"));
        });
    }
}

#[test]
fn a_picture_leaves_exactly_the_difference_uncovered() {
    let source = "#check (1--3,1--3) <= (1--2,1--3) | (1--3,1--2)";
    let picture = checked(source)
        .explain(&place(source, "#"))
        .unwrap()
        .sections
        .remove(0)
        .pictures
        .remove(0);
    assert_eq!(picture.columns.labels, ["1", "2", "3"]);
    assert_eq!(picture.witness, Some(("(3,3)".to_owned(), 2, 2)));
    let is_covered = |&(column, row): &(usize, usize)| {
        picture
            .right
            .iter()
            .any(|area| area.columns.contains(&column) && area.rows.contains(&row))
    };
    assert_eq!(
        (0..9)
            .map(|cell| (cell / 3, cell % 3))
            .filter(|cell| !is_covered(cell))
            .collect::<Vec<_>>(),
        [(2, 2)]
    );
}

#[test]
fn a_name_has_one_type_per_arrow_and_a_definition() {
    let source = "(* é😀 *) let f (Int -> Int ; Char -> Char) x -> x";
    let hover = checked(source).hover(&place(source, "x")).unwrap();
    assert_eq!(
        hover.types.iter().map(|entry| &entry.1).collect::<Vec<_>>(),
        ["Int", "Char"]
    );
    assert_eq!(
        hover.definition.unwrap().column,
        place(source, "x ->").column
    );
}

#[test]
fn hover_works_on_what_is_left_of_a_broken_phrase() {
    let broken = [
        "let f (x : 1--5) : Int = x + ",
        "let f (x : 1--5) : Int = (x, ;;\nlet y = 1",
        "let f (x : 1--5) : Int = let y = 1 + in [ x y",
        "let f (x : 1--5) : Int = if x > 2 then",
        "let f (x : 1--5) : Int = match 0 with 0 -> x | ",
        "let f (x : 1--5) : Int = { a=x, b=2 }",
        "let f (x : 1--5) : Int = nowhere 1 + x",
        "let f (p : (1--5, Any)) : Int = match p with (x, _) -> x.",
        "let f (x : 1--5) : Any = <a>[ x \"never closed",
    ];
    for source in broken {
        let hover = checked(source).hover(&place(source, "x"));
        let types = hover
            .unwrap_or_else(|| panic!("no hover in {source}"))
            .types;
        assert_eq!(types[0].1, "1--5", "{source}");
    }
}

#[test]
fn a_function_with_a_broken_body_keeps_its_type() {
    let report = crate::run("let f (x : Int) : Char = (x + ;;\nf 1;;\nf 'a'");
    let lines: Vec<u32> = report
        .diagnostics
        .iter()
        .map(|error| error.span.line)
        .collect();
    assert_eq!(lines, [1, 3]);
    assert_eq!(report.results[0].type_.as_deref(), Some("Char"));
    assert_eq!(report.results[0].value, None);
}

#[test]
fn a_static_type_spares_the_automaton_most_visits() {
    let source =
        std::fs::read_to_string(crate::repository().join("www/examples/4-XML/5-automaton.cd"))
            .unwrap();
    let mut session = checked(&source);
    let mut compiled = |sample| {
        session
            .compiled_match(&place(&source, "match s"), sample)
            .unwrap()
    };
    let found = compiled(None);
    assert!(found.sample.starts_with("[ <a>[ 1 2 ]"), "{}", found.sample);
    // The list, its first item, and that item's tag.
    assert!(found.trial.is_some_and(|trial| trial.branch == Some(1)
        && trial.visits == 3
        && trial.naive_visits > Some(20)));
    assert_eq!(compiled(Some("[ <b>[] ]")).trial.unwrap().branch, Some(2));
    for wrong in ["[]", "[ <a>", "kind", "", "1;; 2"] {
        assert!(compiled(Some(wrong)).problem.is_some(), "{wrong}");
    }
}

#[test]
fn the_first_sample_of_a_match_is_a_whole_witness() {
    let mut session = setwise_engine::Session::new(
        Box::new(setwise_engine::Files::default()),
        &Default::default(),
    );
    session.submit(
        "let f (p : (100, 200--300)) : Int = match p with (_, 200) -> 0 | _ -> 1",
        setwise_engine::Mode::Check,
    );
    let place = session.matches().pop().unwrap().span;
    assert!(
        serde_json::to_string(&session.compiled_match(&place, None))
            .unwrap()
            .contains("(100,200)")
    );
}

fn section(question: &str) -> setwise_report::Section {
    let source = format!("#check {question}");
    checked(&source)
        .explain(&place(&source, "#check"))
        .unwrap()
        .sections
        .remove(0)
}

#[test]
fn a_reason_comes_first_and_each_kind_has_its_figure() {
    let tables = section("<table>[ <tr>[ <td>[]* ]+ ] <= <table>[ <tr>[ <td>[]+ ]+ ]");
    assert!(tables.reason.starts_with(
        "A ‘<tr>’ needs at least one ‘<td>’ on the right, and may have none on the left."
    ));
    assert_eq!((tables.tables[0].rows.len(), tables.drawings.len()), (2, 1));
    let records = section("{ a=Int b=?Int } <= { a=Int b=Int }");
    assert_eq!(
        records.tables[0]
            .rows
            .iter()
            .map(|row| row.holds)
            .collect::<Vec<_>>(),
        [Some(true), Some(false)]
    );
    let functions = section("Int -> Int <= Int -> 0--9");
    assert!(functions.pictures[0].rows.is_some() && functions.pictures[0].witness.is_some());
}

/// A "yes" is proved by claims that hold, a "no" only shows what fails, and no line repeats its parent.
#[test]
fn short_proofs_of_the_shared_questions_keep_to_their_verdict() {
    let table =
        std::fs::read_to_string(crate::repository().join("tests/cases/subtyping.tsv")).unwrap();
    for row in table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect::<Vec<_>>())
    {
        let question = format!("( {} ) <= ( {} )", row[2], row[3]);
        let section = section(&question);
        assert!(!section.reason.is_empty(), "{question}");
        let mut pending: Vec<_> = section.derivations.iter().collect();
        while let Some(node) = pending.pop() {
            assert_eq!(
                node.holds,
                Some(row[1] == "true"),
                "{question}\n{}",
                node.judgement
            );
            let is_whole = !node.judgement.contains('…');
            assert!(
                !is_whole
                    || node
                        .premises
                        .iter()
                        .all(|premise| premise.judgement != node.judgement),
                "{question}\n{}",
                node.judgement
            );
            pending.extend(&node.premises);
        }
    }
}

#[test]
fn hover_and_why_show_what_a_test_taught() {
    let source = "let f (x : Int | Char) : Int = if x is Int then x + 1 else int_of_char x";
    assert_eq!(
        checked(source)
            .hover(&place(source, "x + 1"))
            .unwrap()
            .types[0]
            .1,
        "Int"
    );
    let text = checked(source).export_explanation(&place(source, "if"), Format::Text);
    assert!(
        text.contains("x + 1   (if true)\n    Here ‘x’ narrows from ‘Int | Char’ to ‘Int’."),
        "{text}"
    );
    assert!(text.contains("to ‘Char’."), "{text}");
}

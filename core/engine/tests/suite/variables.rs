//! Questions with type variables: their verdicts, and whether what comes with them checks out.

use crate::why::{checked, place};
use crate::{repository, run_clean, verdicts};
use setwise_engine::Format;
use std::collections::BTreeMap;

fn rows(file: &str) -> Vec<[String; 4]> {
    let text =
        std::fs::read_to_string(repository().join("tests/cases/variables").join(file)).unwrap();
    let row = |row: &str| {
        row.split('\t')
            .map(str::to_owned)
            .collect::<Vec<_>>()
            .try_into()
            .unwrap()
    };
    text.lines().skip(1).map(row).collect()
}

/// The files only use these variables, and no character.
fn substituted(text: &str, substitution: &BTreeMap<String, String>) -> String {
    let mut pieces = text.split('\'');
    let mut result = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_at(1);
        let name = format!("'{name}");
        result += &format!("( {} ){rest}", substitution.get(&name).unwrap_or(&name));
    }
    result
}

fn assert_all_hold(questions: &[String]) {
    let answers = verdicts(&questions.concat());
    assert_eq!(
        answers.len(),
        questions
            .iter()
            .filter(|text| text.starts_with("#check"))
            .count()
    );
    for (question, holds) in questions
        .iter()
        .filter(|text| text.starts_with("#check"))
        .zip(answers)
    {
        assert!(holds, "{question}");
    }
}

#[test]
fn a_subtyping_gets_its_verdict_and_an_instance_that_refutes_it() {
    let rows = rows("subtyping.tsv");
    let source: String = rows
        .iter()
        .map(|[.., left, right]| {
            format!("#check ( {left} ) <= ( {right} );; #type ( {left} ) | ( {right} ) & Empty;;\n")
        })
        .collect();
    let mut follow_ups = Vec::new();
    let mut unexplained = 0;
    for ([_, holds, left, right], answers) in rows.iter().zip(run_clean(&source).results.chunks(2))
    {
        assert_eq!(answers[0].holds, Some(holds == "true"), "{left} <= {right}");
        follow_ups.push(format!(
            "#check ( {} ) == ( {left} );;\n",
            answers[1].type_.as_ref().unwrap()
        ));
        let Some(witness) = &answers[0].witness else {
            unexplained += usize::from(holds == "false");
            continue;
        };
        let instance = answers[0].instance.clone().unwrap_or_default();
        let outside = substituted(&format!("( {left} ) \\ ( {right} )"), &instance);
        follow_ups.push(format!("#typeof (({witness}) : {outside});;\n"));
    }
    assert_all_hold(&follow_ups);
    assert!(unexplained <= 2, "{unexplained} have no instance");
}

#[test]
fn where_no_instance_refutes_a_subtyping_a_note_says_so() {
    let answer = run_clean("#check (`nil, 'a) <= (`nil, ~`nil) | ('a, `nil)")
        .results
        .remove(0);
    assert_eq!(
        (answer.holds, answer.instance, answer.witness),
        (Some(false), None, None)
    );
    assert!(answer.note.unwrap().contains("tell equal values apart"));
}

#[test]
fn every_printed_solution_satisfies_its_constraints() {
    let rows = rows("tallying.tsv");
    let source: String = rows
        .iter()
        .map(|[_, _, unknowns, constraints]| format!("#solve {constraints} for {unknowns};;\n"))
        .collect();
    let mut follow_ups = Vec::new();
    for ([_, solvable, unknowns, constraints], answer) in
        rows.iter().zip(run_clean(&source).results)
    {
        let solutions = answer.solutions.unwrap();
        assert_eq!(
            (answer.holds, !solutions.is_empty()),
            (Some(solvable == "true"), solvable == "true"),
            "{constraints}"
        );
        for solution in solutions {
            assert!(
                solution.keys().all(|name| unknowns.contains(name)),
                "{constraints}"
            );
            follow_ups.extend(
                substituted(constraints, &solution)
                    .split(" ; ")
                    .map(|one| format!("#check {one};;\n")),
            );
        }
    }
    assert_all_hold(&follow_ups);
}

#[test]
fn a_variable_is_not_printed_so_as_to_open_characters() {
    for type_ in [
        "[ 'a\n('0' | 'x')* ]",
        "([ 'a* ]\n, \"it's\", ' ')",
        "[ 'a\n'b' ' ' 'c' ]",
    ] {
        let printed = run_clean(&format!("#typeof (raise 0 : {type_})"))
            .results
            .remove(0)
            .type_
            .unwrap();
        assert_eq!(
            verdicts(&format!("#check {printed}\n== {type_}")),
            [true],
            "{printed}"
        );
    }
}

#[test]
fn why_has_something_to_say_of_every_question() {
    for [_, holds, left, right] in rows("subtyping.tsv").into_iter().step_by(3) {
        let source = format!("#check ( {left} ) <= ( {right} )");
        let section = checked(&source)
            .explain(&place(&source, "#"))
            .unwrap()
            .sections
            .remove(0);
        let mut pending: Vec<_> = section.derivations.iter().collect();
        assert!(!pending.is_empty(), "{source}");
        while let Some(node) = pending.pop() {
            assert_eq!(
                node.holds,
                Some(holds == "true"),
                "{source}\n{}",
                node.judgement
            );
            pending.extend(&node.premises);
        }
    }
}

const EACH_EVEN: &str = "let each (f : 'a -> 'b) (l : [ 'a* ]) : [ 'b* ] = map (f, l)
let even (Int -> Bool ; 'a \\ Int -> 'a \\ Int) n & Int -> n mod 2 = 0 | other -> other;;
each even";

#[test]
fn explanations_of_variables_read_well() {
    let cases = [
        ("instance", "#check ('a, 'b) <= ('b, 'a)", "#"),
        (
            "all-instances",
            "#check ('a | 'b -> 'c, [ 'a* ]) <= ('a -> 'c, [ ('a | 'b)* ])",
            "#",
        ),
        ("tallying", "#solve ('a, 'b) <= ('b, Int) ; 1 <= 'a", "#"),
        ("no-solution", "#solve 'a -> 'a <= Int -> Bool", "#"),
        ("polymorphic-call", EACH_EVEN, "each"),
    ];
    for (name, source, text) in cases {
        let explanation = checked(source).export_explanation(&place(source, text), Format::Text);
        insta::with_settings!({ snapshot_path => repository().join("tests/explanations"), prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, format!("{source}\n\n{explanation}"));
        });
    }
}

#[test]
fn hover_shows_the_instance_at_each_use() {
    let source =
        "let id (x : 'a) : 'a = x let twice (f : Int -> Int) : Int = f (f 1);; (id 42, twice id)";
    let types = |text| {
        checked(source)
            .hover(&place(source, text))
            .unwrap()
            .types
            .into_iter()
            .map(|(_, type_)| type_)
            .collect::<Vec<_>>()
    };
    assert_eq!(types("id 42"), ["'a -> 'a", "42 -> 42"]);
    assert_eq!(types("id)"), ["'a -> 'a", "Int -> Int"]);
}

//! The graph models, against each other and against runs.

use crate::lambda::{run_briefly, untyped_term};
use fastrand::Rng;
use setwise_engine::Calculus;

fn verdicts(source: &str) -> Vec<Option<bool>> {
    let report = run_briefly(Calculus::Bcd, source);
    assert!(report.ok, "{source}");
    report.results.iter().map(|answer| answer.holds).collect()
}

#[test]
fn a_number_that_a_run_gives_is_a_meaning_wherever_there_is_an_empty_table() {
    let mut rng = Rng::with_seed(31);
    let mut numbers = 0;
    let mut refused = 0;
    for _ in 0..700 {
        let body = untyped_term(&mut rng, 1, 2);
        let argument = untyped_term(&mut rng, 1, 3);
        let term = format!("(λx0. {body}) (λx0. {argument})");
        let value = run_briefly(Calculus::Bcd, &term).results.remove(0).value;
        let Some(number) = value.and_then(|value| value.parse::<i64>().ok()) else {
            continue;
        };
        for model in [
            "consistent",
            "functional",
            "relational",
            "plotkin",
            "engeler",
        ] {
            let other = number + 1;
            let found = verdicts(&format!(
                "#model {model} #member {term} : {number} #member {term} : {other}"
            ));
            assert_eq!(found[1], Some(false), "{model}: {term}");
            assert!(
                found[0] == Some(true) || model == "consistent",
                "{model}: {term}"
            );
            refused += usize::from(found[0] == Some(false));
        }
        numbers += 1;
    }
    assert!(
        numbers > 60 && refused > 5,
        "{numbers} numbers, {refused} without a meaning"
    );
}

/// The search for a table is held against a plain list of entries.
#[test]
fn an_unused_function_is_refused_only_if_it_has_no_entry() {
    let types = [
        "0",
        "1",
        "-1",
        "(0 -> 0)",
        "(1 -> 1)",
        "(0 -> 0 -> 0)",
        "((0 -> 0) -> 0)",
    ];
    let mut rng = Rng::with_seed(32);
    let mut with_entry = 0;
    let mut refused = 0;
    let mut undecided = 0;
    for _ in 0..200 {
        let function = format!("(λx0. {})", untyped_term(&mut rng, 1, 3));
        let mut source = format!("let f = {function} #member (λx. 1) f : 1\n");
        for input in types {
            source.extend(types.map(|output| format!("#member f : {input} -> {output}\n")));
        }
        let found = verdicts(&source);
        let has_entry = found[2..].contains(&Some(true));
        assert!(!has_entry || found[1] != Some(false), "{function}");
        with_entry += usize::from(has_entry && found[1] == Some(true));
        refused += usize::from(found[1] == Some(false));
        undecided += usize::from(found[1].is_none());
    }
    assert!(
        with_entry > 60 && refused > 30 && undecided < 10,
        "{with_entry} with an entry, {refused} refused, {undecided} undecided"
    );
}

#[test]
fn a_supertype_of_a_meaning_is_one_too_if_it_is_well_formed() {
    let mut rng = Rng::with_seed(33);
    let types = [
        "0 -> 0",
        "1 -> 1",
        "{0 ↦ 0, 1 ↦ 1}",
        "{0 ↦ 0} -> 0",
        "{0 ↦ 0, 1 ↦ 0} -> 0",
        "0 -> 0 -> 0",
        "0 -> {0 ↦ 0, 1 ↦ 0}",
        "{0 ↦ {0 ↦ 0}, 0 ↦ {1 ↦ 0}}",
        "{0 ↦ 0, 1 ↦ 0} -> {0 ↦ 0}",
        "{0 ↦ 0} -> {0 ↦ 0}",
    ]
    .map(str::to_owned);
    let check = |small: &str, large: &str| format!("#check {small} <= {large}");
    let below = crate::lambda::relation(&types, check, crate::lambda::verdicts);
    let mut count = 0;
    for _ in 0..200 {
        let function = format!("(λx0. {})", untyped_term(&mut rng, 1, 2));
        let questions = types
            .iter()
            .map(|type_| format!("#member {function} : {type_}\n"));
        let found = verdicts(&questions.collect::<String>());
        for small in (0..types.len()).filter(|&small| found[small] == Some(true)) {
            for large in (0..types.len()).filter(|&large| large != small && below[small][large]) {
                assert_eq!(found[large], Some(true), "{function} : {}", types[large]);
                count += 1;
            }
        }
    }
    assert!(count > 100, "{count}");
}

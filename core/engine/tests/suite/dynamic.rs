//! The dynamic type on generated programs: less precise annotations change no result, and nothing gets stuck.

use crate::generator::programs;
use crate::harness::{Failures, errors, evaluate};
use crate::polymorphism::{Generator, assert_safe, library};
use crate::run_clean;
use fastrand::Rng;
use setwise_engine::{Code, Diagnostic, Mode, Report};

/// Replaces about half of the annotations of these types by `Dyn`.
fn less_precise(source: &str, types: &[&str], rng: &mut Rng) -> String {
    let mut source = source.to_owned();
    for type_ in types {
        for end in [")", ",", " ="] {
            let precise = format!(" : {type_}{end}");
            let mut pieces = source.split(&precise);
            let mut vague = pieces.next().unwrap().to_owned();
            for piece in pieces {
                vague += &if rng.bool() {
                    format!(" : Dyn{end}")
                } else {
                    precise.clone()
                };
                vague += piece;
            }
            source = vague;
        }
    }
    source
}

/// The values that hold no function, since those are printed with their annotations.
fn values(report: &Report) -> Vec<Option<&str>> {
    let is_data =
        |value: &&str| !value.contains("fun ") && !value.contains("Dyn") && !value.contains("ref ");
    report
        .results
        .iter()
        .map(|answer| answer.value.as_deref().filter(is_data))
        .collect()
}

/// An exception that the manual states: a branch that a precise type made dead is checked.
fn is_in_revived_branch(before: &Report, error: &Diagnostic) -> bool {
    error.message.contains("could never pass")
        && before.diagnostics.iter().any(|warning| {
            warning.code == Code::UnusedBranch && warning.span.line == error.span.line
        })
}

/// The other one: a test on a function reads its interface.
fn is_exempt(source: &str) -> bool {
    // A reference is a record of two functions.
    let tested = ["(Int -> Int", "(Latin1 -> [])", "ref Int"];
    let is_tested = |type_: &str| {
        ["with ", "is ", "is (", ":? "]
            .iter()
            .any(|test| source.contains(&format!("{test}{type_}")))
    };
    source.contains("(Char -> Char)") || tested.into_iter().any(is_tested)
}

#[test]
fn less_precise_annotations_keep_a_program_accepted_and_keep_its_results() {
    let mut rng = Rng::with_seed(20);
    let mut failures = Failures::default();
    let mut compared = 0;
    for program in programs()
        .iter()
        .filter(|program| program.is_well_sorted && !is_exempt(&program.source))
    {
        let vague = less_precise(
            &program.source,
            &[
                "Int",
                "Bool",
                "Char",
                "Latin1",
                "Any",
                "[ Int* ]",
                "Int -> Int",
            ],
            &mut rng,
        );
        if vague == program.source {
            continue;
        }
        compared += 1;
        let before = evaluate(&program.source, Mode::Run);
        for mode in [Mode::Run, Mode::Trace] {
            let after = evaluate(&vague, mode);
            let mut new_errors =
                errors(&after).filter(|error| !matches!(error.code, Code::Exception | Code::Limit));
            if let Some(error) = new_errors.next() {
                if is_in_revived_branch(&before, error) {
                    continue;
                }
                failures.add(
                    &vague,
                    format!("line {}: {}", error.span.line, error.message),
                );
            } else if errors(&after).all(|error| error.code != Code::Limit) {
                let differ = |(old, new): &(Option<&str>, Option<&str>)| {
                    old.is_some() && new.is_some() && old != new
                };
                let difference = values(&before).into_iter().zip(values(&after)).find(differ);
                if difference.is_some() || before.ok != after.ok {
                    failures.add(&vague, format!("the results differ: {difference:?}"));
                }
            }
        }
    }
    failures.finish();
    assert!(compared > 300, "only {compared} programs had annotations");
}

#[test]
fn programs_that_misuse_dynamic_values_are_blamed_and_never_get_stuck() {
    let mut failures = Failures::default();
    let mut blamed = 0;
    for seed in 0..60 {
        let mut source = library() + "let echo (x : Dyn) : Dyn = x;;\n";
        let mut generator = Generator::new(seed);
        generator.forms.extend([
            "($ : Dyn)",
            "(($ : Dyn) $)",
            "(($ : Dyn) $)",
            "(($ : Dyn) $ $)",
            "(($ : Dyn) : Int -> Int)",
            "(($ : Dyn) : (Dyn -> Dyn, Dyn))",
            "(($ : Dyn) : ref [ Int* ])",
            "(($ : Dyn) + ($ : Dyn))",
            "(($ : Dyn) := $)",
            "(!($ : Dyn))",
            "(ref Dyn $)",
            "(echo $)",
            "(fun (% : Dyn) : Int = $)",
            "(fun % -> $)",
        ]);
        generator.extend(&mut source, 40, &mut failures);
        assert_safe(&source, &mut failures);
        blamed += errors(&evaluate(&source, Mode::Run))
            .filter(|error| error.code == Code::Blame)
            .count();
    }
    failures.finish();
    assert!(blamed > 50, "only {blamed} phrases were blamed");
}

#[test]
fn checks_are_listed_where_they_are_inserted_and_nowhere_else() {
    let report = run_clean(
        "let next (n : Int) : Int = n + 1\nlet sure : Dyn & Int = 1\nlet unsure : Dyn = 1;;\nnext sure;;\nnext unsure",
    );
    let checks: Vec<_> = report
        .results
        .iter()
        .flat_map(|answer| answer.checks.iter().flatten())
        .collect();
    let [check] = checks[..] else {
        panic!("{checks:?}")
    };
    assert_eq!(
        (check.span.line, check.span.column, check.type_.as_str()),
        (5, 6, "Int")
    );
}

#[test]
fn steps_show_the_checks_and_claim_nothing_of_a_dynamic_result() {
    let report = evaluate(
        "let other (x : Dyn) : Dyn = 3;;\n(other : Int -> Int) 2",
        Mode::Trace,
    );
    let steps = report.results[1].steps.as_ref().unwrap();
    let unwrapping = steps.iter().find(|step| step.rule == "unwrap").unwrap();
    assert_eq!(unwrapping.term, "((other 2 : Dyn) : Int)");
    assert_eq!(unwrapping.type_.as_deref(), Some("Int"));
}

#[test]
fn tail_calls_stay_tail_calls_and_wrappers_do_not_pile_up() {
    let mut limits = setwise_engine::Limits::default();
    limits.call_depth = 10;
    // Each call of a wrapper costs a step, so one with a layer for each turn would use these up.
    limits.steps = 200_000;
    let source = "
        let forth (n : Int) : Int = if n = 0 then 0 else back (n - 1)
        let back (n : Dyn) : Dyn = forth n
        let echo (x : Dyn) : Dyn = x
        let bounce (n : Int, f : Int -> Int) : Int =
          if f n = 0 then 0 else bounce (n - 1, ((f : Dyn -> Dyn) : Dyn));;
        (forth 2000, bounce (2000, echo))";
    let report = crate::harness::evaluate_within(source, Mode::Run, limits);
    assert_eq!(
        report.results.last().unwrap().value.as_deref(),
        Some("(0,0)"),
        "{:?}",
        report.diagnostics
    );
}

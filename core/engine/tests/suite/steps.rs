//! The stepper: it agrees with the machine, its terms are programs, and types only shrink (Theorem 5.19).

use crate::generator::{PRELUDE, expression};
use crate::{first_error, run, submit, verdicts};
use setwise_engine::{Code, Files, Format, Mode, Options, Report, Session};

fn trace(source: &str) -> Report {
    let mut options = Options::default();
    options.limits.trace_steps = 3000;
    submit(source, Mode::Trace, Files::default(), &options)
}

/// The values, the output, and the code and witness of each diagnostic.
type Meaning<'a> = (Vec<Option<&'a str>>, &'a str, Vec<(Code, Option<&'a str>)>);

/// What a run comes to. Functions are left out, since the stepper has substituted into their text.
fn meaning(report: &Report) -> Meaning<'_> {
    let values = report.results.iter().map(|answer| {
        answer.value.as_deref().map(|value| if value.contains("fun ") { "fun" } else { value })
    });
    (
        values.collect(),
        &report.output,
        report
            .diagnostics
            .iter()
            .map(|diagnostic| (diagnostic.code, diagnostic.witness.as_deref()))
            .collect(),
    )
}

#[test]
fn the_stepper_and_the_machine_agree() {
    let generated = (0..1500).map(|seed| format!("{PRELUDE}{}", expression(seed)));
    let written =
        crate::cases::programs().into_iter().map(|case| case.1).filter(|source| !source.contains("000"));
    for source in generated.chain(written) {
        let traced = trace(&source);
        if traced.diagnostics.iter().all(|diagnostic| diagnostic.code != Code::Limit) {
            assert_eq!(meaning(&traced), meaning(&run(&source)), "{source}");
        }
    }
}

#[test]
fn every_intermediate_term_is_a_program_with_the_same_value_and_no_wider_type() {
    let mut count = 0;
    for seed in 0..700 {
        let source = format!("{PRELUDE}{}", expression(seed));
        let report = trace(&source);
        if first_error(&report).is_some_and(|error| error.code != Code::Exception) {
            continue;
        }
        let answer = report.results.last().unwrap();
        let mut previous = answer.type_.clone().unwrap();
        for step in answer.steps.as_ref().unwrap().iter().take(40) {
            let context = format!("{source}\n→ ({}) {}", step.rule, step.term);
            let type_ = step.type_.clone().unwrap_or_else(|| panic!("no type: {context}"));
            let again = run(&format!("{PRELUDE}{}", step.term));
            assert!(
                first_error(&again).is_none_or(|error| error.code == Code::Exception),
                "{context}\n{}",
                first_error(&again).unwrap().message
            );
            if step.store.is_none() {
                assert_eq!(meaning(&again).0.last(), meaning(&report).0.last(), "{context}");
            }
            assert_eq!(
                verdicts(&format!("{PRELUDE}#check ( {type_}) <= ( {previous})")),
                [true],
                "{context}\n{type_}\n{previous}"
            );
            (previous, count) = (type_, count + 1);
        }
    }
    assert!(count > 1500, "{count}");
}

#[test]
fn a_step_names_its_rule_its_reason_and_its_place() {
    let report = trace("match 1 + 2 with x & Int -> (x, x) | _ -> `no");
    let steps = report.results[0].steps.as_ref().unwrap();
    assert_eq!((&*steps[0].redex, &*steps[0].result, steps[0].span.column), ("1 + 2", "3", 7));
    assert!(
        steps[1].reason.contains("first branch") && steps[1].reason.contains("x = 3"),
        "{}",
        steps[1].reason
    );
    assert_eq!((&*steps[1].term, steps[1].type_.as_deref()), ("(3, 3)", Some("(3,3)")));
}

fn viewer(source: &str, force: bool) -> Session<'static> {
    let mut options = Options::default();
    options.force = force;
    let mut session = Session::new(Box::new(Files::default()), &options);
    session.submit(source, Mode::Check);
    let phrase = session.steppable().pop().unwrap().span;
    let mut session = Session::new(Box::new(Files::default()), &options);
    assert!(session.begin_trace(source, &phrase));
    session
}

#[test]
fn an_endless_program_can_be_stepped_far_and_back() {
    let mut session =
        viewer("let r = ref Int 0\nlet f (n : Int) : Int = r := n; 1 + f (n + 1);;\nf 0", false);
    let mut view = |position| {
        let moment = session.seek(position, true, 80).unwrap();
        (moment.position, moment.after.text(), moment.store[0].content.clone())
    };
    let (early, late) = (view(57), view(100_000));
    assert!(late.0 == 100_000 && late.1.len() < 2000 && late.2 != early.2, "{late:?}");
    assert_eq!((view(57), view(100_000)), (early, late));
}

#[test]
fn stepping_over_a_call_ends_at_its_value() {
    let definition = "let f (Int -> Int) 0 -> 1 | n -> n * f (n - 1);;\n";
    for (phrase, expected) in [("f 5 + f 3", "120 + f 3"), ("f 5", "120")] {
        let mut session = viewer(&format!("{definition}{phrase}"), false);
        let position = session.position_after_call(0);
        assert_eq!(session.seek(position, true, 80).unwrap().after.text(), expected);
    }
}

#[test]
fn a_refused_phrase_steps_to_where_it_is_stuck() {
    let moment = viewer("(1 + 2) + `a", true).seek(9, true, 80).unwrap();
    assert_eq!((moment.position, &*moment.after.text(), moment.type_), (1, "3 + `a", None));
    assert!(moment.ending.is_some_and(|ending| !ending.is_normal && ending.sentence.contains("tuck")));
}

#[test]
fn latex_holds_no_command_from_the_program() {
    let latex = viewer(r#"("\\input{x} $ % & # ^^ ~ _" @ "!", 1 + 1)"#, false).export_trace(Format::Latex);
    assert!(latex.contains(r"\textbackslash{}input\{x\} \$ \% \& \# \textasciicircum{}"), "{latex}");
    assert!(!latex.contains(r"\input") && latex.matches(r"\xrightarrow").count() == 2, "{latex}");
}

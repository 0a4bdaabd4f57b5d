//! The stepper as a viewer uses it: rules and reasons, seeking, stuck terms and export.

use crate::submit;
use setwise_engine::{Files, Format, Mode, Options, Report, Session};

fn trace(source: &str) -> Report {
    submit(source, Mode::Trace, Files::default(), &Options::default())
}

#[test]
fn a_step_names_its_rule_its_reason_and_its_place() {
    let report = trace("match 1 + 2 with x & Int -> (x, x) | _ -> `no");
    let steps = report.results[0].steps.as_ref().unwrap();
    assert_eq!(
        (&*steps[0].redex, &*steps[0].result, steps[0].span.column),
        ("1 + 2", "3", 7)
    );
    assert!(
        steps[1].reason.contains("first branch") && steps[1].reason.contains("x = 3"),
        "{}",
        steps[1].reason
    );
    assert_eq!(
        (&*steps[1].term, steps[1].type_.as_deref()),
        ("(3, 3)", Some("(3,3)"))
    );
}

pub(crate) fn viewer(source: &str, force: bool) -> Session<'static> {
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
    let mut session = viewer(
        "let r = ref Int 0\nlet f (n : Int) : Int = r := n; 1 + f (n + 1);;\nf 0",
        false,
    );
    let mut view = |position| {
        let moment = session.seek(position, true, 80).unwrap();
        (
            moment.position,
            moment.after.text(),
            moment.store[0].content.clone(),
        )
    };
    let early = view(57);
    let late = view(100_000);
    assert!(
        late.0 == 100_000 && late.1.len() < 2000 && late.2 != early.2,
        "{late:?}"
    );
    assert_eq!((view(57), view(100_000)), (early, late));
}

#[test]
fn stepping_over_a_call_ends_at_its_value() {
    let definition = "let f (Int -> Int) 0 -> 1 | n -> n * f (n - 1);;\n";
    for (phrase, expected) in [("f 5 + f 3", "120 + f 3"), ("f 5", "120")] {
        let mut session = viewer(&format!("{definition}{phrase}"), false);
        let position = session.position_after_call(0);
        assert_eq!(
            session.seek(position, true, 80).unwrap().after.text(),
            expected
        );
    }
}

#[test]
fn a_refused_phrase_steps_to_where_it_is_stuck() {
    let moment = viewer("(1 + 2) + `a", true).seek(9, true, 80).unwrap();
    assert_eq!(
        (moment.position, &*moment.after.text(), moment.type_),
        (1, "3 + `a", None)
    );
    assert!(
        moment
            .ending
            .is_some_and(|ending| !ending.is_normal && ending.sentence.contains("tuck"))
    );
}

#[test]
fn latex_holds_no_command_from_the_program() {
    let latex =
        viewer(r#"("\\input{x} $ % & # ^^ ~ _" @ "!", 1 + 1)"#, false).export_trace(Format::Latex);
    assert!(
        latex.contains(r"\textbackslash{}input\{x\} \$ \% \& \# \textasciicircum{}"),
        "{latex}"
    );
    assert!(
        !latex.contains(r"\input") && latex.matches(r"\xrightarrow").count() == 2,
        "{latex}"
    );
}

#[test]
fn the_calls_that_wait_are_shown_and_tail_calls_do_not_pile_up() {
    let mut session = viewer(
        "let fact (Int -> Int) 0 -> 1 | n -> n * fact (n - 1);;\nfact 2 + fact 0",
        false,
    );
    let mut calls = |position| {
        let calls = session.seek(position, true, 80).unwrap().calls;
        calls
            .iter()
            .map(|call| format!("{} {:?} {:?}", call.call, call.variables, call.waiting))
            .collect::<Vec<_>>()
    };
    assert!(calls(0).is_empty());
    assert_eq!(
        calls(3),
        [
            r#"fact 2 ["n = 2"] Some("2 * fact 1")"#,
            r#"fact 1 ["n = 1"] None"#
        ]
    );
    assert_eq!(calls(7), [r#"fact 2 ["n = 2"] None"#]);
    assert_eq!(calls(8), ["fact 0 [] None"]);
    assert!(calls(9).is_empty());
    let mut endless = viewer("let f (n : Int) : Int = f (n + 1);;\nf 0", false);
    assert_eq!(endless.seek(1000, true, 80).unwrap().calls.len(), 1);
}

#[test]
fn the_trace_of_dependent_choice_is_short() {
    let source = std::fs::read_to_string(
        crate::repository().join("www/examples/8-Sequent-calculi/5-dependent-choice.seq"),
    )
    .unwrap();
    let mut options = Options::default();
    options.calculus = setwise_engine::Calculus::Sequent;
    let report = submit(&source, Mode::Trace, Files::default(), &options);
    let text = setwise_engine::render_trace(report.results.last().unwrap(), &source, Format::Text);
    assert!(
        text.len() < 100_000 && text.contains("snd (prf (prf d"),
        "{}",
        text.len()
    );
    assert_eq!(text.matches("'k₁ ↦ 'top").count(), 1);
    assert!(text.lines().all(|line| line.chars().count() < 600));
}

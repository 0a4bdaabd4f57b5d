//! Type safety on generated programs: none gets stuck, and each result is in its inferred type.

use crate::generator::programs;
use crate::harness::{Failures, errors, evaluate, has_type_variable};
use setwise_engine::{AnswerKind, Code, Mode, Report};

/// The program, with each value tested against its type at run time, where that type is forgotten.
/// A test is an expression, and gives `inside or `outside.
fn with_tests(source: &str, checked: &Report) -> String {
    let test = |subject: &str, type_: &str| {
        format!("match (({subject}) : Any) with ( {type_}) -> `inside | _ -> `outside;;")
    };
    let mut lines: Vec<String> = source.lines().map(str::to_owned).collect();
    for answer in checked
        .results
        .iter()
        .filter(|answer| answer.span.file.is_none())
    {
        let line = &mut lines[answer.span.line as usize - 1];
        let type_ = answer.type_.as_deref().unwrap_or_default();
        // No pattern can test a variable.
        if has_type_variable(type_) {
            continue;
        }
        if answer.kind == AnswerKind::Expression {
            *line = test(line.trim_end_matches(';'), type_);
        } else if answer.kind == AnswerKind::Binding {
            *line += &test(answer.name.as_ref().unwrap(), type_);
        }
    }
    lines.join("\n")
}

#[test]
fn a_checked_program_gives_members_of_its_types_or_raises() {
    let mut failures = Failures::default();
    let mut members = 0;
    let mut exceptions = 0;
    for program in programs() {
        let checked = evaluate(&program.source, Mode::Check);
        if !checked.ok {
            continue;
        }
        let source = with_tests(&program.source, &checked);
        let report = evaluate(&source, Mode::Run);
        for error in errors(&report) {
            match error.code {
                Code::Exception => exceptions += 1,
                _ => failures.add(
                    &source,
                    format!("line {}: {}", error.span.line, error.message),
                ),
            }
        }
        for answer in report.results.iter().filter(|answer| {
            answer.kind == AnswerKind::Expression
                && !answer.type_.as_deref().is_some_and(has_type_variable)
        }) {
            match answer.value.as_deref() {
                Some("`inside") => members += 1,
                Some(other) => failures.add(&source, format!("line {}: {other}", answer.span.line)),
                None => {}
            }
        }
    }
    failures.finish();
    assert!(
        members > 3000 && exceptions > 20,
        "{members} members, {exceptions} exceptions"
    );
}

#[test]
fn damaged_programs_get_located_errors() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut programs = crate::cases::programs();
    programs.retain(|source| !source.contains("0000"));
    let mut options = setwise_engine::Options::default();
    options.limits.steps = 100_000;
    options.limits.type_work = 1_000_000;
    for _ in 0..4000 {
        let mut letters: Vec<char> = rng.choice(&programs).unwrap().chars().collect();
        for _ in 0..rng.usize(1..4) {
            let position = rng.usize(..=letters.len());
            let donor = rng.choice(&programs).unwrap().chars().collect::<Vec<_>>();
            let removed = position..(position + rng.usize(..4)).min(letters.len());
            let start = rng.usize(..donor.len());
            letters.splice(
                removed,
                donor[start..].iter().copied().take(rng.usize(..6)).chain(
                    rng.choice(['é', '😀', '\r', '\0', '\'', '"', '\\'])
                        .filter(|_| start.is_multiple_of(8)),
                ),
            );
        }
        let source: String = letters.into_iter().collect();
        for diagnostic in
            crate::submit(&source, Mode::Run, Default::default(), &options).diagnostics
        {
            assert!(
                diagnostic.span.line >= 1
                    && diagnostic.code != Code::Internal
                    && !diagnostic.message.contains("fault in Setwise"),
                "{source}\n{}",
                diagnostic.message
            );
            assert!(
                setwise_engine::render_diagnostic(&diagnostic, "damaged.cd", &source, false)
                    .contains(diagnostic.code.as_str())
            );
        }
    }
}

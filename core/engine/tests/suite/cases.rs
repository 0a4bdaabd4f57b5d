//! Runs the files of `tests/cases`, whose format is described there.

use crate::harness::errors;
use crate::{first_error, repository, run, run_clean, verdicts};
use setwise_engine::{Calculus, Mode, Report, Severity};

fn files(extension: &str) -> Vec<(String, String)> {
    let paths = std::fs::read_dir(repository().join("tests/cases"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|own| own == extension));
    paths
        .map(|path| {
            (
                path.file_name().unwrap().to_string_lossy().into_owned(),
                std::fs::read_to_string(&path).unwrap(),
            )
        })
        .collect()
}

pub(crate) fn subtyping_questions() -> Vec<(bool, String, String)> {
    let rows = files("tsv")
        .into_iter()
        .flat_map(|(_, text)| text.lines().skip(1).map(str::to_owned).collect::<Vec<_>>());
    let question = |row: String| match row.split('\t').collect::<Vec<_>>()[..] {
        [_, holds, left, right] => (
            holds == "true",
            format!("( {left} )"),
            format!("( {right} )"),
        ),
        _ => panic!("a row has four columns: {row}"),
    };
    rows.map(question).collect()
}

#[test]
fn subtyping_questions_get_their_verdicts_and_witnesses_in_either_order() {
    let mut questions = subtyping_questions();
    assert!(questions.len() > 1200);
    for _ in 0..2 {
        questions.reverse();
        let report = run_clean(
            &questions
                .iter()
                .map(|(_, left, right)| format!("#check {left} <= {right};; #type {left};;\n"))
                .collect::<String>(),
        );
        let mut follow_ups = Vec::new();
        for ((holds, left, right), answers) in questions.iter().zip(report.results.chunks(2)) {
            assert_eq!(answers[0].holds, Some(*holds), "{left} <= {right}");
            assert_eq!(answers[0].witness.is_none(), *holds);
            follow_ups.push(format!(
                "#check ( {}) == {left};;\n",
                answers[1].type_.as_ref().unwrap()
            ));
            follow_ups.extend(answers[0].witness.iter().map(
                |witness| match witness.contains("fun") {
                    true => format!("#check 0 <= 0;; ({witness}) : {left} \\ {right};;\n"),
                    false => format!(
                        "#check ( {witness}) <= {left} \\ {right};; ({witness}) : {left};;\n"
                    ),
                },
            ));
        }
        let answers = verdicts(&follow_ups.concat());
        follow_ups
            .iter()
            .zip(answers)
            .for_each(|(question, holds)| assert!(holds, "{question}"));
    }
}

fn is_met(calculus: Calculus, kind: &str, wanted: &str, source: &str, report: &Report) -> bool {
    let last = report.results.last();
    let error = first_error(report);
    let related = |text: Option<&String>, sign: &str| {
        text.is_some_and(|text| {
            run(&format!("#check ( {text} ) {sign} ( {wanted} )"))
                .results
                .first()
                .is_some_and(|answer| answer.holds == Some(true))
        })
    };
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let value = last.and_then(|last| last.value.as_ref());
    let type_ = last.and_then(|last| last.type_.as_ref());
    match kind {
        "value" => related(value, "=="),
        "type" => related(type_, "=="),
        "prints" => value.is_some_and(|value| squeezed(value) == squeezed(wanted)),
        "traced" => {
            let traced = crate::lambda::submit(calculus, source, Mode::Trace);
            let value = traced.results.last().and_then(|last| last.value.as_ref());
            value.is_some_and(|value| squeezed(value) == squeezed(wanted))
        }
        "shows" => type_.is_some_and(|type_| type_ == wanted),
        "holds" => report
            .results
            .iter()
            .filter_map(|answer| answer.holds)
            .map(|holds| holds.to_string())
            .eq(wanted.split(' ')),
        "output" => report.output == wanted,
        "files" if wanted == "none" => report.files.is_none(),
        "files" => report
            .files
            .iter()
            .flat_map(|files| files.keys())
            .eq(wanted.split(' ')),
        "errors" => errors(report).count() == wanted.parse::<usize>().unwrap(),
        "error" => error.is_some_and(|error| error.code.as_str() == wanted),
        "says" => report
            .diagnostics
            .iter()
            .any(|diagnostic| diagnostic.message.contains(wanted)),
        "omits" => report
            .diagnostics
            .iter()
            .all(|diagnostic| !diagnostic.message.contains(wanted)),
        "witnessed" => last.and_then(|last| last.witness.as_deref()) == Some(wanted),
        "warning" if wanted == "none" => report.diagnostics.is_empty(),
        "warning" => report
            .diagnostics
            .iter()
            .any(|other| other.severity == Severity::Warning && other.code.as_str() == wanted),
        "witness" => related(error.and_then(|error| error.witness.as_ref()), "<="),
        "at" => error.is_some_and(|error| {
            let line = source
                .lines()
                .nth(error.span.line as usize - 1)
                .unwrap_or_default();
            line.chars()
                .skip(error.span.column as usize - 1)
                .collect::<String>()
                .starts_with(wanted)
        }),
        _ => panic!("unknown expectation {kind}"),
    }
}

type Expectations = Vec<(String, String)>;

/// The programs of the cases in CDuce.
pub(crate) fn programs() -> Vec<String> {
    let in_cduce = cases()
        .into_iter()
        .filter(|(calculus, ..)| *calculus == Calculus::Cduce);
    in_cduce.map(|(_, _, source, _)| source).collect()
}

/// Each case of the `.cases` files: its calculus, its name, its program, and what is expected of it.
pub(crate) fn cases() -> Vec<(Calculus, String, String, Expectations)> {
    let mut programs = Vec::new();
    for (file, text) in files("cases") {
        let calculus = Calculus::ALL
            .iter()
            .find(|entry| text.starts_with(&format!("calculus {}", entry.1)))
            .map_or(Calculus::Cduce, |entry| entry.0);
        for case in format!("\n{text}").split("\n=== ").skip(1) {
            let (name, body) = case.split_once('\n').unwrap();
            let (expectations, lines): (Vec<&str>, Vec<&str>) =
                body.lines().partition(|line| line.starts_with("--> "));
            let expectation = |line: &str| {
                line[4..]
                    .split_once(' ')
                    .map(|(kind, wanted)| (kind.to_owned(), wanted.to_owned()))
                    .unwrap()
            };
            assert!(!expectations.is_empty(), "{name} expects nothing");
            programs.push((
                calculus,
                format!("{file}: {name}"),
                lines.join("\n"),
                expectations.into_iter().map(expectation).collect(),
            ));
        }
    }
    programs
}

#[test]
fn programs_give_what_their_cases_expect() {
    let mut failures = Vec::new();
    for (calculus, name, source, expectations) in cases() {
        let report = crate::lambda::submit(calculus, &source, Mode::Run);
        let mut faults: Vec<String> = expectations
            .iter()
            .filter(|(kind, wanted)| !is_met(calculus, kind, wanted, &source, &report))
            .map(|(kind, wanted)| format!("wanted {kind} {wanted}"))
            .collect();
        faults.extend(
            (!report.ok && expectations.iter().all(|(kind, _)| kind != "error"))
                .then(|| "wanted no error".to_owned()),
        );
        if !faults.is_empty() {
            let got = (
                report
                    .diagnostics
                    .iter()
                    .map(|diagnostic| &diagnostic.message)
                    .collect::<Vec<_>>(),
                report.results.last().map(|last| (&last.type_, &last.value)),
                &report.output,
                &report.files,
            );
            failures.push(format!("{name}: {}\n    got {got:?}", faults.join("; ")));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

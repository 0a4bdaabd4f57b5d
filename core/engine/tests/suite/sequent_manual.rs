//! What the manual and the Syntax tab say of the sequent calculi is true.
//!
//! After a deliberate change, run with `UPDATE=1` and read the difference.

use crate::{first_error, repository};
use setwise_engine::{Calculus, Mode, Report, render_answer};
use std::fs::{read_to_string, write};

fn run(source: &str) -> Report {
    crate::lambda::submit(Calculus::Sequent, source, Mode::Run)
}

/// The results and the errors of a program, in the order of its lines.
fn transcript(source: &str) -> String {
    let report = run(source);
    let errors = report.diagnostics.iter().map(|error| {
        let text = format!("error[{}]: {}\n", error.code.as_str(), error.message);
        (error.span.end_line, text)
    });
    let answers = report
        .results
        .iter()
        .map(|answer| (answer.span.end_line, render_answer(answer) + "\n"));
    let mut entries = Vec::from_iter(errors.chain(answers));
    entries.sort_by_key(|entry| entry.0);
    entries.into_iter().map(|entry| entry.1).collect()
}

#[test]
fn examples_give_the_results_shown() {
    let path = repository().join("docs/sequent.md");
    let text = read_to_string(&path).unwrap();
    let mut parts = text.split("```sequent\n");
    let mut refreshed = parts.next().unwrap().to_owned();
    let mut examples = 0;
    for part in parts {
        let (source, after) = part.split_once("```\n").unwrap();
        let rest = match after.strip_prefix("```text\n") {
            Some(results) => results.split_once("```\n").unwrap().1,
            None => after,
        };
        refreshed += &format!(
            "```sequent\n{source}```\n```text\n{}```\n{rest}",
            transcript(source)
        );
        examples += 1;
    }
    assert!(examples >= 10, "{examples}");
    if std::env::var_os("UPDATE").is_some() {
        write(&path, &refreshed).unwrap();
    } else {
        for (shown, actual) in text.lines().zip(refreshed.lines()) {
            assert_eq!(shown, actual);
        }
    }
}

#[test]
fn every_row_of_the_syntax_reference_runs() {
    let text = read_to_string(repository().join("www/reference/sequent.tsv")).unwrap();
    for section in text.split("\n\n") {
        let (heading, rows) = section.split_once('\n').unwrap();
        for row in rows.lines() {
            let (code, _) = row.split_once('\t').unwrap();
            let source = match heading {
                "Formulas" => format!("pred F := {code};"),
                "Proofs" => format!("run {code};"),
                "Phrases" | "Commands" => code.to_owned(),
                _ => panic!("there is no way to run a row under {heading}"),
            };
            let report = run(&source);
            assert_eq!(
                first_error(&report).map(|error| &error.message),
                None,
                "{source}"
            );
        }
    }
}

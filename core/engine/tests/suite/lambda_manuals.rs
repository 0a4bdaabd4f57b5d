//! The manuals and the syntax references of `bcd` and `gradual` say what really happens.
//!
//! After a deliberate change, run with `UPDATE=1` and read the difference.

use crate::lambda::submit;
use crate::{first_error, repository};
use setwise_engine::{Calculus, Mode, render_answer};
use std::fs::{read_to_string, write};

const CALCULI: [(Calculus, &str); 2] = [(Calculus::Bcd, "bcd"), (Calculus::Gradual, "gradual")];

/// The answers and errors of a program, in the order of its text.
fn transcript(calculus: Calculus, source: &str) -> String {
    let report = submit(calculus, source, Mode::Run);
    let answers = report
        .results
        .iter()
        .map(|answer| (answer.span.line, render_answer(answer) + "\n"));
    let errors = report.diagnostics.iter().map(|error| {
        let message = error.message.replace('\n', "\n  ");
        let text = format!("error[{}]: {message}\n", error.code.as_str());
        (error.span.end_line, text)
    });
    let mut entries: Vec<_> = answers.chain(errors).collect();
    entries.sort_by_key(|entry| entry.0);
    entries.into_iter().map(|entry| entry.1).collect()
}

#[test]
fn examples_give_the_results_shown() {
    for (calculus, name) in CALCULI {
        let path = repository().join(format!("docs/{name}.md"));
        let text = read_to_string(&path).unwrap();
        let fence = format!("```{name}\n");
        assert!(text.matches(&fence).count() >= 5, "{name}");
        let mut parts = text.split(&fence);
        let mut refreshed = parts.next().unwrap().to_owned();
        for part in parts {
            let (source, after) = part.split_once("```\n").unwrap();
            let rest = after
                .strip_prefix("```text\n")
                .map_or(after, |results| results.split_once("```\n").unwrap().1);
            let results = transcript(calculus, source);
            refreshed += &format!("{fence}{source}```\n```text\n{results}```\n{rest}");
        }
        if std::env::var_os("UPDATE").is_some() {
            write(&path, &refreshed).unwrap();
            continue;
        }
        for (shown, actual) in text.lines().zip(refreshed.lines()) {
            assert_eq!(shown, actual, "in {}", path.display());
        }
        assert_eq!(text.len(), refreshed.len(), "in {}", path.display());
    }
}

/// A type is no phrase, so it is asked to be below itself.
#[test]
fn every_row_of_the_syntax_references_runs() {
    for (calculus, name) in CALCULI {
        let text = read_to_string(repository().join(format!("www/reference/{name}.tsv"))).unwrap();
        for section in text.split("\n\n") {
            let (heading, rows) = section.split_once('\n').unwrap();
            for row in rows.lines() {
                let (code, _) = row.split_once('\t').unwrap();
                let source = if heading == "Types" {
                    format!("#check {code} <: {code}")
                } else {
                    code.to_owned()
                };
                let report = submit(calculus, &source, Mode::Run);
                assert!(report.ok, "{source}: {:?}", first_error(&report));
                let is_setting = code.starts_with("#model") || code.starts_with("#semantics");
                assert_eq!(report.results.is_empty(), is_setting, "{source}");
                for answer in &report.results {
                    assert!(answer.holds.is_some() || answer.value.is_some(), "{source}");
                }
            }
        }
    }
}

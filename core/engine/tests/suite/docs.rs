//! Every example in the documentation gives the results that are printed after it.
//!
//! After a deliberate change, run with `UPDATE=1` and read the difference.

use crate::{repository, run};
use setwise_engine::{Severity, render_answer};

/// What a program gives, line by line in the order of its text, and then what it printed.
fn transcript(source: &str) -> String {
    let report = run(source);
    let complaints = report.diagnostics.iter().map(|diagnostic| {
        let severity = if diagnostic.severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        (
            diagnostic.span.end_line,
            format!(
                "{severity}[{}]: {}\n",
                diagnostic.code.as_str(),
                diagnostic.message.replace('\n', "\n  ")
            ),
        )
    });
    let mut entries: Vec<_> = complaints
        .chain(
            report
                .results
                .iter()
                .map(|answer| (answer.span.end_line, render_answer(answer) + "\n")),
        )
        .collect();
    entries.sort_by_key(|entry| entry.0);
    let output =
        (!report.output.is_empty()).then(|| format!("output: {}\n", report.output.trim_end()));
    entries
        .into_iter()
        .map(|entry| entry.1)
        .chain(output)
        .collect()
}

#[test]
fn examples_give_the_results_shown() {
    let pages = std::fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut examples = 0;
    for path in pages
        .chain([repository().join("README.md")])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
    {
        let text = std::fs::read_to_string(&path).unwrap();
        let mut parts = text.split("```cduce\n");
        let mut refreshed = parts.next().unwrap().to_owned();
        for part in parts {
            let (source, after) = part.split_once("```\n").unwrap();
            let rest = after
                .strip_prefix("```text\n")
                .map_or(after, |results| results.split_once("```\n").unwrap().1);
            refreshed += &format!(
                "```cduce\n{source}```\n```text\n{}```\n{rest}",
                transcript(source)
            );
            examples += 1;
        }
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(&path, &refreshed).unwrap();
        } else {
            text.lines()
                .zip(refreshed.lines())
                .for_each(|(shown, actual)| assert_eq!(shown, actual, "in {}", path.display()));
        }
    }
    assert!(examples > 15);
}

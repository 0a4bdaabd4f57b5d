//! Errors hold effects back: nothing is printed or written after an uncaught exception, and a program with
//! a static error writes no file.

use crate::generator::programs;
use crate::harness::{Failures, evaluate, first_lines};
use fastrand::Rng;
use setwise_engine::{AnswerKind, Mode, Report};
use std::sync::LazyLock;

const STATIC_ERRORS: [&str; 6] = [
    "1 + `a",
    "nowhere",
    "match (1 : Int) with 0 -> 0",
    "let faulty (n : Int) : Char = n",
    "type Faulty = Faulty",
    "1 + * 2",
];

/// A program that runs without an error, cut in two between its phrases.
struct Split {
    before: String,
    after: String,
    whole: Report,
}

static SPLITS: LazyLock<Vec<Split>> = LazyLock::new(|| splits().collect());

/// The generated programs that print or write, each cut after some expression, which ends any group.
fn splits() -> impl Iterator<Item = Split> {
    let mut rng = Rng::with_seed(1);
    programs().iter().filter_map(move |program| {
        let whole = evaluate(&program.source, Mode::Run);
        let has_effects = whole.files.is_some() || !whole.output.is_empty();
        if !whole.ok || !has_effects || whole.exit_code.is_some() {
            return None;
        }
        let expressions = whole
            .results
            .iter()
            .filter(|answer| answer.kind == AnswerKind::Expression);
        let lines: Vec<u32> = expressions
            .map(|answer| answer.span.line)
            .chain([0])
            .collect();
        let before = first_lines(&program.source, rng.choice(lines).unwrap());
        let after = program.source[before.len()..].to_owned();
        Some(Split {
            before,
            after,
            whole,
        })
    })
}

#[test]
fn nothing_is_printed_or_written_after_an_uncaught_exception() {
    let mut failures = Failures::default();
    let mut held_back = 0;
    for Split {
        before,
        after,
        whole,
    } in SPLITS.iter()
    {
        let wanted = evaluate(before, Mode::Run);
        held_back += usize::from(wanted.output != whole.output || wanted.files != whole.files);
        let source = format!("{before}raise `stop;;\n{after}");
        for mode in [Mode::Run, Mode::Trace] {
            let report = evaluate(&source, mode);
            if report.output != wanted.output || report.files != wanted.files {
                failures.add(
                    &source,
                    format!("{mode:?} gives {:?} and {:?}", report.output, report.files),
                );
            }
        }
    }
    failures.finish();
    assert!(
        held_back > 80,
        "only {held_back} programs had an effect to hold back"
    );
}

#[test]
fn a_program_with_a_static_error_anywhere_writes_no_file() {
    let mut failures = Failures::default();
    let mut count = 0;
    let writers = SPLITS.iter().filter(|split| split.whole.files.is_some());
    for (Split { before, after, .. }, error) in writers.zip(STATIC_ERRORS.iter().cycle()) {
        count += 1;
        let source = format!("{before}{error};;\n{after}");
        for mode in [Mode::Run, Mode::Trace] {
            let report = evaluate(&source, mode);
            assert!(!report.ok, "{source}");
            if let Some(files) = report.files {
                failures.add(&source, format!("{mode:?} writes {files:?}"));
            }
        }
    }
    failures.finish();
    assert!(count > 50, "only {count} programs wrote a file");
}

//! Tests through what users see: source in, report out. One binary, because linking is the slow part.
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

mod architecture;
mod budgets;
mod builtins;
mod cases;
mod course;
mod docs;
mod documents;
mod dynamic;
mod effects;
mod examples;
mod exports;
mod files;
mod fixes;
mod generator;
mod growth;
mod harness;
mod inference;
mod inputs;
mod lambda;
mod lambda_manuals;
mod lambda_models;
mod lambda_printing;
mod lambda_relations;
mod lessons;
mod machine;
mod matches;
mod messages;
#[allow(
    dead_code,
    reason = "shared with the tests of the type algebra, which use the rest"
)]
#[path = "../../../types/tests/properties/model.rs"]
mod model;
mod patterns;
mod polymorphism;
mod printing;
mod reduction;
mod safety;
mod schemas;
mod sequent;
mod sequent_manual;
mod steps;
mod typescript;
mod units;
mod variables;
mod why;

use setwise_engine::{Diagnostic, Files, Mode, Options, Report, Session, Severity};
use std::path::{Path, PathBuf};

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn submit(source: &str, mode: Mode, files: Files, options: &Options) -> Report {
    // Test threads have small stacks, and unoptimised frames are large.
    let work = || Session::new(Box::new(files), options).submit(source, mode);
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(64 << 20)
            .spawn_scoped(scope, work)
            .unwrap()
            .join()
            .unwrap()
    })
}

fn run(source: &str) -> Report {
    submit(source, Mode::Run, Files::default(), &Options::default())
}

fn first_error(report: &Report) -> Option<&Diagnostic> {
    report
        .diagnostics
        .iter()
        .find(|diagnostic| diagnostic.severity == Severity::Error)
}

/// Runs a program that must have no error.
fn run_clean(source: &str) -> Report {
    let report = run(source);
    assert!(
        report.ok,
        "{source}\n{}",
        first_error(&report).unwrap().message
    );
    report
}

/// The verdicts of a program's questions.
fn verdicts(source: &str) -> Vec<bool> {
    run_clean(source)
        .results
        .iter()
        .filter_map(|answer| answer.holds)
        .collect()
}

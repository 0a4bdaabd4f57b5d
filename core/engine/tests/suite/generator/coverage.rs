//! The generator's own test: nothing in the language is missing from the programs that the checker accepts.

use super::catalogue::CATALOGUE;
use super::programs;
use super::scope::USES;
use crate::builtins::builtins;
use crate::harness::{Failures, errors, evaluate};
use setwise_engine::{Code, Mode};
use std::collections::BTreeSet;

#[test]
fn every_form_built_in_and_kind_of_name_is_in_an_accepted_program() {
    let mut features = BTreeSet::new();
    let mut words = BTreeSet::new();
    for program in programs()
        .iter()
        .filter(|program| evaluate(&program.source, Mode::Check).ok)
    {
        features.extend(program.features.iter().copied());
        words.extend(program.words.iter().copied());
    }
    let forms = CATALOGUE.forms.iter().map(|form| form.name);
    let missing: Vec<&str> = forms
        .chain(USES)
        .filter(|name| !features.contains(name))
        .collect();
    assert!(
        missing.is_empty(),
        "never in an accepted program: {missing:?}"
    );
    for name in builtins().into_iter().map(|builtin| builtin.name) {
        let is_covered = words.contains(name.as_str());
        assert!(is_covered, "the built-in {name} needs a row in forms.txt");
    }
}

#[test]
fn no_two_forms_share_a_name() {
    let mut names = BTreeSet::from(USES);
    for form in &CATALOGUE.forms {
        assert!(names.insert(form.name), "{}", form.name);
    }
}

#[test]
fn a_program_is_only_refused_for_a_part_of_the_wrong_sort() {
    let mut failures = Failures::default();
    let mut refusals = 0;
    for program in programs() {
        let report = evaluate(&program.source, Mode::Check);
        refusals += usize::from(!report.ok);
        for error in errors(&report) {
            if program.is_well_sorted || !matches!(error.code, Code::Type | Code::NonExhaustive) {
                failures.add(
                    &program.source,
                    format!("line {}: {}", error.span.line, error.message),
                );
            }
        }
    }
    failures.finish();
    assert!(refusals > 50, "only {refusals} programs were refused");
}

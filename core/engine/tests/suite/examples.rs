//! The page's examples give what their snapshots show, and its syntax reference parses.

use crate::harness::Failures;
use crate::{first_error, repository, submit};
use setwise_engine::{Calculus, Code, Files, Mode, Options, render_answer, render_diagnostic};
use std::fs::{read, read_dir, read_to_string};

#[test]
fn every_example_gives_what_its_snapshot_shows() {
    let mut count = 0;
    for group in read_dir(repository().join("www/examples")).unwrap() {
        let paths: Vec<_> = read_dir(group.unwrap().path())
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        let mut files = Files::default();
        paths.iter().for_each(|path| {
            files.insert(
                path.file_name().unwrap().to_str().unwrap(),
                read(path).unwrap(),
            )
        });
        for path in &paths {
            let Some(entry) = Calculus::ALL
                .iter()
                .find(|entry| path.extension().unwrap() == entry.2)
            else {
                continue;
            };
            let mut options = Options::default();
            options.calculus = entry.0;
            let source = read_to_string(path).unwrap();
            let name = path
                .file_stem()
                .unwrap()
                .to_str()
                .unwrap()
                .split_once('-')
                .unwrap()
                .1;
            let report = submit(&source, Mode::Run, files.clone(), &options);
            let diagnostics = report
                .diagnostics
                .iter()
                .map(|diagnostic| render_diagnostic(diagnostic, name, &source, false));
            let shown: Vec<String> = report
                .results
                .iter()
                .map(render_answer)
                .chain(diagnostics)
                .chain([report.output.clone()])
                .collect();
            insta::with_settings!({ snapshot_path => repository().join("tests/examples"), prepend_module_to_snapshot => false, omit_expression => true }, {
                insta::assert_snapshot!(name, shown.join("\n"));
            });
            count += 1;
        }
    }
    assert!(count >= 25, "{count}");
}

#[test]
fn every_row_of_the_syntax_reference_parses() {
    Calculus::ALL
        .iter()
        .for_each(|entry| reference_parses(entry.0, entry.1));
}

/// What the rows of CDuce's reference leave to the reader. `Dyn` fits wherever one of these is used.
const PLACEHOLDERS: &str = "type A = Int type B = Int type C = Char type D = Char type E = Atom
    let (a, b, c, e, f, r, s, x, body, rest, more) : (Dyn, Dyn, Dyn, Dyn, Dyn, Dyn, Dyn, Dyn, Dyn, Dyn, Dyn) = raise 0;;";

fn attached_files() -> Files {
    let schema = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='order' type='int'/></schema>";
    let mut files = Files::default();
    files.insert("file.cd", "let name = 1".into());
    files.insert("a.xsd", schema.into());
    files
}

#[test]
fn every_row_of_the_reference_of_cduce_is_accepted() {
    let text = read_to_string(repository().join("www/reference/cduce.tsv")).unwrap();
    let mut failures = Failures::default();
    for section in text.split("\n\n") {
        let (heading, rows) = section.split_once('\n').unwrap();
        for code in rows.lines().map(|row| row.split_once('\t').unwrap().0) {
            let any = if code.starts_with("type T") {
                ""
            } else {
                "type T = Int"
            };
            let source = match heading {
                _ if code.starts_with("#dialect") || code.starts_with("schema") => code.to_owned(),
                "Types" => format!("{any} {PLACEHOLDERS} #type {code}"),
                "Patterns" => format!("#accept {code}"),
                _ => format!("{any} {PLACEHOLDERS} schema X = \"a.xsd\";; {code}"),
            };
            let report = submit(&source, Mode::Check, attached_files(), &Options::default());
            if let Some(error) = first_error(&report) {
                failures.add(code, error.message.clone());
            }
        }
    }
    failures.finish();
}

fn reference_parses(calculus: Calculus, name: &str) {
    for section in read_to_string(repository().join(format!("www/reference/{name}.tsv")))
        .unwrap()
        .split("\n\n")
    {
        let (heading, rows) = section.split_once('\n').unwrap();
        for code in rows.lines().map(|row| row.split_once('\t').unwrap().0) {
            let source = match (heading, calculus) {
                ("Types" | "Patterns", Calculus::Cduce) => format!("#accept {code}"),
                ("Formulas", _) => format!("pred F := {code};"),
                ("Proofs", _) => format!("run {code};"),
                ("Contexts", _) => format!("run <tt || {code}> : true;"),
                ("Types", Calculus::Bcd) => format!("#wf {code}"),
                ("Types", _) => format!("(1 : {code})"),
                _ => code.to_owned(),
            };
            assert!(
                crate::lambda::submit(calculus, &source, Mode::Check)
                    .diagnostics
                    .iter()
                    .all(|diagnostic| diagnostic.code != Code::Syntax),
                "{source}"
            );
        }
    }
}

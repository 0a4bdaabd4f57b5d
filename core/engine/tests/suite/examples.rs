//! The page's examples give what their snapshots show, and its syntax reference parses.

use crate::{repository, submit};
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

//! Each program of `tests/messages`, beside the errors and warnings that a user sees for it.
//!
//! After a deliberate change, run with `INSTA_UPDATE=always` and read the difference.

use crate::{repository, run};
use setwise_engine::render_diagnostic;
use std::collections::BTreeSet;

#[test]
fn every_error_and_warning_reads_as_its_snapshot() {
    let folder = repository().join("tests/messages");
    let mut codes = BTreeSet::new();
    let mut paths: Vec<_> = std::fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cd"));
    for path in paths {
        let mut text = String::new();
        // A line of dashes separates programs, so that one file can hold a family of mistakes.
        for program in std::fs::read_to_string(&path)
            .unwrap()
            .split("\n(* ---- *)\n")
        {
            let report = run(program);
            assert!(!report.diagnostics.is_empty(), "{program}");
            codes.extend(
                report
                    .diagnostics
                    .iter()
                    .map(|diagnostic| diagnostic.code.as_str()),
            );
            text += &format!("════\n{}\n────\n", program.trim_end());
            text.extend(report.diagnostics.iter().map(|diagnostic| {
                render_diagnostic(diagnostic, "program.cd", program, false) + "\n\n"
            }));
        }
        insta::with_settings!({ snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), text);
        });
    }
    let expected = "always-empty empty-type exception ill-formed limit may-fail non-exhaustive syntax type unbound unused-branch unused-capture";
    assert_eq!(Vec::from_iter(codes).join(" "), expected);
}

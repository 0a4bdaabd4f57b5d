//! The TypeScript types of the report are generated from the Rust ones.

use setwise_report::*;
use ts_rs::{Config, TS};

macro_rules! declarations {
    ($($type_:ty),*) => {
        [$(format!("{}export {}\n", <$type_>::docs().unwrap_or_default(), <$type_>::decl(&Config::default()))),*].join("\n")
    };
}

#[test]
fn the_package_declares_what_the_engine_reports() {
    let body = declarations!(
        Report,
        Answer,
        AnswerKind,
        Diagnostic,
        Detail,
        Severity,
        Code,
        Span,
        Limits,
        Step,
        Cell,
        Moment,
        Marked,
        Ending,
        Steppable,
        Explanation,
        Section,
        Derivation,
        Picture,
        Axis,
        Rectangle,
        Insight,
        CompiledMatch,
        Automaton,
        AutomatonNode,
        Trial
    );
    let expected =
        format!("// Generated from core/report. To refresh: UPDATE=1 cargo test typescript\n\n{body}");
    let path = crate::repository().join("package/src/report.ts");
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&path, &expected).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), expected);
}

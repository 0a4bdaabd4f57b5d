//! The TypeScript types of the report are generated from the Rust ones.

use setwise_course::{Entry, Form, Index, Lesson, LessonSet, Mark, Prose, Task};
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
        Hover,
        CompiledMatch,
        Automaton,
        AutomatonNode,
        Trial
    );
    assert_generated("package/src/report.ts", "core/report", &body);
}

#[test]
fn the_page_declares_what_a_lesson_is() {
    let import = r#"import type { Diagnostic } from "../../../package/src/report.js";"#;
    let body = declarations!(LessonSet, Lesson, Task, Prose, Form, Index, Entry, Mark);
    assert_generated("www/src/course/lesson.ts", "core/course", &format!("{import}\n\n{body}"));
}

#[test]
fn the_package_words_a_panic_as_the_command_does() {
    let hint = &Diagnostic::panicked(Span::default(), "").details[0].text;
    let source = std::fs::read_to_string(crate::repository().join("package/src/crash.ts")).unwrap();
    assert!(source.contains(hint));
}

fn assert_generated(path: &str, origin: &str, body: &str) {
    let expected =
        format!("// Generated from {origin}. To refresh: UPDATE=1 cargo test typescript\n\n{body}");
    let path = crate::repository().join(path);
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&path, &expected).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), expected);
}

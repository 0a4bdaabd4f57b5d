//! The TypeScript types of the report, and the editor's keywords, are generated from the Rust ones.

use setwise_course::{Entry, Form, Index, Lesson, LessonSet, Mark, Prose, Task};
use setwise_engine::{Calculus, Files, Options, Session};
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
        InsertedCheck,
        Diagnostic,
        Detail,
        Fix,
        Severity,
        Code,
        Span,
        Limits,
        Step,
        Cell,
        Call,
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
        Trial,
        Walk,
        SamplePiece,
        CaptureRow,
        BranchWalk,
        Table,
        TableRow,
        Drawing,
        Stroke,
        Tone
    );
    assert_generated("package/src/report.ts", "core/report", &body);
}

#[test]
fn the_page_declares_what_a_lesson_is() {
    let import = r#"import type { Diagnostic } from "../../../package/src/report.js";"#;
    let body = declarations!(LessonSet, Lesson, Task, Prose, Form, Index, Entry, Mark);
    assert_generated(
        "www/src/course/lesson.ts",
        "core/course",
        &format!("{import}\n\n{body}"),
    );
}

fn keywords(calculus: Calculus) -> Vec<&'static str> {
    let mut options = Options::default();
    options.calculus = calculus;
    Session::new(Box::new(Files::default()), &options).keywords()
}

#[test]
fn the_editor_has_the_keywords_of_each_calculus() {
    let mut body = "// biome-ignore format: one line for each calculus\n".to_owned();
    body += "export const KEYWORDS: Record<string, readonly string[]> = {\n";
    for &(calculus, name, _) in Calculus::ALL {
        body += &format!("  {name}: {:?},\n", keywords(calculus));
    }
    assert_generated(
        "www/src/editor/keywords.ts",
        "the scanners",
        &(body + "};\n"),
    );
}

#[test]
fn no_keyword_can_be_defined() {
    for &(calculus, name, _) in Calculus::ALL {
        let can_define = |word: &str| {
            let source = if calculus == Calculus::Sequent {
                format!("atom {word};")
            } else {
                format!("let {word} = 1")
            };
            crate::lambda::submit(calculus, &source, Mode::Check).ok
        };
        assert!(can_define("word"), "{name}");
        assert_eq!(
            keywords(calculus).into_iter().find(|word| can_define(word)),
            None,
            "{name}"
        );
    }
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

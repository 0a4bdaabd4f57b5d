//! What each fuzz target does with an input, and what must hold afterwards. A fault is a panic.
#![allow(clippy::panic, reason = "that is how a fuzzer is told of a fault")]

use setwise_course::{OwnEngine, read_index, read_lessons, review};
use setwise_engine::{
    Calculus, Code, Files, Format, Mode, Options, Report, Session, Span, decode_text, import_dtd,
    render_answer, render_diagnostic,
};

/// How many phrases of an input are also explained and stepped.
const INSPECTED: usize = 2;

pub fn exercise(target: &str, bytes: &[u8]) {
    match (target, Calculus::ALL.iter().find(|entry| entry.1 == target)) {
        (_, Some(entry)) => program(entry.0, &decode_text(bytes)),
        ("checker", _) => checker(&decode_text(bytes)),
        ("dtd", _) => dtd(bytes),
        ("xml", _) => document(bytes),
        ("xsd", _) => schema(bytes),
        ("html", _) => page(bytes),
        ("lessons", _) => lessons(&decode_text(bytes)),
        _ => panic!("there is no target called {target}"),
    }
}

/// The budgets are small, so that an endless program costs little more than any other.
fn session(calculus: Calculus, files: Files) -> Session<'static> {
    let mut options = Options::default();
    options.calculus = calculus;
    let limits = &mut options.limits;
    limits.steps = 20_000;
    limits.type_work = 100_000;
    limits.nesting = 100;
    limits.trace_steps = 50;
    limits.integer_bits = 4096;
    limits.value_length = 2000;
    limits.memory = 64 << 20;
    Session::new(Box::new(files), &options)
}

fn assert_sound(report: &Report, source: &str) {
    assert_eq!(report.ok, !report.has_errors());
    report
        .results
        .iter()
        .for_each(|answer| drop(render_answer(answer)));
    for diagnostic in &report.diagnostics {
        let Span {
            line,
            column,
            end_line,
            end_column,
            ..
        } = diagnostic.span;
        assert!(
            line > 0 && column > 0 && (line, column) <= (end_line, end_column),
            "{diagnostic:?}"
        );
        assert!(
            !diagnostic.message.contains("this is a fault in Setwise")
                || source.contains("a fault")
        );
        render_diagnostic(diagnostic, "input", source, false);
    }
}

fn program(calculus: Calculus, source: &str) {
    let mut checked = session(calculus, Files::default());
    let report = checked.submit(source, Mode::Run);
    assert_sound(&report, source);
    let phrases = checked
        .steppable()
        .into_iter()
        .map(|phrase| phrase.span)
        .take(INSPECTED)
        .collect::<Vec<_>>();
    for place in checked.explainable().iter().take(INSPECTED).chain(&phrases) {
        checked.explain(place);
        checked.hover(place);
    }
    if let Some(found) = checked.matches().first() {
        checked.compiled_match(&found.span, None);
    }
    if let Some(phrase) = phrases.last() {
        let mut stepped = session(calculus, Files::default());
        if stepped.begin_trace(source, phrase) {
            [1, 12, 5]
                .into_iter()
                .for_each(|position| drop(stepped.seek(position, true, 60)));
        }
    }
    if source.len().is_multiple_of(8) {
        let traced = session(calculus, Files::default()).submit(source, Mode::Trace);
        assert_sound(&traced, source);
        traced
            .results
            .iter()
            .for_each(|answer| drop(setwise_engine::render_trace(answer, source, Format::Latex)));
    }
}

/// Without the views, many more programs are tried. One that the checker wrongly accepts gets stuck, which is a fault.
fn checker(source: &str) {
    let report = session(Calculus::Cduce, Files::default()).submit(source, Mode::Run);
    assert_sound(&report, source);
}

/// The declarations for a DTD must be CDuce.
fn dtd(bytes: &[u8]) {
    let mut files = Files::default();
    files.insert(
        "a/b.ent",
        b"<!ENTITY % c SYSTEM 'b.ent'><!ELEMENT d ANY>".to_vec(),
    );
    let report = import_dtd(bytes.to_vec(), "", &mut files);
    assert_sound(&report, &decode_text(bytes));
    let faults = session(Calculus::Cduce, Files::default())
        .submit(&report.output, Mode::Check)
        .diagnostics;
    assert!(
        faults
            .iter()
            .all(|fault| matches!(fault.code, Code::EmptyType | Code::Limit)),
        "{}{faults:?}",
        report.output
    );
}

/// A document that loads must print, and load again.
fn document(bytes: &[u8]) {
    let mut files = Files::default();
    files.insert("a.xml", bytes.to_vec());
    let mut session = session(Calculus::Cduce, files);
    if session.submit("let a = load_xml \"a.xml\"", Mode::Run).ok {
        let again = session.submit("load_xml (\"string:\" @ print_xml_utf8 a) = a", Mode::Run);
        let is_same = again.results[0].value.as_deref() == Some("`true");
        assert!(
            is_same
                || again
                    .diagnostics
                    .iter()
                    .any(|fault| fault.code == Code::Limit),
            "{again:?}"
        );
    }
}

/// The declarations for a schema must be CDuce, and validation must end in a value or an exception.
fn schema(bytes: &[u8]) {
    let mut files = Files::default();
    files.insert("a.xsd", bytes.to_vec());
    let source =
        "schema X = \"a.xsd\";; validate <order>[ <item>\"t\" <quantity>\"1\" ] with X.order";
    for fault in session(Calculus::Cduce, files)
        .submit(source, Mode::Run)
        .diagnostics
    {
        let is_in_translation =
            fault.span.file.is_some() && !matches!(fault.code, Code::EmptyType | Code::Limit);
        assert!(
            fault.code != Code::Internal && !is_in_translation,
            "{fault:?}"
        );
    }
}

/// Only a limit or an encoding can keep a page from loading.
fn page(bytes: &[u8]) {
    let mut files = Files::default();
    files.insert("a.html", bytes.to_vec());
    let report = session(Calculus::Cduce, files).submit("count (load_html \"a.html\")", Mode::Run);
    let is_stopped = |code| matches!(code, Code::Limit | Code::Exception);
    assert!(
        report
            .diagnostics
            .iter()
            .all(|fault| is_stopped(fault.code)),
        "{report:?}"
    );
}

fn lessons(markdown: &str) {
    read_index(markdown);
    for lesson in read_lessons(markdown).lessons {
        // The page marks an answer against a lesson's own part of the file.
        let alone = read_lessons(&lesson.markdown).lessons;
        assert_eq!(
            alone
                .first()
                .map(|alone| (&alone.text, alone.check_count())),
            Some((&lesson.text, lesson.check_count()))
        );
    }
    assert_sound(&review(markdown, &OwnEngine(|| 0)), markdown);
}

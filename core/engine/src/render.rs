//! Answers and diagnostics as text for a terminal.

use crate::export::{Format, export_steps};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use setwise_report::text::{bindings, with_plain_line_ends};
use setwise_report::{Answer, AnswerKind, Diagnostic, LineIndex, Severity};
use std::collections::BTreeMap;

/// An excerpt shows no more of a span than this.
const LONGEST_EXCERPT: usize = 2000;

const SHORTENED: &str = "\n    (a supertype: the exact type is long, and --exact-types shows it)";

/// One result, in the style of a toplevel.
pub fn render_answer(answer: &Answer) -> String {
    render_typed(answer, ":", answer.type_.as_ref())
}

/// The same, but a long type gives way to its short supertype, after `<:`.
#[doc(hidden)]
pub fn render_answer_briefly(answer: &Answer) -> String {
    match &answer.supertype {
        Some(supertype) => render_typed(answer, "<:", Some(supertype)) + SHORTENED,
        None => render_answer(answer),
    }
}

fn render_solutions(solutions: &[BTreeMap<String, String>]) -> String {
    let mut text = match solutions {
        [] => return "no solution".to_owned(),
        [only] if only.is_empty() => return "it holds as it is".to_owned(),
        [_] => "1 solution".to_owned(),
        _ => format!("{} solutions", solutions.len()),
    };
    for solution in solutions {
        text += &format!("\n  - {}", bindings(solution, "\n").replace('\n', "\n    "));
    }
    text
}

fn render_typed(answer: &Answer, colon: &str, type_: Option<&String>) -> String {
    let indented = |text: &String| text.replace('\n', "\n    ");
    let name = answer.name.as_deref().unwrap_or("-");
    let note = answer.note.clone().unwrap_or_default();
    let line = match (answer.kind, type_.map(indented), &answer.value) {
        (AnswerKind::Verdict, ..) if let Some(solutions) = &answer.solutions => {
            render_solutions(solutions)
        }
        (AnswerKind::Verdict, ..) => match (answer.holds, &answer.witness) {
            (Some(holds), Some(witness)) if let Some(instance) = &answer.instance => {
                format!(
                    "{holds}: with {}, {} {note}",
                    indented(&bindings(instance, " and ")),
                    indented(witness)
                )
            }
            (Some(holds), Some(witness)) => format!("{holds}: {} {note}", indented(witness)),
            (holds, _) => {
                let verdict = holds.map_or("unknown".to_owned(), |holds| holds.to_string());
                if note.is_empty() {
                    verdict
                } else {
                    format!("{verdict}: {note}")
                }
            }
        },
        (AnswerKind::Question, Some(type_), _) if answer.name.is_none() => type_,
        (AnswerKind::Function, Some(type_), _) | (_, Some(type_), None) => {
            format!("{name} {colon} {type_}")
        }
        (_, Some(type_), Some(value)) if type_.contains('\n') => {
            format!("{name} {colon} {type_}\n  = {value}")
        }
        (_, Some(type_), Some(value)) => format!("{name} {colon} {type_} = {value}"),
        (_, None, Some(value)) if answer.name.is_some() => format!("{name} = {value}"),
        (AnswerKind::Binding | AnswerKind::Expression, None, None) => name.to_owned(),
        (_, None, value) => value.clone().unwrap_or(note),
    };
    let remarks = answer
        .note
        .iter()
        .filter(|_| matches!(answer.kind, AnswerKind::Binding | AnswerKind::Expression));
    remarks.fold(line, |line, note| format!("{line}\n    {}", indented(note)))
}

/// The steps of a result of `source`, after the text of its phrase. Empty if it has none.
#[doc(hidden)]
pub fn render_trace(answer: &Answer, source: &str, format: Format) -> String {
    let Some(steps) = answer.steps.as_deref().filter(|steps| !steps.is_empty()) else {
        return String::new();
    };
    let source = &*with_plain_line_ends(source);
    let lines = LineIndex::new(source);
    let span = &answer.span;
    let range = lines.offset(source, span.line, span.column)
        ..lines.offset(source, span.end_line, span.end_column);
    let phrase = span
        .file
        .as_deref()
        .or(source.get(range))
        .unwrap_or_default();
    export_steps(phrase, None, steps, true, format)
}

/// A diagnostic with an excerpt of `source`, which is the text of the file at `path` that it lies in.
pub fn render_diagnostic(
    diagnostic: &Diagnostic,
    path: &str,
    source: &str,
    has_colour: bool,
) -> String {
    let source = with_plain_line_ends(source);
    let lines = LineIndex::new(&source);
    let span = &diagnostic.span;
    let start = lines.offset(&source, span.line, span.column);
    let end = lines
        .offset(&source, span.end_line, span.end_column)
        .clamp(start, source.floor_char_boundary(start + LONGEST_EXCERPT));
    let level = if diagnostic.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let snippet = Snippet::source(&*source)
        .path(path)
        .annotation(AnnotationKind::Primary.span(start..end));
    let details = diagnostic.details.iter().map(|detail| {
        Level::NOTE
            .with_name(detail.label.as_str())
            .message(detail.text.as_str())
    });
    let group = level
        .primary_title(diagnostic.headline())
        .id(diagnostic.code.as_str())
        .element(snippet)
        .elements(details);
    if has_colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    }
    .render(&[group])
}

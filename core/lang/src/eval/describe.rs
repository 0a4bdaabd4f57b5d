//! Text for the values that have no literal: functions and references.
//!
//! A declared function shows as its name, and a closure as its source, after a `let` for each variable
//! that it captured. Both read back as expressions.

use super::Code;
use crate::legacy::Form;
use crate::program::Program;
use crate::step::{Folding, TermPrinter};
use crate::value::{Callable, Fragment, Printer, Reference, Style, Value};
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::rc::Rc;

impl Code {
    /// A value as text, and whether that is whole.
    pub(crate) fn print(&self, program: &Program, value: &Value, longest: usize) -> (String, bool) {
        let shown = RefCell::new(FxHashSet::default());
        let describe = |value: &Value| self.describe(program, value, &mut shown.borrow_mut());
        Printer {
            types: &program.types,
            notation: &program.notation,
            style: Style::Source(&describe),
            longest,
        }
        .print(value)
    }

    fn describe(
        &self,
        program: &Program,
        value: &Value,
        shown: &mut FxHashSet<*const Reference>,
    ) -> Option<Vec<Fragment>> {
        let text = |text: &str| Fragment::Text(text.to_owned());
        let mut reference = |reference: &Rc<Reference>| {
            let head = Fragment::Text(format!("ref {} ", program.sources.text(reference.annotation)));
            // A reference can hold itself, so a content that has parts is only spelt out once.
            let content = reference.content.borrow().clone();
            let is_first = shown.insert(Rc::as_ptr(reference)) || content.kind().is_constant();
            vec![head, if is_first { Fragment::Value(content) } else { text("(raise `shown_above)") }]
        };
        let Value::Function(function) = value else { return value.as_reference().map(reference) };
        Some(match &function.body {
            Callable::Builtin(builtin, None) => vec![text(builtin.name())],
            Callable::Builtin(builtin, Some(first)) => {
                vec![text(builtin.name()), text(" "), Fragment::Value(first.clone())]
            }
            Callable::Get(cell) => {
                [text("(")].into_iter().chain(reference(cell)).chain([text(").get")]).collect()
            }
            Callable::Set(cell) => {
                [text("(")].into_iter().chain(reference(cell)).chain([text(").set")]).collect()
            }
            Callable::Term(term) => match &term.form {
                Form::Function(signature) if let (Some(name), None) = (&signature.name, signature.itself) => {
                    vec![text(name)]
                }
                _ => vec![Fragment::Text(TermPrinter::new(program, self, Folding::NONE).line(term))],
            },
            Callable::Closure(routine, values) => {
                let routine = &self.routines[*routine as usize];
                let Form::Function(signature) = &routine.source.form else { return None };
                if let (Some(name), None) = (&signature.name, signature.itself) {
                    return Some(vec![text(name)]);
                }
                let binding = |(variable, value): (_, &Value)| {
                    [
                        Fragment::Text(format!("let {} = ", program.binder(variable).name)),
                        Fragment::Value(value.clone()),
                        text(" in "),
                    ]
                };
                let body = routine.source.branches.last()?.body.at;
                let name = signature.name.as_ref().map_or(String::new(), |name| format!("{name} "));
                let source =
                    Fragment::Text(format!("fun {name}{}", program.sources.text(signature.header.to(body))));
                routine.captured.iter().copied().zip(values).flat_map(binding).chain([source]).collect()
            }
        })
    }
}

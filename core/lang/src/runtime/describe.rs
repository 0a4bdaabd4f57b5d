//! Text for the values that have no literal: functions and references.
//!
//! A declared function shows as its name, and a closure as its source, after a `let` for each variable
//! that it captured. Both read back as expressions.

use crate::program::Program;
use crate::term::Function;
use crate::value::{Callable, Description, Fragment, Printed, Printer, Reference, Style, Value};
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::rc::Rc;

struct Describer<'p> {
    program: &'p Program,
    /// A reference can hold itself, so a content that has parts is only spelt out once.
    shown: RefCell<FxHashSet<u64>>,
}

pub(crate) struct ValueText {
    pub(crate) printed: Printed,
    /// The lowest number of a reference whose content it shows.
    pub(crate) oldest_reference: Option<u64>,
}

/// A value as source text.
pub(crate) fn print_value(program: &Program, value: &Value, longest: usize) -> ValueText {
    let describer = Describer {
        program,
        shown: RefCell::default(),
    };
    let style = Style::Source(&|value| describer.describe(value));
    let printed = Printer {
        types: &program.types,
        notation: &program.notation,
        style,
        longest,
    }
    .print(value);
    ValueText {
        printed,
        oldest_reference: describer.shown.take().into_iter().min(),
    }
}

fn text(text: impl Into<String>) -> Fragment {
    Fragment::Text(text.into())
}

impl Describer<'_> {
    fn describe(&self, value: &Value) -> Option<Description> {
        let Value::Function(function) = value else {
            return value
                .as_reference()
                .map(|reference| Description::Compound(self.reference(reference)));
        };
        Some(match &function.body {
            Callable::Builtin { builtin, first } => {
                Description::of_builtin(builtin.name().to_owned(), first.as_ref())
            }
            Callable::Wrapped(wrapper) => wrapper.description(&self.program.casts),
            Callable::Foreign(foreign) => Description::of_foreign(foreign),
            Callable::Get(reference) => self.accessor(reference, "get"),
            Callable::Set(reference) => self.accessor(reference, "set"),
            Callable::Closure { function, captured } => {
                self.closure(self.program.function(*function), captured)
            }
        })
    }

    fn reference(&self, reference: &Rc<Reference>) -> Vec<Fragment> {
        let head = text(format!(
            "ref {} ",
            self.program.sources.text(reference.annotation)
        ));
        let content = reference.content.borrow().clone();
        let is_first = self.shown.borrow_mut().insert(reference.number);
        if is_first || content.kind().is_constant() {
            vec![head, Fragment::Value(content)]
        } else {
            vec![head, text("(raise `shown_above)")]
        }
    }

    fn accessor(&self, reference: &Rc<Reference>, label: &str) -> Description {
        let mut fragments = vec![text("(")];
        fragments.extend(self.reference(reference));
        fragments.push(text(format!(").{label}")));
        Description::Compound(fragments)
    }

    fn closure(&self, function: &Function, captured: &[Value]) -> Description {
        if let Some(name) = function.declared_name() {
            return Description::Name(name.to_owned());
        }
        let mut fragments = Vec::new();
        for (&variable, value) in function.free.iter().zip(captured) {
            fragments.push(text(format!(
                "let {} = ",
                self.program.binder(variable).name
            )));
            fragments.push(Fragment::Value(value.clone()));
            fragments.push(text(" in "));
        }
        fragments.push(text("fun "));
        fragments.extend(
            function
                .signature
                .name
                .iter()
                .map(|name| text(format!("{name} "))),
        );
        fragments.push(text(function.header(&self.program.sources)));
        let header = function.signature.header.at_end();
        let whole = function
            .branches
            .iter()
            .fold(header, |whole, branch| whole.to(branch.body.at));
        fragments.push(text(self.program.sources.text(whole)));
        Description::Compound(fragments)
    }
}

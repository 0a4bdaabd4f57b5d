//! Terms as source text. Patterns, types and function headers are shown as they were written.
//!
//! Invariant: unless something is folded, the text reads back as the same term, in the scope of the
//! program's phrases.

use super::Context;
use super::layout::{Layout, Level};
use crate::eval::Code;
use crate::excerpt::one_line;
use crate::legacy::{Term, Variable};
use crate::program::{Meaning, Program};
use crate::source::Location;
use crate::value::{Callable, Fragment, Printer, Reference, Style, Value};
use indexmap::IndexMap;
use pretty::{Arena, DocAllocator};
use setwise_report::Marked;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Stands at both ends of the highlighted part. It is taken out of any text that could hold it.
const MARK: &str = "\u{1}";
/// Closures can hold closures without end, and printing them recurses.
const DEEPEST_CLOSURE: usize = 24;

/// What to leave out.
#[derive(Clone, Copy)]
pub(crate) struct Folding {
    pub(crate) longest_value: usize,
    /// Branches that are waiting their turn are folded if their source is longer than this.
    pub(crate) longest_branches: u32,
    /// So many frames are kept at each end of a deep context.
    pub(crate) frames: usize,
    pub(crate) most_operands: usize,
}

impl Folding {
    pub(crate) const BRIEF: Self =
        Self { longest_value: 240, longest_branches: 120, frames: 8, most_operands: 40 };
    pub(crate) const GENEROUS: Self =
        Self { longest_value: 20_000, longest_branches: u32::MAX, frames: 100, most_operands: 2000 };
    pub(crate) const NONE: Self = Self {
        longest_value: 16 << 20,
        longest_branches: u32::MAX,
        frames: usize::MAX / 4,
        most_operands: usize::MAX,
    };
}

pub(crate) struct TermPrinter<'p> {
    pub(super) program: &'p Program,
    code: &'p Code,
    pub(super) folding: Folding,
    pub(super) has_folded: Cell<bool>,
    /// The references mentioned so far, by number.
    pub(super) references: RefCell<IndexMap<u32, Rc<Reference>>>,
    /// The variables in scope, which hide globals of the same name.
    pub(super) scope: RefCell<Vec<Variable>>,
    closure_depth: Cell<usize>,
}

impl<'p> TermPrinter<'p> {
    pub(crate) fn new(program: &'p Program, code: &'p Code, folding: Folding) -> Self {
        let (has_folded, references, scope, closure_depth) = Default::default();
        Self { program, code, folding, has_folded, references, scope, closure_depth }
    }

    /// A term on one line.
    pub(crate) fn line(&self, term: &Term) -> String {
        self.in_context(&Context::default(), term, usize::MAX / 2).1
    }

    pub(super) fn in_context(&self, context: &Context, focus: &Term, width: usize) -> Marked {
        let arena = Arena::new();
        let layout = Layout { arena: &arena, printer: self };
        let (doc, level) = layout.term(focus, None);
        let mut whole = (arena.text(MARK) + doc + arena.text(MARK), level);
        let (depth, kept) = (context.depth(), self.folding.frames);
        for (index, frame) in context.frames().enumerate() {
            if index < kept || depth - index <= kept {
                whole = layout.term(&frame.term, Some((frame.hole, whole)));
            } else if index == kept {
                self.has_folded.set(true);
                whole = (
                    arena.text(format!("…{} more levels… ", depth - 2 * kept)) + whole.0.parens(),
                    Level::Open,
                );
            }
        }
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = whole.0.group().render_fmt(width, &mut text);
        let mut parts = text.splitn(3, MARK).map(str::to_owned);
        Marked(
            parts.next().unwrap_or_default(),
            parts.next().unwrap_or_default(),
            parts.next().unwrap_or_default(),
        )
    }

    /// Whether a global can be called by its name here.
    pub(super) fn is_visible(&self, index: usize) -> bool {
        let name = &self.program.globals[index].name;
        matches!(self.program.names.get(name), Some(Meaning::Global(own)) if *own == index)
            && self.scope.borrow().iter().all(|&variable| self.program.binder(variable).name != *name)
    }

    fn global_named(&self, is_it: impl Fn(&Value) -> bool) -> Option<String> {
        let mut globals = self.program.globals.iter().enumerate();
        globals
            .find(|(index, global)| {
                global.stands_for_itself
                    && global.value.as_ref().is_some_and(&is_it)
                    && self.is_visible(*index)
            })
            .map(|found| found.1.name.clone())
    }

    /// The name of a reference, and whether the program itself declares it.
    pub(super) fn reference_name(&self, reference: &Rc<Reference>) -> (String, bool) {
        self.references.borrow_mut().insert(reference.number, reference.clone());
        let declared =
            self.global_named(|value| value.as_reference().is_some_and(|other| Rc::ptr_eq(other, reference)));
        let is_free = |name: &String| {
            !self.program.names.contains_key(name)
                && self.program.variables.iter().all(|binder| binder.name != *name)
        };
        let invented = || {
            (0..)
                .map(|count| format!("cell{}{}", reference.number, "_".repeat(count)))
                .find(is_free)
                .unwrap_or_default()
        };
        declared.map_or_else(|| (invented(), false), |name| (name, true))
    }

    fn describe(&self, value: &Value) -> Option<Vec<Fragment>> {
        let Value::Function(function) = value else {
            return Some(vec![Fragment::Text(self.reference_name(value.as_reference()?).0)]);
        };
        let named =
            self.global_named(|other| matches!(other, Value::Function(other) if Rc::ptr_eq(other, function)));
        Some(vec![Fragment::Text(match (&function.body, named) {
            (_, Some(name)) => name,
            (Callable::Builtin(builtin, None), _) => builtin.name().to_owned(),
            (Callable::Builtin(builtin, Some(first)), _) => {
                return Some(vec![
                    Fragment::Text(format!("{} ", builtin.name())),
                    Fragment::Value(first.clone()),
                ]);
            }
            (Callable::Get(reference), _) => format!("{}.get", self.reference_name(reference).0),
            (Callable::Set(reference), _) => format!("{}.set", self.reference_name(reference).0),
            _ if self.closure_depth.get() >= DEEPEST_CLOSURE => self.ellipsis().to_owned(),
            (closure, _) => {
                self.closure_depth.update(|depth| depth + 1);
                let text = self.code.source_of(closure).map(|source| self.line(&source));
                self.closure_depth.update(|depth| depth - 1);
                text?
            }
        })])
    }

    pub(super) fn value(&self, value: &Value) -> String {
        let (types, notation) = (&self.program.types, &*self.program.notation);
        let (text, is_whole) = Printer {
            types,
            notation,
            style: Style::Source(&|value| self.describe(value)),
            longest: self.folding.longest_value,
        }
        .print(value);
        self.has_folded.update(|has_folded| has_folded || !is_whole);
        text
    }

    pub(super) fn ellipsis(&self) -> &'static str {
        self.has_folded.set(true);
        "…"
    }

    /// Source text on one line, unless a line break may be inside a literal.
    pub(super) fn written(&self, at: Location) -> String {
        let text = self.program.sources.text(at).replace(MARK, "\\1;");
        let breaks_literal = text
            .lines()
            .any(|line| line.matches('"').count() % 2 == 1 || line.matches('\'').count() % 2 == 1);
        if breaks_literal { text } else { one_line(&text, usize::MAX / 2) }
    }
}

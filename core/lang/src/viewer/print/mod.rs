//! Terms as source text. Patterns, types and function headers are shown as they were written.
//!
//! Invariant: unless something is folded, the text reads back as the same term, in the scope of the
//! program's phrases. The exception is a built-in, a type name or a prefix that a phrase has redefined.

mod binders;
mod layout;

use crate::builtins::Builtin;
use crate::excerpt::one_line;
use crate::ids::{FunctionId, GlobalId, Variable};
use crate::operators::Precedence;
use crate::program::{Meaning, Program};
use crate::runtime::{Globals, Runtime};
use crate::source::Location;
use crate::step::{Context, closure_term};
use crate::term::{Form, Term};
use crate::value::{Callable, Description, Fragment, Printed, Printer, Reference, Style, Value};
use indexmap::IndexMap;
use layout::{Hole, TermLayout, laid};
use pretty::{Arena, DocAllocator};
use setwise_report::Marked;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Stands at both ends of the highlighted part. It is taken out of any text that could hold it.
const MARK: &str = "\u{1}";
/// Closures can hold closures without end, and printing them recurses.
const DEEPEST_CLOSURE: usize = 24;
pub(super) const ONE_LINE: usize = usize::MAX / 2;

/// What to leave out.
#[derive(Clone, Copy)]
pub(super) struct Folding {
    pub(super) longest_value: usize,
    /// Branches that are waiting their turn are folded if their source is longer than this.
    pub(super) longest_branches: u32,
    /// So many frames are kept at each end of a deep context.
    pub(super) frames: usize,
    pub(super) most_operands: usize,
}

impl Folding {
    pub(super) const BRIEF: Self = Self {
        longest_value: 240,
        longest_branches: 120,
        frames: 8,
        most_operands: 40,
    };
    pub(super) const GENEROUS: Self = Self {
        longest_value: 20_000,
        longest_branches: u32::MAX,
        frames: 100,
        most_operands: 2000,
    };
    pub(super) const NONE: Self = Self {
        longest_value: 16 << 20,
        longest_branches: u32::MAX,
        frames: usize::MAX / 4,
        most_operands: usize::MAX,
    };
}

pub(super) struct ReferenceName {
    pub(super) text: String,
    /// Whether the program itself gives it this name.
    pub(super) is_declared: bool,
}

pub(super) struct TermPrinter<'p> {
    pub(super) program: &'p Program,
    globals: &'p Globals,
    pub(super) folding: Folding,
    /// A step can use up a test, and with it what the test taught about a global. Its value stands in then.
    pub(super) spells_out_tested: bool,
    pub(super) has_folded: Cell<bool>,
    /// The references mentioned so far, by number.
    pub(super) references: RefCell<IndexMap<u64, Rc<Reference>>>,
    /// The variables in scope, which hide globals of the same name.
    scope: RefCell<Vec<Variable>>,
    /// Names that stand for a built-in or a reference where a variable hides its own, each with that own name.
    pub(super) aliases: RefCell<IndexMap<String, String>>,
    /// The closures that are being printed, outermost first.
    open_closures: RefCell<Vec<FunctionId>>,
}

impl<'p> TermPrinter<'p> {
    pub(super) fn new(runtime: &'p Runtime<'_>, folding: Folding) -> Self {
        Self {
            program: runtime.program,
            globals: runtime.globals,
            folding,
            spells_out_tested: true,
            has_folded: Cell::new(false),
            references: RefCell::default(),
            scope: RefCell::default(),
            aliases: RefCell::default(),
            open_closures: RefCell::default(),
        }
    }

    /// A term on one line.
    pub(super) fn line(&self, term: &Term) -> String {
        self.in_context(&Context::default(), term, ONE_LINE).1
    }

    pub(super) fn in_context(&self, context: &Context, focus: &Term, width: usize) -> Marked {
        let arena = Arena::new();
        let layout = TermLayout {
            arena: &arena,
            printer: self,
        };
        let focus = layout.term(focus, None);
        let mut whole = laid(
            arena.text(MARK) + focus.doc + arena.text(MARK),
            focus.precedence,
        );
        let depth = context.depth();
        let kept = self.folding.frames;
        for (index, frame) in context.frames().enumerate() {
            if index < kept || depth - index <= kept {
                whole = layout.term(
                    &frame.term,
                    Some(Hole {
                        position: frame.hole,
                        laid: whole,
                    }),
                );
            } else if index == kept {
                self.has_folded.set(true);
                let omission = arena.text(format!("…{} more levels… ", depth - 2 * kept));
                whole = laid(omission + whole.doc.parens(), Precedence::Open);
            }
        }
        let text = whole.doc.group().pretty(width).to_string();
        let mut parts = text.splitn(3, MARK).map(str::to_owned);
        let mut part = || parts.next().unwrap_or_default();
        Marked(part(), part(), part())
    }

    /// Does some printing with more variables in scope.
    pub(super) fn with_variables<T>(
        &self,
        variables: impl IntoIterator<Item = Variable>,
        print: impl FnOnce() -> T,
    ) -> T {
        let height = self.scope.borrow().len();
        self.scope.borrow_mut().extend(variables);
        let printed = print();
        self.scope.borrow_mut().truncate(height);
        printed
    }

    fn is_hidden_by_variable(&self, name: &str) -> bool {
        self.scope
            .borrow()
            .iter()
            .any(|&variable| self.program.binder(variable).name == name)
    }

    /// Whether no later phrase has taken the name of a global.
    fn is_latest(&self, global: GlobalId) -> bool {
        matches!(self.program.names.get(&self.program.global(global).name), Some(Meaning::Global(own)) if *own == global)
    }

    /// The value of a global that another name hides here, or whose type rests on a test.
    pub(super) fn hidden_value(&self, global: GlobalId) -> Option<&Value> {
        let value = &self.globals.get(global)?.value;
        // A function that is spelt out calls itself by its own name.
        let is_open = matches!(value, Value::Function(own) if matches!(&own.body,
            Callable::Closure { function, .. } if self.open_closures.borrow().contains(function)));
        let is_spelt_out = self.spells_out_tested && self.program.tested_globals.contains(&global);
        let is_named = self.is_latest(global) && !is_spelt_out || is_open;
        (!is_named || self.is_hidden_by_variable(&self.program.global(global).name))
            .then_some(value)
    }

    /// The name by which the phrases know a value, unless `is_usable` refuses it.
    fn global_named(
        &self,
        is_it: impl Fn(&Value) -> bool,
        is_usable: impl Fn(&str) -> bool,
    ) -> Option<&'p str> {
        let candidates = self.globals.iter().filter(|(global, defined)| {
            defined.stands_for_itself && is_it(&defined.value) && self.is_latest(*global)
        });
        candidates
            .map(|(global, _)| self.program.global(global).name.as_str())
            .find(|name| is_usable(name))
    }

    fn unused_name(&self, mut name: String) -> String {
        while self.program.names.contains_key(&name)
            || self
                .program
                .variables
                .iter()
                .any(|binder| binder.name == name)
        {
            name.push('_');
        }
        name
    }

    /// A name of the phrases, as it can be written here.
    fn outer_name(&self, name: &str) -> String {
        let written = name.replace('.', "\\.");
        if !self.is_hidden_by_variable(name) {
            return written;
        }
        let alias = self.unused_name(name.to_owned()).replace('.', "\\.");
        self.aliases.borrow_mut().insert(alias.clone(), written);
        alias
    }

    pub(super) fn builtin_name(&self, builtin: Builtin) -> String {
        self.outer_name(builtin.name())
    }

    pub(super) fn reference_name(&self, reference: &Rc<Reference>) -> ReferenceName {
        self.references
            .borrow_mut()
            .insert(reference.number, reference.clone());
        let is_it = |value: &Value| {
            value
                .as_reference()
                .is_some_and(|other| Rc::ptr_eq(other, reference))
        };
        match self.global_named(is_it, |_| true) {
            Some(name) => ReferenceName {
                text: self.outer_name(name),
                is_declared: true,
            },
            None => ReferenceName {
                text: self.unused_name(format!("cell{}", reference.number)),
                is_declared: false,
            },
        }
    }

    fn describe(&self, value: &Value) -> Option<Description> {
        let Value::Function(function) = value else {
            return Some(Description::Name(
                self.reference_name(value.as_reference()?).text,
            ));
        };
        let is_it =
            |other: &Value| matches!(other, Value::Function(other) if Rc::ptr_eq(other, function));
        if let Some(name) = self.global_named(is_it, |name| !self.is_hidden_by_variable(name)) {
            return Some(Description::Name(self.outer_name(name)));
        }
        Some(match &function.body {
            Callable::Builtin { builtin, first } => {
                Description::of_builtin(self.builtin_name(*builtin), first.as_ref())
            }
            Callable::Wrapped(wrapper) => wrapper.description(&self.program.casts),
            Callable::Foreign(foreign) => Description::of_foreign(foreign),
            Callable::Get(reference) => {
                Description::Name(format!("{}.get", self.reference_name(reference).text))
            }
            Callable::Set(reference) => {
                Description::Name(format!("{}.set", self.reference_name(reference).text))
            }
            Callable::Closure { .. } if self.open_closures.borrow().len() >= DEEPEST_CLOSURE => {
                Description::Name(self.ellipsis().to_owned())
            }
            Callable::Closure { function, captured } => {
                self.open_closures.borrow_mut().push(*function);
                let function = self.program.function(*function);
                // Inside it, its own name hides any variable that is called the same.
                let outer = self.scope.borrow().clone();
                self.scope.borrow_mut().retain(|&variable| {
                    function.declared_name() != Some(&self.program.binder(variable).name)
                });
                let text = self.line(&closure_term(function, captured));
                self.scope.replace(outer);
                self.open_closures.borrow_mut().pop();
                Description::Compound(vec![Fragment::Text(text)])
            }
        })
    }

    pub(super) fn value(&self, value: &Value) -> Printed {
        let printer = Printer {
            types: &self.program.types,
            notation: &self.program.notation,
            style: Style::Source(&|value| self.describe(value)),
            longest: self.folding.longest_value,
        };
        let printed = printer.print(value);
        self.has_folded
            .update(|has_folded| has_folded || !printed.is_whole);
        printed
    }

    pub(super) fn ellipsis(&self) -> &'static str {
        self.has_folded.set(true);
        "…"
    }

    pub(super) fn written(&self, at: Location) -> String {
        self.on_one_line(self.program.sources.text(at))
    }

    /// Source text on one line, unless a line break may be inside a literal.
    pub(super) fn on_one_line(&self, source: &str) -> String {
        let text = source.replace(MARK, "\\1;");
        let breaks_literal = text
            .lines()
            .any(|line| line.matches('"').count() % 2 == 1 || line.matches('\'').count() % 2 == 1);
        if breaks_literal {
            text
        } else {
            one_line(&text, ONE_LINE)
        }
    }
}

/// The variables that a `where` has bound by the time of the operand at this position.
fn bound_before(term: &Term, position: usize) -> Vec<Variable> {
    let Form::Where { definitions, .. } = &term.form else {
        return Vec::new();
    };
    definitions
        .iter()
        .take(position)
        .map(|definition| definition.variable)
        .collect()
}

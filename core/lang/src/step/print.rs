//! Terms as source text. Patterns, types and function headers are shown as they were written.
//!
//! Invariant: unless something is folded, the text reads back as the same term, in the scope of the
//! program's phrases.

use super::Context;
use crate::eval::Code;
use crate::fault::one_line;
use crate::program::{Meaning, Program};
use crate::source::Location;
use crate::syntax::ast::{ByLabel, ByType, Infix, Joint, Matching, Prefix};
use crate::term::{Branch, Form, Term, Variable};
use crate::value::{Callable, Fragment, Printer, Reference, Style, Value};
use indexmap::IndexMap;
use pretty::{Arena, DocAllocator, DocBuilder};
use setwise_report::Marked;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Stands at both ends of the highlighted part. It is taken out of any text that could hold it.
const MARK: &str = "\u{1}";
/// Closures can hold closures without end, and printing them recurses.
const DEEPEST_CLOSURE: usize = 24;

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    /// Forms that extend as far to the right as they can.
    Open,
    If,
    Assignment,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Projection,
    Negation,
    Application,
    /// An element, a number or an atom, which a `.` after it would run into.
    Simple,
    Closed,
}

type Doc<'a> = DocBuilder<'a, Arena<'a>>;
type Printed<'a> = (Doc<'a>, Level);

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
    program: &'p Program,
    code: &'p Code,
    folding: Folding,
    pub(super) has_folded: Cell<bool>,
    /// The references mentioned so far, by number.
    pub(super) references: RefCell<IndexMap<u32, Rc<Reference>>>,
    /// The variables in scope, which hide globals of the same name.
    scope: RefCell<Vec<Variable>>,
    closure_depth: Cell<usize>,
}

struct Layout<'a, 'p> {
    arena: &'a Arena<'a>,
    printer: &'a TermPrinter<'p>,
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
    fn is_visible(&self, index: usize) -> bool {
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

    fn ellipsis(&self) -> &'static str {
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

fn infix_levels(infix: Infix) -> [Level; 3] {
    match infix {
        Infix::Assign => [Level::Assignment, Level::Or, Level::Or],
        Infix::Or => [Level::Or, Level::Or, Level::And],
        Infix::And => [Level::And, Level::And, Level::Not],
        Infix::Add | Infix::Subtract | Infix::Concatenate => [Level::Sum, Level::Sum, Level::Product],
        Infix::Multiply | Infix::Divide | Infix::Modulo => {
            [Level::Product, Level::Product, Level::Projection]
        }
        _ => [Level::Comparison, Level::Sum, Level::Sum],
    }
}

impl<'a> Layout<'a, '_> {
    fn text(&self, text: impl Into<String>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    fn within(&self, (doc, level): Printed<'a>, least: Level) -> Doc<'a> {
        if level < least { doc.nest(1).parens() } else { doc }
    }

    /// `head`, then `body` on the same line if it fits and indented below if not.
    fn hang(&self, head: Doc<'a>, body: Doc<'a>) -> Doc<'a> {
        head + (self.arena.line() + body).nest(2).group()
    }

    fn filled(&self, docs: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        let docs: Vec<Doc<'a>> = docs.into_iter().map(|doc| (self.arena.line() + doc).group()).collect();
        docs.into_iter().rev().fold(self.arena.nil(), |rest, doc| doc + rest).nest(2)
    }

    fn value(&self, value: &Value) -> Printed<'a> {
        let text = self.printer.value(value);
        let level = match value {
            Value::Function(_) if text.contains(' ') => Level::Open,
            _ if text.starts_with('-') => Level::Negation,
            _ if text.starts_with(['<', '`']) || text.starts_with(|first: char| first.is_ascii_digit()) => {
                Level::Simple
            }
            _ => Level::Closed,
        };
        (self.text(text), level)
    }

    fn scoped<T>(&self, variables: &[Variable], print: impl FnOnce() -> T) -> T {
        let height = self.printer.scope.borrow().len();
        self.printer.scope.borrow_mut().extend(variables);
        let printed = print();
        self.printer.scope.borrow_mut().truncate(height);
        printed
    }

    fn body(&self, branch: &Branch, least: Level) -> Doc<'a> {
        self.scoped(&branch.pattern.variables, || self.within(self.term(&branch.body, None), least))
    }

    fn is_too_long(&self, term: &Term) -> bool {
        let span = term
            .branches
            .first()
            .zip(term.branches.last())
            .map(|(first, last)| first.pattern.at.to(last.body.at));
        span.is_some_and(|span| span.end.saturating_sub(span.start) > self.printer.folding.longest_branches)
    }

    fn branches(&self, term: &Term, is_folded: bool) -> Doc<'a> {
        let branch = |(index, branch): (usize, &Branch)| {
            let head = self.text(format!(
                "{}{} ->",
                if term.branches.len() > 1 { "| " } else { "" },
                self.printer.written(branch.pattern.at)
            ));
            let least = if index + 1 == term.branches.len() { Level::Open } else { Level::If };
            self.arena.line()
                + self.hang(
                    head,
                    if is_folded { self.text(self.printer.ellipsis()) } else { self.body(branch, least) },
                )
        };
        self.arena.concat(term.branches.iter().enumerate().map(branch)).nest(2).group()
    }

    /// `hole` gives one operand that is printed already.
    fn term(&self, term: &Term, hole: Option<(usize, Printed<'a>)>) -> Printed<'a> {
        let (printer, program) = (self.printer, self.printer.program);
        match &term.form {
            Form::Constant(value, _) | Form::Value(value) => return self.value(value),
            Form::Local(variable) => {
                return (self.text(program.binder(*variable).name.replace('.', "\\.")), Level::Closed);
            }
            Form::Builtin(builtin) => return (self.text(builtin.name()), Level::Closed),
            Form::Global(index) => match &program.globals[*index].value {
                Some(value) if !printer.is_visible(*index) => return self.value(value),
                _ => return (self.text(program.globals[*index].name.replace('.', "\\.")), Level::Closed),
            },
            Form::Function(_) => return self.function(term),
            _ => {}
        }
        let (focus, most) = (hole.as_ref().map_or(0, |hole| hole.0), printer.folding.most_operands);
        let mut operands = Vec::with_capacity(term.operands.len());
        for (index, operand) in term.operands.iter().enumerate() {
            operands.push(match &hole {
                Some((own, printed)) if *own == index => Some(printed.clone()),
                _ if index.abs_diff(focus) > most => None,
                _ if index.abs_diff(focus) == most => Some((self.text(printer.ellipsis()), Level::Closed)),
                _ => Some(self.term(operand, None)),
            });
        }
        self.compound(term, &operands, hole.is_some())
    }

    #[inline(never)]
    fn compound(&self, term: &Term, operands: &[Option<Printed<'a>>], is_waiting: bool) -> Printed<'a> {
        let (printer, notation) = (self.printer, &self.printer.program.notation);
        let operand = |index: usize, least| {
            operands[index].clone().map_or_else(|| self.arena.nil(), |printed| self.within(printed, least))
        };
        let shown = || (0..operands.len()).filter(|&index| operands[index].is_some());
        let separated = |separator: &str, least| {
            self.arena.intersperse(
                shown().map(|index| operand(index, least)),
                self.text(separator) + self.arena.line(),
            )
        };
        let label = |label| notation.label(&printer.program.types, label);
        match &term.form {
            Form::Tuple => (separated(",", Level::Assignment).nest(1).group().parens(), Level::Closed),
            Form::Then => (separated(";", Level::If).group(), Level::Open),
            Form::Sequence(joints) if joints.is_empty() => (self.text("[]"), Level::Closed),
            Form::Sequence(joints) => {
                let part = |index: usize| match joints[index] {
                    Joint::Item => operand(index, Level::Simple),
                    Joint::Splice => self.text("!") + operand(index, Level::Simple),
                    Joint::Tail => self.text("; ") + operand(index, Level::Assignment),
                };
                (self.text("[") + self.filled(shown().map(part)) + self.text(" ]"), Level::Closed)
            }
            Form::Record(labels) => {
                let field = |index: usize| {
                    self.text(format!("{}=", label(labels[index]))) + operand(index, Level::Simple)
                };
                (
                    self.text("{")
                        + self.filled(shown().map(field))
                        + self.text(if labels.is_empty() { "}" } else { " }" }),
                    Level::Closed,
                )
            }
            Form::Element => (self.element(term, &operand) + operand(2, Level::Simple), Level::Simple),
            Form::Apply => {
                (self.hang(operand(0, Level::Application), operand(1, Level::Simple)), Level::Application)
            }
            Form::MapFunction => (
                self.text("map ") + separated(",", Level::Assignment).nest(2).group().parens(),
                Level::Assignment,
            ),
            Form::Infix(infix) => {
                let [own, left, right] = infix_levels(*infix);
                (
                    operand(0, left)
                        + (self.arena.line() + self.text(format!("{} ", infix.sign())) + operand(1, right))
                            .group(),
                    own,
                )
            }
            Form::Prefix(Prefix::Not) => (self.text("not ") + operand(0, Level::Application), Level::Not),
            Form::Prefix(Prefix::Negate) => {
                (self.text("- ") + operand(0, Level::Application), Level::Negation)
            }
            Form::Prefix(Prefix::Dereference) => {
                (self.text("!") + operand(0, Level::Closed), Level::Application)
            }
            Form::ByLabel(ByLabel::Select, name) => {
                (operand(0, Level::Closed) + self.text(format!(".{}", label(*name))), Level::Closed)
            }
            Form::ByLabel(operator, name) => {
                let sign = if *operator == ByLabel::Remove { " \\ " } else { "/@" };
                (
                    operand(0, Level::Projection) + self.text(format!("{sign}{}", label(*name))),
                    Level::Projection,
                )
            }
            Form::ByType(operator, _, at) => {
                let type_ = printer.written(*at);
                let gap = if type_.starts_with('*') { " " } else { "" };
                match operator {
                    ByType::Ascribe => (
                        self.hang(operand(0, Level::Application), self.text(format!(": {type_}"))).parens(),
                        Level::Closed,
                    ),
                    ByType::Check => (
                        self.hang(operand(0, Level::Application), self.text(format!(":? {type_}"))).parens(),
                        Level::Closed,
                    ),
                    ByType::Children => (
                        operand(0, Level::Projection) + self.text(format!("/{gap}{type_}")),
                        Level::Projection,
                    ),
                    ByType::Descendants => (
                        operand(0, Level::Projection) + self.text(format!("//{gap}{type_}")),
                        Level::Projection,
                    ),
                    ByType::NewReference => (
                        self.hang(self.text(format!("ref {type_}")), operand(0, Level::Simple)),
                        Level::Assignment,
                    ),
                }
            }
            Form::If => {
                let consequence = self.hang(
                    self.text("if ") + operand(0, Level::Or) + self.text(" then"),
                    operand(1, Level::Assignment),
                );
                let alternative = (operands.len() > 2)
                    .then(|| self.arena.line() + self.hang(self.text("else"), operand(2, Level::If)));
                // Without `else`, it would take the `else` of an enclosing `if`, even across a `;`.
                (
                    consequence.append(alternative).group(),
                    if operands.len() > 2 { Level::If } else { Level::Open },
                )
            }
            Form::Where(variables) => {
                let definition = |(index, variable): (usize, &Variable)| {
                    self.text(format!(
                        "{} {} = ",
                        if index == 0 { "where" } else { "and" },
                        printer.program.binder(*variable).name
                    )) + operand(index, Level::Or)
                };
                (
                    (operand(variables.len(), Level::Or)
                        + self.filled(variables.iter().enumerate().map(definition)))
                    .parens(),
                    Level::Closed,
                )
            }
            Form::Matching(Matching::Let) => {
                let head = self.hang(
                    self.text(format!("let {} =", printer.written(term.branches[0].pattern.at))),
                    operand(0, Level::If),
                );
                let body = if is_waiting && self.is_too_long(term) {
                    self.text(printer.ellipsis())
                } else {
                    self.body(&term.branches[0], Level::Open)
                };
                ((head + self.text(" in") + self.arena.line() + body).group(), Level::Open)
            }
            Form::Matching(Matching::From) => (self.select(term, operand(0, Level::Or)), Level::Open),
            Form::Matching(matching) => {
                let head = self.text(format!("{} ", matching.keyword()))
                    + operand(0, Level::Or).nest(2)
                    + self.text(" with");
                (head + self.branches(term, is_waiting && self.is_too_long(term)), Level::Open)
            }
            _ => (self.arena.nil(), Level::Closed),
        }
    }

    /// The start tag. `operand` is only used for the parts that cannot be spelt out in it.
    fn element(&self, term: &Term, operand: &dyn Fn(usize, Level) -> Doc<'a>) -> Doc<'a> {
        let program = self.printer.program;
        let tag = match &term.operands[0].form {
            Form::Constant(Value::Atom(name), _) | Form::Value(Value::Atom(name)) => {
                self.text(program.notation.tag(&program.types, *name))
            }
            _ => operand(0, Level::Open).parens(),
        };
        let field = |label, value: Doc<'a>| {
            self.text(format!("{}=", program.notation.label(&program.types, label))) + value
        };
        let attributes = match &term.operands[1].form {
            Form::Value(Value::Record(record)) => self.filled(
                record
                    .sorted(&program.types)
                    .into_iter()
                    .map(|(label, value)| field(*label, self.within(self.value(value), Level::Simple))),
            ),
            Form::Record(labels) if labels.is_empty() => self.arena.nil(),
            Form::Record(_) => self.text(" ") + operand(1, Level::Closed),
            _ => self.text(" ") + operand(1, Level::Open).parens(),
        };
        self.text("<") + tag + attributes + self.text(">")
    }

    fn select(&self, first: &Term, source: Doc<'a>) -> Doc<'a> {
        let height = self.printer.scope.borrow().len();
        let (mut sources, mut conditions, mut source, mut term) =
            (Vec::new(), Vec::new(), Some(source), first);
        while let (Form::Matching(Matching::From) | Form::If, [operand, ..]) =
            (&term.form, &term.operands[..])
        {
            let printed = source.take().unwrap_or_else(|| self.within(self.term(operand, None), Level::Or));
            if let Some(branch) = term.branches.first() {
                sources.push(self.text(format!("{} in ", self.printer.written(branch.pattern.at))) + printed);
                self.printer.scope.borrow_mut().extend(&branch.pattern.variables);
                term = &branch.body;
            } else {
                conditions.push(printed);
                term = &term.operands[1];
            }
        }
        let result = self.within(self.term(term.operands.first().map_or(term, |item| item), None), Level::Or);
        self.printer.scope.borrow_mut().truncate(height);
        let clause = |keyword, docs: Vec<Doc<'a>>, separator| {
            (!docs.is_empty())
                .then(|| self.arena.line() + self.text(keyword) + self.arena.intersperse(docs, separator))
        };
        (self.text("select ") + result)
            .append(clause("from ", sources, ", "))
            .append(clause("where ", conditions, " and "))
            .nest(2)
            .group()
    }

    #[inline(never)]
    fn function(&self, term: &Term) -> Printed<'a> {
        let Form::Function(signature) = &term.form else { return (self.arena.nil(), Level::Closed) };
        let name = signature.name.as_ref().map_or(String::new(), |name| format!("{name} "));
        let head = self.text(format!("fun {name}{}", self.printer.written(signature.header)));
        let is_folded = self.is_too_long(term);
        let (mut variables, mut innermost) = (Vec::from_iter(signature.itself), term);
        // The header names the parameters of the functions that currying put inside this one.
        for _ in 1..signature.parameter_lists {
            variables.extend(&innermost.branches[0].pattern.variables);
            innermost = &innermost.branches[0].body;
        }
        let doc = self.scoped(&variables, || match signature.parameter_lists {
            0 => head + self.branches(term, is_folded),
            _ if is_folded => self.hang(head, self.text(self.printer.ellipsis())),
            _ => self.hang(head, self.body(&innermost.branches[0], Level::Open)),
        });
        (doc, Level::Open)
    }
}

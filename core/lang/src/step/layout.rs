//! Lays out each form of term, with the parentheses that its place needs (§10.5).

use super::print::TermPrinter;
use crate::legacy::{Branch, Form, Term, Variable};
use crate::legacy::{ByLabel, ByType, Infix, Joint, Matching, Prefix};
use crate::value::Value;
use pretty::{Arena, DocAllocator, DocBuilder};

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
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

pub(super) type Doc<'a> = DocBuilder<'a, Arena<'a>>;
pub(super) type Printed<'a> = (Doc<'a>, Level);

pub(super) struct Layout<'a, 'p> {
    pub(super) arena: &'a Arena<'a>,
    pub(super) printer: &'a TermPrinter<'p>,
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
    pub(super) fn text(&self, text: impl Into<String>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    pub(super) fn within(&self, (doc, level): Printed<'a>, least: Level) -> Doc<'a> {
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

    pub(super) fn value(&self, value: &Value) -> Printed<'a> {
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
    pub(super) fn term(&self, term: &Term, hole: Option<(usize, Printed<'a>)>) -> Printed<'a> {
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
    pub(super) fn function(&self, term: &Term) -> Printed<'a> {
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

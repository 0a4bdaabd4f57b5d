//! Lays out each form of term, with the parentheses that its place needs (§10.5).

use super::{TermPrinter, bound_before};
use crate::operators::{ByLabel, ByType, Infix, Iteration, Joint, Precedence, Prefix};
use crate::term::{Definition, Form, RecordField, SequencePart, Term, WrittenType};
use crate::value::Value;
use pretty::{Arena, DocAllocator, DocBuilder};
use setwise_types::Name;

pub(super) type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// A term that has been laid out, and how tightly it holds together.
#[derive(Clone)]
pub(super) struct Laid<'a> {
    pub(super) doc: Doc<'a>,
    pub(super) precedence: Precedence,
}

/// An operand that has been laid out already.
pub(super) struct Hole<'a> {
    pub(super) position: usize,
    pub(super) laid: Laid<'a>,
}

/// The operands of a term, in order. Those that are far from the hole of a long literal are `None`.
pub(super) struct Operands<'a> {
    arena: &'a Arena<'a>,
    all: Vec<Option<Laid<'a>>>,
    /// Whether the term is in the context, so that its branches are waiting their turn.
    pub(super) is_waiting: bool,
}

pub(super) struct TermLayout<'a, 'p> {
    pub(super) arena: &'a Arena<'a>,
    pub(super) printer: &'a TermPrinter<'p>,
}

pub(super) fn laid(doc: Doc<'_>, precedence: Precedence) -> Laid<'_> {
    Laid { doc, precedence }
}

impl<'a> Laid<'a> {
    /// For a place that takes nothing looser than `least`.
    pub(super) fn within(self, least: Precedence) -> Doc<'a> {
        if self.precedence < least {
            self.doc.nest(1).parens()
        } else {
            self.doc
        }
    }
}

impl<'a> Operands<'a> {
    pub(super) fn get(&self, position: usize, least: Precedence) -> Doc<'a> {
        self.all[position]
            .clone()
            .map_or_else(|| self.arena.nil(), |operand| operand.within(least))
    }

    fn shown(&self) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter(|&position| self.all[position].is_some())
    }

    fn separated(&self, separator: &'static str, least: Precedence) -> Doc<'a> {
        let docs = self.shown().map(|position| self.get(position, least));
        self.arena
            .intersperse(docs, self.arena.text(separator) + self.arena.line())
    }
}

impl<'a> TermLayout<'a, '_> {
    pub(super) fn text(&self, text: impl Into<String>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    /// `head`, then `body` on the same line if it fits and indented below if not.
    pub(super) fn hang(&self, head: Doc<'a>, body: Doc<'a>) -> Doc<'a> {
        head + (self.arena.line() + body).nest(2).group()
    }

    fn filled(&self, docs: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        let docs: Vec<Doc<'a>> = docs
            .into_iter()
            .map(|doc| (self.arena.line() + doc).group())
            .collect();
        docs.into_iter()
            .rev()
            .fold(self.arena.nil(), |rest, doc| doc + rest)
            .nest(2)
    }

    fn label(&self, label: Name) -> String {
        self.printer
            .program
            .notation
            .label(&self.printer.program.types, label)
    }

    #[inline(never)]
    fn value(&self, value: &Value) -> Laid<'a> {
        let printed = self.printer.value(value);
        laid(self.text(printed.text), printed.precedence)
    }

    fn name(&self, name: &str) -> Laid<'a> {
        laid(self.text(name.replace('.', "\\.")), Precedence::Closed)
    }

    pub(super) fn term(&self, term: &Term, hole: Option<Hole<'a>>) -> Laid<'a> {
        let focus = hole.as_ref().map_or(0, |hole| hole.position);
        let reach = self.printer.folding.most_operands;
        let mut all = Vec::new();
        for (position, operand) in term.operands().into_iter().enumerate() {
            all.push(match &hole {
                Some(hole) if hole.position == position => Some(hole.laid.clone()),
                _ if position.abs_diff(focus) > reach => None,
                _ if position.abs_diff(focus) == reach => Some(self.name(self.printer.ellipsis())),
                _ => Some(
                    self.printer
                        .with_variables(bound_before(term, position), || self.term(operand, None)),
                ),
            });
        }
        self.form(
            term,
            &Operands {
                arena: self.arena,
                all,
                is_waiting: hole.is_some(),
            },
        )
    }

    #[inline(never)]
    fn form(&self, term: &Term, operands: &Operands<'a>) -> Laid<'a> {
        let program = self.printer.program;
        match &term.form {
            Form::Constant { value, .. } | Form::Value { value } => self.value(value),
            Form::Local { variable } => self.name(&program.binder(*variable).name),
            Form::Builtin { builtin } => self.name(&self.printer.builtin_name(*builtin)),
            Form::Global { global } => match self.printer.hidden_value(*global) {
                Some(value) => self.value(value),
                None => self.name(&program.global(*global).name),
            },
            Form::Tuple { .. } => laid(
                operands
                    .separated(",", Precedence::Assignment)
                    .nest(1)
                    .group()
                    .parens(),
                Precedence::Closed,
            ),
            Form::Sequence { parts } => self.sequence(parts, operands),
            Form::Record { fields } => self.record(fields, operands),
            Form::Element {
                tag, attributes, ..
            } => self.element(tag, attributes, operands),
            Form::Function {
                function,
                substituted,
            } => self.function(function, substituted),
            Form::Apply { .. } => {
                let call = self.hang(
                    operands.get(0, Precedence::Application),
                    operands.get(1, Precedence::Simple),
                );
                laid(call, Precedence::Application)
            }
            Form::Infix { operator, .. } => self.infix(*operator, operands),
            Form::Prefix { operator, .. } => self.prefix(*operator, operands),
            Form::ByLabel {
                operator, label, ..
            } => self.by_label(*operator, *label, operands),
            Form::ByType {
                operator, written, ..
            } => self.by_type(*operator, *written, operands),
            Form::If { alternative, .. } => self.conditional(alternative.is_some(), operands),
            Form::Then { .. } => laid(
                operands.separated(";", Precedence::If).group(),
                Precedence::Open,
            ),
            Form::Let { branch, .. } => self.local_definition(branch, operands),
            Form::Match { branches, .. } => self.matching("match", branches, operands),
            Form::Try { branches, .. } => self.matching("try", branches, operands),
            Form::Iterate {
                iteration: Iteration::From,
                ..
            } => self.select(term, operands),
            Form::Iterate {
                iteration,
                branches,
                ..
            } => self.matching(iteration.keyword(), branches, operands),
            Form::MapFunction { .. } => {
                let arguments = operands
                    .separated(",", Precedence::Assignment)
                    .nest(2)
                    .group()
                    .parens();
                laid(self.text("map ") + arguments, Precedence::Assignment)
            }
            Form::Where { definitions, .. } => self.shared_parts(definitions, operands),
            Form::Broken { .. } => laid(self.text(self.printer.written(term.at)), Precedence::Open),
        }
    }

    fn sequence(&self, parts: &[SequencePart], operands: &Operands<'a>) -> Laid<'a> {
        let part = |position: usize| match parts[position].joint {
            Joint::Item => operands.get(position, Precedence::Simple),
            Joint::Splice => self.text("!") + operands.get(position, Precedence::Simple),
            Joint::Tail => self.text("; ") + operands.get(position, Precedence::Assignment),
        };
        let closing = self.text(if parts.is_empty() { "]" } else { " ]" });
        laid(
            self.text("[") + self.filled(operands.shown().map(part)) + closing,
            Precedence::Closed,
        )
    }

    fn field(&self, label: Name, value: Doc<'a>) -> Doc<'a> {
        self.text(format!("{}=", self.label(label))) + value
    }

    fn record(&self, fields: &[RecordField], operands: &Operands<'a>) -> Laid<'a> {
        let field = |position: usize| {
            self.field(
                fields[position].label,
                operands.get(position, Precedence::Simple),
            )
        };
        let closing = self.text(if fields.is_empty() { "}" } else { " }" });
        laid(
            self.text("{") + self.filled(operands.shown().map(field)) + closing,
            Precedence::Closed,
        )
    }

    fn element(&self, tag: &Term, attributes: &Term, operands: &Operands<'a>) -> Laid<'a> {
        let program = self.printer.program;
        let tag = if let Some(Value::Atom(name)) = tag.as_value() {
            self.text(program.notation.tag(&program.types, *name))
        } else {
            operands.get(0, Precedence::Open).parens()
        };
        let attributes = if let Some(Value::Record(record)) = attributes.as_value() {
            let field = |(label, value): &(Name, Value)| {
                self.field(*label, self.value(value).within(Precedence::Simple))
            };
            self.filled(record.sorted(&program.types).into_iter().map(field))
        } else if let Form::Record { fields } = &attributes.form {
            if fields.is_empty() {
                self.arena.nil()
            } else {
                self.text(" ") + operands.get(1, Precedence::Closed)
            }
        } else {
            self.text(" ") + operands.get(1, Precedence::Open).parens()
        };
        let start_tag = self.text("<") + tag + attributes + self.text(">");
        laid(
            start_tag + operands.get(2, Precedence::Simple),
            Precedence::Simple,
        )
    }

    fn infix(&self, operator: Infix, operands: &Operands<'a>) -> Laid<'a> {
        // `a = b = c` can be read without parentheses, but not by people.
        let is_comparison = matches!(operator, Infix::Comparison(_));
        let left = operands.get(
            0,
            if is_comparison {
                operator.right_operand()
            } else {
                operator.left_operand()
            },
        );
        let right = operands.get(1, operator.right_operand());
        let rest = self.arena.line() + self.text(format!("{} ", operator.sign())) + right;
        laid(left + rest.group(), operator.precedence())
    }

    fn prefix(&self, operator: Prefix, operands: &Operands<'a>) -> Laid<'a> {
        let doc = match operator {
            Prefix::Not => self.text("not ") + operands.get(0, Precedence::Application),
            Prefix::Negate => self.text("- ") + operands.get(0, Precedence::Application),
            Prefix::Dereference => self.text("!") + operands.get(0, Precedence::Closed),
        };
        laid(doc, operator.precedence())
    }

    fn by_label(&self, operator: ByLabel, label: Name, operands: &Operands<'a>) -> Laid<'a> {
        let (sign, precedence) = match operator {
            ByLabel::Select => (".", Precedence::Closed),
            ByLabel::Remove => (" \\ ", Precedence::Projection),
            ByLabel::Attributes => ("/@", Precedence::Projection),
        };
        laid(
            operands.get(0, precedence) + self.text(format!("{sign}{}", self.label(label))),
            precedence,
        )
    }

    fn by_type(&self, operator: ByType, written: WrittenType, operands: &Operands<'a>) -> Laid<'a> {
        let type_ = if let ByType::Cast(cast) = operator {
            self.printer
                .on_one_line(self.printer.program.casts.text(cast))
        } else {
            self.printer.written(written.at)
        };
        let annotated = |sign: &str| {
            let doc = self.hang(
                operands.get(0, Precedence::Application),
                self.text(format!("{sign} {type_}")),
            );
            laid(doc.parens(), Precedence::Closed)
        };
        let projected = |sign: &str| {
            // `/*` would open a comment.
            let gap = if type_.starts_with('*') { " " } else { "" };
            laid(
                operands.get(0, Precedence::Projection) + self.text(format!("{sign}{gap}{type_}")),
                Precedence::Projection,
            )
        };
        match operator {
            ByType::Ascribe => annotated(":"),
            ByType::Cast(_) => {
                let dynamic = operands.get(0, Precedence::Application) + self.text(" : Dyn");
                let doc = self.hang(dynamic.parens(), self.text(format!(": {type_}")));
                laid(doc.parens(), Precedence::Closed)
            }
            ByType::Check => annotated(":?"),
            ByType::Validate => {
                let doc = self.text("validate ")
                    + operands.get(0, Precedence::Application)
                    + self.text(format!(" with {type_}"));
                laid(doc.parens(), Precedence::Closed)
            }
            ByType::Is => annotated("is"),
            ByType::Children => projected("/"),
            ByType::Descendants => projected("//"),
            ByType::KeepLabels | ByType::KeepFields => laid(
                operands.get(0, Precedence::Closed) + self.text(format!(".{type_}")),
                Precedence::Closed,
            ),
            ByType::NewReference => laid(
                self.hang(
                    self.text(format!("ref {type_}")),
                    operands.get(0, Precedence::Simple),
                ),
                Precedence::Assignment,
            ),
        }
    }

    fn conditional(&self, has_else: bool, operands: &Operands<'a>) -> Laid<'a> {
        let head = self.text("if ") + operands.get(0, Precedence::Or) + self.text(" then");
        let consequence = self.hang(head, operands.get(1, Precedence::Assignment));
        if !has_else {
            // It would take the `else` of an enclosing `if`, even across a `;`.
            return laid(consequence.group(), Precedence::Open);
        }
        let alternative = self.hang(self.text("else"), operands.get(2, Precedence::If));
        laid(
            (consequence + self.arena.line() + alternative).group(),
            Precedence::If,
        )
    }

    fn shared_parts(&self, definitions: &[Definition], operands: &Operands<'a>) -> Laid<'a> {
        let definition = |(position, definition): (usize, &Definition)| {
            let keyword = self.text(if position == 0 { "where " } else { "and " });
            let name = self.name(&self.printer.program.binder(definition.variable).name);
            keyword + name.doc + self.text(" = ") + operands.get(position, Precedence::Or)
        };
        let body = operands.get(definitions.len(), Precedence::Or);
        laid(
            (body + self.filled(definitions.iter().enumerate().map(definition))).parens(),
            Precedence::Closed,
        )
    }
}

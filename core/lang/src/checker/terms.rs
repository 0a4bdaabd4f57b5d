//! The rule for each form of term (Figure 5.3).

use super::expectation::{Demand, Expectation, Wanted};
use super::messages::Partial;
use super::state::{Checker, Found, Known};
use crate::evidence::{Origin, Tested};
use crate::ids::Variable;
use crate::operators::Joint;
use crate::problem::Fallible;
use crate::term::{Definition, Form, RecordField, SequencePart, Term};
use crate::typed::Subject;
use crate::value::Value;
use setwise_types::{Type, Types};
use std::rc::Rc;

/// What going through a term costs, in the units of the budget on types.
const WORK_PER_TERM: usize = 8;

/// Whether a form only chooses among results. What is expected of it is then expected of each of those.
pub(super) fn is_choice(form: &Form) -> bool {
    matches!(
        form,
        Form::If { .. }
            | Form::Then { .. }
            | Form::Let { .. }
            | Form::Match { .. }
            | Form::Try { .. }
            | Form::Where { .. }
    )
}

impl Checker<'_> {
    pub(super) fn infer(&mut self, term: &Rc<Term>) -> Fallible<Known> {
        self.visit(term, None)
    }

    pub(super) fn check(&mut self, term: &Rc<Term>, expected: Expectation) -> Fallible<Known> {
        self.visit(term, Some(expected))
    }

    pub(super) fn visit(
        &mut self,
        term: &Rc<Term>,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        let found = self.derive(term, expected)?;
        match expected {
            Some(expected) if !is_choice(&term.form) => self.require(term, found, expected),
            Some(_) | None => Ok(found.type_),
        }
    }

    /// Applies the rule of a term. Only a choice, or a function without an interface, makes use of what is expected.
    pub(super) fn derive(
        &mut self,
        term: &Rc<Term>,
        expected: Option<Expectation>,
    ) -> Fallible<Found> {
        self.types().spend(WORK_PER_TERM)?;
        let outer = std::mem::replace(&mut self.unknowns.place, term.at);
        let found = self.judge(
            || Subject::Term(term.clone()),
            |checker| {
                let found = checker.rule(term, expected)?;
                if checker.program.types.dynamic_variable().is_some() {
                    checker.gradual_conclusion(term, found)
                } else {
                    Ok(found)
                }
            },
        )?;
        self.unknowns.place = outer;
        self.narrowing.evidence.note_type(term, found.type_);
        Ok(found)
    }

    fn rule(&mut self, term: &Rc<Term>, expected: Option<Expectation>) -> Fallible<Known> {
        match &term.form {
            Form::Constant { type_, .. } => Ok(Some(*type_)),
            Form::Value { value } => self.singleton(value),
            Form::Local { variable } => {
                let type_ = self.local(term, *variable)?;
                self.used(term, type_)
            }
            Form::Global { global } if self.program.global(*global).is_unknown => {
                self.failures += 1;
                Ok(None)
            }
            Form::Global { global } => {
                let type_ = self.narrowing.read(
                    Tested::Global(*global),
                    Some(self.program.global(*global).type_),
                );
                self.used(term, type_)
            }
            Form::Builtin { builtin } => {
                let general = self.program.polymorphic_interface(*builtin);
                Ok(Some(
                    general.unwrap_or_else(|| self.program.interface(*builtin)),
                ))
            }
            Form::Tuple { leading, last } => self.tuple(leading, last),
            Form::Sequence { parts } => self.sequence_literal(parts),
            Form::Record { fields } => self.record(fields),
            Form::Element {
                tag,
                attributes,
                content,
                prefixes: _,
            } => self.element(tag, attributes, content),
            Form::Function {
                function,
                substituted,
            } => {
                let is_named = self.named == Some(term.id);
                let type_ = self.function(term, function, substituted, expected)?;
                if is_named {
                    Ok(type_)
                } else {
                    self.used(term, type_)
                }
            }
            Form::Apply { callee, argument } => self.application(term, callee, argument),
            Form::Infix {
                operator,
                left,
                right,
            } => self.infix(term, *operator, left, right),
            Form::Prefix { operator, operand } => self.prefix(*operator, operand),
            Form::ByLabel {
                operator,
                operand,
                label,
            } => self.by_label(term, *operator, operand, *label),
            Form::ByType {
                operator,
                operand,
                written,
            } => self.by_type(term, *operator, operand, *written),
            Form::If {
                condition,
                consequence,
                alternative,
            } => self.conditional(term, condition, consequence, alternative.as_ref(), expected),
            Form::Then { statements, result } => self.statements(statements, result, expected),
            Form::Let { subject, branch } => {
                self.named = Some(subject.id);
                self.matching(term, subject, Partial::pattern(&branch.pattern), expected)
            }
            Form::Match { subject, .. } => self.matching(
                term,
                subject,
                Partial::keyword("match", term, subject),
                expected,
            ),
            Form::Try { body, .. } => self.handler(term, body, expected),
            Form::Iterate {
                iteration,
                sequence,
                ..
            } => self.iteration(term, *iteration, sequence),
            Form::MapFunction { function, sequence } => self.map_function(function, sequence),
            Form::Where { definitions, body } => self.shared_parts(definitions, body, expected),
            Form::Broken {
                operands,
                variables,
                bodies,
            } => self.broken(operands, variables, bodies),
        }
    }

    fn used(&mut self, term: &Term, type_: Known) -> Fallible<Known> {
        type_.map(|type_| self.at_use(term, type_)).transpose()
    }

    #[inline(never)]
    pub(super) fn singleton(&mut self, value: &Value) -> Fallible<Known> {
        Ok(Some(value.remembered_singleton(
            &mut self.program.types,
            &mut self.program.singletons,
        )?))
    }

    /// Every term is checked, even after one has an error.
    fn infer_all<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Rc<Term>>,
    ) -> Fallible<Option<Vec<Type>>> {
        let mut types = Vec::new();
        for term in terms {
            types.push(self.infer(term)?);
        }
        Ok(types.into_iter().collect())
    }

    #[inline(never)]
    fn tuple(&mut self, leading: &[Rc<Term>], last: &Rc<Term>) -> Fallible<Known> {
        let Some(mut parts) = self.infer_all(leading.iter().chain([last]))? else {
            return Ok(None);
        };
        self.rename_apart(&mut parts)?;
        Ok(parts
            .into_iter()
            .rev()
            .reduce(|rest, first| self.types().pair(first, rest)))
    }

    #[inline(never)]
    fn record(&mut self, fields: &[RecordField]) -> Fallible<Known> {
        let Some(mut values) = self.infer_all(fields.iter().map(|field| &field.value))? else {
            return Ok(None);
        };
        self.rename_apart(&mut values)?;
        let labels = fields.iter().map(|field| field.label);
        Ok(Some(self.program.closed_record(labels.zip(values))))
    }

    #[inline(never)]
    fn element(
        &mut self,
        tag: &Rc<Term>,
        attributes: &Rc<Term>,
        content: &Rc<Term>,
    ) -> Fallible<Known> {
        let tag = self.infer(tag)?;
        let attributes = self.infer(attributes)?;
        let content = self.infer(content)?;
        let (Some(tag), Some(attributes), Some(content)) = (tag, attributes, content) else {
            return Ok(None);
        };
        Ok(Some(self.types().element(tag, attributes, content)))
    }

    #[inline(never)]
    fn sequence_literal(&mut self, parts: &[SequencePart]) -> Fallible<Known> {
        let mut found = Vec::with_capacity(parts.len());
        for part in parts {
            found.push(match part.joint {
                Joint::Splice => self.items_from(&part.term, "!")?,
                Joint::Item | Joint::Tail => self.infer(&part.term)?,
            });
        }
        let mut rest = Type::NIL;
        for (part, type_) in parts.iter().zip(found).rev() {
            let Some(type_) = type_ else { return Ok(None) };
            rest = match part.joint {
                Joint::Item => self.types().pair(type_, rest),
                Joint::Splice => self.types().concatenate(type_, rest)?,
                Joint::Tail => type_,
            };
        }
        Ok(Some(rest))
    }

    /// Checks an operand that must be a sequence.
    pub(super) fn sequence(&mut self, operand: &Rc<Term>, sign: &'static str) -> Fallible<Known> {
        let any_sequence = self.types().any_sequence();
        self.check(
            operand,
            Expectation::operand(any_sequence, sign, Wanted::Sequence),
        )
    }

    /// The same, where its items end up in the result.
    pub(super) fn items_from(&mut self, operand: &Rc<Term>, sign: &'static str) -> Fallible<Known> {
        let found = self.sequence(operand, sign)?;
        let Some(found) = found else {
            return Ok(None);
        };
        let found = self.shaped(operand.at, found, Types::items, Types::star)?;
        if self.mentions_unknown(found) && self.types().has_top_variable(found) {
            // Its items would come in several cuts of one unknown, each of which must then have a value.
            let items = self.types().items(found)?;
            return Ok(Some(self.types().star(items)));
        }
        Ok(Some(found))
    }

    fn statements(
        &mut self,
        statements: &[Rc<Term>],
        result: &Rc<Term>,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        for statement in statements {
            self.check(statement, Expectation::new(Type::NIL, Demand::Statement))?;
        }
        self.visit(result, expected)
    }

    fn shared_parts(
        &mut self,
        definitions: &[Definition],
        body: &Rc<Term>,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        for definition in definitions {
            let found = self.derive(&definition.value, None)?;
            self.bind(definition.variable, self.written(found));
            if let Some(matched) = found.type_ {
                let names = vec![Tested::Local(definition.variable)];
                self.narrowing.note_origin(Origin {
                    names,
                    pattern: None,
                    matched,
                    subject: Some(definition.value.clone()),
                    evidence: None,
                });
            }
        }
        self.visit(body, expected)
    }

    #[inline(never)]
    fn broken(
        &mut self,
        operands: &[Rc<Term>],
        variables: &[Variable],
        bodies: &[Rc<Term>],
    ) -> Fallible<Known> {
        self.failures += 1;
        self.infer_all(operands)?;
        for &variable in variables {
            self.bind(variable, None);
        }
        self.uncertainly(None, |checker, _| checker.infer_all(bodies).map(drop))
    }
}

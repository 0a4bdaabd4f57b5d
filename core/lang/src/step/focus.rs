//! Which terms are values, and where the next redex is (§5.5).

use super::Stepper;
use crate::builtins::Builtin;
use crate::operators::{Infix, Joint};
use crate::term::{Form, SequencePart, Term};
use crate::value::{Callable, SequenceBuilder, Value};
use std::rc::Rc;

/// In a term with so many operands, the data is made into values all at once.
const LONG_LITERAL: usize = 16;

/// How many operands are evaluated before the term itself reduces.
fn strict_operands(term: &Term) -> usize {
    match &term.form {
        Form::Constant { .. }
        | Form::Value { .. }
        | Form::Local { .. }
        | Form::Global { .. }
        | Form::Builtin { .. }
        | Form::Function { .. }
        | Form::Broken { .. } => 0,
        Form::Infix {
            operator: Infix::Connective(_),
            ..
        }
        | Form::Prefix { .. }
        | Form::ByLabel { .. }
        | Form::ByType { .. }
        | Form::If { .. }
        | Form::Then { .. }
        | Form::Let { .. }
        | Form::Match { .. }
        | Form::Try { .. }
        | Form::Iterate { .. }
        | Form::Where { .. } => 1,
        Form::Apply { .. } | Form::Infix { .. } | Form::MapFunction { .. } => 2,
        Form::Element { .. } => 3,
        Form::Tuple { leading, last: _ } => leading.len() + 1,
        Form::Sequence { parts } => parts.len(),
        Form::Record { fields } => fields.len(),
    }
}

/// Splicing is a step, except for the characters of `[ 'abc' ]`.
fn takes_a_step(part: &SequencePart) -> bool {
    part.joint == Joint::Splice
        && !matches!(
            part.term.form,
            Form::Constant {
                value: Value::Text(..),
                ..
            }
        )
}

impl Stepper<'_, '_> {
    /// The value that a term is, if no step is left in it.
    pub(super) fn value_of(&mut self, term: &Term) -> Option<Value> {
        if let Some(builtin) = term.as_builtin() {
            let interface = self.runtime.program.interface(builtin);
            Some(Value::function(
                interface,
                Callable::Builtin {
                    builtin,
                    first: None,
                },
            ))
        } else if let Form::Function {
            function,
            substituted,
        } = &term.form
        {
            let value = |free| {
                substituted
                    .iter()
                    .find(|binding| binding.variable == free)
                    .map(|own| own.value.clone())
            };
            Some(
                function.closure(
                    function
                        .free
                        .iter()
                        .copied()
                        .map(value)
                        .collect::<Option<_>>()?,
                ),
            )
        } else if let Form::Global { global } = term.form {
            let defined = self.runtime.global(global)?;
            defined.stands_for_itself.then(|| defined.value.clone())
        } else {
            term.as_value().cloned()
        }
    }

    /// The exception, if the term is `raise v`.
    pub(super) fn raised(&mut self, term: &Term) -> Option<Value> {
        let Form::Apply { callee, argument } = &term.form else {
            return None;
        };
        if callee.as_builtin() == Some(Builtin::Raise) {
            self.value_of(argument)
        } else {
            None
        }
    }

    /// The value of a constructor, given those of its operands. Building it is not a step.
    fn constructed(
        &mut self,
        term: &Term,
        value_of: fn(&mut Self, &Term) -> Option<Value>,
    ) -> Option<Value> {
        let mut value = |part: &Rc<Term>| value_of(self, part);
        if let Form::Tuple { leading, last } = &term.form {
            let leading = leading.iter().map(&mut value).collect::<Option<_>>()?;
            Some(Value::tuple(leading, value(last)?))
        } else if let Form::Record { fields } = &term.form {
            let fields = fields
                .iter()
                .map(|field| Some((field.label, value(&field.value)?)));
            fields.collect::<Option<Vec<_>>>().map(Value::record)
        } else if let Form::Element {
            tag,
            attributes,
            content,
            prefixes,
        } = &term.form
        {
            Some(Value::element(
                value(tag)?,
                value(attributes)?,
                value(content)?,
                prefixes.clone(),
            ))
        } else if let Form::Sequence { parts } = &term.form
            && !parts.iter().any(takes_a_step)
        {
            let parts = parts
                .iter()
                .map(|part| Some((part.joint, value(&part.term)?)));
            Some(SequenceBuilder::default().join(parts.collect::<Option<Vec<_>>>()?))
        } else {
            None
        }
    }

    /// The value of a term that is data written out in full.
    fn data(&mut self, term: &Term) -> Option<Value> {
        self.value_of(term)
            .or_else(|| self.constructed(term, Self::data))
    }

    /// The term with its data made into values, which spares a long literal a frame for each part.
    fn with_data_folded(&mut self, term: &Rc<Term>) -> Option<Rc<Term>> {
        if strict_operands(term) < LONG_LITERAL {
            return None;
        }
        let mut folded = Term::clone(term);
        let mut has_changed = false;
        for operand in folded.operands_mut() {
            if let Some(value) = self.constructed(operand, Self::data) {
                *operand = operand.holding(value);
                has_changed = true;
            }
        }
        has_changed.then(|| Rc::new(folded))
    }

    /// The first operand that must be evaluated and is not a value, with its position.
    fn next_operand(&mut self, term: &Term) -> Option<(usize, Rc<Term>)> {
        let mut strict = term
            .operands()
            .into_iter()
            .take(strict_operands(term))
            .enumerate();
        let (position, operand) = strict.find(|(_, operand)| self.value_of(operand).is_none())?;
        Some((position, operand.clone()))
    }

    /// Moves the focus to the next redex.
    pub(super) fn refocus(&mut self) {
        let mut context = std::mem::take(&mut self.state.context);
        let mut term = self.state.focus.clone();
        self.state.lowest_depth = context.depth();
        loop {
            let is_in_try = context
                .innermost()
                .is_some_and(|frame| matches!(frame.term.form, Form::Try { .. }));
            let is_caught = is_in_try && self.raised(&term).is_some();
            if is_caught || self.value_of(&term).is_some() {
                let Some(frame) = context.innermost() else {
                    break;
                };
                term = frame.filled(term);
                context = frame.outer.clone();
                self.state.lowest_depth = self.state.lowest_depth.min(context.depth());
                if is_caught {
                    break;
                }
            } else if let Some((hole, operand)) = self.next_operand(&term) {
                if let Some(folded) = self.with_data_folded(&term) {
                    term = folded;
                } else {
                    context = context.inside(term, hole);
                    term = operand;
                }
            } else if let Some(value) = self.constructed(&term, Self::value_of) {
                term = term.holding(value);
            } else {
                break;
            }
        }
        self.state.context = context;
        self.state.focus = term;
    }
}

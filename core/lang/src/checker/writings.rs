//! Carries the way that types were written along the derivation, so that they print as the user knows them.
//!
//! Invariant: no type depends on anything here.

use super::state::Checker;
use crate::operators::{ByLabel, ByType, Infix, Prefix};
use crate::patterns::{NodeId, Pattern, Shape};
use crate::term::{Form, Interface, RecordField, Term};
use crate::typed::{JudgementId, Subject};
use setwise_types::{Place, Syntax, Type, Writing, Written, WrittenField};
use smallvec::SmallVec;

/// A variable that lies deeper than this in its pattern only borrows names from the whole.
const DEEPEST_CAPTURE: usize = 6;

type Premises = SmallVec<[Written; 4]>;

impl Checker<'_> {
    /// The writing for a judgement whose premises are done.
    #[inline(never)]
    pub(super) fn writing_of(&mut self, id: JudgementId, type_: Type) -> Writing {
        let premises: Premises = self
            .derivation
            .premises(id)
            .filter_map(|premise| self.derivation[premise].written())
            .collect();
        match &self.derivation[id].subject {
            Subject::Term(term) => self.writing_of_term(id, &term.clone(), type_, &premises),
            Subject::Arrow { .. } | Subject::Branch(_) | Subject::UncertainBranch { .. } => {
                self.joined(type_, &premises)
            }
        }
    }

    fn joined(&mut self, type_: Type, sources: &[Written]) -> Writing {
        self.types()
            .join_writings(type_, sources.iter().map(|source| source.writing))
    }

    fn inferred_writing(&self, id: JudgementId) -> Writing {
        let own = self
            .inferred
            .last()
            .filter(|(judgement, _)| *judgement == id);
        own.map_or(Writing::NONE, |(_, inferred)| inferred.writing)
    }

    fn writing_of_term(
        &mut self,
        id: JudgementId,
        term: &Term,
        type_: Type,
        premises: &[Written],
    ) -> Writing {
        let first = premises
            .first()
            .map_or(Writing::NONE, |premise| premise.writing);
        let is_any_written = premises
            .iter()
            .any(|premise| premise.writing != Writing::NONE);
        match &term.form {
            Form::Constant { .. }
            | Form::Value { .. }
            | Form::Builtin { .. }
            | Form::Broken { .. } => Writing::NONE,
            Form::Local { variable } => self.writing_of_local(*variable),
            Form::Global { global } => self.program.global(*global).writing,
            Form::Function { function, .. } => match &function.signature.interface {
                Interface::Declared { written, .. } => written.writing,
                Interface::Sketched(_) => self.inferred_writing(id),
            },
            Form::ByType {
                operator: ByType::Ascribe | ByType::Cast(_) | ByType::Validate,
                written,
                ..
            } => written.writing,
            Form::ByType {
                operator: ByType::NewReference,
                written,
                ..
            } if self
                .program
                .generics
                .bound_at(&mut self.program.types, written.type_, written.at)
                .is_empty() =>
            {
                self.types()
                    .write(type_, Syntax::Reference(written.written()))
            }
            Form::ByType {
                operator:
                    ByType::Check
                    | ByType::Children
                    | ByType::Descendants
                    | ByType::KeepLabels
                    | ByType::KeepFields,
                written,
                ..
            } => self.types().join_writings(type_, [written.writing, first]),
            Form::Apply { callee, .. } if callee.as_builtin().is_some() => {
                self.if_structured(type_, premises)
            }
            Form::Apply { .. } => self.types().writing_of_result(first, type_),
            Form::Prefix {
                operator: Prefix::Dereference,
                ..
            } => self.types().writing_of_item(first, type_),
            Form::ByType {
                operator: ByType::Is | ByType::NewReference,
                ..
            }
            | Form::Prefix {
                operator: Prefix::Not | Prefix::Negate,
                ..
            }
            | Form::Infix {
                operator: Infix::Comparison(_) | Infix::Connective(_) | Infix::Assign,
                ..
            } => Writing::NONE,
            Form::Infix {
                operator: Infix::Arithmetic(_) | Infix::Concatenate,
                ..
            } => self.if_structured(type_, premises),
            Form::ByLabel {
                operator: ByLabel::Select,
                label,
                ..
            } => {
                let record = self.types().writing_at(first, Place::Attributes);
                self.types().writing_at(record, Place::Field(*label))
            }
            Form::Tuple { leading, .. }
                if is_any_written && premises.len() == leading.len() + 1 =>
            {
                self.tuple_writing(premises)
            }
            Form::Record { fields } if is_any_written && premises.len() == fields.len() => {
                self.record_writing(type_, fields, premises)
            }
            // What is tested or done first says nothing of the result.
            Form::If { .. } | Form::Let { .. } | Form::Match { .. } => {
                self.joined(type_, premises.get(1..).unwrap_or(premises))
            }
            Form::Then { .. } | Form::Where { .. } => {
                premises.last().map_or(Writing::NONE, |last| last.writing)
            }
            Form::Tuple { .. }
            | Form::Record { .. }
            | Form::Sequence { .. }
            | Form::Element { .. }
            | Form::ByLabel {
                operator: ByLabel::Remove | ByLabel::Attributes,
                ..
            }
            | Form::Try { .. }
            | Form::Iterate { .. }
            | Form::MapFunction { .. } => self.joined(type_, premises),
        }
    }

    /// A number or a string that was computed from an `Age` or an `Email` is not one itself.
    fn if_structured(&mut self, type_: Type, sources: &[Written]) -> Writing {
        if self.types().is_plain(type_) {
            Writing::NONE
        } else {
            self.joined(type_, sources)
        }
    }

    fn tuple_writing(&mut self, parts: &[Written]) -> Writing {
        let pair = |rest: Written, first: Written| {
            let type_ = self.types().pair(first.type_, rest.type_);
            Written {
                type_,
                writing: self.types().write(type_, Syntax::Pair([first, rest])),
            }
        };
        parts
            .iter()
            .copied()
            .rev()
            .reduce(pair)
            .map_or(Writing::NONE, |tuple| tuple.writing)
    }

    fn record_writing(
        &mut self,
        type_: Type,
        fields: &[RecordField],
        values: &[Written],
    ) -> Writing {
        let field = |(field, &value): (&RecordField, &Written)| WrittenField {
            label: field.label,
            is_optional: false,
            value,
        };
        let fields = fields.iter().zip(values).map(field).collect();
        self.types().write(
            type_,
            Syntax::Record {
                fields,
                others: Type::EMPTY.into(),
            },
        )
    }

    /// The writing of the first operand of the term in hand.
    pub(super) fn first_premise_writing(&self) -> Writing {
        let first = self
            .derivation
            .open()
            .and_then(|open| self.derivation.premises(open).next());
        first.map_or(Writing::NONE, |first| self.derivation[first].writing)
    }

    /// The writing for the values that arrive at the branches of the open judgement.
    pub(super) fn writing_of_input(&mut self, input: Type) -> Writing {
        let Some(open) = self.derivation.open() else {
            return Writing::NONE;
        };
        let subject = self.first_premise_writing();
        let types = &self.program.types;
        match &self.derivation[open].subject {
            Subject::Arrow { arrow, .. } => types.writing_of_domain(arrow.writing, input),
            Subject::Term(term) if matches!(term.form, Form::Iterate { .. }) => {
                types.writing_of_item(subject, input)
            }
            Subject::Term(term) if matches!(term.form, Form::Let { .. } | Form::Match { .. }) => {
                subject
            }
            Subject::Term(_) | Subject::Branch(_) | Subject::UncertainBranch { .. } => {
                Writing::NONE
            }
        }
    }

    /// For each variable of a pattern, the writing of the part of the input that it stands at.
    pub(super) fn writings_of_captures(&self, pattern: &Pattern, input: Writing) -> Vec<Writing> {
        let mut writings = vec![input; pattern.variables.len()];
        if input != Writing::NONE {
            self.place_captures(pattern.root, input, DEEPEST_CAPTURE, &mut writings);
        }
        writings
    }

    fn place_captures(
        &self,
        node: NodeId,
        writing: Writing,
        depth: usize,
        writings: &mut [Writing],
    ) {
        let Some(depth) = depth.checked_sub(1) else {
            return;
        };
        match &self.program.patterns[node].shape {
            Shape::Capture(slot) => writings[*slot as usize] = writing,
            Shape::And(members) => members
                .iter()
                .for_each(|&member| self.place_captures(member, writing, depth, writings)),
            Shape::Parts(parts) => {
                for &(place, part) in parts {
                    self.place_captures(
                        part,
                        self.program.types.writing_at(writing, place),
                        depth,
                        writings,
                    );
                }
            }
            Shape::Test | Shape::Default(..) | Shape::Or(_) => {}
        }
    }
}

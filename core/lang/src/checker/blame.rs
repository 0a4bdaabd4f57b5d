//! Sends an expected type down into an expression that does not meet it, to mark the smallest wrong
//! parts (§11.1). It reads their types off the derivation, so correct programs do not pay for it.
//!
//! Against `[ Int Char* ]`, the literal `[ 'a' 'b' 3 ]` gets two errors. The first item must be an `Int`.
//! After that mistake it is unknown how far into the type the sequence has got, so any item that the type
//! allows further on will do. That lets `'b'` pass, which in turn settles the position, and `3` is wrong.
//!
//! Invariant: a part is blamed only for a value that nothing in the other parts could make right.
//! When the fault lies in how the parts combine, the whole is blamed.

use super::expectation::Expectation;
use super::state::{Checker, Found, Known};
use crate::operators::{Infix, Iteration, Joint};
use crate::problem::{Fallible, MOST_ERRORS};
use crate::term::{Form, Term};
use crate::typed::{JudgementId, Outcome, Subject};
use indexmap::IndexSet;
use setwise_types::{Field, Name, Place, Type};
use std::rc::Rc;

/// A term that has been checked.
#[derive(Clone)]
struct Part {
    term: Rc<Term>,
    found: Found,
}

impl Checker<'_> {
    /// The type of a checked term if it meets an expectation. Otherwise its errors are reported.
    #[inline(never)]
    pub(super) fn require(
        &mut self,
        term: &Rc<Term>,
        found: Found,
        expected: Expectation,
    ) -> Fallible<Known> {
        let fitting = self.fit(
            &Part {
                term: term.clone(),
                found,
            },
            expected,
        )?;
        self.derivation.expect(
            found.judgement,
            expected.written(),
            fitting.is_some() == found.type_.is_some(),
        );
        Ok(fitting)
    }

    pub(super) fn require_missing_else(
        &mut self,
        term: &Term,
        expected: Expectation,
    ) -> Fallible<Known> {
        let promised = self.types().without_dynamic(expected.type_)?;
        if self.constrain(Type::NIL, promised)?.is_some() {
            return Ok(Some(Type::NIL));
        }
        self.report(term.at, |checker| {
            let problem = checker.mismatch(term, Type::NIL.into(), expected)?;
            Ok(problem.with_hint("without ‘else’, an ‘if’ gives [] when its condition is false"))
        })?;
        Ok(None)
    }

    fn fit(&mut self, part: &Part, expected: Expectation) -> Fallible<Known> {
        if let Some(found) = part.found.type_
            && let Some(fitting) = self.admit(&part.term, found, expected.written())?
        {
            return Ok(Some(fitting));
        }
        let failures = self.failures;
        if self.is_reporting && self.errors.len() < MOST_ERRORS {
            self.blame_inside(part, expected)?;
        }
        if let Some(found) = self.written(part.found)
            && self.failures == failures
        {
            self.report(part.term.at, |checker| {
                checker.mismatch(&part.term, found, expected)
            })?;
        }
        Ok(None)
    }

    /// The terms among the premises of a judgement, and the bodies of the branches among them.
    fn operands_and_bodies(&self, judgement: JudgementId) -> (Vec<Part>, Vec<Part>) {
        let part = |id: JudgementId| {
            let premise = &self.derivation[id];
            // One that has been marked already is not looked into again.
            let is_marked = premise.outcome == Outcome::Misfit;
            let found = Found {
                type_: premise.type_.filter(|_| !is_marked),
                judgement: (!is_marked).then_some(id),
            };
            Some(Part {
                term: premise.term()?.clone(),
                found,
            })
        };
        let mut operands = Vec::new();
        let mut bodies = Vec::new();
        for premise in self.derivation.premises(judgement) {
            match self.derivation[premise].subject {
                Subject::Term(_) => operands.extend(part(premise)),
                Subject::Branch(_) => {
                    bodies.extend(self.derivation.premises(premise).filter_map(part))
                }
                Subject::Arrow { .. } | Subject::UncertainBranch { .. } => {}
            }
        }
        (operands, bodies)
    }

    /// Reports the parts of a term that are to blame, if there are such parts.
    fn blame_inside(&mut self, whole: &Part, expected: Expectation) -> Fallible<()> {
        let Some(judgement) = whole.found.judgement else {
            return Ok(());
        };
        // What a variable asks of a value cannot be shared out among its parts.
        let is_about_whole =
            expected.is_about_shape() || self.types().has_top_variable(expected.type_);
        if is_about_whole && !super::terms::is_choice(&whole.term.form) {
            return Ok(());
        }
        let (mut operands, bodies) = self.operands_and_bodies(judgement);
        self.types().spend(operands.len() + bodies.len())?;
        let is_known = whole.found.type_.is_some();
        match &whole.term.form {
            Form::Tuple { leading, last: _ } => {
                let joints = std::iter::repeat_n(Joint::Item, leading.len()).chain([Joint::Tail]);
                self.blame_in_sequence(whole, joints.zip(operands), expected)
            }
            Form::Sequence { parts } => self.blame_in_sequence(
                whole,
                parts.iter().map(|part| part.joint).zip(operands),
                expected,
            ),
            Form::Infix {
                operator: Infix::Concatenate,
                ..
            } => self.blame_in_sequence(
                whole,
                [Joint::Splice, Joint::Tail].into_iter().zip(operands),
                expected,
            ),
            Form::Element { .. } => {
                let places = [Place::Tag, Place::Attributes, Place::Content];
                self.blame_in_places(whole, places.into_iter().zip(operands), expected)
            }
            Form::Record { fields } => self.blame_in_places(
                whole,
                fields
                    .iter()
                    .map(|field| Place::Field(field.label))
                    .zip(operands),
                expected,
            ),
            // Where an error leaves a choice without a type, it is unknown which of its results count.
            Form::If { alternative, .. } if is_known => {
                self.fit_all(operands.iter().skip(1), expected)?;
                let may_be_false = operands.first().and_then(|condition| condition.found.type_);
                if alternative.is_none()
                    && may_be_false.is_some_and(|truths| self.types().has_atom(truths, Name::FALSE))
                {
                    self.require_missing_else(&whole.term, expected)?;
                }
                Ok(())
            }
            Form::Then { .. } | Form::Where { .. } if is_known => {
                let result = operands
                    .pop()
                    .filter(|_| operands.len() + 1 == whole.term.operands().len());
                self.fit_all(&result, expected)
            }
            Form::Let { .. } | Form::Match { .. } if is_known => self.fit_all(&bodies, expected),
            Form::Try { .. } if is_known => self.fit_all(operands.iter().chain(&bodies), expected),
            Form::Iterate { iteration, .. } if is_known => {
                self.blame_in_iteration(*iteration, &bodies, expected)
            }
            Form::Constant { .. }
            | Form::Value { .. }
            | Form::Local { .. }
            | Form::Global { .. }
            | Form::Builtin { .. }
            | Form::Function { .. }
            | Form::Apply { .. }
            | Form::Infix { .. }
            | Form::Prefix { .. }
            | Form::ByLabel { .. }
            | Form::ByType { .. }
            | Form::If { .. }
            | Form::Then { .. }
            | Form::Let { .. }
            | Form::Match { .. }
            | Form::Try { .. }
            | Form::Iterate { .. }
            | Form::MapFunction { .. }
            | Form::Where { .. }
            | Form::Broken { .. } => Ok(()),
        }
    }

    fn fit_all<'p>(
        &mut self,
        parts: impl IntoIterator<Item = &'p Part>,
        expected: Expectation,
    ) -> Fallible<()> {
        parts
            .into_iter()
            .try_for_each(|part| self.fit(part, expected).map(drop))
    }

    #[inline(never)]
    fn blame_in_iteration(
        &mut self,
        iteration: Iteration,
        bodies: &[Part],
        expected: Expectation,
    ) -> Fallible<()> {
        let items = self.items_of(expected.type_)?;
        let type_ = match iteration {
            _ if items == Type::EMPTY => return Ok(()),
            // Its branches also give the content of elements, at any depth.
            Iteration::TreeTransform => return Ok(()),
            Iteration::Map => items,
            Iteration::Transform | Iteration::From => self.types().star(items),
        };
        self.fit_all(bodies, Expectation { type_, ..expected })
    }

    fn items_of(&mut self, type_: Type) -> Fallible<Type> {
        let sequences = self.sequences_in(type_)?;
        Ok(self.types().items(sequences)?)
    }

    /// The values of `expected` that agree with `found` at a place.
    fn agreeing(&mut self, expected: Type, place: Place, found: Type) -> Type {
        let agreeing = self.types().having(place, Field::required(found));
        self.types().intersection(expected, agreeing)
    }

    #[inline(never)]
    fn blame_in_places(
        &mut self,
        whole: &Part,
        parts: impl Iterator<Item = (Place, Part)>,
        expected: Expectation,
    ) -> Fallible<()> {
        let mut possible = expected.type_;
        for (place, part) in parts {
            if self.types().are_disjoint(possible, place.kind().whole())? {
                break;
            }
            let allowed = self.types().project(possible, place)?.type_;
            if let Place::Field(label) = place
                && self.types().is_empty(allowed)?
            {
                let at = part.term.at;
                self.report(at, |checker| {
                    checker.extra_field(at, label, checker.written(whole.found), expected.written())
                })?;
                continue;
            }
            match self.fit(&part, expected.of_part(&self.program.types, place, allowed))? {
                Some(found) => possible = self.agreeing(possible, place, found),
                // All else that is asked of an element depends on its tag.
                None if place == Place::Tag => break,
                None => {}
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn blame_in_sequence(
        &mut self,
        whole: &Part,
        parts: impl Iterator<Item = (Joint, Part)>,
        expected: Expectation,
    ) -> Fallible<()> {
        let is_tuple = matches!(whole.term.form, Form::Tuple { .. });
        // The writing of a tuple is followed part by part. That of a sequence has all its items.
        let mut writing = expected.writing;
        let of_part = |type_, writing| Expectation {
            type_,
            writing,
            ..expected
        };
        // What the parts that are still to come may make.
        let mut rest = expected.type_;
        let mut is_in_step = true;
        for (index, (joint, part)) in parts.enumerate() {
            if self.types().is_empty(rest)? || self.errors.len() >= MOST_ERRORS {
                break;
            }
            let after = match joint {
                Joint::Tail => return self.fit(&part, of_part(rest, writing)).map(drop),
                Joint::Item if self.types().are_disjoint(rest, Type::PAIR)? => {
                    if index > 0 && is_in_step && self.types().is_subtype(Type::NIL, rest)? {
                        let at = part.term.at;
                        self.report(at, |checker| {
                            checker.extra_item(at, checker.written(whole.found), expected.written())
                        })?;
                    }
                    break;
                }
                Joint::Item => {
                    let allowed = self.types().project(rest, Place::First)?.type_;
                    let own = self.types().writing_at(writing, Place::First);
                    let own = self.types().writing_of_item(own, allowed);
                    writing = self.types().writing_at(writing, Place::Second);
                    let found = self.fit(&part, of_part(allowed, own))?;
                    found
                        .map(|found| self.after_item(rest, found))
                        .transpose()?
                }
                Joint::Splice => {
                    let items = self.items_of(rest)?;
                    if items == Type::EMPTY {
                        break;
                    }
                    let allowed = self.types().star(items);
                    let found = self.fit(&part, of_part(allowed, writing))?;
                    found
                        .map(|found| self.after_sequence(rest, found))
                        .transpose()?
                }
            };
            is_in_step &= after.is_some();
            rest = match after {
                Some(after) => after,
                None if is_tuple => self.types().project(rest, Place::Second)?.type_,
                // An item may be missing or one too many, so the rest may take up anywhere.
                None => {
                    let any_sequence = self.types().any_sequence();
                    self.after_sequence(rest, any_sequence)?
                }
            };
        }
        Ok(())
    }

    fn after_item(&mut self, expected: Type, item: Type) -> Fallible<Type> {
        let agreeing = self.agreeing(expected, Place::First, item);
        Ok(self.types().project(agreeing, Place::Second)?.type_)
    }

    /// What may follow, in `expected`, some sequence of the type `prefix`.
    fn after_sequence(&mut self, expected: Type, prefix: Type) -> Fallible<Type> {
        let states = self.types().automaton(prefix)?;
        let mut reached: IndexSet<(usize, Type)> = [(0, expected)].into();
        let mut rests = Vec::new();
        let mut next = 0;
        while let Some(&(state, expected)) = reached.get_index(next) {
            next += 1;
            if states[state].is_final {
                rests.push(expected);
            }
            for &(item, target) in &states[state].edges {
                reached.insert((target, self.after_item(expected, item)?));
            }
        }
        Ok(self.types().union_all(&rests))
    }
}

//! Sends an expected type down into an expression that does not meet it, to mark the smallest wrong
//! part (§11.1).
//!
//! Invariant: a part is blamed only for a value that nothing in the other parts could make right.
//! When the fault lies in how the parts combine, the whole is blamed.

use super::messages::Demand;
use super::{Checker, Goal};
use crate::legacy::{Form, Term};
use crate::legacy::{Infix, Joint, Matching};
use crate::problem::{Fallible, Problem};
use indexmap::IndexSet;
use setwise_report::Code;
use setwise_types::{Field, Place, Type};

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn blame(&mut self, term: &Term, found: Type, goal: Goal) -> Problem {
        let is_about_shape =
            matches!(goal.demand, Demand::Operand(..) | Demand::Statement | Demand::Condition)
                && !matches!(goal.demand, Demand::Operand("map", _));
        // The parts have been observed once already.
        let log = self.log.take();
        let inner = if is_about_shape { Ok(()) } else { self.blame_part(term, goal) };
        self.log = log;
        inner.err().unwrap_or_else(|| self.mismatch(term.at, found, goal))
    }

    /// Fails with the fault of one part, if there is such a part.
    fn blame_part(&mut self, term: &Term, goal: Goal) -> Fallible<()> {
        match &term.form {
            Form::Tuple => {
                let mut joints = vec![Joint::Item; term.operands.len() - 1];
                joints.push(Joint::Tail);
                self.blame_in_sequence(term, &joints, goal)
            }
            Form::Sequence(joints) => self.blame_in_sequence(term, joints, goal),
            Form::Infix(Infix::Concatenate) => {
                self.blame_in_sequence(term, &[Joint::Splice, Joint::Tail], goal)
            }
            Form::Element => {
                self.blame_in_places(term, &[Place::Tag, Place::Attributes, Place::Content], goal)
            }
            Form::Record(labels) => self.blame_in_places(
                term,
                &labels.iter().copied().map(Place::Field).collect::<Vec<_>>(),
                goal,
            ),
            Form::Matching(Matching::Map | Matching::Transform | Matching::From) => {
                match self.items_of(goal.type_)? {
                    Type::EMPTY => Ok(()),
                    items => self.iteration(term, Some(Goal { type_: items, ..goal })).map(drop),
                }
            }
            _ => Ok(()),
        }
    }

    fn items_of(&mut self, type_: Type) -> Fallible<Type> {
        let types = self.types();
        let is_sequence = types.is_subtype(type_, types.any_sequence())?;
        let sequences = if is_sequence { type_ } else { types.intersection(type_, types.any_sequence()) };
        Ok(types.items(sequences)?)
    }

    /// The values of `expected` that agree with `found` at a place.
    fn agreeing(&mut self, expected: Type, place: Place, found: Type) -> Type {
        let agreeing = self.types().having(place, Field::required(found));
        self.types().intersection(expected, agreeing)
    }

    fn blame_in_places(&mut self, term: &Term, places: &[Place], goal: Goal) -> Fallible<()> {
        let mut expected = goal.type_;
        for (operand, &place) in term.operands.iter().zip(places) {
            if self.types().are_disjoint(expected, place.kind().whole())? {
                break;
            }
            let allowed = self.types().project(expected, place)?.type_;
            if let Place::Field(label) = place
                && self.types().is_empty(allowed)?
            {
                let message = format!(
                    "the field ‘{}’ is not allowed here",
                    self.program.notation.label(&self.program.types, label)
                );
                let found = self.infer(term)?;
                return Err(self.comparison(
                    Problem::new(Code::Type, operand.at, message),
                    found,
                    goal.type_,
                ));
            }
            let found =
                self.visit(operand, Some(Goal { type_: allowed, demand: goal.demand.for_part(place) }))?;
            expected = self.agreeing(expected, place, found);
        }
        Ok(())
    }

    fn blame_in_sequence(&mut self, term: &Term, joints: &[Joint], goal: Goal) -> Fallible<()> {
        let mut expected = goal.type_;
        for (index, (operand, joint)) in term.operands.iter().zip(joints).enumerate() {
            let part = |type_| Some(Goal { type_, demand: goal.demand.for_part(Place::First) });
            match joint {
                _ if self.types().is_empty(expected)? => break,
                Joint::Tail => return self.visit(operand, part(expected)).map(drop),
                Joint::Item if self.types().are_disjoint(expected, Type::PAIR)? => {
                    if index == 0 || !self.types().is_subtype(Type::NIL, expected)? {
                        break;
                    }
                    let found = self.infer(term)?;
                    let problem =
                        Problem::new(Code::Type, operand.at, "the sequence should end before this item");
                    return Err(self.comparison(problem, found, goal.type_));
                }
                Joint::Item => {
                    let allowed = self.types().project(expected, Place::First)?.type_;
                    let found = self.visit(operand, part(allowed))?;
                    expected = self.after_item(expected, found)?;
                }
                Joint::Splice => {
                    let items = self.items_of(expected)?;
                    if items == Type::EMPTY {
                        break;
                    }
                    let allowed = self.types().star(items);
                    let found = self.visit(operand, part(allowed))?;
                    expected = self.after_sequence(expected, found)?;
                }
            }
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
        let (mut next, mut rests) = (0, Vec::new());
        while let Some(&(state, expected)) = reached.get_index(next) {
            next += 1;
            rests.extend(states[state].is_final.then_some(expected));
            for &(item, target) in &states[state].edges {
                reached.insert((target, self.after_item(expected, item)?));
            }
        }
        Ok(self.types().union_all(&rests))
    }
}

//! What an operator is taken to ask of an unknown, where its rule would allow several things.
//!
//! The most general answer is often unreadable: `x + y` also merges records, and `x << 0` orders any two
//! values. So the reading that is nearly always meant is taken. An annotation gives any other.

use super::super::state::{Checker, Known};
use super::super::unknowns::Requirement;
use crate::operators::Arithmetic;
use crate::problem::Fallible;
use crate::term::Term;
use setwise_types::{Constraint, Type};
use std::rc::Rc;

impl Checker<'_> {
    /// Puts a type within `wanted`, if refining its unknowns can. Otherwise the operator's rule finds the error.
    pub(in crate::checker) fn prefer(&mut self, found: Type, wanted: Type) -> Fallible<Type> {
        if self.mentions_unknown(found) {
            let found = self.for_tallying(found)?;
            let flexible = self.fixed().flexible_in(self.types(), wanted);
            if !self.types().is_subtype(found, wanted)? {
                self.refine(&Requirement {
                    constraint: Constraint {
                        small: found,
                        large: wanted,
                    },
                    flexible: &flexible,
                    subjects: &[found],
                })?;
            }
        }
        self.current(found)
    }

    /// The first of some kinds that holds all of a type, which must have a value.
    fn kind_among(&mut self, type_: Type, kinds: &[Type]) -> Fallible<Known> {
        for &kind in kinds {
            if self.types().is_subtype(type_, kind)? && !self.types().is_empty(type_)? {
                return Ok(Some(kind));
            }
        }
        Ok(None)
    }

    /// Integers, or floats in a second candidate, which is made the first time that this is asked.
    pub(in crate::checker) fn chosen_numbers(&mut self) -> Fallible<Type> {
        let Some(depth) = self.unknowns.levels.len().checked_sub(1) else {
            return Ok(Type::INT);
        };
        if let Some(numbers) = self.unknowns.levels[depth].candidate.numbers {
            return Ok(numbers);
        }
        if self.unknowns.levels[depth].freedom.refines {
            let mut other = self.candidate_at(depth)?;
            other.numbers = Some(Type::FLOAT);
            self.postpone(depth, other)?;
        }
        self.unknowns.levels[depth].candidate.numbers = Some(Type::INT);
        Ok(Type::INT)
    }

    /// Beside an integer, an unknown is an integer. Beside a float it is any number, and beside a record a record.
    pub(in crate::checker) fn guess_operands(
        &mut self,
        operator: Arithmetic,
        operands: [Type; 2],
    ) -> Fallible<()> {
        let number = self.types().union(Type::INT, Type::FLOAT);
        let kinds = [Type::INT, number, Type::RECORD];
        let kinds = if operator == Arithmetic::Add {
            &kinds[..]
        } else {
            &kinds[..2]
        };
        let [left, right] = [self.current(operands[0])?, self.current(operands[1])?];
        let kind = match (
            self.kind_among(left, kinds)?,
            self.kind_among(right, kinds)?,
        ) {
            (Some(_), Some(_)) => return Ok(()),
            (Some(kind), None) | (None, Some(kind))
                if kind == number && self.is_choosing_floats() =>
            {
                Type::FLOAT
            }
            (Some(kind), None) | (None, Some(kind)) => kind,
            (None, None) if operator == Arithmetic::Modulo => Type::INT,
            (None, None) => self.chosen_numbers()?,
        };
        for operand in operands {
            self.prefer(operand, kind)?;
        }
        Ok(())
    }

    fn is_choosing_floats(&self) -> bool {
        self.unknowns
            .levels
            .last()
            .is_some_and(|level| level.candidate.numbers == Some(Type::FLOAT))
    }

    /// What is ordered against a number or a character is of the same kind.
    pub(in crate::checker) fn guess_ordered(&mut self, [left, right]: [Type; 2]) -> Fallible<()> {
        for [own, other] in [[left, right], [right, left]] {
            let other = self.current(other)?;
            if let Some(kind) = self.kind_among(other, &[Type::INT, Type::FLOAT, Type::CHAR])? {
                self.prefer(own, kind)?;
            }
        }
        Ok(())
    }

    /// `x / 2` is valid on a sequence, but is meant of a number. The error for that says to write `div`.
    pub(in crate::checker) fn guess_divided(
        &mut self,
        operand: &Rc<Term>,
        divisor: Type,
    ) -> Fallible<()> {
        if self.unknowns.is_searching()
            && self.types().is_singleton(divisor)
            && self.types().is_subtype(divisor, Type::INT)?
            && let Some(found) = self.infer(operand)?
        {
            self.prefer(found, Type::INT)?;
        }
        Ok(())
    }

    /// What is read or written is a whole cell.
    pub(in crate::checker) fn guess_reference(
        &mut self,
        found: Type,
        wanted: Type,
    ) -> Fallible<()> {
        let found = self.current(found)?;
        if self.mentions_unknown(found) && !self.types().is_subtype(found, wanted)? {
            let content = self.new_unknown();
            let accessors = self.program.accessors(content);
            let cell = self.program.closed_record(accessors);
            self.prefer(found, cell)?;
        }
        Ok(())
    }
}

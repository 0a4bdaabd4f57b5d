//! The dynamic type: where a value may be let through on trust, and what must then be checked at run time.
//!
//! A type is *consistent* with what is expected if its lower bound is within the other's upper bound. With
//! `next : Int -> Int`, an argument of
//!
//! ```text
//! Dyn & Int     needs no check, since even its upper bound fits
//! Dyn           gets a check for Int
//! Dyn | Char    is refused for its lower bound
//! (Dyn, Dyn)    is refused, since no value of it could pass
//! ```
//!
//! `rules` has what the rules of terms do with dynamic operands, and `elaboration` puts the checks in the tree.
//!
//! Invariant: with its checks, and with `Any` for `Dyn`, a term is well typed by the ordinary rules.

mod elaboration;
mod rules;

pub(super) use elaboration::checked_subject;

use super::state::{Checker, Known};
use super::trust::Wanted;
use crate::problem::{Fallible, Problem};
use crate::term::Term;
use setwise_types::{Substitution, Type, Written};

impl Checker<'_> {
    #[inline]
    pub(super) fn is_gradual(&mut self, type_: Type) -> bool {
        self.types().is_gradual(type_)
    }

    /// Like `constrain`, but where `Dyn` is involved it may leave something to a check on the term's value.
    #[inline]
    pub(super) fn admit(&mut self, term: &Term, found: Type, expected: Written) -> Fallible<Known> {
        if self.is_gradual(found) || self.is_gradual(expected.type_) {
            self.admit_gradually(term, found, expected)
        } else {
            self.constrain(found, expected.type_)
        }
    }

    #[inline(never)]
    fn admit_gradually(&mut self, term: &Term, found: Type, expected: Written) -> Fallible<Known> {
        if self.types().is_subtype(found, expected.type_)? {
            return Ok(Some(found));
        }
        if let Some(fitting) = self.admit_in_trial(found, expected.type_)? {
            return Ok(Some(fitting));
        }
        let given = self.types().without_dynamic(found)?;
        let promised = self.types().without_dynamic(expected.type_)?;
        if let Some(fitting) = self.constrain(given, promised)? {
            self.note_known_function(term, fitting, expected)?;
            return Ok(Some(if fitting == given { found } else { fitting }));
        }
        let found = self.with_dynamic_instance(found)?;
        let Some(target) = self.test_for(found, expected.type_)? else {
            return Ok(None);
        };
        self.want(
            term,
            Wanted {
                target,
                shown: expected,
            },
        );
        Ok(Some(if self.types().has_arrows(target)? {
            // What comes out may be a wrapper, of which nothing follows for the value that went in.
            self.narrowing.evidence.note_wrapped(term);
            expected.type_
        } else {
            self.types().intersection(found, promised)
        }))
    }

    /// An unknown is given the dynamic values that could pass a check for it.
    fn admit_in_trial(&mut self, found: Type, expected: Type) -> Fallible<Known> {
        if !self.mentions_unknown(expected) || !self.is_gradual(found) {
            return Ok(None);
        }
        let found = self.current(found)?;
        let expected = self.current(expected)?;
        let types = self.types();
        let most = types.upper_bound(expected, |_| true)?;
        let possible = types.intersection(found, most);
        let sure = types.static_part(found);
        let passed = types.union(sure, possible);
        self.constrain(passed, expected)
    }

    /// The same type with `Dyn` for its flexible variables.
    pub(super) fn with_dynamic_instance(&mut self, type_: Type) -> Fallible<Type> {
        let type_ = self.current(type_)?;
        let dynamic = self.types().dynamic()?;
        let flexible = self.fixed().flexible_in(self.types(), type_);
        let instance: Substitution = flexible
            .into_iter()
            .map(|variable| (variable, dynamic))
            .collect();
        Ok(self.types().instantiate(type_, &instance)?)
    }

    /// Whether some static types that the two could stand for are within one another, and not by being empty.
    pub(super) fn is_consistent(&mut self, found: Type, expected: Type) -> Fallible<bool> {
        let types = self.types();
        let found = types.gradual_bounds(found)?;
        let expected = types.gradual_bounds(expected)?;
        Ok(types.is_subtype(found.lower, expected.upper)?
            && !types.are_disjoint(found.upper, expected.upper)?)
    }

    /// What to test a value for, unless the types are not consistent or the test would need a variable.
    fn test_for(&mut self, found: Type, expected: Type) -> Fallible<Option<Type>> {
        // What a cell may yet turn out to hold is as open as `Dyn`.
        let dynamic = self.types().dynamic()?;
        let open: Substitution = self
            .weak
            .scopes
            .keys()
            .map(|&weak| (weak, dynamic))
            .collect();
        let vague = self.types().instantiate(found, &open)?;
        if !self.is_consistent(vague, expected)? {
            return Ok(None);
        }
        let types = self.types();
        let promised = types.without_dynamic(expected)?;
        if types.is_closed(promised) {
            return Ok(Some(promised));
        }
        let target = types.upper_bound(promised, |_| true)?;
        let given = types.without_dynamic(found)?;
        let passed = types.intersection(given, target);
        let is_enough = !types.has_arrows(target)? && types.is_subtype(passed, promised)?;
        Ok(is_enough.then_some(target))
    }

    /// A polymorphic closure does not know its instance. So as it becomes dynamic, it is told its type.
    fn note_known_function(&mut self, term: &Term, given: Type, expected: Written) -> Fallible<()> {
        let types = self.types();
        let is_declared = types.without_abstractions(given)? != given;
        if !is_declared
            && types.is_dynamic(expected.type_)
            && types.is_subtype(given, Type::FUNCTION)?
            && types.has_arrows(given)?
        {
            self.want(
                term,
                Wanted {
                    target: Type::ANY,
                    shown: expected,
                },
            );
        }
        Ok(())
    }

    /// Adds to an error about gradual types why a check at run time would not do.
    pub(super) fn with_gradual_reason(
        &mut self,
        problem: Problem,
        found: Type,
        expected: Type,
    ) -> Fallible<Problem> {
        let found = self.with_dynamic_instance(found)?;
        let program = &mut *self.program;
        let least = program.types.gradual_bounds(found)?.lower;
        let most = program.types.gradual_bounds(expected)?.upper;
        if let Some(witness) = program.types.counterexample(least, most)? {
            let text = program
                .types
                .print_member(witness, least, &program.notation);
            return Ok(problem
                .with_code("for example", crate::excerpt::abridge(text.clone()))
                .with_prose(
                    "note",
                    "only the dynamic part of a type is left to a check at run time",
                )
                .with_witness(text));
        }
        Ok(problem.with_prose(
            "note",
            if self.is_consistent(found, expected)? {
                "a check at run time would have to test for a type variable, which a value does not carry"
            } else {
                "whatever ‘Dyn’ stands for, a check at run time could never pass"
            },
        ))
    }
}

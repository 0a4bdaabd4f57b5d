//! Narrowing: in a branch, a name has the type that the tests on the way there leave it.
//!
//! There is one question, which `backward` answers: given that an expression's value is in a type, what
//! follows for the names in it? See Castagna, Lanvin, Laurent and Nguyễn, "Revisiting occurrence typing".
//! `comparisons`, `calls` and `origins` have the harder cases. This module keeps the answers in force while a
//! branch is checked.
//!
//! Invariants:
//! - Only names are narrowed, never a call or a read of a cell, so nothing that is learnt can go stale.
//! - A literal is held to what would be learnt of a name in its place, and if it fails, the branch is dead.
//!   That keeps a term well typed when the stepper substitutes into it.
//! - Learning nothing is always sound, and is what happens when an allowance runs out.

mod backward;
mod calls;
mod comparisons;
mod hints;
mod origins;

use super::state::{Checker, Known};
use crate::evidence::{Premise, Refinement, Tested};
use crate::problem::Fallible;
use crate::term::Term;
use backward::{Facts, Learner};
use setwise_types::{Type, Written};
use std::rc::Rc;

/// The work on types for one outcome of one test.
const ALLOWANCE: u64 = 200_000;
/// After a phrase has spent so many allowances in vain, or looked at so many terms, its tests teach nothing.
const MOST_FAILURES: usize = 8;
const MOST_VISITS: usize = 400_000;
const MOST_PREMISES_KEPT: usize = 20_000;

/// What to undo on leaving a branch: for each name, the narrowed type that it had before.
pub(super) struct Assumed {
    earlier: Vec<(Tested, Option<Type>)>,
}

impl Checker<'_> {
    /// Checks a branch that is only entered if `test` has a value in `value`. `None` if it never has.
    pub(super) fn supposing(
        &mut self,
        test: &Rc<Term>,
        value: Type,
        branch: &Rc<Term>,
        check: impl FnOnce(&mut Self) -> Fallible<Known>,
    ) -> Fallible<Option<Known>> {
        self.fork_on(test, value)?;
        let Some(assumed) = self.assume(test, value, branch) else {
            return Ok(None);
        };
        let found = check(self)?;
        self.retract(assumed);
        Ok(Some(found))
    }

    /// Puts in force what follows if `test`, which has just been checked, has a value in `value`.
    #[inline(never)]
    pub(super) fn assume(
        &mut self,
        test: &Rc<Term>,
        value: Type,
        branch: &Rc<Term>,
    ) -> Option<Assumed> {
        let facts = self.learn(test, value, false);
        if self.is_reporting
            && self.narrowing.premises.len() < MOST_PREMISES_KEPT
            && let Some(owner) = self.derivation.open()
        {
            let refinements = facts.as_ref().map(|facts| self.refinements(facts));
            self.narrowing.premises.push((
                owner,
                Premise {
                    test: test.clone(),
                    value,
                    branch: branch.clone(),
                    refinements,
                },
            ));
        }
        let narrowing = &mut self.narrowing;
        let earlier = facts?
            .into_iter()
            .map(|(name, type_)| (name, narrowing.narrowed.insert(name, type_)))
            .collect();
        narrowing.open_tests.push(test.clone());
        Some(Assumed { earlier })
    }

    pub(super) fn retract(&mut self, assumed: Assumed) {
        self.narrowing.open_tests.pop();
        for (name, earlier) in assumed.earlier {
            match earlier {
                Some(type_) => self.narrowing.narrowed.insert(name, type_),
                None => self.narrowing.narrowed.remove(&name),
            };
        }
    }

    /// What follows for each name, leaving out what is only learnt by comparing it with many values.
    pub(super) fn telling_facts(&mut self, test: &Term, value: Type) -> Vec<(Tested, Type)> {
        self.learn(test, value, true)
            .into_iter()
            .flatten()
            .collect()
    }

    fn learn(&mut self, test: &Term, value: Type, ignores_ranges: bool) -> Option<Facts> {
        if value == Type::ANY
            || self.narrowing.failures >= MOST_FAILURES
            || self.narrowing.visits >= MOST_VISITS
        {
            return Some(Facts::default());
        }
        let program = &mut *self.program;
        let mut globals = Vec::new();
        let mut visits = 0;
        let outcome = program.types.charged_attempt(ALLOWANCE, |types| {
            let mut learner = Learner {
                types,
                patterns: &mut program.patterns,
                globals: &program.globals,
                global_origins: &program.origins,
                environment: &self.environment,
                narrowing: &self.narrowing,
                earlier_phrase: None,
                tested_globals: &mut globals,
                ignores_ranges,
                depth: 0,
                origins_followed: 0,
                visits: &mut visits,
            };
            learner.learn(test, value, Facts::default())
        });
        let narrowing = &mut self.narrowing;
        narrowing.visits += visits;
        narrowing.failures += usize::from(outcome.is_none());
        let facts = outcome.unwrap_or_else(|| Some(Facts::default()));
        narrowing.rests_on_globals |= facts.is_none() && !globals.is_empty();
        narrowing.tested_globals.extend(globals);
        facts
    }

    fn refinements(&self, facts: &Facts) -> Vec<Refinement> {
        let refinement = |(&name, &after): (&Tested, &Type)| {
            let declared = match name {
                Tested::Local(variable) => self.environment.get(&variable)?.written?,
                Tested::Global(global) => self.program.global(global).written(),
            };
            let type_ = self
                .narrowing
                .narrowed
                .get(&name)
                .copied()
                .unwrap_or(declared.type_);
            Some(Refinement {
                name,
                before: Written { type_, ..declared },
                after,
            })
        };
        facts.iter().filter_map(refinement).collect()
    }
}

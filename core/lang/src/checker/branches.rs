//! The rule (match): each branch sees what the earlier ones left (§6.4).

use super::expectation::{Demand, Expectation};
use super::messages::Partial;
use super::sieve::Sieve;
use super::state::{Checker, Known};
use crate::evidence::{Origin, Tested};
use crate::patterns::{Input, Pattern};
use crate::problem::Fallible;
use crate::term::{Branch, Form, Term};
use crate::typed::{CheckedBranch, Subject};
use setwise_types::{Name, Type, Written};
use std::rc::Rc;

/// The positions of the two alternatives of an `if`, as branches.
pub(super) const CONSEQUENCE: usize = 0;
pub(super) const ALTERNATIVE: usize = 1;

/// The expression whose value the branches of a term are tried on, if there is one.
fn subject_of(owner: &Term) -> Option<&Rc<Term>> {
    if let Form::Let { subject, .. } | Form::Match { subject, .. } = &owner.form {
        Some(subject)
    } else {
        None
    }
}

/// Whether its one branch takes anything, so that entering it says nothing.
fn is_catch_all(owner: &Term) -> bool {
    matches!(owner.branches(), [only] if only.pattern.accepts == Type::ANY)
}

impl Checker<'_> {
    pub(super) fn accepted_by(&mut self, owner: &Term) -> Type {
        let accepted: Vec<Type> = owner
            .branches()
            .iter()
            .map(|branch| branch.pattern.accepts)
            .collect();
        self.types().union_all(&accepted)
    }

    fn union_of(&mut self, results: Vec<Known>) -> Known {
        let results: Vec<Type> = results.into_iter().collect::<Option<_>>()?;
        let union = self.types().union_all(&results);
        Some(self.types().compact(union))
    }

    pub(super) fn matching(
        &mut self,
        owner: &Rc<Term>,
        subject: &Rc<Term>,
        partial: Partial,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        match self.infer(subject)? {
            Some(input) => self.total_branches(owner, input, partial, expected),
            None => self.branches_of_unknown(owner, expected),
        }
    }

    #[inline(never)]
    pub(super) fn handler(
        &mut self,
        owner: &Rc<Term>,
        body: &Rc<Term>,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        let normal = self.visit(body, expected)?;
        let handled = self.branches(owner, Type::ANY, expected)?;
        Ok(self.union_of(vec![normal, handled]))
    }

    /// Branches that must cover their input.
    pub(super) fn total_branches(
        &mut self,
        owner: &Rc<Term>,
        input: Type,
        partial: Partial,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        let accepted = self.accepted_by(owner);
        let covered = match self.constrain(input, accepted)? {
            Some(covered) => Some(covered),
            None => self.covered_dynamically(owner, partial.location(), input, accepted)?,
        };
        if covered.is_none() {
            self.report(partial.location(), |checker| {
                let writing = checker.writing_of_input(input);
                checker.not_exhaustive(
                    Some(owner),
                    partial,
                    Written {
                        type_: input,
                        writing,
                    },
                    accepted,
                )
            })?;
            if self.types().are_disjoint(input, accepted)? {
                return self.branches_of_unknown(owner, expected);
            }
        }
        self.branches(owner, covered.unwrap_or(input), expected)
    }

    /// The union of the types of the branches that `input` reaches.
    pub(super) fn branches(
        &mut self,
        owner: &Rc<Term>,
        input: Type,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        let input = self.shaped_by_patterns(owner, input)?;
        self.note_input(owner.id, input);
        let mut sieve = Box::new(Sieve::new(input));
        let input = Written {
            type_: input,
            writing: self.writing_of_input(input),
        };
        let mut results = Vec::new();
        for (index, branch) in owner.branches().iter().enumerate() {
            let share = sieve.take(self.types(), branch.pattern.accepts);
            let is_matched = !self.types().is_empty(share)?;
            let test = subject_of(owner).filter(|_| is_matched && !is_catch_all(owner));
            if let Some(test) = test {
                self.fork_on(test, share)?;
            }
            let assumed = test.map(|test| self.assume(test, share, &branch.body));
            let is_reached = is_matched && !matches!(assumed, Some(None));
            if is_matched && !is_reached {
                self.usage.ruled_out.insert((owner.id, index));
            }
            let taken = if is_reached { share } else { Type::EMPTY };
            let captured = if is_reached {
                self.bind_captures(&branch.pattern, share, input)?
            } else {
                Vec::new()
            };
            self.note_branch(owner, branch, taken);
            let subject = || {
                Subject::Branch(Box::new(CheckedBranch {
                    owner: owner.clone(),
                    index,
                    input,
                    taken,
                    captured,
                }))
            };
            let found = self.judge(subject, |checker| {
                if !is_reached {
                    return Ok(Some(Type::EMPTY));
                }
                checker.usage.reached.insert((owner.id, index));
                checker.visit(&branch.body, expected)
            })?;
            if let Some(Some(assumed)) = assumed {
                self.retract(assumed);
            }
            if is_reached {
                results.push(found.type_);
            }
        }
        Ok(self.union_of(results))
    }

    /// Notes, for narrowing, what a branch takes and where its variables come from.
    #[inline(never)]
    fn note_branch(&mut self, owner: &Term, branch: &Branch, taken: Type) {
        self.narrowing.evidence.note_share(&branch.body, taken);
        let variables = &branch.pattern.variables;
        let argument = self
            .unknowns
            .layer(owner.id)
            .and_then(|(_, layer)| layer.argument.clone());
        let subject = subject_of(owner).or(argument.as_ref());
        if taken != Type::EMPTY && variables.len() + usize::from(subject.is_some()) > 1 {
            self.narrowing.note_origin(Origin {
                names: variables.iter().copied().map(Tested::Local).collect(),
                pattern: Some(branch.pattern.clone()),
                matched: taken,
                subject: subject.cloned(),
                evidence: None,
            });
        }
    }

    /// Looks for errors in branches whose input is not known.
    #[inline(never)]
    pub(super) fn branches_of_unknown(
        &mut self,
        owner: &Term,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        let check = |checker: &mut Self, expected| {
            for branch in owner.branches() {
                for &variable in &branch.pattern.variables {
                    checker.bind(variable, None);
                }
                let subject = || Subject::UncertainBranch {
                    pattern: branch.pattern.clone(),
                };
                checker.judge(subject, |checker| checker.visit(&branch.body, expected))?;
            }
            Ok(())
        };
        if is_catch_all(owner) {
            check(self, expected).map(|()| None)
        } else {
            self.uncertainly(expected, check)
        }
    }

    /// Gives the variables of a pattern their types.
    #[inline(never)]
    pub(super) fn bind_captures(
        &mut self,
        pattern: &Pattern,
        matched: Type,
        offered: Written,
    ) -> Fallible<Vec<Written>> {
        let input = Input {
            matched,
            offered: offered.type_,
        };
        let captured =
            self.program
                .patterns
                .capture_types(&mut self.program.types, pattern, input)?;
        self.types().spend(captured.len() / 2)?;
        for &slot in &pattern.sequence_slots {
            let is_filled = !self
                .types()
                .is_subtype(captured[slot as usize], Type::NIL)?;
            *self
                .usage
                .filled_captures
                .entry(pattern.variables[slot as usize])
                .or_default() |= is_filled;
        }
        let writings = self.writings_of_captures(pattern, offered.writing);
        let captured: Vec<Written> = captured
            .into_iter()
            .zip(writings)
            .map(|(type_, writing)| Written { type_, writing })
            .collect();
        for (&variable, &written) in pattern.variables.iter().zip(&captured) {
            self.bind(variable, Some(written));
        }
        Ok(captured)
    }

    /// An `if` is a match on `Bool` (§10.5). Without `else`, it gives `[]`.
    #[inline(never)]
    pub(super) fn conditional(
        &mut self,
        term: &Rc<Term>,
        condition: &Rc<Term>,
        consequence: &Rc<Term>,
        alternative: Option<&Rc<Term>>,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        let Some(truths) =
            self.check(condition, Expectation::new(Type::BOOL, Demand::Condition))?
        else {
            return self.after_unknown_test(condition, expected, |checker, expected| {
                checker.visit(consequence, expected)?;
                alternative
                    .map(|alternative| checker.visit(alternative, expected))
                    .transpose()
                    .map(drop)
            });
        };
        self.fork_on(condition, Type::TRUE)?;
        self.fork_on(condition, Type::FALSE)?;
        self.note_input(term.id, truths);
        let mut results = Vec::new();
        if self.types().has_atom(truths, Name::TRUE)
            && let Some(assumed) = self.assume(condition, Type::TRUE, consequence)
        {
            self.usage.reached.insert((term.id, CONSEQUENCE));
            results.push(self.visit(consequence, expected)?);
            self.retract(assumed);
        }
        if self.types().has_atom(truths, Name::FALSE)
            && let Some(assumed) = self.assume(condition, Type::FALSE, alternative.unwrap_or(term))
        {
            self.usage.reached.insert((term.id, ALTERNATIVE));
            results.push(match (alternative, expected) {
                (Some(alternative), _) => self.visit(alternative, expected)?,
                (None, Some(expected)) => self.require_missing_else(term, expected)?,
                (None, None) => Some(Type::NIL),
            });
            self.retract(assumed);
        }
        Ok(self.union_of(results))
    }
}

//! Inference: it proposes an interface for a function without one, which is then checked as if declared.
//! So only the checker needs trust. The idea of searching by tallying is from Castagna, Laurent and Nguyễn,
//! "Polymorphic type inference for dynamic languages".
//!
//! The search runs the checker itself on *candidates*, whose parameters start as unknowns (`trials`). What the
//! body asks of them refines the candidate (`refinement`, `shapes`, `operators`), and a test cuts it in two
//! (`forks`). The candidates that survive become the arrows (`merging`, `plainness`). `rule` is the checker's way in.
//!
//! # An example
//!
//! For `let f x = match x with n & Int -> n + 1 | (a, _) -> a`:
//!
//! 1. The one candidate is `'p`. The patterns must cover it, so it becomes `'p & (Int | Pair)`.
//! 2. `a` would capture `Any`, so it gets an unknown of its own: `'p & (Int | ('a, Any))`.
//! 3. The first pattern cuts the candidate into `'p & Int` and `'p & ('a, Any)`. Each now reaches one branch.
//! 4. Without the variables that say nothing, the arrows are `Int -> Int` and `('a, Any) -> 'a`.
//!
//! Invariant: every search has an allowance. Past it, tests are no longer followed, and then an annotation is
//! asked for.

mod forks;
mod members;
mod merging;
mod operators;
mod plainness;
mod recursion;
mod refinement;
mod rule;
mod shapes;
mod trials;

use super::state::Checker;
use super::unknowns::Freedom;
use crate::ids::GlobalId;
use crate::inferred::{Inferred, Proposal};
use crate::problem::Fallible;
use crate::program::{Brief, Program};
use crate::term::{Form, Term};
use members::Member;
use merging::Merging;
use std::rc::Rc;
use trials::Findings;

/// The work on a search that does not follow tests, and on each later stage.
const FIRST_ALLOWANCE: u64 = 3_000_000;
const LATER_ALLOWANCE: u64 = 2_000_000;
/// With more arrows than this, one that covers them all reads better.
const MOST_ARROWS: usize = 10;

/// Proposes interfaces for functions that a run of phrases declares, and which call each other.
pub(crate) fn propose(
    program: &mut Program,
    group: &[(GlobalId, Rc<Term>)],
) -> Fallible<Vec<Proposal>> {
    let members: Vec<Member> = group
        .iter()
        .filter_map(|(global, term)| Member::of(term, Some(*global)))
        .collect();
    let mut checker = Checker::quiet(program);
    checker.unknowns.words_errors = true;
    checker.propose(&members)
}

impl Checker<'_> {
    /// One proposal for each member.
    fn propose(&mut self, members: &[Member]) -> Fallible<Vec<Proposal>> {
        let is_broken = |member: &Member| {
            member.lacks_body
                || member
                    .term
                    .subterms()
                    .any(|part| matches!(part.form, Form::Broken { .. }))
        };
        if members.iter().any(is_broken) {
            return Ok(vec![Proposal::Unknown; members.len()]);
        }
        let written: Vec<_> = members
            .iter()
            .flat_map(|member| member.function.signature.variables.clone())
            .collect();
        self.with_rigid(&written, |checker| checker.search_in_stages(members))
    }

    fn search_in_stages(&mut self, members: &[Member]) -> Fallible<Vec<Proposal>> {
        let is_recursive = members.iter().any(|member| member.calls_one_of(members));
        let first = self.within(FIRST_ALLOWANCE, |checker| {
            let start = checker.first_candidate(members);
            let findings = checker.search(
                members,
                start,
                Freedom {
                    refines: true,
                    forks: false,
                },
                is_recursive,
            )?;
            for merging in Merging::all(is_recursive) {
                let proposed = checker.interfaces(members, &findings, merging)?;
                if let Some(coarse) = checker.if_verified(members, proposed)? {
                    return Ok((Some(coarse), findings));
                }
            }
            Ok((None, findings))
        })?;
        let (coarse, findings) =
            first.map_or((None, None), |(coarse, findings)| (coarse, Some(findings)));
        if findings
            .as_ref()
            .is_some_and(|findings| findings.is_unknown)
        {
            return Ok(vec![Proposal::Unknown; members.len()]);
        }
        let learnt = self.unknowns.learnt.len();
        let finer = match (&coarse, members) {
            (Some(coarse), [member]) if is_recursive => self
                .within(LATER_ALLOWANCE, |checker| {
                    checker.refined_by_branches(member, &coarse[0])
                })?,
            (_, [member]) if !is_recursive => self.within(LATER_ALLOWANCE, |checker| {
                checker.forked(member, coarse.as_ref().map(|coarse| &coarse[0]))
            })?,
            _ => Some(Finer::NoBetter),
        };
        match (finer.unwrap_or(Finer::TooMany), coarse) {
            (Finer::Found(inferred), _) => Ok(vec![Proposal::Interface(inferred)]),
            (finer, Some(coarse)) => {
                self.unknowns.learnt.truncate(learnt);
                let is_coarse = matches!(finer, Finer::TooMany);
                Ok(coarse
                    .into_iter()
                    .map(|inferred| {
                        Proposal::Interface(Inferred {
                            is_coarse,
                            ..inferred
                        })
                    })
                    .collect())
            }
            (Finer::NoBetter, None)
                if let Some(failure) =
                    findings.and_then(|findings| findings.failures.into_iter().next()) =>
            {
                self.clash(members, failure)
            }
            (Finer::NoBetter | Finer::TooMany, None) => {
                let mut proposals = vec![Proposal::Unknown; members.len()];
                proposals[0] = Proposal::TooHard;
                Ok(proposals)
            }
        }
    }

    /// An interface with an arrow for each way through the tests, if that says more than the coarse one.
    fn forked(&mut self, member: &Member, coarse: Option<&Inferred>) -> Fallible<Finer> {
        let members = std::slice::from_ref(member);
        let start = self.first_candidate(members);
        let findings: Findings = self.search(
            members,
            start,
            Freedom {
                refines: true,
                forks: true,
            },
            false,
        )?;
        if !findings.is_complete {
            return Ok(Finer::TooMany);
        }
        if coarse.is_some() && !findings.has_forked {
            return Ok(Finer::NoBetter);
        }
        for merging in Merging::all(false) {
            let Some(finer) = self.interfaces(members, &findings, merging)? else {
                break;
            };
            if let Some(coarse) = coarse {
                let fixed = self.fixed();
                if fixed.has_each_demand(self.types(), coarse.interface, finer[0].interface)? {
                    break;
                }
                let is_too_long = !self.can_be_shown(&finer[0]) && self.can_be_shown(coarse);
                if finer[0].arrows.len() > MOST_ARROWS || is_too_long {
                    return Ok(Finer::TooMany);
                }
            }
            if let found @ Finer::Found(_) = Finer::of(self.if_verified(members, Some(finer))?) {
                return Ok(found);
            }
        }
        Ok(Finer::NoBetter)
    }

    fn can_be_shown(&mut self, inferred: &Inferred) -> bool {
        matches!(
            self.program.print_briefly(inferred.interface.into()),
            Brief::Exact(_)
        )
    }

    /// Does a stage of the search on an allowance of its own. `None` if that runs out.
    fn within<T>(
        &mut self,
        allowance: u64,
        stage: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        let learnt = self.unknowns.learnt.len();
        let outer = self.types().begin_share(allowance);
        let outcome = stage(self);
        let was_enough = self.types().end_share(outer);
        self.types().spend(0)?;
        if was_enough || self.unknowns.interruption.is_some() {
            return outcome.map(Some);
        }
        self.unknowns.learnt.truncate(learnt);
        Ok(None)
    }
}

/// What came of following a function's tests.
enum Finer {
    Found(Inferred),
    NoBetter,
    TooMany,
}

impl Finer {
    fn of(verified: Option<Vec<Inferred>>) -> Self {
        verified
            .and_then(|mut all| all.pop())
            .map_or(Self::NoBetter, Self::Found)
    }
}

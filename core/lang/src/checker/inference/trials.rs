//! Tries candidates, by running the checker on them without keeping anything.
//!
//! Invariant: a trial leaves the checker as it found it, but for what it has learnt of unknowns.

use super::super::expectation::{Demand, Expectation};
use super::super::messages::Partial;
use super::super::state::{Checker, Known};
use super::super::unknowns::{Candidate, Freedom, Guess, Interruption, Layer, Level};
use super::members::Member;
use crate::ids::Variable;
use crate::inferred::Reasons;
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::term::{Form, Term};
use crate::typed::Derivation;
use rustc_hash::FxHashSet;
use setwise_types::{Type, Written};
use std::mem::{replace, take};
use std::rc::Rc;

/// A search tries no more candidates than this.
const MOST_CANDIDATES: usize = 32;
/// What is learnt late in a body can change the types earlier in it, so it is gone through again.
const MOST_ROUNDS: usize = 5;

#[derive(Default)]
pub(super) struct Findings {
    /// Their results are the types of the bodies.
    pub(super) survivors: Vec<Candidate>,
    pub(super) failures: Vec<Failure>,
    pub(super) is_complete: bool,
    pub(super) has_forked: bool,
    /// Whether an error outside the functions leaves the type of a body unknown.
    pub(super) is_unknown: bool,
}

pub(super) struct Failure {
    pub(super) candidate: Candidate,
    pub(super) member: usize,
    pub(super) problem: Option<Problem>,
    pub(super) uses: Vec<Location>,
}

/// How a trial ended.
pub(super) enum Ending<T> {
    Done(T),
    Error(Option<Problem>),
    Forked,
}

impl Checker<'_> {
    /// Does some checking of which nothing is kept.
    pub(super) fn trial<T>(
        &mut self,
        check: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Ending<T>> {
        let was_reporting = replace(&mut self.is_reporting, false);
        let was_trial = replace(&mut self.unknowns.is_trial, true);
        let derivation = replace(&mut self.derivation, Derivation::with_room(0));
        let arrivals = take(&mut self.arrivals);
        let usage = take(&mut self.usage);
        let knowledge = self.narrowing.save();
        let enclosing = self.enclosing.len();
        let weak = self.weak.clone();
        let weak_at = self.weak_at.clone();
        let [failures, repetitions] = [self.failures, self.repetitions];
        let place = self.unknowns.place;
        let outcome = check(self);
        self.unknowns.place = place;
        [self.failures, self.repetitions] = [failures, repetitions];
        self.weak_at = weak_at;
        self.weak = weak;
        self.enclosing.truncate(enclosing);
        self.narrowing.restore(knowledge);
        self.usage = usage;
        self.arrivals = arrivals;
        self.derivation = derivation;
        self.unknowns.is_trial = was_trial;
        self.is_reporting = was_reporting;
        match (outcome, self.unknowns.interruption.take()) {
            (Ok(result), _) => Ok(Ending::Done(result)),
            (Err(_), Some(Interruption::Error { problem })) => Ok(Ending::Error(problem)),
            (Err(_), Some(Interruption::Fork { level }))
                if level + 1 == self.unknowns.levels.len() =>
            {
                Ok(Ending::Forked)
            }
            (Err(problem), interruption) => {
                self.unknowns.interruption = interruption;
                Err(problem)
            }
        }
    }

    pub(in crate::checker) fn new_unknown(&mut self) -> Type {
        let variable = self.types().new_variable("a");
        self.types().variable(variable)
    }

    /// An unknown for whatever is not annotated.
    pub(super) fn first_candidate(&mut self, members: &[Member]) -> Candidate {
        let mut guesses = Vec::new();
        for member in members {
            let mut or_unknown = |written: Option<Written>| {
                written.map_or_else(|| self.new_unknown(), |written| written.type_)
            };
            let result = or_unknown(member.result);
            let lists: Vec<Vec<Type>> = member
                .parameters
                .iter()
                .map(|list| list.parts.iter().map(|&part| or_unknown(part)).collect())
                .collect();
            let tuple = |parts: Vec<Type>| {
                parts
                    .into_iter()
                    .rev()
                    .reduce(|rest, first| self.types().pair(first, rest))
            };
            guesses.push(Guess {
                parameters: lists.into_iter().filter_map(tuple).collect(),
                result,
            });
        }
        Candidate {
            guesses,
            shaped: FxHashSet::default(),
            numbers: None,
            reasons: Reasons::default(),
        }
    }

    fn layers(&mut self, members: &[Member]) -> Vec<Layer> {
        let mut used: usize = self
            .unknowns
            .levels
            .iter()
            .map(|level| level.layers.len())
            .sum();
        let mut layers = Vec::new();
        for (member, own) in members.iter().enumerate() {
            for (position, parameter) in own.parameters.iter().enumerate() {
                used += 1;
                let argument = parameter.owner.rewritten(Form::Local {
                    variable: Variable::argument(used),
                });
                layers.push(Layer {
                    term: parameter.owner.id,
                    member,
                    position,
                    argument: (!parameter.is_annotated()).then_some(argument),
                });
            }
        }
        layers
    }

    /// Tries a candidate, and all that come of it.
    pub(super) fn search(
        &mut self,
        members: &[Member],
        start: Candidate,
        freedom: Freedom,
        is_recursive: bool,
    ) -> Fallible<Findings> {
        let layers = self.layers(members);
        self.unknowns.levels.push(Level {
            candidate: start.clone(),
            waiting: vec![start],
            layers,
            freedom,
        });
        let findings = self.try_all(members, is_recursive);
        self.forget_unknowns();
        self.unknowns.levels.pop();
        findings
    }

    fn forget_unknowns(&mut self) {
        let depth = self.unknowns.levels.len() - 1;
        self.unknowns.level_of.retain(|_, level| *level < depth);
    }

    fn try_all(&mut self, members: &[Member], is_recursive: bool) -> Fallible<Findings> {
        let depth = self.unknowns.levels.len() - 1;
        let mut findings = Findings::default();
        while let Some(candidate) = self.unknowns.levels[depth].waiting.pop() {
            if findings.survivors.len()
                + findings.failures.len()
                + self.unknowns.levels[depth].waiting.len()
                >= MOST_CANDIDATES
            {
                return Ok(findings);
            }
            self.forget_unknowns();
            let fixed = self.fixed();
            let own = candidate
                .variables(self.types())
                .into_iter()
                .filter(|&variable| fixed.is_flexible(variable));
            self.unknowns
                .level_of
                .extend(own.map(|variable| (variable, depth)));
            self.unknowns.levels[depth].candidate = candidate;
            let learnt = self.unknowns.learnt.len();
            let is_kept = self.try_candidate(members, is_recursive, &mut findings)?;
            // What an inner function has asked of the unknowns of an outer one still holds.
            if !is_kept || depth == 0 {
                self.unknowns.learnt.truncate(learnt);
            }
        }
        findings.is_complete = true;
        Ok(findings)
    }

    /// The candidate of a level, with all that has been learnt.
    pub(super) fn candidate_at(&mut self, depth: usize) -> Fallible<Candidate> {
        let candidate = self.unknowns.levels[depth]
            .candidate
            .clone()
            .map(|type_| self.current(type_))?;
        Ok(candidate)
    }

    /// Whether it survives.
    fn try_candidate(
        &mut self,
        members: &[Member],
        is_recursive: bool,
        findings: &mut Findings,
    ) -> Fallible<bool> {
        let depth = self.unknowns.levels.len() - 1;
        let mut member = 0;
        let mut round = 0;
        loop {
            round += 1;
            let before = self.candidate_at(depth)?;
            let ending =
                self.trial(|checker| checker.bodies(members, &before, is_recursive, &mut member))?;
            let mut candidate = self.candidate_at(depth)?;
            let results = match ending {
                Ending::Done(Some(results)) => results,
                Ending::Done(None) => {
                    findings.is_unknown = true;
                    return Ok(false);
                }
                Ending::Forked => {
                    findings.has_forked = true;
                    return Ok(false);
                }
                Ending::Error(problem) => {
                    findings.failures.push(Failure {
                        candidate,
                        member,
                        problem,
                        uses: take(&mut self.unknowns.clashing_uses),
                    });
                    return Ok(false);
                }
            };
            if candidate.types() != before.types() && round < MOST_ROUNDS {
                continue;
            }
            for ((guess, result), member) in candidate.guesses.iter_mut().zip(results).zip(members)
            {
                if !is_recursive && member.result.is_none() {
                    guess.result = self.for_tallying(result)?;
                }
            }
            findings.survivors.push(candidate);
            return Ok(true);
        }
    }

    /// Gives a function the type that it has in the bodies of its group.
    pub(super) fn assume_type(&mut self, member: &Member, type_: Type) {
        if let Some(global) = member.global {
            self.program.globals[global.0].type_ = type_;
            self.program.globals[global.0].is_unknown = false;
        }
        if let Some(itself) = member.function.signature.itself {
            self.bind(itself, Some(type_.into()));
        }
    }

    /// The type of each body. `reached` follows the member in hand.
    fn bodies(
        &mut self,
        members: &[Member],
        candidate: &Candidate,
        is_recursive: bool,
        reached: &mut usize,
    ) -> Fallible<Option<Vec<Type>>> {
        for (member, guess) in members
            .iter()
            .zip(&candidate.guesses)
            .filter(|_| is_recursive)
        {
            let type_ = guess.curried(self.types());
            self.assume_type(member, type_);
        }
        let mut results = Vec::new();
        for (index, (member, guess)) in members.iter().zip(&candidate.guesses).enumerate() {
            *reached = index;
            self.unknowns.place = member.function.signature.header;
            let found = self.derive(
                &member.term,
                member
                    .result
                    .map(|result| Expectation::new(result, Demand::Result)),
            )?;
            let Some(result) = found.type_ else {
                return Ok(None);
            };
            if is_recursive && member.result.is_none() {
                self.unknowns.place = member.function.signature.header;
                self.require(
                    &member.term,
                    found,
                    Expectation::new(guess.result, Demand::Result),
                )?;
            }
            results.push(result);
        }
        Ok(Some(results))
    }

    /// In a trial, a function stands for its body, with the candidate's type for its parameter.
    pub(super) fn enter_layer(
        &mut self,
        term: &Rc<Term>,
        depth: usize,
        layer: Layer,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        let parameter =
            self.unknowns.levels[depth].candidate.guesses[layer.member].parameters[layer.position];
        let parameter = self.current(parameter)?;
        if let Some(argument) = &layer.argument
            && let Form::Local { variable } = argument.form
        {
            self.bind(variable, Some(parameter.into()));
            self.infer(argument)?;
        }
        let pattern = &term.branches()[0].pattern;
        self.unknowns.place = pattern.at;
        self.total_branches(term, parameter, Partial::pattern(pattern), expected)
    }
}

//! Runs a function on an arbitrary argument, and forks where the run depends on what that is.
//!
//! Invariant: a search for an example may miss a way to go on. A refutation misses none.

use super::attempt::{Attempt, Choice, Goal, Progress, STUCK};
use super::likeness::are_alike;
use super::{Aim, Finding};
use crate::bcd::subtyping::{applicable, is_subtype};
use crate::machine::Strategy;
use crate::meet::{Atom, Meet};
use crate::term::{Form, Term, settled, term};
use dashu_int::IBig;
use setwise_companion::{Budget, Fallible, Location};
use setwise_report::Code;
use std::collections::VecDeque;

const MOST_GUESSES: usize = 8;
/// So many parts of a function are looked through for numbers to guess.
const MOST_PARTS: usize = 200;
/// Attempts take turns of this many steps, so that an endless one does not hide the others.
const TURN: usize = 200;

/// 0, 1, and the first few numbers that a function mentions.
fn guesses(function: &Term) -> Vec<IBig> {
    let mut numbers = vec![IBig::ZERO, IBig::ONE];
    let mut pending = VecDeque::from([function]);
    for _ in 0..MOST_PARTS {
        let Some(part) = pending.pop_front() else {
            break;
        };
        if let Form::Integer(number) = &part.form
            && numbers.len() < MOST_GUESSES
            && !numbers.contains(number)
        {
            numbers.push(number.clone());
        }
        pending.extend(&part.parts);
    }
    numbers
}

/// The type of a number, or of a table that the question gave.
fn known_of(value: &Term) -> Option<Meet> {
    if let Form::Integer(number) = &value.form {
        Some(Meet::new(vec![Atom::Number(number.clone())]))
    } else if let Form::Known(known) = &value.form {
        Some(known.clone())
    } else {
        None
    }
}

pub(super) struct Explorer {
    aim: Aim,
    guesses: Vec<IBig>,
    pub(super) steps: u64,
}

impl Explorer {
    pub(super) fn new(function: &Term, aim: Aim, steps: u64) -> Self {
        Self {
            aim,
            guesses: guesses(function),
            steps,
        }
    }

    /// Follows the attempts by turns, up to the first that finishes.
    pub(super) fn explore(&mut self, function: &Term, strategy: Strategy) -> Fallible<Finding> {
        let mut attempts = VecDeque::from([Attempt::new(function, strategy)]);
        let mut otherwise = Finding::NoTable;
        while let Some(mut attempt) = attempts.pop_front() {
            if self.steps == 0 {
                return Ok(Finding::Unknown);
            }
            match self.take_turn(&mut attempt)? {
                Progress::Running => attempts.push_back(attempt),
                Progress::Forked(successors) => {
                    self.spend(attempt.size() * successors.len());
                    attempts.extend(successors);
                }
                Progress::Finished if attempt.is_circular => return Ok(Finding::CircularTable),
                Progress::Finished => return Ok(Finding::Table),
                Progress::OverLimit => otherwise = Finding::Unknown,
            }
        }
        Ok(otherwise)
    }

    fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub(steps as u64);
    }

    fn take_turn(&mut self, attempt: &mut Attempt) -> Fallible<Progress> {
        for _ in 0..TURN {
            self.spend(1);
            let progress = self.step(attempt)?;
            if self.steps == 0 || !matches!(progress, Progress::Running) {
                return Ok(progress);
            }
        }
        Ok(Progress::Running)
    }

    fn step(&mut self, attempt: &mut Attempt) -> Fallible<Progress> {
        let focus = attempt.state.focus.clone();
        if focus.is_value {
            return Ok(self.end_run(attempt, &focus));
        }
        if let Form::Known(known) = &focus.form {
            attempt.state.resume(settled(focus.at, &known.atoms));
            return Ok(Progress::Running);
        }
        if let (Form::Apply, [callee, argument]) = (&focus.form, &focus.parts[..]) {
            if let Form::Arbitrary(index) = callee.form {
                return Ok(self.call_arbitrary(attempt, index));
            }
            if let Form::Known(table) = &callee.form {
                return Ok(self.look_up(attempt, table, argument));
            }
        }
        if let Some(progress) = self.compute_with_arbitrary(attempt, &focus) {
            return Ok(progress);
        }
        match attempt.state.step() {
            Ok(()) => {
                attempt.uses.note(&focus);
                Ok(Progress::Running)
            }
            Err(fault) if fault.code == Code::Internal => Err(fault),
            Err(fault) if fault.code == Code::Limit => Ok(Progress::OverLimit),
            Err(_) => Ok(STUCK),
        }
    }

    /// Takes up what is left to show, after a run has given a value.
    fn end_run(&mut self, attempt: &mut Attempt, value: &Term) -> Progress {
        match attempt.wanted.take() {
            Some(wanted) if !self.could_mean(attempt, value, &wanted) => return STUCK,
            Some(_) => {}
            None => attempt.uses.pass(value),
        }
        let Some(goal) = attempt.goals.pop() else {
            return self.try_next_function(attempt);
        };
        attempt.wanted = Some(goal.wanted);
        attempt.state.resume(goal.subject);
        Progress::Running
    }

    /// Whether a value has a meaning, provided that the goals which this adds are met.
    fn could_mean(&mut self, attempt: &mut Attempt, value: &Term, wanted: &Meet) -> bool {
        if let Some(index) = attempt.open_index(value) {
            attempt.choices[index] = Choice::Value(settled(value.at, &wanted.atoms));
            return true;
        }
        if let Some(known) = known_of(&attempt.resolved(value)) {
            return self.on_types(|budget| is_subtype(&known, wanted, budget)) == Some(true);
        }
        for (input, output) in wanted.arrows() {
            let parts = vec![value.clone(), settled(value.at, &input.atoms)];
            attempt.goals.push(Goal {
                subject: term(value.at, Form::Apply, parts),
                wanted: output.clone(),
            });
        }
        wanted.is_table()
    }

    /// Does some work on types, unless the steps run out.
    fn on_types<T>(&mut self, work: impl FnOnce(&mut Budget) -> Fallible<T>) -> Option<T> {
        let mut budget = Budget(self.steps);
        let result = work(&mut budget).ok();
        self.steps = budget.0;
        result
    }

    /// Calls the next function that is still in doubt.
    fn try_next_function(&mut self, attempt: &mut Attempt) -> Progress {
        while let Some(function) = attempt.uses.next_uncalled() {
            if self.steps == 0 {
                return Progress::OverLimit;
            }
            let is_same = |tried: &Term| are_alike(tried, &function, &mut self.steps);
            if attempt.tried.iter().any(is_same) {
                attempt.is_circular = true;
                continue;
            }
            let at = function.at;
            let argument = Form::Arbitrary(attempt.add_choice(Choice::Open));
            attempt.tried.push(function.clone());
            let parts = vec![function, term(at, argument, Vec::new())];
            attempt.state.resume(term(at, Form::Apply, parts));
            return Progress::Running;
        }
        Progress::Finished
    }

    fn numbers(&self, at: Location) -> impl Iterator<Item = Choice> {
        let choice =
            move |guess: &IBig| Choice::Value(term(at, Form::Integer(guess.clone()), Vec::new()));
        self.guesses.iter().map(choice)
    }

    fn call_arbitrary(&mut self, attempt: &mut Attempt, index: usize) -> Progress {
        match attempt.choices[index].clone() {
            Choice::Open => {
                attempt.choices[index] = match self.aim {
                    Aim::SimpleExample => Choice::Constant(attempt.add_choice(Choice::Open)),
                    Aim::Example => Choice::Varying,
                    Aim::Refutation => Choice::AnyFunction,
                };
                Progress::Running
            }
            Choice::Value(callee) => {
                attempt
                    .state
                    .resume(attempt.state.focus.with_part(0, callee));
                Progress::Running
            }
            Choice::Constant(result) => attempt.answer_call(result),
            Choice::Varying => {
                let argument = attempt.resolved(&attempt.state.focus.parts[1]);
                if let Some(open) = attempt.open_index(&argument) {
                    return attempt.fork(open, self.numbers(argument.at).chain([Choice::Varying]));
                }
                let number = if let Form::Integer(number) = &argument.form {
                    Some(number.clone())
                } else {
                    None
                };
                self.spend(attempt.choices.len());
                let result = attempt.result_of(index, number);
                attempt.answer_call(result)
            }
            Choice::AnyFunction => {
                let result = attempt.add_choice(Choice::Open);
                attempt.answer_call(result)
            }
            Choice::AnyNumber => STUCK,
        }
    }

    /// The step for an operator or an `if`, if it looks at an arbitrary value.
    fn compute_with_arbitrary(&self, attempt: &mut Attempt, focus: &Term) -> Option<Progress> {
        let is_if = matches!(focus.form, Form::If);
        let operands = if is_if {
            &focus.parts[..1]
        } else if let Form::Binary(_) = focus.form {
            &focus.parts[..]
        } else {
            return None;
        };
        for (position, operand) in operands.iter().enumerate() {
            let Form::Arbitrary(index) = operand.form else {
                continue;
            };
            match &attempt.choices[index] {
                Choice::Open if self.aim != Aim::Refutation => {
                    return Some(attempt.fork(index, self.numbers(operand.at)));
                }
                Choice::Open | Choice::AnyNumber => attempt.choices[index] = Choice::AnyNumber,
                Choice::Value(value) => {
                    attempt
                        .state
                        .resume(focus.with_part(position, value.clone()));
                    return Some(Progress::Running);
                }
                Choice::Constant(_) | Choice::Varying | Choice::AnyFunction => return Some(STUCK),
            }
        }
        // From here on, an arbitrary operand is any number.
        let is_arbitrary = |operand: &Term| matches!(operand.form, Form::Arbitrary(_));
        let is_number =
            |operand: &Term| is_arbitrary(operand) || matches!(operand.form, Form::Integer(_));
        if !operands.iter().any(is_arbitrary) || !operands.iter().all(is_number) {
            return None;
        }
        if !is_if {
            let result = attempt.add_choice(Choice::AnyNumber);
            return Some(attempt.resume_with(Form::Arbitrary(result)));
        }
        let take = |branch: &Term| {
            let mut next = attempt.clone();
            next.state.resume(branch.clone());
            next
        };
        Some(Progress::Forked(
            focus.parts[1..].iter().map(take).collect(),
        ))
    }

    /// The step for a call of a table that the question gave.
    fn look_up(&mut self, attempt: &mut Attempt, table: &Meet, argument: &Term) -> Progress {
        if let Some(known) = known_of(&attempt.resolved(argument)) {
            return match self.on_types(|budget| applicable(table, &known, budget)) {
                None => Progress::OverLimit,
                Some(entries) if entries.is_empty() => STUCK,
                Some(entries) => {
                    let outputs = entries.into_iter().map(|(_, output)| output);
                    attempt.resume_with(Form::Known(Meet::of_all(outputs)))
                }
            };
        }
        if self.aim == Aim::Refutation {
            let result = attempt.add_choice(Choice::Open);
            return attempt.answer_call(result);
        }
        let mut successors = Vec::new();
        for (input, output) in table.arrows().take(MOST_GUESSES) {
            let mut next = attempt.clone();
            if self.could_mean(&mut next, argument, input) {
                next.resume_with(Form::Known(output.clone()));
                successors.push(next);
            }
        }
        Progress::Forked(successors)
    }
}

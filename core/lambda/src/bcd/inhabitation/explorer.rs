//! Runs a function on an arbitrary argument, and forks where the run depends on what that is.
//!
//! Invariant: within one attempt, a choice is made once and never changes.

use super::likeness::are_alike;
use super::{Aim, Finding};
use crate::bcd::subtyping::applicable;
use crate::bcd::uncalled::Uses;
use crate::machine::{State, Strategy};
use crate::meet::{Atom, Meet};
use crate::term::{Form, Term, settled, term};
use dashu_int::IBig;
use setwise_companion::{Budget, Fallible};
use setwise_report::Code;
use std::collections::VecDeque;

const MOST_GUESSES: usize = 8;
/// So many parts of a function are looked through for numbers to guess.
const MOST_PARTS: usize = 200;
/// Attempts take turns of this many steps, so that an endless one does not hide the others.
const TURN: usize = 200;

/// What an arbitrary value has been taken to be.
#[derive(Clone)]
enum Choice {
    Open,
    /// A number, or a table that is known.
    Value(Term),
    /// A function that always gives the arbitrary value with this number.
    Constant(usize),
    AnyNumber,
    AnyFunction,
}

/// One way to choose the arbitrary values.
#[derive(Clone)]
struct Attempt {
    state: State,
    /// By the number in `Form::Arbitrary`.
    choices: Vec<Choice>,
    uses: Uses,
    /// The functions that have been called on an arbitrary argument.
    tried: Vec<Term>,
    is_circular: bool,
}

enum Progress {
    Running,
    /// The attempt gives way to these. If there are none, it is stuck.
    Forked(Vec<Attempt>),
    Finished,
    OverLimit,
}

const STUCK: Progress = Progress::Forked(Vec::new());

impl Attempt {
    fn add_choice(&mut self, choice: Choice) -> usize {
        self.choices.push(choice);
        self.choices.len() - 1
    }

    fn resume_with(&mut self, form: Form) -> Progress {
        self.state
            .resume(term(self.state.focus.at, form, Vec::new()));
        Progress::Running
    }

    /// Answers the call in focus with an arbitrary value. Its argument was not called.
    fn answer_call(&mut self, result: usize) -> Progress {
        self.uses.pass(&self.state.focus.parts[1]);
        self.resume_with(Form::Arbitrary(result))
    }

    fn fork(&self, index: usize, values: impl Iterator<Item = Term>) -> Progress {
        let choose = |value| {
            let mut next = self.clone();
            next.choices[index] = Choice::Value(value);
            next
        };
        Progress::Forked(values.map(choose).collect())
    }
}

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
        let first = Attempt {
            state: State::new(function.clone(), strategy),
            choices: Vec::new(),
            uses: Uses::default(),
            tried: Vec::new(),
            is_circular: false,
        };
        let mut attempts = VecDeque::from([first]);
        let mut otherwise = Finding::NoTable;
        while let Some(mut attempt) = attempts.pop_front() {
            if self.steps == 0 {
                return Ok(Finding::Unknown);
            }
            match self.take_turn(&mut attempt)? {
                Progress::Running => attempts.push_back(attempt),
                Progress::Forked(successors) => {
                    let size = attempt.choices.len() + attempt.uses.size() + attempt.tried.len();
                    self.spend(size * successors.len());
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
            attempt.uses.pass(&focus);
            return Ok(self.try_next_function(attempt));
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

    /// After a run has given a value: calls the next function that is still in doubt.
    fn try_next_function(&mut self, attempt: &mut Attempt) -> Progress {
        let Some(function) = attempt.uses.next_uncalled() else {
            return Progress::Finished;
        };
        let is_same = |tried: &Term| are_alike(tried, &function, &mut self.steps);
        if attempt.tried.iter().any(is_same) {
            attempt.is_circular = true;
            return Progress::Running;
        }
        let at = function.at;
        let argument = Form::Arbitrary(attempt.add_choice(Choice::Open));
        attempt.tried.push(function.clone());
        let parts = vec![function, term(at, argument, Vec::new())];
        attempt.state.resume(term(at, Form::Apply, parts));
        Progress::Running
    }

    fn call_arbitrary(&self, attempt: &mut Attempt, index: usize) -> Progress {
        match attempt.choices[index].clone() {
            Choice::Open => {
                attempt.choices[index] = match self.aim {
                    Aim::Example => Choice::Constant(attempt.add_choice(Choice::Open)),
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
                Choice::Open if self.aim == Aim::Example => {
                    let number =
                        |guess: &IBig| term(operand.at, Form::Integer(guess.clone()), Vec::new());
                    return Some(attempt.fork(index, self.guesses.iter().map(number)));
                }
                Choice::Open | Choice::AnyNumber => attempt.choices[index] = Choice::AnyNumber,
                Choice::Value(value) => {
                    attempt
                        .state
                        .resume(focus.with_part(position, value.clone()));
                    return Some(Progress::Running);
                }
                Choice::Constant(_) | Choice::AnyFunction => return Some(STUCK),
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
        if let Form::Integer(number) = &argument.form {
            let argument = Meet::new(vec![Atom::Number(number.clone())]);
            return self.apply_table(attempt, table, &argument);
        }
        if let Form::Known(argument) = &argument.form {
            return self.apply_table(attempt, table, argument);
        }
        if self.aim == Aim::Refutation {
            let result = attempt.add_choice(Choice::Open);
            return attempt.answer_call(result);
        }
        // No example is sought where a function would have to fit an entry.
        let Form::Arbitrary(index) = argument.form else {
            return STUCK;
        };
        match attempt.choices[index].clone() {
            Choice::Open => {
                let inputs = table.arrows().take(MOST_GUESSES);
                attempt.fork(
                    index,
                    inputs.map(|(input, _)| settled(argument.at, &input.atoms)),
                )
            }
            Choice::Value(value) => {
                attempt
                    .state
                    .resume(attempt.state.focus.with_part(1, value));
                Progress::Running
            }
            Choice::Constant(_) | Choice::AnyNumber | Choice::AnyFunction => STUCK,
        }
    }

    fn apply_table(&mut self, attempt: &mut Attempt, table: &Meet, argument: &Meet) -> Progress {
        let mut budget = Budget(self.steps);
        let entries = applicable(table, argument, &mut budget);
        self.steps = budget.0;
        match entries {
            Err(_) => Progress::OverLimit,
            Ok(entries) if entries.is_empty() => STUCK,
            Ok(entries) => {
                let outputs = entries.into_iter().map(|(_, output)| output);
                attempt.resume_with(Form::Known(Meet::of_all(outputs)))
            }
        }
    }
}

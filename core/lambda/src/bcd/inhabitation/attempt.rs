//! One way to choose the arbitrary values of a run, and what is left to show under it.
//!
//! Invariant: once a choice is made, what it has answered never changes.

use crate::bcd::uncalled::Uses;
use crate::machine::{State, Strategy};
use crate::meet::Meet;
use crate::term::{Form, Term, term};
use dashu_int::IBig;

/// What an arbitrary value has been taken to be.
#[derive(Clone)]
pub(super) enum Choice {
    Open,
    /// A number, or a table that is known.
    Value(Term),
    /// A function that always gives the arbitrary value with this index.
    Constant(usize),
    /// A function with an arbitrary result for each number, and one for all functions.
    Varying,
    AnyNumber,
    AnyFunction,
}

/// What a varying function has answered.
#[derive(Clone)]
struct Entry {
    function: usize,
    /// Absent for a function.
    number: Option<IBig>,
    result: usize,
}

/// A term that must have a meaning, since a table was applied on that assumption.
#[derive(Clone)]
pub(super) struct Goal {
    pub(super) subject: Term,
    pub(super) wanted: Meet,
}

#[derive(Clone)]
pub(super) struct Attempt {
    pub(super) state: State,
    /// The meaning that the present run must have. Without one, any value will do.
    pub(super) wanted: Option<Meet>,
    pub(super) goals: Vec<Goal>,
    /// By the index in `Form::Arbitrary`.
    pub(super) choices: Vec<Choice>,
    entries: Vec<Entry>,
    pub(super) uses: Uses,
    /// The functions that have been called on an arbitrary argument.
    pub(super) tried: Vec<Term>,
    pub(super) is_circular: bool,
}

pub(super) enum Progress {
    Running,
    /// The attempt gives way to these. If there are none, it is stuck.
    Forked(Vec<Attempt>),
    Finished,
    OverLimit,
}

pub(super) const STUCK: Progress = Progress::Forked(Vec::new());

impl Attempt {
    pub(super) fn new(function: &Term, strategy: Strategy) -> Self {
        Self {
            state: State::new(function.clone(), strategy),
            wanted: None,
            goals: Vec::new(),
            choices: Vec::new(),
            entries: Vec::new(),
            uses: Uses::default(),
            tried: Vec::new(),
            is_circular: false,
        }
    }

    /// What a copy costs.
    pub(super) fn size(&self) -> usize {
        self.goals.len() + self.choices.len() + self.uses.size() + self.tried.len()
    }

    pub(super) fn add_choice(&mut self, choice: Choice) -> usize {
        self.choices.push(choice);
        self.choices.len() - 1
    }

    /// The number or the table that an arbitrary value was taken to be, or else the value itself.
    pub(super) fn resolved(&self, value: &Term) -> Term {
        if let Form::Arbitrary(index) = value.form
            && let Choice::Value(chosen) = &self.choices[index]
        {
            return chosen.clone();
        }
        value.clone()
    }

    /// The index of an arbitrary value that is yet to be chosen.
    pub(super) fn open_index(&self, value: &Term) -> Option<usize> {
        let Form::Arbitrary(index) = value.form else {
            return None;
        };
        matches!(self.choices[index], Choice::Open).then_some(index)
    }

    /// What a varying function gives for a number, or for a function if there is none.
    pub(super) fn result_of(&mut self, function: usize, number: Option<IBig>) -> usize {
        let is_match = |entry: &&Entry| entry.function == function && entry.number == number;
        if let Some(entry) = self.entries.iter().find(is_match) {
            return entry.result;
        }
        let result = self.add_choice(Choice::Open);
        self.entries.push(Entry {
            function,
            number,
            result,
        });
        result
    }

    pub(super) fn resume_with(&mut self, form: Form) -> Progress {
        self.state
            .resume(term(self.state.focus.at, form, Vec::new()));
        Progress::Running
    }

    /// Answers the call in focus with an arbitrary value. Its argument was not called.
    pub(super) fn answer_call(&mut self, result: usize) -> Progress {
        self.uses.pass(&self.state.focus.parts[1]);
        self.resume_with(Form::Arbitrary(result))
    }

    pub(super) fn fork(&self, index: usize, choices: impl Iterator<Item = Choice>) -> Progress {
        let choose = |choice| {
            let mut next = self.clone();
            next.choices[index] = choice;
            next
        };
        Progress::Forked(choices.map(choose).collect())
    }
}

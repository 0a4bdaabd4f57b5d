//! Whether a function has any table at all in the consistent model, which has no empty one.
//!
//! It has one if some argument makes its body give a value, and if each function that this run returns, or
//! passes on without calling it, has one too. That is undecidable, so there are two kinds of search and a budget.
//! Both call the function on an arbitrary argument, and choose what that is only when the run looks at it.
//!
//! - To find an example, it becomes one of a few numbers, or a function with arbitrary results.
//!   For `λf. 6 / f 1`, `f` becomes a function. Its result is tried as 0, which is stuck, and then as 1.
//! - To refute, it becomes "any number" or "any function", and an `if` on it goes both ways.
//!   For `λy. y + y 1`, the call makes `y` a function, and then the sum is stuck. No other way is left.
//!
//! A function that is met again during its own search counts as having a table. This goes beyond the post of
//! August 2018, whose types are finite: there the `λv. x x v` of a fixed-point combinator has a table only if
//! it has a smaller one, and so no recursive function means anything.
//!
//! Invariant: an example stands for one real argument, and a refutation covers them all.

mod attempt;
mod explorer;
mod likeness;

use crate::machine::Strategy;
use crate::term::Term;
use explorer::Explorer;
use likeness::are_alike;
use setwise_companion::Fallible;
use std::collections::VecDeque;

/// A recursion drops the same few functions again and again.
const MOST_RECENT: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum Finding {
    Table,
    /// It has a table, provided that a function may rely on having one.
    CircularTable,
    NoTable,
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// An example whose functions are constant, which leaves far fewer choices.
    SimpleExample,
    Example,
    Refutation,
}

pub(super) struct Inhabitation {
    strategy: Strategy,
    /// What is left for all the functions of one question.
    steps: u64,
    recent: VecDeque<(Term, Finding)>,
}

impl Inhabitation {
    pub(super) fn new(strategy: Strategy, steps: u64) -> Self {
        Self {
            strategy,
            steps,
            recent: VecDeque::new(),
        }
    }

    pub(super) fn find(&mut self, function: &Term) -> Fallible<Finding> {
        let is_same = |entry: &&(Term, Finding)| are_alike(&entry.0, function, &mut self.steps);
        if let Some(&(_, finding)) = self.recent.iter().find(is_same) {
            return Ok(finding);
        }
        let finding = self.decide(function)?;
        self.recent.push_front((function.clone(), finding));
        self.recent.truncate(MOST_RECENT);
        Ok(finding)
    }

    fn decide(&mut self, function: &Term) -> Fallible<Finding> {
        for aim in [Aim::SimpleExample, Aim::Refutation, Aim::Example] {
            let finding = self.search(function, aim)?;
            let is_conclusive = match finding {
                Finding::Table | Finding::CircularTable => aim != Aim::Refutation,
                Finding::NoTable => aim == Aim::Refutation,
                Finding::Unknown => false,
            };
            if is_conclusive {
                return Ok(finding);
            }
        }
        Ok(Finding::Unknown)
    }

    /// Searches with half of the steps that are left.
    fn search(&mut self, function: &Term, aim: Aim) -> Fallible<Finding> {
        let kept = self.steps / 2;
        let mut explorer = Explorer::new(function, aim, self.steps - kept);
        let finding = explorer.explore(function, self.strategy);
        self.steps = kept + explorer.steps;
        finding
    }
}

//! The answers to recent quick tests (§11.3.2). An intersection of unions compares the same few literals
//! for every pair of clauses.
//!
//! Invariant: each question has one place, and takes it from the question that was there before. So a
//! look costs one comparison, and the table never grows.

use std::cell::{Cell, OnceCell};
use std::panic::RefUnwindSafe;

const PLACE_BITS: u32 = 14;
/// A program with fewer answers than this to keep does not pay for the table.
const ANSWERS_BEFORE_TABLE: u32 = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    TypesApart,
    TypeWithin,
    LiteralsApart,
    LiteralWithin,
}

/// Whether a relation holds between the two types, or the two literals, that have these numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Question {
    pub(crate) relation: Relation,
    pub(crate) left: u32,
    pub(crate) right: u32,
}

impl Question {
    /// By Fibonacci hashing, which gives the same place on every machine.
    fn place(self) -> usize {
        let key = u64::from(self.left) << 32 | u64::from(self.right) << 2 | self.relation as u64;
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - PLACE_BITS)) as usize
    }
}

#[derive(Clone, Copy)]
struct Answer {
    question: Question,
    holds: bool,
}

/// In cells, because a quick test only borrows the store.
#[derive(Clone, Default)]
pub(crate) struct RecentAnswers {
    places: OnceCell<Box<[Cell<Option<Answer>>]>>,
    offered: Cell<u32>,
}

/// An answer cannot be left half written.
impl RefUnwindSafe for RecentAnswers {}

impl RecentAnswers {
    pub(crate) fn get(&self, question: Question) -> Option<bool> {
        let answer = self.places.get()?[question.place()].get()?;
        (answer.question == question).then_some(answer.holds)
    }

    pub(crate) fn insert(&self, question: Question, holds: bool) {
        if self.offered.get() < ANSWERS_BEFORE_TABLE {
            self.offered.set(self.offered.get() + 1);
            return;
        }
        let places = self
            .places
            .get_or_init(|| vec![Cell::new(None); 1 << PLACE_BITS].into());
        places[question.place()].set(Some(Answer { question, holds }));
    }
}

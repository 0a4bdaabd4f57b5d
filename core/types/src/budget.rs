//! The bound on work: subtyping takes exponential time at worst (§11.5).
//!
//! Invariant: once the budget is spent, Boolean operations return a placeholder, nothing is cached, and
//! every question fails until the budget is set again. So a placeholder never reaches a verdict.

use crate::Types;
use std::fmt;

/// Past this many, results from earlier budgets are forgotten: looking them up would cost more in cache
/// misses than computing again the few that recur.
const REMEMBERED_OPERATIONS: usize = 3_000;
/// With its literal, clause and union, in tables that are not full.
const BYTES_PER_TYPE: usize = 400;

/// The budget ran out before the answer was known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

impl fmt::Display for Exhausted {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the budget for computing with types ran out")
    }
}

impl std::error::Error for Exhausted {}

impl Types {
    /// Allows `work` more elementary operations. A new store has no bound.
    ///
    /// Types built since the previous budget ran out are meaningless and must be dropped.
    pub fn set_budget(&mut self, work: u64) {
        self.work_left = work;
        if self.operations.len() > REMEMBERED_OPERATIONS {
            self.operations.clear();
            self.operations.shrink_to(2 * REMEMBERED_OPERATIONS);
        }
    }

    /// Ends the budget early once the store has grown by about so many bytes.
    #[doc(hidden)]
    pub fn set_room(&mut self, bytes: usize) {
        self.most_types = self.masks.len().saturating_add(bytes / BYTES_PER_TYPE);
    }

    /// Whether the room has run out, and not only the work.
    #[doc(hidden)]
    pub fn is_full(&self) -> bool {
        self.masks.len() > self.most_types
    }

    /// Gives up room for a caller's own nodes, each of about the size of a type.
    #[doc(hidden)]
    pub fn take_room(&mut self) {
        self.most_types = self.most_types.saturating_sub(1);
        self.charge(if self.is_full() { usize::MAX } else { 4 });
    }

    /// Charges `work` to the budget, so that a caller's own loops over types share its bound.
    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.charge(work);
        if self.is_exhausted() { Err(Exhausted) } else { Ok(()) }
    }

    /// Runs optional work on an allowance of its own, which leaves the main budget as it was.
    /// Inside another attempt, it also draws on that one's allowance.
    pub fn attempt<T>(
        &mut self,
        allowance: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Option<T> {
        let saved = std::mem::replace(&mut self.work_left, allowance);
        let is_nested = std::mem::replace(&mut self.is_attempting, true);
        let result = work(self).ok().filter(|_| !self.is_exhausted());
        let spent = if is_nested { allowance - self.work_left } else { 0 };
        (self.work_left, self.is_attempting) = (saved.saturating_sub(spent), is_nested);
        result
    }

    pub(crate) fn charge(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work as u64);
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.work_left == 0
    }
}

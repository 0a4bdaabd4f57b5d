//! The bounds on work and on memory: subtyping takes exponential time at worst (§11.5).
//!
//! Invariant: a spent budget stays spent until it is set again, so one look at the end of a computation
//! tells whether any part of it was cut short.

use std::cell::Cell;
use std::fmt;
use std::panic::RefUnwindSafe;

/// The budget ran out before the answer was known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

impl fmt::Display for Exhausted {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the budget for computing with types ran out")
    }
}

impl std::error::Error for Exhausted {}

pub(crate) struct Budget {
    /// In a cell, because reading the store is work too.
    work_left: Cell<u64>,
    bytes_used: usize,
    most_bytes: usize,
    is_attempting: bool,
}

/// One number cannot be left half written.
impl RefUnwindSafe for Budget {}

/// The budget that an attempt has put aside.
pub(crate) struct Suspended {
    work_left: u64,
    was_attempting: bool,
    allowance: u64,
}

impl Budget {
    pub(crate) fn unbounded() -> Self {
        Self { work_left: Cell::new(u64::MAX), bytes_used: 0, most_bytes: usize::MAX, is_attempting: false }
    }

    pub(crate) fn set_work(&mut self, work: u64) {
        self.work_left.set(work);
    }

    pub(crate) fn charge(&self, work: usize) {
        self.work_left.set(self.work_left.get().saturating_sub(work as u64));
    }

    pub(crate) fn spend(&self, work: usize) -> Result<(), Exhausted> {
        self.charge(work);
        self.check()
    }

    pub(crate) fn spend_all(&self) {
        self.work_left.set(0);
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.work_left.get() == 0
    }

    /// Fails if anything since the budget was set may have been cut short.
    pub(crate) fn check(&self) -> Result<(), Exhausted> {
        if self.is_spent() { Err(Exhausted) } else { Ok(()) }
    }

    pub(crate) fn set_room(&mut self, bytes: usize) {
        self.bytes_used = 0;
        self.most_bytes = bytes;
    }

    /// Counts memory that the store keeps. An attempt goes on regardless, so that an error can be printed.
    pub(crate) fn occupy(&mut self, bytes: usize) {
        self.bytes_used = self.bytes_used.saturating_add(bytes);
        if self.is_full() && !self.is_attempting {
            self.spend_all();
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.bytes_used > self.most_bytes
    }

    pub(crate) fn begin_attempt(&mut self, allowance: u64) -> Suspended {
        let work_left = self.work_left.replace(allowance);
        let was_attempting = std::mem::replace(&mut self.is_attempting, true);
        Suspended { work_left, was_attempting, allowance }
    }

    pub(crate) fn end_attempt(&mut self, outer: Suspended) {
        let spent = outer.allowance.saturating_sub(self.work_left.get());
        let owed = if outer.was_attempting { spent } else { 0 };
        self.work_left.set(outer.work_left.saturating_sub(owed));
        self.is_attempting = outer.was_attempting;
    }
}

//! The bounds on work and on memory: subtyping takes exponential time at worst (§11.5).
//!
//! Work is charged in proportion to time. A *unit*, in which callers count, is worth at most about 25
//! nanoseconds: a look in a hash table. Inner loops count in *steps*, each worth a comparison or a copy.
//!
//! Invariant: a spent budget stays spent until it is set again, so one look at the end of a computation
//! tells whether any part of it was cut short.

use std::cell::Cell;
use std::fmt;
use std::panic::RefUnwindSafe;

const STEPS_PER_UNIT: u64 = 8;

/// The budget ran out before the answer was known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

impl fmt::Display for Exhausted {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the budget for computing with types ran out")
    }
}

impl std::error::Error for Exhausted {}

#[derive(Clone)]
pub(crate) struct Budget {
    /// In a cell, because reading the store is work too.
    steps_left: Cell<u64>,
    bytes_used: usize,
    most_bytes: usize,
    is_attempting: bool,
}

/// One number cannot be left half written.
impl RefUnwindSafe for Budget {}

/// The budget that an attempt has put aside.
pub(crate) struct Suspended {
    steps_left: u64,
    was_attempting: bool,
    /// Whether it pays for the attempt.
    is_charged: bool,
    allowance: u64,
}

impl Suspended {
    pub(crate) fn charged(self) -> Self {
        Self {
            is_charged: true,
            ..self
        }
    }
}

impl Budget {
    pub(crate) fn unbounded() -> Self {
        Self {
            steps_left: Cell::new(u64::MAX),
            bytes_used: 0,
            most_bytes: usize::MAX,
            is_attempting: false,
        }
    }

    pub(crate) fn set_work(&mut self, work: u64) {
        self.steps_left.set(work.saturating_mul(STEPS_PER_UNIT));
    }

    pub(crate) fn charge(&self, work: usize) {
        self.take((work as u64).saturating_mul(STEPS_PER_UNIT));
    }

    pub(crate) fn charge_steps(&self, steps: usize) {
        self.take(steps as u64);
    }

    /// Charges for so many binary searches among so many items.
    pub(crate) fn charge_searches(&self, searches: usize, items: usize) {
        self.take(searches as u64 * u64::from(1 + (items | 1).ilog2()));
    }

    fn take(&self, steps: u64) {
        self.steps_left
            .set(self.steps_left.get().saturating_sub(steps));
    }

    /// Sorts items that are quick to compare, and charges for it.
    pub(crate) fn sort<T: Ord>(&self, items: &mut [T]) {
        if items.is_sorted() {
            self.charge_steps(items.len());
        } else {
            self.charge_searches(items.len(), items.len());
            items.sort_unstable();
        }
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.steps_left.get()
    }

    pub(crate) fn units_left(&self) -> u64 {
        self.steps_left.get() / STEPS_PER_UNIT
    }

    pub(crate) fn spend_steps(&self, steps: usize) -> Result<(), Exhausted> {
        self.charge_steps(steps);
        self.check()
    }

    pub(crate) fn spend(&self, work: usize) -> Result<(), Exhausted> {
        self.charge(work);
        self.check()
    }

    pub(crate) fn spend_all(&self) {
        self.steps_left.set(0);
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.steps_left.get() == 0
    }

    /// Fails if anything since the budget was set may have been cut short.
    pub(crate) fn check(&self) -> Result<(), Exhausted> {
        if self.is_spent() {
            Err(Exhausted)
        } else {
            Ok(())
        }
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
        let allowance = allowance.saturating_mul(STEPS_PER_UNIT);
        let steps_left = self.steps_left.replace(allowance);
        let was_attempting = std::mem::replace(&mut self.is_attempting, true);
        Suspended {
            steps_left,
            was_attempting,
            is_charged: was_attempting,
            allowance,
        }
    }

    pub(crate) fn end_attempt(&mut self, outer: Suspended) {
        let spent = outer.allowance.saturating_sub(self.steps_left.get());
        let owed = if outer.is_charged { spent } else { 0 };
        self.steps_left.set(outer.steps_left.saturating_sub(owed));
        self.is_attempting = outer.was_attempting;
    }
}

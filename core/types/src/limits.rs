//! How a caller bounds the work on types (§11.5), and what becomes of work that is cut short.
//!
//! Building a type cannot fail, so an operation that runs out of budget gives `Type::PLACEHOLDER`.
//!
//! Invariant: every other handle is exactly the set that was asked for. The placeholder is never part of a
//! type or of anything remembered. Whatever is given it spends the budget, and then gives the placeholder
//! if it builds a type, or `Exhausted` if it answers a question.

use crate::store::BYTES_PER_TYPE;
use crate::store::budget::Suspended;
use crate::{Exhausted, Type, Types};

/// The budget that `begin_share` has put aside.
#[doc(hidden)]
pub struct Share(Suspended);

impl Types {
    /// Allows `work` more elementary operations. A new store has no bound.
    ///
    /// Types built since the previous budget ran out are meaningless and must be dropped. Such a
    /// type may be a placeholder, which stays one under every later budget:
    ///
    /// - a type built from it is a placeholder, and a question about it gives [`Exhausted`];
    /// - a method that cannot fail, such as [`has_atom`](Self::has_atom), finds nothing in it;
    /// - it prints as text that is not a type.
    ///
    /// Each of these spends the whole budget, so `spend(0)` tells whether all results so far can be trusted.
    pub fn set_budget(&mut self, work: u64) {
        self.budget.set_work(work);
        self.memos.trim();
    }

    /// Ends the budget early once the store has grown by about so many bytes.
    #[doc(hidden)]
    pub fn set_room(&mut self, bytes: usize) {
        self.budget.set_room(bytes);
    }

    /// Whether the room has run out, and not only the work.
    #[doc(hidden)]
    pub fn is_full(&self) -> bool {
        self.budget.is_full()
    }

    /// Gives up room for a caller's own nodes, each of about the size of a type.
    #[doc(hidden)]
    pub fn take_room(&mut self) {
        self.budget.occupy(BYTES_PER_TYPE);
        self.budget.charge(4);
    }

    /// Charges `work` to the budget, so that a caller's own loops over types share its bound.
    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.budget.spend(work)
    }

    /// Runs optional work on an allowance of its own, which leaves the main budget as it was.
    /// Inside another attempt, it also draws on that one's allowance.
    pub fn attempt<T>(
        &mut self,
        allowance: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Option<T> {
        let outer = self.budget.begin_attempt(allowance);
        self.finish_attempt(outer, work)
    }

    /// The same, but the main budget then pays for what was used.
    #[doc(hidden)]
    pub fn charged_attempt<T>(
        &mut self,
        allowance: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Option<T> {
        let outer = self.budget.begin_attempt(allowance).charged();
        self.finish_attempt(outer, work)
    }

    /// Starts a charged attempt whose work is more than a closure over the store. It gets no more than is left.
    #[doc(hidden)]
    pub fn begin_share(&mut self, allowance: u64) -> Share {
        Share(
            self.budget
                .begin_attempt(allowance.min(self.budget.units_left() + 1))
                .charged(),
        )
    }

    /// Ends it, and tells whether its allowance was enough.
    #[doc(hidden)]
    pub fn end_share(&mut self, Share(outer): Share) -> bool {
        let was_enough = !self.budget.is_spent();
        self.budget.end_attempt(outer);
        was_enough
    }

    fn finish_attempt<T>(
        &mut self,
        outer: Suspended,
        work: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Option<T> {
        let result = work(self).ok().filter(|_| !self.budget.is_spent());
        self.budget.end_attempt(outer);
        result
    }

    /// Whether one of the operands is the placeholder, in which case this spends the budget.
    pub(crate) fn meets_placeholder(&self, operands: &[Type]) -> bool {
        let is_met = operands.contains(&Type::PLACEHOLDER);
        if is_met {
            self.budget.spend_all();
        }
        is_met
    }

    /// The type, unless it is the placeholder or the budget is spent.
    pub(crate) fn checked(&self, type_: Type) -> Result<Type, Exhausted> {
        if self.meets_placeholder(&[type_]) {
            return Err(Exhausted);
        }
        self.budget.check()?;
        Ok(type_)
    }
}

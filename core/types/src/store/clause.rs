//! One line of a disjunctive normal form (§3.1.2).
//!
//! Invariant: each set of literals is sorted and without repeats.

use super::budget::Budget;
use super::literal::LiteralId;
use smallvec::SmallVec;

pub(crate) type LiteralSet = SmallVec<[LiteralId; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClauseId(pub(super) u32);

impl ClauseId {
    pub(crate) const TRUE: Self = Self(0);
}

/// The values that are in every positive literal and in no negative one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    pub(crate) positive: LiteralSet,
    pub(crate) negative: LiteralSet,
}

impl Clause {
    pub(crate) fn len(&self) -> usize {
        self.positive.len() + self.negative.len()
    }

    /// The literal, if the clause is just one positive literal.
    pub(crate) fn as_literal(&self) -> Option<LiteralId> {
        self.positive.first().copied().filter(|_| self.len() == 1)
    }

    pub(crate) fn implies(&self, other: &Self, budget: &Budget) -> bool {
        other.len() <= self.len()
            && is_subset(&other.positive, &self.positive, budget)
            && is_subset(&other.negative, &self.negative, budget)
    }

    /// Whether one clause negates a literal of the other, or `are_apart` holds of a positive literal of
    /// each. Only so many pairs are tried.
    pub(crate) fn is_apart_from(
        &self,
        other: &Self,
        mut pairs_left: u32,
        budget: &Budget,
        mut are_apart: impl FnMut(LiteralId, LiteralId) -> bool,
    ) -> bool {
        if budget.spend_steps(4).is_err() {
            return false;
        }
        if overlap(&self.positive, &other.negative, budget)
            || overlap(&other.positive, &self.negative, budget)
        {
            return true;
        }
        for &own in self.positive.iter().take(pairs_left as usize) {
            for &theirs in &other.positive {
                if pairs_left == 0 {
                    return false;
                }
                pairs_left -= 1;
                if are_apart(own, theirs) {
                    return true;
                }
            }
        }
        false
    }

    /// The literal that `self` need not negate, because `other` takes over wherever it holds.
    pub(crate) fn needless_negation(&self, other: &Self, budget: &Budget) -> Option<LiteralId> {
        let index = first_missing(&other.positive, &self.positive, budget)?;
        let literal = other.positive[index];
        let is_needless = has(&self.negative, &literal)
            && is_subset(&other.positive[index + 1..], &self.positive, budget)
            && is_subset(&other.negative, &self.negative, budget);
        is_needless.then_some(literal)
    }
}

pub(crate) fn has(set: &[LiteralId], literal: &LiteralId) -> bool {
    set.binary_search(literal).is_ok()
}

/// The index of the first of the literals that the set lacks.
fn first_missing(literals: &[LiteralId], set: &[LiteralId], budget: &Budget) -> Option<usize> {
    // Clauses that are compared often start alike, and that part needs no search.
    let shared = literals
        .iter()
        .zip(set)
        .take_while(|(left, right)| left == right)
        .count();
    let literals = &literals[shared..];
    let set = &set[shared..];
    let index = literals.iter().position(|literal| !has(set, literal));
    budget.charge_steps(shared / 2);
    budget.charge_searches(index.map_or(literals.len(), |index| index + 1), set.len());
    index.map(|index| shared + index)
}

fn is_subset(small: &[LiteralId], large: &[LiteralId], budget: &Budget) -> bool {
    first_missing(small, large, budget).is_none()
}

/// Whether two sets have a literal in common.
pub(crate) fn overlap(left: &[LiteralId], right: &[LiteralId], budget: &Budget) -> bool {
    let (short, long) = if left.len() <= right.len() {
        (left, right)
    } else {
        (right, left)
    };
    if short.is_empty() {
        return false;
    }
    let index = short.iter().position(|literal| has(long, literal));
    budget.charge_searches(index.map_or(short.len(), |index| index + 1), long.len());
    index.is_some()
}

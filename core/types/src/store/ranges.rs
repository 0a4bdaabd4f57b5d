//! Sets of ordered constants as maximal ranges (§11.3.4), shared by integers, characters and atoms.
//!
//! Invariant: `flips` is strictly increasing, so each set has one representation.

use super::budget::{Budget, Exhausted};
use super::parts::{Operation, Part};
use super::table::Table;
use dashu_int::IBig;
use smallvec::SmallVec;
use std::hash::Hash;

/// A constant at which a set can flip.
pub(crate) trait Point: Ord + Clone + Hash {
    /// The size of its digits, if it is too large to be copied or compared in constant time.
    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Point for u32 {}

impl Point for u64 {}

impl Point for IBig {
    fn heap_bytes(&self) -> usize {
        let bytes = size_of_val(self.as_sign_words().1);
        if bytes <= 8 { 0 } else { bytes + 32 }
    }
}

/// Membership starts as `starts_inside` and changes at each flip, the flip itself included.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Ranges<T> {
    pub(crate) starts_inside: bool,
    pub(crate) flips: SmallVec<[T; 2]>,
}

/// A set or its complement, without a copy.
struct View<'a, T> {
    starts_inside: bool,
    flips: &'a [T],
}

impl<T: Point> Ranges<T> {
    fn empty() -> Self {
        Self {
            starts_inside: false,
            flips: SmallVec::new(),
        }
    }

    /// From `start` up to, but not including, `end`. `None` is unbounded.
    pub(crate) fn between(start: Option<T>, end: Option<T>) -> Self {
        match (&start, &end) {
            (Some(start), Some(end)) if start >= end => Self::empty(),
            _ => Self {
                starts_inside: start.is_none(),
                flips: start.into_iter().chain(end).collect(),
            },
        }
    }

    pub(crate) fn contains(&self, point: &T) -> bool {
        self.starts_inside ^ (self.flips.partition_point(|flip| flip <= point) % 2 == 1)
    }

    /// The maximal ranges in order, each as in `between`.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = (Option<&T>, Option<&T>)> {
        self.view(false).ranges()
    }

    /// Charges for copying or hashing the set, and gives its size in bytes.
    pub(crate) fn charge_for_copy(&self, budget: &Budget) -> usize {
        let bytes = self
            .flips
            .iter()
            .map(|flip| size_of::<T>() + flip.heap_bytes())
            .sum();
        budget.charge_steps(bytes / 2);
        bytes
    }

    /// The start and the end, if the set is one bounded range of small constants, as most are.
    fn as_small_range(&self) -> Option<&[T; 2]> {
        let ends: &[T; 2] = self.flips[..].try_into().ok()?;
        (!self.starts_inside && ends.iter().all(|end| end.heap_bytes() == 0)).then_some(ends)
    }

    fn view(&self, is_complement: bool) -> View<'_, T> {
        View {
            starts_inside: self.starts_inside ^ is_complement,
            flips: &self.flips,
        }
    }

    fn combine(&self, operation: Operation, other: &Self, budget: &Budget) -> Self {
        match operation {
            Operation::Intersection => self.view(false).meet(other.view(false), budget),
            Operation::Difference => self.view(false).meet(other.view(true), budget),
            Operation::Union => {
                let outside = self.view(true).meet(other.view(true), budget);
                Self {
                    starts_inside: !outside.starts_inside,
                    flips: outside.flips,
                }
            }
        }
    }
}

impl<'a, T: Point> View<'a, T> {
    fn ranges(&self) -> impl Iterator<Item = (Option<&'a T>, Option<&'a T>)> + use<'a, T> {
        let flips = self.flips;
        let ends = (usize::from(!self.starts_inside)..=flips.len()).step_by(2);
        ends.map(move |end| {
            (
                end.checked_sub(1).map(|start| &flips[start]),
                flips.get(end),
            )
        })
    }

    /// Whether the set holds the start of a range, and its flips strictly inside that range.
    fn clip(&self, start: Option<&T>, end: Option<&T>, budget: &Budget) -> (bool, &'a [T]) {
        let digits = start
            .map_or(0, T::heap_bytes)
            .max(end.map_or(0, T::heap_bytes));
        budget.charge_searches(3 + digits / 16, self.flips.len());
        let from = start.map_or(0, |start| self.flips.partition_point(|flip| flip <= start));
        let to = end.map_or(self.flips.len(), |end| {
            self.flips.partition_point(|flip| flip < end)
        });
        (self.starts_inside ^ (from % 2 == 1), &self.flips[from..to])
    }

    fn shorter_first(self, other: Self) -> (Self, Self) {
        if self.flips.len() <= other.flips.len() {
            (self, other)
        } else {
            (other, self)
        }
    }

    fn meet(self, other: Self, budget: &Budget) -> Ranges<T> {
        let mut result = Ranges {
            starts_inside: self.starts_inside && other.starts_inside,
            flips: SmallVec::new(),
        };
        let (short, long) = self.shorter_first(other);
        for (start, end) in short.ranges() {
            let (holds_start, inner) = long.clip(start, end, budget);
            let holds_end = holds_start ^ (inner.len() % 2 == 1);
            let flips = start
                .filter(|_| holds_start)
                .into_iter()
                .chain(inner)
                .chain(end.filter(|_| holds_end));
            result.flips.extend(flips.cloned());
        }
        result
    }

    fn misses(self, other: Self, budget: &Budget) -> bool {
        let (short, long) = self.shorter_first(other);
        short
            .ranges()
            .all(|(start, end)| matches!(long.clip(start, end, budget), (false, [])))
    }
}

/// The interned sets of one kind.
#[derive(Clone)]
pub(crate) struct RangeTable<T>(Table<Ranges<T>>);

impl<T: Point> RangeTable<T> {
    pub(crate) fn new() -> Self {
        let mut table = Table::new();
        for starts_inside in [false, true] {
            table.intern(Ranges {
                starts_inside,
                flips: SmallVec::new(),
            });
        }
        Self(table)
    }

    pub(crate) fn get(&self, set: Part) -> &Ranges<T> {
        &self.0[set]
    }

    pub(crate) fn intern(&mut self, set: Ranges<T>, budget: &mut Budget) -> Part {
        let bytes = set.charge_for_copy(budget);
        self.0.intern_within(set, bytes, budget)
    }

    pub(crate) fn combine(
        &mut self,
        operation: Operation,
        left: Part,
        right: Part,
        budget: &mut Budget,
    ) -> Part {
        let result = self.get(left).combine(operation, self.get(right), budget);
        self.intern(result, budget)
    }

    pub(crate) fn union_all(
        &mut self,
        sets: &[Part],
        budget: &mut Budget,
    ) -> Result<Part, Exhausted> {
        let union = self.union_by_halves(sets, budget)?;
        Ok(self.intern(union, budget))
    }

    fn union_by_halves(&self, sets: &[Part], budget: &Budget) -> Result<Ranges<T>, Exhausted> {
        let union = match *sets {
            [] => Ranges::empty(),
            [only] => self.get(only).clone(),
            _ => {
                let (left, right) = sets.split_at(sets.len() / 2);
                let left = self.union_by_halves(left, budget)?;
                let right = self.union_by_halves(right, budget)?;
                left.combine(Operation::Union, &right, budget)
            }
        };
        union.charge_for_copy(budget);
        budget.check()?;
        Ok(union)
    }

    pub(crate) fn are_disjoint(&self, left: Part, right: Part, budget: &Budget) -> bool {
        let left = self.get(left);
        let right = self.get(right);
        if let Some([left_start, left_end]) = left.as_small_range()
            && let Some([right_start, right_end]) = right.as_small_range()
        {
            budget.charge_steps(3);
            return left_end <= right_start || right_end <= left_start;
        }
        left.view(false).misses(right.view(false), budget)
    }

    pub(crate) fn is_subset(&self, small: Part, large: Part, budget: &Budget) -> bool {
        let small = self.get(small);
        let large = self.get(large);
        if let Some([small_start, small_end]) = small.as_small_range()
            && let Some([large_start, large_end]) = large.as_small_range()
        {
            budget.charge_steps(3);
            return large_start <= small_start && small_end <= large_end;
        }
        small.view(false).misses(large.view(true), budget)
    }
}

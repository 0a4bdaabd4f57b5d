//! Sets of ordered constants as maximal ranges (§11.3.4), shared by integers, characters and atoms.
//!
//! Invariant: `flips` is strictly increasing, so each set has one representation.

use crate::boolean::Operation;
use crate::table::Table;
use smallvec::SmallVec;
use std::hash::Hash;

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

impl<T: Ord + Clone> Ranges<T> {
    /// From `start` up to, but not including, `end`. `None` is unbounded.
    pub(crate) fn between(start: Option<T>, end: Option<T>) -> Self {
        match (&start, &end) {
            (Some(start), Some(end)) if start >= end => Self { starts_inside: false, flips: SmallVec::new() },
            _ => Self { starts_inside: start.is_none(), flips: start.into_iter().chain(end).collect() },
        }
    }

    pub(crate) fn contains(&self, point: &T) -> bool {
        self.starts_inside ^ (self.flips.partition_point(|flip| flip <= point) % 2 == 1)
    }

    /// The maximal ranges in order, each as in `between`.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = (Option<&T>, Option<&T>)> {
        self.view(false).ranges()
    }

    fn view(&self, is_complement: bool) -> View<'_, T> {
        View { starts_inside: self.starts_inside ^ is_complement, flips: &self.flips }
    }

    fn combine(&self, operation: Operation, other: &Self) -> Self {
        match operation {
            Operation::Intersection => self.view(false).meet(other.view(false)),
            Operation::Difference => self.view(false).meet(other.view(true)),
            Operation::Union => {
                let outside = self.view(true).meet(other.view(true));
                Self { starts_inside: !outside.starts_inside, flips: outside.flips }
            }
        }
    }
}

impl<'a, T: Ord + Clone> View<'a, T> {
    fn ranges(&self) -> impl Iterator<Item = (Option<&'a T>, Option<&'a T>)> + use<'a, T> {
        let flips = self.flips;
        let ends = (usize::from(!self.starts_inside)..=flips.len()).step_by(2);
        ends.map(move |end| (end.checked_sub(1).map(|start| &flips[start]), flips.get(end)))
    }

    /// Whether the set holds the start of a range, and its flips strictly inside that range.
    fn clip(&self, start: Option<&T>, end: Option<&T>) -> (bool, &'a [T]) {
        let from = start.map_or(0, |start| self.flips.partition_point(|flip| flip <= start));
        let to = end.map_or(self.flips.len(), |end| self.flips.partition_point(|flip| flip < end));
        (self.starts_inside ^ (from % 2 == 1), &self.flips[from..to])
    }

    fn shorter_first(self, other: Self) -> (Self, Self) {
        if self.flips.len() <= other.flips.len() { (self, other) } else { (other, self) }
    }

    fn meet(self, other: Self) -> Ranges<T> {
        let mut result =
            Ranges { starts_inside: self.starts_inside && other.starts_inside, flips: SmallVec::new() };
        let (short, long) = self.shorter_first(other);
        for (start, end) in short.ranges() {
            let (holds_start, inner) = long.clip(start, end);
            let holds_end = holds_start ^ (inner.len() % 2 == 1);
            let flips =
                start.filter(|_| holds_start).into_iter().chain(inner).chain(end.filter(|_| holds_end));
            result.flips.extend(flips.cloned());
        }
        result
    }

    fn misses(self, other: Self) -> bool {
        let (short, long) = self.shorter_first(other);
        short.ranges().all(|(start, end)| matches!(long.clip(start, end), (false, [])))
    }
}

/// The interned sets of one kind.
pub(crate) struct RangeTable<T>(Table<Ranges<T>>);

impl<T: Ord + Clone + Hash> RangeTable<T> {
    pub(crate) fn new() -> Self {
        let mut table = Table::new();
        for starts_inside in [false, true] {
            table.intern(Ranges { starts_inside, flips: SmallVec::new() });
        }
        Self(table)
    }

    pub(crate) fn get(&self, set: u32) -> &Ranges<T> {
        &self.0[set]
    }

    pub(crate) fn intern(&mut self, set: Ranges<T>) -> u32 {
        self.0.intern(set)
    }

    /// The result, and the work that it took.
    pub(crate) fn combine(&mut self, operation: Operation, left: u32, right: u32) -> (u32, usize) {
        let result = self.get(left).combine(operation, self.get(right));
        let work = result.flips.len();
        (self.intern(result), work)
    }

    pub(crate) fn union_all(&mut self, sets: &[u32]) -> u32 {
        let union = self.union_by_halves(sets);
        self.intern(union)
    }

    fn union_by_halves(&self, sets: &[u32]) -> Ranges<T> {
        if sets.len() < 2 {
            return self.get(sets.first().copied().unwrap_or_default()).clone();
        }
        let (left, right) = sets.split_at(sets.len() / 2);
        self.union_by_halves(left).combine(Operation::Union, &self.union_by_halves(right))
    }

    pub(crate) fn are_disjoint(&self, left: u32, right: u32) -> bool {
        self.get(left).view(false).misses(self.get(right).view(false))
    }

    pub(crate) fn is_subset(&self, small: u32, large: u32) -> bool {
        self.get(small).view(false).misses(self.get(large).view(true))
    }
}

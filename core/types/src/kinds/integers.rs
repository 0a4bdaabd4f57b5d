//! Unbounded integers, as unions of maximal intervals (§10.1).

use crate::store::ranges::Ranges;
use crate::{Kind, Type, Types};
use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

/// The least and greatest members of an interval. `None` is unbounded.
pub type Interval = (Option<IBig>, Option<IBig>);

impl Types {
    /// The integers from `low` to `high`, both included. `None` is unbounded.
    pub fn interval(&mut self, low: Option<IBig>, high: Option<IBig>) -> Type {
        let set = self.tables.integers.intern(
            Ranges::between(low, high.map(|high| high + 1)),
            &mut self.budget,
        );
        self.of_part(Kind::Integer, set)
    }

    /// The type of one integer.
    pub fn integer(&mut self, value: IBig) -> Type {
        self.interval(Some(value.clone()), Some(value))
    }

    /// The maximal intervals of integers in a type, in increasing order.
    pub fn intervals(&self, type_: Type) -> Vec<Interval> {
        if self.meets_placeholder(&[type_]) {
            return Vec::new();
        }
        let set = self.tables.integers.get(self.part(type_, Kind::Integer));
        set.charge_for_copy(&self.budget);
        set.ranges()
            .map(|(start, end)| (start.cloned(), end.map(|end| end - 1)))
            .collect()
    }

    pub(crate) fn is_one_integer(&self, type_: Type) -> bool {
        let set = self.tables.integers.get(self.part(type_, Kind::Integer));
        self.has_only(type_, Kind::Integer)
            && !set.starts_inside
            && matches!(&set.flips[..], [start, end] if start + 1 == *end)
    }

    /// The member nearest to zero, the positive one on a tie.
    pub(crate) fn simplest_integer(&self, type_: Type) -> Option<IBig> {
        let nearest = |interval: Interval| match interval {
            (Some(low), _) if low > IBig::ZERO => low,
            (_, Some(high)) if high < IBig::ZERO => high,
            _ => IBig::ZERO,
        };
        self.intervals(type_)
            .into_iter()
            .rev()
            .map(nearest)
            .min_by_key(|value| value.unsigned_abs())
    }
}

//! Interval arithmetic (§10.1): exact for sums and differences, the tightest intervals for products.

use crate::legacy::Infix;
use dashu_int::ops::BitTest;
use setwise_types::{Integer, Interval, Type, Types};

/// With more pairs of intervals than this, each side is widened to a single interval first.
const MOST_PAIRS: usize = 1 << 16;
/// A product with longer bounds than this is just `Int`.
const LONGEST_BOUND: usize = 1 << 16;

/// An integer or an infinity, in order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Bound {
    Below,
    At(Integer),
    Above,
}

impl Bound {
    fn times(&self, other: &Self) -> Self {
        let zero = Self::At(Integer::ZERO);
        match (self, other) {
            (Self::At(left), Self::At(right)) => Self::At(left * right),
            _ if *self == zero || *other == zero => zero,
            _ if (*self > zero) == (*other > zero) => Self::Above,
            _ => Self::Below,
        }
    }

    fn finite(self) -> Option<Integer> {
        if let Self::At(value) = self { Some(value) } else { None }
    }
}

fn negated((low, high): &Interval) -> Interval {
    (high.as_ref().map(|high| -high), low.as_ref().map(|low| -low))
}

fn sum(left: &Interval, right: &Interval) -> Interval {
    let add = |left: &Option<Integer>, right: &Option<Integer>| Some(left.as_ref()? + right.as_ref()?);
    (add(&left.0, &right.0), add(&left.1, &right.1))
}

fn product(left: &Interval, right: &Interval) -> Interval {
    if [&left.0, &left.1, &right.0, &right.1]
        .into_iter()
        .flatten()
        .any(|bound| bound.bit_len() > LONGEST_BOUND)
    {
        return (None, None);
    }
    let bounds = |(low, high): &Interval| {
        [low.clone().map_or(Bound::Below, Bound::At), high.clone().map_or(Bound::Above, Bound::At)]
    };
    let (left, right) = (bounds(left), bounds(right));
    let mut corners =
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(first, second)| left[first].times(&right[second]));
    corners.sort();
    let [least, .., greatest] = corners;
    (least.finite(), greatest.finite())
}

fn hull(intervals: &[Interval]) -> Vec<Interval> {
    intervals
        .first()
        .zip(intervals.last())
        .map(|(first, last)| (first.0.clone(), last.1.clone()))
        .into_iter()
        .collect()
}

/// The integers that `+`, `-` or `*` can give for the integers of the two types.
pub(super) fn combine(types: &mut Types, operator: Infix, left: Type, right: Type) -> Type {
    let (mut lefts, mut rights) = (types.intervals(left), types.intervals(right));
    if lefts.len().min(rights.len()) > 1 && lefts.len() * rights.len() > MOST_PAIRS {
        (lefts, rights) = (hull(&lefts), hull(&rights));
    }
    let mut results = Vec::new();
    for left in &lefts {
        for right in &rights {
            let (low, high) = match operator {
                Infix::Add => sum(left, right),
                Infix::Subtract => sum(left, &negated(right)),
                _ => product(left, right),
            };
            results.push(types.interval(low, high));
        }
    }
    types.union_all(&results)
}

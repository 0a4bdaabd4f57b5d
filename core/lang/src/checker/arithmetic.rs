//! Interval arithmetic (§10.1): exact for sums and differences, the tightest intervals for products.

use crate::operators::Arithmetic;
use dashu_int::ops::BitTest;
use setwise_types::{Exhausted, Integer, Interval, Type, Types};

/// With more pairs of intervals than this, each side is widened to a single interval first.
const MOST_PAIRS: usize = 1 << 16;
/// A product with longer bounds than this is just `Int`.
const LONGEST_BOUND: usize = 1 << 16;

/// In the units of the budget on types.
const WORK_PER_PAIR: usize = 4;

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
        if let Self::At(value) = self {
            Some(value)
        } else {
            None
        }
    }
}

fn negated((low, high): &Interval) -> Interval {
    (
        high.as_ref().map(|high| -high),
        low.as_ref().map(|low| -low),
    )
}

fn sum(left: &Interval, right: &Interval) -> Interval {
    let add =
        |left: &Option<Integer>, right: &Option<Integer>| Some(left.as_ref()? + right.as_ref()?);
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
        [
            low.clone().map_or(Bound::Below, Bound::At),
            high.clone().map_or(Bound::Above, Bound::At),
        ]
    };
    let left = bounds(left);
    let right = bounds(right);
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

/// About how many machine words the longest bound has.
fn longest_bound(intervals: &[Interval]) -> usize {
    let bounds = intervals
        .iter()
        .flat_map(|(low, high)| [low, high])
        .flatten();
    bounds.map(|bound| bound.bit_len() / 64).max().unwrap_or(0)
}

/// The integers that an operator can give for the integers of the two types.
pub(super) fn combine(
    types: &mut Types,
    operator: Arithmetic,
    left: Type,
    right: Type,
) -> Result<Type, Exhausted> {
    let operate: fn(&Interval, &Interval) -> Interval = match operator {
        Arithmetic::Add => sum,
        Arithmetic::Subtract => |left, right| sum(left, &negated(right)),
        Arithmetic::Multiply => product,
        Arithmetic::Divide | Arithmetic::Modulo => return Ok(Type::INT),
    };
    let mut lefts = types.intervals(left);
    let mut rights = types.intervals(right);
    if lefts.len().min(rights.len()) > 1 && lefts.len().saturating_mul(rights.len()) > MOST_PAIRS {
        lefts = hull(&lefts);
        rights = hull(&rights);
    }
    let words = longest_bound(&lefts).max(longest_bound(&rights));
    let work_per_pair = WORK_PER_PAIR
        + words
            * if operator == Arithmetic::Multiply {
                1 + words.min(1024).isqrt()
            } else {
                1
            };
    let mut results = Vec::new();
    for left in &lefts {
        for right in &rights {
            types.spend(work_per_pair)?;
            let (low, high) = operate(left, right);
            results.push(types.interval(low, high));
        }
    }
    Ok(types.union_all(&results))
}

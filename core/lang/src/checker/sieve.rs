//! Shares an input among patterns that are tried in turn (§6.4).
//!
//! A pattern with its own tag or constant is only compared with the earlier ones that could overlap it.
//! Otherwise a long `match` would take quadratic time.

use rustc_hash::FxHashMap;
use setwise_types::{Place, Type, Types};

/// A union that is kept as a few unions of doubling size, so that adding to it is cheap.
#[derive(Default)]
struct GrowingUnion(Vec<Run>);

struct Run {
    union: Type,
    members: usize,
}

impl GrowingUnion {
    fn add(&mut self, types: &mut Types, type_: Type) {
        let mut latest = Run {
            union: type_,
            members: 1,
        };
        while let Some(earlier) = self.0.pop_if(|earlier| earlier.members == latest.members) {
            latest = Run {
                union: types.union(earlier.union, latest.union),
                members: 2 * earlier.members,
            };
        }
        self.0.push(latest);
    }

    fn take_from(&self, types: &mut Types, whole: Type) -> Type {
        self.0
            .iter()
            .fold(whole, |rest, run| types.difference(rest, run.union))
    }
}

pub(super) struct Sieve {
    input: Type,
    all: GrowingUnion,
    /// Where patterns are told apart, once one has a key: at a place, or by the value itself.
    place: Option<Option<Place>>,
    /// The patterns that have one constant there, by that constant.
    keyed: FxHashMap<Type, GrowingUnion>,
    unkeyed: GrowingUnion,
}

impl Sieve {
    pub(super) fn new(input: Type) -> Self {
        Self {
            input,
            all: GrowingUnion::default(),
            place: None,
            keyed: FxHashMap::default(),
            unkeyed: GrowingUnion::default(),
        }
    }

    /// The values that the next pattern is the first to accept.
    pub(super) fn take(&mut self, types: &mut Types, accepts: Type) -> Type {
        let matched = types.intersection(self.input, accepts);
        let discriminant = types
            .discriminant(accepts)
            .filter(|(place, _)| self.place.get_or_insert(*place) == place);
        let share = match discriminant {
            Some((_, key)) => {
                let alike = self.keyed.entry(key).or_default();
                let share = self.unkeyed.take_from(types, matched);
                let share = alike.take_from(types, share);
                alike.add(types, accepts);
                share
            }
            None => {
                self.unkeyed.add(types, accepts);
                self.all.take_from(types, matched)
            }
        };
        self.all.add(types, accepts);
        share
    }
}

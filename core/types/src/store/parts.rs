//! A type as one set per kind, and whether it allows a field to be absent (§3.3, §9.5).
//!
//! Invariant: in every kind's table, `NONE` is the empty set and `WHOLE` the whole kind.

use super::kind::Kind;
use std::ops::{BitAnd, BitOr, Index, IndexMut};

/// The number of a set in the table of its kind.
pub(crate) type Part = u32;

pub(crate) const NONE: Part = 0;
pub(crate) const WHOLE: Part = 1;

/// Where a type keeps one part: there is a slot for each kind, and one for absence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot(usize);

/// How the sets of a slot are written.
#[derive(Clone, Copy)]
pub(crate) enum Storage {
    Integers,
    Characters,
    Atoms,
    /// Only `NONE` and `WHOLE` exist.
    AllOrNothing,
    Clauses,
}

impl Slot {
    pub(crate) const ABSENT: Self = Self(Kind::ALL.len());
    const COUNT: usize = Self::ABSENT.0 + 1;

    pub(crate) fn kind(self) -> Option<Kind> {
        Kind::ALL.get(self.0).copied()
    }

    pub(crate) fn storage(self) -> Storage {
        match self.kind() {
            Some(Kind::Integer) => Storage::Integers,
            Some(Kind::Character) => Storage::Characters,
            Some(Kind::Atom) => Storage::Atoms,
            Some(Kind::Float) | None => Storage::AllOrNothing,
            Some(Kind::Pair | Kind::Element | Kind::Record | Kind::Function) => Storage::Clauses,
        }
    }
}

impl From<Kind> for Slot {
    fn from(kind: Kind) -> Self {
        Self(kind as usize)
    }
}

/// A set of slots. The mask of a type holds those whose part is not `NONE`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mask(u16);

impl Mask {
    pub(crate) const EMPTY: Self = Self(0);
    pub(crate) const ALL: Self = Self((1 << Slot::COUNT) - 1);
    /// Every slot but that of absence.
    pub(crate) const KINDS: Self = Self((1 << Kind::ALL.len()) - 1);
    /// The kinds from `Pair` on, whose values have parts.
    pub(crate) const CONSTRUCTED: Self = Self(Self::KINDS.0 & u16::MAX << Kind::Pair as u16);

    pub(crate) fn only(slot: impl Into<Slot>) -> Self {
        Self(1 << slot.into().0)
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self & other != Self::EMPTY
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self & other == self
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The slot, if there is exactly one.
    pub(crate) fn as_slot(self) -> Option<Slot> {
        self.0
            .is_power_of_two()
            .then(|| Slot(self.0.trailing_zeros() as usize))
    }

    pub(crate) fn slots(self) -> impl Iterator<Item = Slot> {
        let mut bits = self.0;
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(Slot(lowest))
        })
    }
}

impl BitAnd for Mask {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Mask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The part in each slot.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Parts([Part; Slot::COUNT]);

impl Parts {
    pub(crate) const EMPTY: Self = Self([NONE; Slot::COUNT]);

    /// Everything in these slots, and nothing in the others.
    pub(crate) fn whole(mask: Mask) -> Self {
        let mut parts = Self::EMPTY;
        mask.slots().for_each(|slot| parts[slot] = WHOLE);
        parts
    }

    pub(crate) fn mask(&self) -> Mask {
        Mask(
            self.0
                .iter()
                .rev()
                .fold(0, |bits, &part| bits << 1 | u16::from(part != NONE)),
        )
    }

    pub(crate) fn has_whole_slot(&self) -> bool {
        self.0.contains(&WHOLE)
    }
}

impl<S: Into<Slot>> Index<S> for Parts {
    type Output = Part;

    fn index(&self, slot: S) -> &Part {
        &self.0[slot.into().0]
    }
}

impl<S: Into<Slot>> IndexMut<S> for Parts {
    fn index_mut(&mut self, slot: S) -> &mut Part {
        &mut self.0[slot.into().0]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Union,
    Intersection,
    Difference,
}

impl Operation {
    /// The result, when it can be told from the numbers of the parts alone.
    pub(crate) fn trivial_result(self, left: Part, right: Part) -> Option<Part> {
        match self {
            Self::Union if left == right || right == NONE || left == WHOLE => Some(left),
            Self::Union if left == NONE || right == WHOLE => Some(right),
            Self::Intersection if left == right || left == NONE || right == WHOLE => Some(left),
            Self::Intersection if right == NONE || left == WHOLE => Some(right),
            Self::Difference if left == right || left == NONE || right == WHOLE => Some(NONE),
            Self::Difference if right == NONE => Some(left),
            Self::Union | Self::Intersection | Self::Difference => None,
        }
    }

    /// The result on parts that are each `NONE` or `WHOLE`.
    pub(crate) fn on_all_or_nothing(self, left: Part, right: Part) -> Part {
        let is_whole = match self {
            Self::Union => left == WHOLE || right == WHOLE,
            Self::Intersection => left == WHOLE && right == WHOLE,
            Self::Difference => left == WHOLE && right == NONE,
        };
        if is_whole { WHOLE } else { NONE }
    }
}

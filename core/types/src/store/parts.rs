//! A type as one set per kind (§3.3).
//!
//! Invariant: in every kind's table, `NONE` is the empty set and `WHOLE` the whole kind.

pub(crate) const NONE: u32 = 0;
pub(crate) const WHOLE: u32 = 1;
/// The slot of `Parts` that follows the eight kinds.
pub(crate) const ABSENT_SLOT: usize = 8;

/// For each kind, the index of a set in that kind's table.
pub(crate) type Parts = [u32; 9];

/// The slots of `Parts` that a mask names.
pub(crate) fn slots(mut mask: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(slot)
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Union,
    Intersection,
    Difference,
}

/// The result when it can be told from the operands' identity alone.
pub(crate) fn settle(operation: Operation, left: u32, right: u32) -> Option<u32> {
    match operation {
        Operation::Union if left == right || right == NONE || left == WHOLE => Some(left),
        Operation::Union if left == NONE || right == WHOLE => Some(right),
        Operation::Intersection if left == right || left == NONE || right == WHOLE => Some(left),
        Operation::Intersection if right == NONE || left == WHOLE => Some(right),
        Operation::Difference if left == right || left == NONE || right == WHOLE => Some(NONE),
        Operation::Difference if right == NONE => Some(left),
        _ => None,
    }
}

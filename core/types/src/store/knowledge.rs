//! What is known about each type: the cache of the emptiness algorithm (§7.1.3).
//!
//! Invariant: a status changes at most once, from `Unknown` to the truth.

use super::handle::Type;
use super::literal::LiteralId;
use super::parts::{Mask, Parts};
use super::row::Row;

/// What is known for certain about a type. Evidence only mentions types inhabited before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Unknown,
    Empty,
    /// It holds a constant or a whole kind.
    Evident,
    /// It is this constructor, applied to inhabited types.
    Constructed(LiteralId),
    /// It holds the row at this index of the evidence.
    Found(u32),
}

impl Status {
    pub(crate) fn at_sight(mask: Mask, parts: &Parts) -> Self {
        if mask == Mask::EMPTY {
            Self::Empty
        } else if !mask.is_within(Mask::CONSTRUCTED) || parts.has_whole_slot() {
            Self::Evident
        } else {
            Self::Unknown
        }
    }

    pub(crate) fn is_inhabited(self) -> bool {
        !matches!(self, Self::Unknown | Self::Empty)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Knowledge {
    statuses: Vec<Status>,
    evidence: Vec<Row>,
    /// For each type, whether it was built as one value without functions. Two such types are disjoint.
    singletons: Vec<bool>,
}

impl Knowledge {
    /// Starts the record of the next type.
    pub(super) fn push(&mut self, status: Status, is_singleton: bool) {
        self.statuses.push(status);
        self.singletons.push(is_singleton);
    }

    pub(super) fn status(&self, type_: Type) -> Status {
        self.statuses[type_.0 as usize]
    }

    pub(super) fn is_singleton(&self, type_: Type) -> bool {
        self.singletons[type_.0 as usize]
    }

    pub(crate) fn evidence(&self, index: u32) -> &Row {
        &self.evidence[index as usize]
    }

    pub(super) fn learn_singleton(&mut self, type_: Type) {
        self.singletons[type_.0 as usize] = true;
    }

    /// Has no effect on a type that is already decided.
    pub(crate) fn learn(&mut self, type_: Type, status: Status) {
        let known = &mut self.statuses[type_.0 as usize];
        if *known == Status::Unknown {
            *known = status;
        }
    }

    /// Notes that the type holds the row, whose columns are known to be inhabited.
    pub(crate) fn learn_row(&mut self, type_: Type, row: Row) {
        if self.status(type_) == Status::Unknown {
            self.learn(type_, Status::Found(self.evidence.len() as u32));
            self.evidence.push(row);
        }
    }
}

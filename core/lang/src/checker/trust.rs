//! What the checker has let through on trust in a phrase, and so must be checked at run time. `gradual` fills
//! this in. It stays empty in a program without `Dyn`.

use crate::ids::TermId;
use crate::source::Location;
use rustc_hash::FxHashMap;
use setwise_types::{Type, Written};

#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub(super) target: Type,
    /// The type that was expected.
    pub(super) shown: Written,
}

/// One of the times that the checker went through a term.
pub(super) struct Visit {
    pub(super) found: Type,
    pub(super) wanted: Option<Wanted>,
}

/// Branches that may not cover the dynamic part of their input.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub(super) at: Location,
    pub(super) accepted: Type,
}

#[derive(Default)]
pub(super) struct Trust {
    pub(super) visits: FxHashMap<TermId, Vec<Visit>>,
    /// By the term that has the branches.
    pub(super) gaps: FxHashMap<TermId, Gap>,
}

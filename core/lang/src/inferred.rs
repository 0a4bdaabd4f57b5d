//! What inference proposes for a function, as plain data. The algorithm is in `checker/inference`.
//!
//! Invariant: a proposal is never trusted. The function is checked against it as if it had been declared.

use crate::ids::GlobalId;
use crate::problem::Problem;
use crate::source::Location;
use crate::term::Arrow;
use setwise_types::{Type, Writing};

#[derive(Clone)]
pub(crate) enum Proposal {
    Interface(Inferred),
    /// No argument will do. Checking against `attempt` shows the error, which follows from the `uses`.
    Clash {
        attempt: Inferred,
        /// The types that the functions of its group had then.
        assumed: Vec<(GlobalId, Type)>,
        uses: Vec<Location>,
    },
    /// The search was given up.
    TooHard,
    /// An error that is reported elsewhere leaves the type unknown.
    Unknown,
}

#[derive(Clone)]
pub(crate) struct Inferred {
    pub(crate) arrows: Vec<InferredArrow>,
    /// The intersection of the arrows.
    pub(crate) interface: Type,
    pub(crate) writing: Writing,
    /// The errors that keep some arguments out of the domain.
    pub(crate) faults: Vec<Problem>,
    /// Whether its tests would have made too many arrows, so that they were not followed.
    pub(crate) is_coarse: bool,
}

#[derive(Clone)]
pub(crate) struct InferredArrow {
    pub(crate) arrow: Arrow,
    pub(crate) reasons: Reasons,
}

/// Where an arrow came from.
#[derive(Clone, Default)]
pub(crate) struct Reasons {
    /// The tests that tell its arguments from those of the other arrows.
    pub(crate) tests: Vec<Location>,
    /// The expressions that ask something of its arguments.
    pub(crate) uses: Vec<Location>,
}

impl Reasons {
    pub(crate) fn add(&mut self, other: &Self) {
        add_places(&mut self.tests, &other.tests);
        add_places(&mut self.uses, &other.uses);
    }
}

/// Keeps a list free of repeats.
pub(crate) fn add_places(places: &mut Vec<Location>, more: &[Location]) {
    for place in more {
        if !places.contains(place) {
            places.push(*place);
        }
    }
}

impl Inferred {
    /// Its schema (§5.7) or, if it has variables, the interface itself.
    pub(crate) fn type_(&self, types: &mut setwise_types::Types) -> Type {
        if types.is_closed(self.interface) {
            types.abstraction(self.interface)
        } else {
            self.interface
        }
    }
}

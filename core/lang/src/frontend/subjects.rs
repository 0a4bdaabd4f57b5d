//! The places of a program about which a viewer can ask.

use super::solving::Equations;
use crate::ids::GlobalId;
use crate::problem::FailedSubtyping;
use crate::source::Location;
use crate::term::WrittenType;
use crate::typed::TypedTree;
use setwise_types::{Notation, Written};
use std::rc::Rc;

pub(crate) struct Subject {
    pub(crate) at: Location,
    pub(crate) topic: Topic,
    /// The names that were in scope there.
    pub(crate) notation: Rc<Notation>,
}

pub(crate) enum Topic {
    Question {
        left: WrittenType,
        right: WrittenType,
        is_both_ways: bool,
    },
    Equations {
        equations: Equations,
    },
    Failure {
        failed: FailedSubtyping,
        phrase: Location,
    },
    Term {
        tree: Rc<TypedTree>,
        /// Whether it computes something, and has no part that could not be read or resolved.
        is_steppable: bool,
    },
    /// The name of a value, where a phrase binds it.
    Global {
        global: GlobalId,
    },
    /// The name of a type, where a phrase declares it.
    Declaration {
        written: Written,
    },
}

//! The calculus `gradual`: its checker, the relations between its types, and the gradual guarantee.

mod checker;
mod guarantee;
mod program;
mod relations;
mod static_pair;
mod versions;

pub(crate) use checker::Checker;
pub(crate) use guarantee::{Experiment, Guarantee, Outcome, Trial};
pub(crate) use program::whole_program;
pub(crate) use relations::{Judgement, Relation};
pub(crate) use static_pair::StaticPair;

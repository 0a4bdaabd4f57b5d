//! The calculus `gradual`: its checker, the relations between its types, and the gradual guarantee.

mod checker;
mod relations;
mod static_pair;

pub(crate) use checker::Checker;
pub(crate) use relations::{Judgement, Relation};
pub(crate) use static_pair::StaticPair;

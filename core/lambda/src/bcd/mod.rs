//! The questions of the calculus `bcd`: subtyping, consistency, and the meaning of a term in a graph model.

mod consistency;
mod member;
mod subtyping;
mod tables;

pub(crate) use consistency::{clash, ill_formed};
pub(crate) use member::{Model, Search};
pub(crate) use subtyping::{derive, is_subtype};
pub(crate) use tables::tables_used;

//! The questions of the calculus `bcd`: subtyping, consistency, and the meaning of a term in a graph model.

mod consistency;
mod inhabitation;
mod member;
mod model;
mod subtyping;
mod tables;
mod uncalled;

pub(crate) use consistency::{clash, ill_formed};
pub(crate) use member::{Search, objection};
pub(crate) use model::Model;
pub(crate) use subtyping::{derive, is_subtype};
pub(crate) use tables::tables_used;

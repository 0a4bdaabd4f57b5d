//! The fast evaluator: terms are compiled to code for a register machine whose frames are on the heap.
//!
//! Invariant: only checked terms are compiled, and the static type of each `match` is built into its
//! automaton. Tail calls take no space.

mod branches;
mod calls;
mod code;
mod compile;
mod describe;
mod iterate;
mod machine;
mod sprint;

pub(crate) use code::Code;
pub(crate) use compile::Compiler;
pub(crate) use machine::execute;

//! The fast evaluator: terms are compiled to code for a register machine whose frames are on the heap.
//!
//! `compiler` holds the state that `routines`, `expressions`, `calls`, `branches`, `decisions` and `iterate`
//! share. `machine` can run all of the `code`. Most instructions also have a `quick` form, which `inner_loop` runs
//! on a `window` of registers.
//!
//! Invariant: only checked terms are compiled, and the static type of each `match` is built into its
//! automaton. What the checker ruled out compiles to `Stuck`. Tail calls take no space.

mod branches;
mod calls;
mod checks;
mod code;
mod compiler;
mod decisions;
mod expressions;
mod foreign;
mod inner_loop;
mod iterate;
mod joins;
mod machine;
mod operand;
mod operations;
mod quick;
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "an instruction is right without a quick form"
)]
mod quicken;
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "it tells one kind of value from the others"
)]
mod registers;
mod routines;
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "it tells one kind of value from the others"
)]
mod window;

pub(crate) use code::Code;
pub(crate) use machine::{execute, serve};
pub(crate) use routines::{compile_declarations, compile_phrase};

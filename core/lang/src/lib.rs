//! The CDuce language. A phrase goes one way, and a [`Session`] takes it along:
//!
//! ```text
//! text ─ syntax ─▶ syntax tree ─ resolve ─▶ term ─ checker ─▶ typed tree ─┬─ eval
//!                                                                         ├─ step, viewer
//!                                                                         └─ explain
//! ```
//!
//! Invariant: no I/O happens here except through the session's host, and no input causes a panic.
//!
//! This crate is internal: its API is not promised. Use `setwise-engine`.

// A new form of the language must be a compile error in every pass that has to handle it.
#![deny(clippy::wildcard_enum_match_arm)]

mod boundary;
mod builtins;
mod casts;
mod checker;
mod declarations;
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "it tells apart its own steps, not forms"
)]
mod dispatch;
mod edition;
mod eval;
mod evidence;
mod excerpt;
mod explain;
mod frontend;
mod generics;
mod ids;
mod inferred;
mod misfit;
mod operators;
mod patterns;
mod predefined;
mod problem;
mod program;
mod resolve;
mod runtime;
mod samples;
mod session;
mod source;
mod step;
mod syntax;
mod term;
mod typed;
mod units;
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "it tells one kind of value from the others"
)]
mod value;
mod viewer;

pub use session::Session;

//! The CDuce language: `syntax` → `resolve` → `typing` → `dispatch` → `eval`, driven by a [`Session`].
//!
//! Invariant: no I/O happens here except through the session's host, and no input causes a panic.
//!
//! This crate is internal: its API is not promised. Use `setwise-engine`.

mod builtins;
mod calculus;
mod checker;
mod dispatch;
mod eval;
mod excerpt;
mod explain;
mod ids;
mod legacy;
mod misfit;
mod operators;
mod patterns;
mod predefined;
mod problem;
mod program;
mod resolve;
mod runtime;
mod session;
mod source;
mod step;
mod syntax;
mod term;
mod typed;
mod typing;
mod value;
mod viewer;

pub use session::Session;

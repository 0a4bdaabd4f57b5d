//! The CDuce language: `syntax` → `resolve` → `typing` → `dispatch` → `eval`, driven by a [`Session`].
//!
//! Invariant: no I/O happens here except through the session's host, and no input causes a panic.
//!
//! This crate is internal: its API is not promised. Use `setwise-engine`.

mod builtins;
mod dispatch;
mod eval;
mod explain;
mod fault;
mod patterns;
mod problem;
mod program;
mod resolve;
mod runtime;
mod session;
mod source;
mod step;
mod syntax;
mod term;
mod typing;
mod value;

pub use session::Session;

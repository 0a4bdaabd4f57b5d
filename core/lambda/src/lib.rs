//! Two small λ-calculi after Jeremy Siek: `bcd`, with intersection types and their models, and `gradual`.
//!
//! They share a parser, terms, a printer and one stepper, which also runs them. Invariant: nothing recurses
//! deeper than the source is nested, whatever a program computes.
//!
//! This crate is internal: its API is not promised. Use `setwise-engine`.

#![deny(clippy::wildcard_enum_match_arm)]

mod bcd;
mod calculus;
mod casts;
mod derivation;
mod gradual;
mod gradual_type;
mod language;
mod link;
mod machine;
mod meet;
mod operator;
mod print;
mod session;
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "any other token is left to the next rule"
)]
mod syntax;
mod term;

pub use language::Language;
pub use session::{SemanticSubtyping, Session};

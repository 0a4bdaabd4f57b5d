//! The plain data that passes between a calculus and whoever shows its answers.
//!
//! Invariant: nothing here knows a calculus, and every field's JSON name is part of the contract.

mod automaton;
mod diagnostic;
mod host;
mod limits;
mod report;
mod span;

pub use automaton::{Automaton, AutomatonNode};
pub use diagnostic::{Code, Detail, Diagnostic, Severity};
pub use host::Host;
pub use limits::Limits;
pub use report::{Answer, AnswerKind, Report};
pub use span::{LineIndex, Span};

//! The plain data that passes between a calculus and whoever shows its answers.
//!
//! Invariant: nothing here knows a calculus, and every field's JSON name is part of the contract.
//!
//! Only what `setwise-engine` exports of it is promised.

mod automaton;
mod calculus;
mod diagnostic;
mod drawing;
mod explanation;
#[doc(hidden)]
pub mod foreign;
#[doc(hidden)]
pub mod growth;
mod host;
mod limits;
mod mode;
mod report;
mod span;
mod step;
#[doc(hidden)]
pub mod text;
mod timeline;

pub use automaton::{
    Automaton, AutomatonNode, BranchWalk, CaptureRow, CompiledMatch, SamplePiece, Trial, Walk,
};
#[doc(hidden)]
pub use calculus::CalculusSession;
pub use diagnostic::{BrokenInvariant, Code, Detail, Diagnostic, Fix, Severity};
pub use drawing::{Drawing, Stroke, Table, TableRow, Tone};
pub use explanation::{Axis, Derivation, Explanation, Hover, Picture, Rectangle, Section};
pub use host::Host;
pub use limits::Limits;
pub use mode::Mode;
pub use report::{Answer, AnswerKind, InsertedCheck, Report};
pub use span::{LineIndex, Span};
pub use step::{Call, Cell, Ending, Marked, Moment, Step, Steppable};
pub use timeline::{Replay, Timeline};

//! What a session of any calculus can do: take source text, and answer a viewer's questions about it.
//!
//! Invariant: a place is always one in the latest source, and a question that has no answer there gives
//! `None` or nothing. Only `submit` reports errors.

use crate::foreign::Embedded;
use crate::{CompiledMatch, Derivation, Explanation, Hover, Mode, Moment, Report, Span, Steppable};

/// A program in one calculus, which can be added to. The provided methods are for what only some have.
pub trait CalculusSession {
    /// Takes some more source text, and reports on that text alone.
    fn submit(&mut self, source: &str, mode: Mode) -> Report;

    /// The words that cannot be names.
    fn keywords(&self) -> Vec<&'static str>;

    /// The names in scope at the end of the program, each with whether it is a type.
    fn names(&self) -> Vec<(String, bool)>;

    /// The type and the definition of what lies at a place.
    fn hover(&mut self, place: &Span) -> Option<Hover>;

    /// The phrases that compute something.
    fn steppable(&self) -> Vec<Steppable>;

    /// Runs a program up to one phrase, whose steps `seek` then shows. `false` if it cannot be reached.
    fn begin_trace(&mut self, source: &str, phrase: &Span) -> bool;

    /// Moves to a position of the trace, or as near to it as the trace goes, and shows that.
    fn seek(&mut self, position: u32, is_brief: bool, width: usize) -> Option<Moment>;

    /// The position at which the redex that follows `position` has become a value.
    fn position_after_call(&mut self, position: u32) -> u32;

    /// The places that have something to explain, in order.
    fn explainable(&self) -> Vec<Span>;

    /// Explains the question, the error or the expression at a place.
    fn explain(&mut self, place: &Span) -> Option<Explanation>;

    /// The premises that a derivation left for later, opened until about `count` nodes show.
    fn premises(&mut self, _key: u32, _count: usize) -> Vec<Derivation> {
        Vec::new()
    }

    /// From now on, a phrase that the checker refuses is still reduced, until it ends or is stuck.
    fn step_refused_phrases(&mut self) {}

    /// Gives every built-in name, and the notation, the meaning that it had at first. In the next source,
    /// repeating the declaration of something opaque puts that back too, and does not make another.
    fn restore_built_ins(&mut self) {}

    /// The session as a host language sees it, if the calculus has such an interface.
    fn embedded(&mut self) -> Option<&mut dyn Embedded> {
        None
    }

    /// The places where patterns are matched.
    fn matches(&self) -> Vec<Steppable> {
        Vec::new()
    }

    /// The automaton of the match at a place, tried on a sample.
    fn compiled_match(&mut self, _place: &Span, _sample: Option<&str>) -> Option<CompiledMatch> {
        None
    }
}

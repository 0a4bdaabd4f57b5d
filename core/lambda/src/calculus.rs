//! The session as the engine sees it: one calculus among others.
//!
//! Invariant: this only delegates.

use crate::session::Session;
use crate::syntax::KEYWORDS;
use setwise_companion::PhraseTaker;
use setwise_report::{CalculusSession, Explanation, Hover, Mode, Moment, Report, Span, Steppable};

impl CalculusSession for Session<'_> {
    fn submit(&mut self, source: &str, mode: Mode) -> Report {
        self.report_on(source, mode)
    }

    fn keywords(&self) -> Vec<&'static str> {
        KEYWORDS.to_vec()
    }

    fn names(&self) -> Vec<(String, bool)> {
        Session::names(self)
    }

    fn hover(&mut self, place: &Span) -> Option<Hover> {
        Session::hover(self, place)
    }

    fn steppable(&self) -> Vec<Steppable> {
        Session::steppable(self)
    }

    fn begin_trace(&mut self, source: &str, phrase: &Span) -> bool {
        Session::begin_trace(self, source, phrase)
    }

    fn seek(&mut self, position: u32, is_brief: bool, width: usize) -> Option<Moment> {
        Session::seek(self, position, is_brief, width)
    }

    fn position_after_call(&mut self, position: u32) -> u32 {
        Session::position_after_call(self, position)
    }

    fn explainable(&self) -> Vec<Span> {
        Session::explainable(self)
    }

    fn explain(&mut self, place: &Span) -> Option<Explanation> {
        Session::explain(self, place)
    }

    fn step_refused_phrases(&mut self) {
        Session::step_refused_phrases(self);
    }
}

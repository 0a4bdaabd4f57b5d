//! Running phrases with the stepper: to the end for `trace`, or on demand for a viewer.

use super::{Mode, Session};
use crate::excerpt::one_line;
use crate::problem::Problem;
use crate::runtime::{Failure, Stop};
use crate::source::Location;
use crate::step::{End, Snapshot, State, Stepper};
use crate::term::Term;
use crate::value::Value;
use crate::viewer::Viewer;
use setwise_report::{Code, Moment, Span, Step, Steppable, Timeline};
use std::rc::Rc;

/// The text of all the steps of one phrase.
const LONGEST_TRACE: usize = 64 << 20;
/// How far stepping over a call goes before it gives up and shows where it got to.
const LONGEST_STRIDE: u32 = 200_000;
const LONGEST_TITLE: usize = 80;

/// The phrase that a viewer is moving through.
pub(super) struct Trace {
    state: State,
    timeline: Timeline<Snapshot>,
}

impl Session<'_> {
    /// Evaluates a term step by step. In the mode `Trace`, each step goes to `self.steps`.
    pub(super) fn reduce(&mut self, term: &Rc<Term>) -> Result<Value, Failure> {
        let (mut state, mut length) = (State::new(&mut self.runtime, term), 0);
        loop {
            match (Stepper { runtime: &mut self.runtime, state: &mut state }).step() {
                Ok(()) => {}
                Err(End::Value(value)) => return Ok(value),
                Err(End::Failure(Failure { stop: Stop::Stuck, at })) if self.is_lenient => {
                    let sentence = Viewer { runtime: &mut self.runtime }.why_stuck(&state.focus);
                    return Err(Failure { stop: Problem::new(Code::Type, at, sentence).into(), at });
                }
                Err(End::Failure(failure)) => return Err(failure),
            }
            if self.mode == Mode::Trace
                && let Some(last) = &state.last
            {
                if self.steps.len() >= self.runtime.limits.trace_steps || length > LONGEST_TRACE {
                    let message = format!(
                        "the trace was cut after {} steps; the phrase may never end",
                        self.steps.len()
                    );
                    return Err(Failure { stop: Problem::limit("traceSteps", message).into(), at: term.at });
                }
                let step: Step = Viewer { runtime: &mut self.runtime }.step(last);
                length += step.term.len()
                    + step.redex.len()
                    + step.result.len()
                    + step.type_.as_ref().map_or(0, String::len);
                self.steps.push(step);
            }
        }
    }

    /// The phrases of the latest source that compute something, refused or not.
    pub fn steppable(&self) -> Vec<Steppable> {
        let sources = &self.runtime.program.sources;
        let phrases = self
            .subjects
            .iter()
            .filter(|subject| subject.is_steppable && sources.span(subject.at).file.is_none());
        phrases
            .map(|subject| Steppable {
                span: sources.span(subject.at),
                text: one_line(sources.text(subject.at), LONGEST_TITLE),
            })
            .collect()
    }

    /// Runs a program up to the phrase at `phrase`, which can then be viewed with [`seek`](Self::seek).
    /// Returns `false` if that phrase cannot be run.
    pub fn begin_trace(&mut self, source: &str, phrase: &Span) -> bool {
        self.wanted = Some(phrase.clone());
        self.submit(source, Mode::Run);
        self.trace.is_some()
    }

    /// Stops the program here if this is the phrase that a viewer wants.
    pub(super) fn pause_at(&mut self, term: &Rc<Term>, at: Location) -> bool {
        if self.wanted.as_ref() != Some(&self.runtime.program.sources.span(at)) {
            return false;
        }
        self.runtime.output.clear();
        let mut state = State::new(&mut self.runtime, term);
        let timeline = Timeline::new(&Stepper { runtime: &mut self.runtime, state: &mut state });
        self.trace = Some(Trace { state, timeline });
        true
    }

    /// Moves to a position of the trace, or as near to it as the trace goes, and shows that.
    pub fn seek(&mut self, position: u32, is_brief: bool, width: usize) -> Option<Moment> {
        let Trace { state, timeline } = self.trace.as_mut()?;
        let mut stepper = Stepper { runtime: &mut self.runtime, state };
        // The last step is made again, because which reference it touched is not part of a state.
        timeline.seek(&mut stepper, position.saturating_sub(1));
        timeline.seek(&mut stepper, position);
        let mut moment = Viewer { runtime: &mut self.runtime }.moment(state, is_brief, width);
        (moment.position, (moment.furthest, moment.is_complete)) = (timeline.position(), timeline.extent());
        moment.is_complete |= moment.ending.is_some();
        Some(moment)
    }

    /// The position at which the redex that follows `position` has become a value.
    pub fn position_after_call(&mut self, position: u32) -> u32 {
        let Some(Trace { state, timeline }) = self.trace.as_mut() else { return position };
        let mut stepper = Stepper { runtime: &mut self.runtime, state };
        timeline.seek(&mut stepper, position);
        let depth = stepper.state.context.depth();
        for next in (1..=LONGEST_STRIDE).map(|count| position.saturating_add(count)) {
            timeline.seek(&mut stepper, next);
            if timeline.position() < next || stepper.state.has_left(depth) {
                break;
            }
        }
        timeline.position()
    }
}

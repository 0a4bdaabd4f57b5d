//! Running a phrase with the stepper: to the end for `trace`, or on demand for a viewer.

use crate::ids::TermId;
use crate::problem::Problem;
use crate::runtime::{Failure, Runtime, Stop};
use crate::step::{End, Snapshot, State, Stepper};
use crate::term::Term;
use crate::value::Value;
use crate::viewer::Viewer;
use setwise_report::{Code, Moment, Step, Timeline};
use std::rc::Rc;

/// The text of all the steps of one phrase.
const LONGEST_TRACE: usize = 64 << 20;
/// How far stepping over a call goes before it gives up and shows where it got to.
const LONGEST_STRIDE: u32 = 200_000;

/// Evaluates a term step by step, and adds each step to `steps` if they are wanted.
pub(super) fn reduce(
    runtime: &mut Runtime<'_>,
    term: &Rc<Term>,
    may_get_stuck: bool,
    mut steps: Option<&mut Vec<Step>>,
) -> Result<Value, Failure> {
    let mut state = State::new(runtime, term);
    let mut length = 0;
    loop {
        match (Stepper {
            runtime,
            state: &mut state,
        })
        .step()
        {
            Ok(()) => {}
            Err(End::Value(value)) => return Ok(value),
            Err(End::Failure(Failure {
                stop: Stop::Stuck,
                at,
            })) if may_get_stuck => {
                let sentence = Viewer {
                    runtime,
                    phrase: term.id,
                }
                .why_stuck(&state.focus);
                return Err(Failure {
                    stop: Problem::new(Code::Type, at, sentence).into(),
                    at,
                });
            }
            Err(End::Failure(failure)) => return Err(failure),
        }
        let (Some(steps), Some(last)) = (&mut steps, &state.last) else {
            continue;
        };
        if steps.len() >= runtime.limits.trace_steps || length > LONGEST_TRACE {
            let message = format!(
                "the trace was cut after {} steps; the phrase may never end",
                steps.len()
            );
            return Err(Failure {
                stop: Problem::limit("traceSteps", message).into(),
                at: term.at,
            });
        }
        let step = Viewer {
            runtime,
            phrase: term.id,
        }
        .step(last);
        length += step.term.len() + step.redex.len() + step.result.len();
        length += step.type_.as_ref().map_or(0, String::len);
        steps.push(step);
    }
}

/// The phrase that a viewer is moving through.
pub(super) struct Trace {
    phrase: TermId,
    state: State,
    timeline: Timeline<Snapshot>,
}

impl Trace {
    pub(super) fn new(runtime: &mut Runtime<'_>, term: &Rc<Term>) -> Self {
        let mut state = State::new(runtime, term);
        let timeline = Timeline::new(&Stepper {
            runtime,
            state: &mut state,
        });
        Self {
            phrase: term.id,
            state,
            timeline,
        }
    }

    /// Moves to a position, or as near to it as the trace goes, and shows that.
    pub(super) fn seek(
        &mut self,
        runtime: &mut Runtime<'_>,
        position: u32,
        is_brief: bool,
        width: usize,
    ) -> Moment {
        self.timeline.seek(
            &mut Stepper {
                runtime,
                state: &mut self.state,
            },
            position,
        );
        let mut moment = Viewer {
            runtime,
            phrase: self.phrase,
        }
        .moment(&self.state, is_brief, width);
        moment.position = self.timeline.position();
        (moment.furthest, moment.is_complete) = self.timeline.extent();
        moment.is_complete |= moment.ending.is_some();
        moment
    }

    /// The position at which the redex that follows `position` has become a value.
    pub(super) fn position_after_call(&mut self, runtime: &mut Runtime<'_>, position: u32) -> u32 {
        let mut stepper = Stepper {
            runtime,
            state: &mut self.state,
        };
        self.timeline.seek(&mut stepper, position);
        let depth = stepper.state.context.depth();
        for next in (1..=LONGEST_STRIDE).map(|count| position.saturating_add(count)) {
            self.timeline.seek(&mut stepper, next);
            if self.timeline.position() < next || stepper.state.has_left(depth) {
                break;
            }
        }
        self.timeline.position()
    }
}

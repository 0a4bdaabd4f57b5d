//! Steps in words, for `trace` and for a viewer that moves through them on demand.

use super::{Session, Topic};
use crate::casts::AT_FAULT;
use crate::machine::{Context, Reduction, State};
use crate::print::Printer;
use crate::term::Term;
use setwise_companion::PhraseTaker;
use setwise_report::{Answer, Ending, Marked, Mode, Moment, Span, Step, Steppable, Timeline};

/// How much of a term is shown.
#[derive(Clone, Copy)]
struct Room {
    layers: usize,
    bytes: usize,
}

const BRIEF: Room = Room {
    layers: 12,
    bytes: 1200,
};
const GENEROUS: Room = Room {
    layers: 300,
    bytes: 100_000,
};
const LONGEST_STRIDE: u32 = 200_000;
const LONGEST_TITLE: usize = 80;

pub(super) struct Trace {
    state: State,
    timeline: Timeline<State>,
    type_: Option<String>,
}

/// A part in its context, and whether anything was left out.
fn in_context(context: &Context, part: &Term, Room { layers, bytes }: Room) -> (Marked, bool) {
    let whole = context
        .frames()
        .take(layers)
        .fold(part.clone(), |inner, frame| {
            frame.term.with_part(frame.hole, inner)
        });
    let mut printer = Printer::new(bytes, false);
    let Marked(before, marked, after) = printer.marked(
        &whole,
        context
            .frames()
            .take(layers)
            .map(|frame| frame.hole)
            .collect(),
    );
    match context.depth() > layers {
        true => (
            Marked(format!("… ({before}"), marked, format!("{after}) …")),
            true,
        ),
        false => (Marked(before, marked, after), printer.has_folded),
    }
}

impl Session<'_> {
    pub(super) fn describe(&self, last: &Reduction, type_: Option<String>) -> Step {
        let (after, _) = in_context(&last.context, &last.result, GENEROUS);
        let (redex, _) = in_context(&Context::default(), &last.redex, GENEROUS);
        let mut step = Step::default();
        step.rule = last.rule.name().to_owned();
        step.reason = last.reason();
        step.term = after.text();
        step.type_ = type_;
        step.redex = redex.text();
        step.result = after.1;
        step.span = self.reporter.texts.span(last.redex.at);
        step
    }

    pub fn steppable(&self) -> Vec<Steppable> {
        let terms = self
            .topics
            .iter()
            .filter(|topic| matches!(topic.1, Topic::Term { .. }));
        terms
            .map(|&(at, _)| Steppable {
                span: self.reporter.texts.span(at),
                text: self.title(at, LONGEST_TITLE),
            })
            .collect()
    }

    /// Runs a program up to the phrase at `phrase`. Returns `false` if that phrase cannot be run.
    pub fn begin_trace(&mut self, source: &str, phrase: &Span) -> bool {
        self.wanted = Some(phrase.clone());
        self.report_on(source, Mode::Run);
        self.trace.is_some()
    }

    /// Stops the program here if this is the phrase that a viewer wants.
    pub(super) fn pause_at(&mut self, start: &Term, answer: &Answer) -> bool {
        if self.wanted.as_ref() == Some(&answer.span) {
            let state = State::new(start.clone(), self.strategy());
            self.trace = Some(Trace {
                timeline: Timeline::new(&state),
                state,
                type_: answer.type_.clone(),
            });
        }
        self.trace.is_some()
    }

    /// Moves to a position of the trace, or as near to it as the trace goes, and shows that.
    pub fn seek(&mut self, position: u32, is_brief: bool, _width: usize) -> Option<Moment> {
        let Trace {
            state, timeline, ..
        } = self.trace.as_mut()?;
        timeline.seek(state, position);
        let Trace {
            state,
            timeline,
            type_,
        } = self.trace.as_ref()?;
        let room = if is_brief { BRIEF } else { GENEROUS };
        let (after, is_folded) = match &state.last {
            Some(last) => in_context(&last.context, &last.result, room),
            None => in_context(&state.context, &state.focus, room),
        };
        let (furthest, has_reached_end) = timeline.extent();
        let ending = self.ending(state);
        let mut moment = Moment {
            position: timeline.position(),
            furthest,
            is_complete: has_reached_end || ending.is_some(),
            type_before: type_.clone(),
            after,
            type_: type_.clone(),
            is_folded,
            ending,
            ..Moment::default()
        };
        if let Some(last) = &state.last {
            moment.rule = Some(last.rule.name().to_owned());
            moment.reason = Some(last.reason());
            moment.span = Some(self.reporter.texts.span(last.redex.at));
            moment.before = Some(in_context(&last.context, &last.redex, room).0);
        }
        Some(moment)
    }

    /// How the trace ends, if it ends here.
    fn ending(&self, state: &State) -> Option<Ending> {
        if state.value().is_some() {
            let sentence = "This is a value, so there is no further step.".to_owned();
            return Some(Ending {
                is_normal: true,
                sentence,
            });
        }
        let fault = state.clone().step().err()?;
        let sentence = match (fault.at, fault.detail(AT_FAULT)) {
            (Some(at), Some(side)) => {
                let subject = self.title(at, LONGEST_TITLE);
                format!(
                    "Blame falls on the cast of ‘{subject}’: {}. At fault is {side}.",
                    fault.message
                )
            }
            _ => format!("The trace ends here: {}.", fault.message),
        };
        Some(Ending {
            is_normal: false,
            sentence,
        })
    }

    /// The position at which the redex that follows `position` has become a value.
    pub fn position_after_call(&mut self, position: u32) -> u32 {
        let Some(Trace {
            state, timeline, ..
        }) = self.trace.as_mut()
        else {
            return position;
        };
        timeline.seek(state, position);
        let depth = state.context.depth();
        for next in (1..=LONGEST_STRIDE).map(|count| position.saturating_add(count)) {
            timeline.seek(state, next);
            if timeline.position() < next || state.lowest_depth < depth {
                break;
            }
        }
        timeline.position()
    }
}

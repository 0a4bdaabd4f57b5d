//! Steps in words, for `trace` and for a viewer that moves through them on demand.

use super::{Session, Topic};
use crate::casts::AT_FAULT;
use crate::machine::{Context, Reduction, State};
use crate::print::{Printer, quote};
use crate::term::{Form, Term};
use setwise_companion::PhraseTaker;
use setwise_report::{Answer, Ending, Marked, Mode, Moment, Span, Step, Steppable, Timeline};

/// How much of a term is shown: layers of context, and bytes.
const BRIEF: (usize, usize) = (12, 1200);
const GENEROUS: (usize, usize) = (300, 100_000);
const LONGEST_STRIDE: u32 = 200_000;
const LONGEST_TITLE: usize = 80;

pub(super) struct Trace {
    state: State,
    timeline: Timeline<State>,
    type_: Option<String>,
}

/// A part in its context, and whether anything was left out.
fn in_context(context: &Context, part: &Term, (layers, longest): (usize, usize)) -> (Marked, bool) {
    let whole = context
        .frames()
        .take(layers)
        .fold(part.clone(), |inner, frame| frame.term.with_part(frame.hole, inner));
    let mut printer = Printer::new(longest, false);
    let Marked(before, marked, after) =
        printer.marked(&whole, context.frames().take(layers).map(|frame| frame.hole).collect());
    match context.depth() > layers {
        true => (Marked(format!("… ({before}"), marked, format!("{after}) …")), true),
        false => (Marked(before, marked, after), printer.has_folded),
    }
}

fn reason(Reduction { redex, result, rule, .. }: &Reduction) -> String {
    let first = redex.parts.first().map(|first| &first.unnamed().form);
    match (*rule, &redex.form, first) {
        ("β", _, Some(Form::Function(name, _))) => {
            format!("the body is taken, with ‘{name} = {}’", quote(&redex.parts[1]))
        }
        (_, Form::Let(name), _) => format!("the body is taken, with ‘{name} = {}’", quote(&redex.parts[0])),
        (_, Form::Recursive(name, _), _) => format!("‘{name}’ is replaced by its definition"),
        ("if", ..) => format!(
            "the condition is ‘{}’, so the {} branch is taken",
            quote(&redex.parts[0]),
            if result.address() == redex.parts[1].address() { "first" } else { "second" }
        ),
        ("wrap", ..) => {
            "a cast on a function becomes one on its argument, with the blame reversed, and one on its result"
                .to_owned()
        }
        ("collapse", ..) => "the tag is the one that is wanted, so both casts go".to_owned(),
        ("ground", ..) => "a function goes to or from ‘?’ by way of ‘? -> ?’".to_owned(),
        ("sequence", ..) => "a sequence of coercions is applied one at a time".to_owned(),
        ("compose", ..) => "two coercions in a row become one, before anything inside them runs".to_owned(),
        ("identity", ..) => "this cast has nothing to check".to_owned(),
        _ => format!("‘{}’ gives ‘{}’", quote(redex), quote(result)),
    }
}

impl Session<'_> {
    pub(super) fn describe(&self, last: &Reduction, type_: Option<String>) -> Step {
        let (mut step, after) = (Step::default(), in_context(&last.context, &last.result, GENEROUS).0);
        (step.rule, step.reason, step.term, step.type_) =
            (last.rule.to_owned(), reason(last), after.text(), type_);
        (step.redex, step.result, step.span) = (
            in_context(&Context::default(), &last.redex, GENEROUS).0.text(),
            after.1,
            self.reporter.texts.span(last.redex.at),
        );
        step
    }

    pub fn steppable(&self) -> Vec<Steppable> {
        let terms = self.topics.iter().filter(|topic| matches!(topic.1, Topic::Term(..)));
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
            self.trace = Some(Trace { timeline: Timeline::new(&state), state, type_: answer.type_.clone() });
        }
        self.trace.is_some()
    }

    /// Moves to a position of the trace, or as near to it as the trace goes, and shows that.
    pub fn seek(&mut self, position: u32, is_brief: bool, _width: usize) -> Option<Moment> {
        let Trace { state, timeline, .. } = self.trace.as_mut()?;
        timeline.seek(state, position);
        let (Trace { state, timeline, type_ }, size) =
            (self.trace.as_ref()?, if is_brief { BRIEF } else { GENEROUS });
        let mut moment = Moment {
            position: timeline.position(),
            type_: type_.clone(),
            type_before: type_.clone(),
            ..Moment::default()
        };
        (moment.after, moment.is_folded) = state.last.as_ref().map_or_else(
            || in_context(&state.context, &state.focus, size),
            |last| in_context(&last.context, &last.result, size),
        );
        if let Some(last) = &state.last {
            (moment.rule, moment.reason, moment.span) = (
                Some(last.rule.to_owned()),
                Some(reason(last)),
                Some(self.reporter.texts.span(last.redex.at)),
            );
            moment.before = Some(in_context(&last.context, &last.redex, size).0);
        }
        moment.ending = match state.value() {
            Some(_) => Some(Ending {
                is_normal: true,
                sentence: "This is a value, so there is no further step.".to_owned(),
            }),
            None => state.clone().step().err().map(|fault| {
                let sentence = match (fault.at, fault.detail(AT_FAULT)) {
                    (Some(at), Some(side)) => format!(
                        "Blame falls on the cast of ‘{}’: {}. At fault is {side}.",
                        self.title(at, LONGEST_TITLE),
                        fault.message
                    ),
                    _ => format!("The trace ends here: {}.", fault.message),
                };
                Ending { is_normal: false, sentence }
            }),
        };
        (moment.furthest, moment.is_complete) =
            (timeline.extent().0, timeline.extent().1 || moment.ending.is_some());
        Some(moment)
    }

    /// The position at which the redex that follows `position` has become a value.
    pub fn position_after_call(&mut self, position: u32) -> u32 {
        let Some(Trace { state, timeline, .. }) = self.trace.as_mut() else { return position };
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

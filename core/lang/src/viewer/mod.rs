//! What is shown of the stepper's states: their text, their store, their type and the reason for each step.
//!
//! Invariant: looking at a state does not change it.

mod calls;
mod cells;
mod print;
mod reasons;
mod types;

use crate::excerpt::abridge;
use crate::ids::TermId;
use crate::runtime::{Runtime, Stop};
use crate::step::{End, Reduction, State, Stepper};
use print::{Folding, ONE_LINE, TermPrinter};
use setwise_report::{Ending, Moment, Replay, Step};

pub(crate) struct Viewer<'a, 'r> {
    pub(crate) runtime: &'a mut Runtime<'r>,
    /// The term with which the trace began.
    pub(crate) phrase: TermId,
}

impl Viewer<'_, '_> {
    /// A step that has just been made, in full.
    pub(crate) fn step(&mut self, reduction: &Reduction) -> Step {
        let mut step = Step::default();
        let reason = self.reason(reduction);
        step.rule = reason.rule.to_owned();
        step.reason = reason.sentence;
        step.type_ = self.type_text(&reduction.context, &reduction.result);
        let printer = TermPrinter::new(self.runtime, Folding::NONE);
        let after = printer.in_context(&reduction.context, &reduction.result, ONE_LINE);
        step.store = Some(self.cells(&printer, Some(reduction))).filter(|cells| !cells.is_empty());
        step.term = self.cell_bindings(&printer) + &after.text();
        step.redex = printer.line(&reduction.redex);
        step.result = after.1;
        step.span = self.runtime.program.sources.span(reduction.redex.at);
        let printed = self.runtime.output().get(reduction.output_start..);
        step.output = printed.filter(|text| !text.is_empty()).map(str::to_owned);
        step
    }

    /// A state as a viewer shows it, apart from its position.
    pub(crate) fn moment(&mut self, state: &State, is_brief: bool, width: usize) -> Moment {
        let ending = self.ending(state);
        let mut moment = Moment {
            output: self.runtime.output().to_owned(),
            ending,
            ..Moment::default()
        };
        let last = state.last.as_deref();
        let context = last.map_or(&state.context, |last| &last.context);
        let focus = last.map_or(&state.focus, |last| &last.result);
        let shorten = |text: String| if is_brief { abridge(text) } else { text };
        moment.type_ = self.type_text(context, focus).map(shorten);
        if let Some(last) = last {
            let reason = self.reason(last);
            moment.rule = Some(reason.rule.to_owned());
            moment.reason = Some(reason.sentence);
            moment.type_before = self.type_text(context, &last.redex).map(shorten);
            moment.span = Some(self.runtime.program.sources.span(last.redex.at));
        }
        let mut printer = TermPrinter::new(
            self.runtime,
            if is_brief {
                Folding::BRIEF
            } else {
                Folding::GENEROUS
            },
        );
        printer.spells_out_tested = last.is_some();
        moment.before = last.map(|last| printer.in_context(context, &last.redex, width));
        moment.after = printer.in_context(context, focus, width);
        moment.store = self.cells(&printer, last);
        moment.is_folded = printer.has_folded.get();
        if moment
            .ending
            .as_ref()
            .is_none_or(|ending| !ending.is_normal)
        {
            // A printer of its own, so that the references that only these mention stay out of the store.
            let printer = TermPrinter::new(self.runtime, Folding::BRIEF);
            moment.calls = calls::describe(&printer, self.runtime.program, &state.calls);
        }
        moment
    }

    /// How the trace ends, if it ends here. The next step is tried, and then undone.
    fn ending(&mut self, state: &State) -> Option<Ending> {
        let mut stepper = Stepper {
            runtime: self.runtime,
            state: &mut state.clone(),
        };
        let snapshot = stepper.save();
        stepper.runtime.renew_budgets();
        let outcome = stepper.step();
        stepper.restore(&snapshot);
        let normal = |sentence: String| Ending {
            is_normal: true,
            sentence,
        };
        let abnormal = |sentence: String| Ending {
            is_normal: false,
            sentence,
        };
        let stop = match outcome.err()? {
            End::Value(_) => {
                return Some(normal(
                    "This is a value, so there is no further step.".to_owned(),
                ));
            }
            End::Failure(failure) => failure.stop,
        };
        Some(match stop {
            Stop::Raise(_) => {
                abnormal("Nothing catches the exception, so the phrase ends here.".to_owned())
            }
            Stop::Exit(status) => normal(format!("The program exits with the status {status}.")),
            Stop::Problem(problem) => {
                abnormal(format!("A limit ends the trace: {}.", problem.headline()))
            }
            Stop::Silenced => {
                abnormal("An earlier phrase failed, so this one cannot go on.".to_owned())
            }
            Stop::Stuck => abnormal(self.why_stuck(&state.focus)),
        })
    }
}

//! The calls under way, each with its variables and with what it will do with the value that it waits for.

use super::print::TermPrinter;
use crate::excerpt::one_line;
use crate::program::Program;
use crate::step::{Calls, Reduction, ReductionRule};
use setwise_report::Call;

/// Of a deeper stack, so many calls are shown from the inner end, and then the outermost one.
const INNERMOST_SHOWN: usize = 7;
const MOST_FRAMES: usize = 6;
const LONGEST_LINE: usize = 100;

/// What is left of a call's body, around the call that it waits for.
fn remainder(printer: &TermPrinter<'_>, call: &Reduction, inner: &Reduction) -> String {
    let count = inner.context.depth() - call.context.depth();
    let frames = inner.context.frames().take(count.min(MOST_FRAMES));
    let term = frames.fold(inner.redex.clone(), |term, frame| frame.filled(term));
    let line = one_line(&printer.line(&term), LONGEST_LINE);
    if count > MOST_FRAMES {
        format!("… {line} …")
    } else {
        line
    }
}

/// From the outermost inwards.
pub(super) fn describe(printer: &TermPrinter<'_>, program: &Program, calls: &Calls) -> Vec<Call> {
    let mut described = Vec::new();
    let mut inner = None;
    for (index, call) in calls.all().enumerate() {
        let depth = calls.count() - index;
        if let ReductionRule::Call { taken, .. } = &call.rule
            && (index < INNERMOST_SHOWN || depth == 1)
        {
            let variables =
                taken
                    .pattern
                    .variables
                    .iter()
                    .zip(&taken.captures)
                    .map(|(&variable, value)| {
                        one_line(
                            &format!(
                                "{} = {}",
                                program.binder(variable).name,
                                printer.value(value).text
                            ),
                            LONGEST_LINE,
                        )
                    });
            described.push(Call {
                depth: depth as u32,
                call: one_line(&printer.line(&call.redex), LONGEST_LINE),
                variables: variables.collect(),
                waiting: inner.map(|inner| remainder(printer, call, inner)),
            });
        }
        inner = Some(call);
    }
    described.reverse();
    described
}

//! The bounds on checking and on running.

use crate::{Fallible, Fault};
use setwise_report::{Host, Limits, Step};

/// The text of all the steps of one phrase.
const LONGEST_TRACE: usize = 64 << 20;

/// Work on types.
pub struct Budget(pub u64);

impl Budget {
    pub fn spend(&mut self, work: usize) -> Fallible<()> {
        let exhausted = || {
            Fault::limit(
                "typeWork",
                "these types need more work than the limit allows",
            )
        };
        self.0 = self.0.checked_sub(work as u64).ok_or_else(exhausted)?;
        Ok(())
    }
}

/// What one phrase has used while it runs.
pub struct Meter {
    limits: Limits,
    steps: u64,
    trace_length: usize,
}

impl Meter {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            steps: 0,
            trace_length: 0,
        }
    }

    /// Counts work that is worth so many steps, and looks at the memory in use.
    pub fn spend(&mut self, steps: u64, host: &dyn Host) -> Fallible<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > self.limits.steps {
            return Err(Fault::limit(
                "steps",
                "this ran for more steps than the limit allows; it may never end",
            ));
        }
        if host.memory_in_use() > self.limits.memory {
            let megabytes = self.limits.memory >> 20;
            let message =
                format!("this needs more than the {megabytes} MB of memory that the limit allows");
            return Err(Fault::limit("memory", message));
        }
        Ok(())
    }

    /// Adds a step to a trace, unless that is full.
    pub fn record(&mut self, trace: &mut Vec<Step>, step: Step) -> Fallible<()> {
        if trace.len() >= self.limits.trace_steps || self.trace_length > LONGEST_TRACE {
            let message = format!(
                "the trace was cut after {} steps; the phrase may never end",
                trace.len()
            );
            return Err(Fault::limit("traceSteps", message));
        }
        let store: usize = step
            .store
            .iter()
            .flatten()
            .map(|cell| cell.content.len())
            .sum();
        self.trace_length += step.term.len() + step.redex.len() + step.result.len() + store;
        trace.push(step);
        Ok(())
    }
}

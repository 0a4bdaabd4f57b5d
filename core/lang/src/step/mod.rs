//! The stepper: small-step reduction by substitution (§5.5, §6.4), for the whole language.
//!
//! A state is a term split into its evaluation context and the redex in focus, so a step costs the same
//! however deep it happens. Invariant: states are persistent and cheap to copy, and making a step
//! computes nothing that is only needed to show it.

mod calls;
mod context;
mod focus;
mod iterate;
mod reduction;
mod rules;
mod substitute;

pub(crate) use calls::Calls;
pub(crate) use context::{Context, Frame, TypedFrame};
pub(crate) use reduction::{BranchTaken, Reduction, ReductionRule};
pub(crate) use substitute::{closure_term, substitute_in_branches, unshared};

use crate::runtime::{Failure, Runtime, Stop, Store};
use crate::term::{Form, Term};
use crate::value::Value;
use reduction::Contraction;
use setwise_report::Replay;
use std::rc::Rc;

/// An exception that abandons more frames than this shows only the outermost of them.
const LONGEST_UNWINDING: usize = 100;

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) context: Context,
    /// The next redex or, with an empty context, perhaps the final term.
    pub(crate) focus: Rc<Term>,
    /// The step that led here.
    pub(crate) last: Option<Rc<Reduction>>,
    /// Those that the last step was made in, or began.
    pub(crate) calls: Calls,
    /// The least depth that the context had while the last step was being finished.
    lowest_depth: usize,
}

/// Why no further step can be made.
pub(crate) enum End {
    Value(Value),
    Failure(Failure),
}

pub(crate) struct Snapshot {
    state: State,
    store: Store,
}

pub(crate) struct Stepper<'a, 'r> {
    pub(crate) runtime: &'a mut Runtime<'r>,
    pub(crate) state: &'a mut State,
}

impl State {
    pub(crate) fn new(runtime: &mut Runtime<'_>, term: &Rc<Term>) -> Self {
        let mut state = Self {
            context: Context::default(),
            focus: term.clone(),
            last: None,
            calls: Calls::default(),
            lowest_depth: 0,
        };
        Stepper {
            runtime,
            state: &mut state,
        }
        .refocus();
        state
    }

    /// Whether the last step finished the part that was in focus at this depth.
    pub(crate) fn has_left(&self, depth: usize) -> bool {
        self.lowest_depth < depth
    }
}

impl Stepper<'_, '_> {
    /// Makes one step, or says why there is none.
    pub(crate) fn step(&mut self) -> Result<(), End> {
        let redex = self.state.focus.clone();
        if let Some(value) = self.value_of(&redex) {
            return Err(End::Value(value));
        }
        let at = redex.at;
        let reduction = match self.raised(&redex) {
            Some(exception) if self.state.context.depth() == 0 => Err(Stop::Raise(exception)),
            Some(_) => Ok(self.unwind(redex)),
            None => self.reduce(redex),
        }
        .map_err(|stop| End::Failure(Failure { stop, at }))?;
        (self.state.context, self.state.focus) =
            iterate::plugged(&reduction.context, &reduction.result);
        let reduction = Rc::new(reduction);
        let depth = self.state.lowest_depth.min(reduction.context.depth());
        self.state.calls.end_from(depth + 1);
        if matches!(reduction.rule, ReductionRule::Call { .. }) {
            self.state.calls.begin(reduction.clone());
        }
        self.state.last = Some(reduction);
        self.refocus();
        Ok(())
    }

    fn reduce(&mut self, redex: Rc<Term>) -> Result<Reduction, Stop> {
        let output_start = self.runtime.output().len();
        self.runtime.tick()?;
        let Contraction { rule, result } = self.contract(&redex)?;
        Ok(Reduction {
            context: self.state.context.clone(),
            redex,
            result,
            rule,
            output_start,
        })
    }

    /// `raise v` abandons everything around it, up to a `try`.
    fn unwind(&mut self, raise: Rc<Term>) -> Reduction {
        let mut context = self.state.context.clone();
        let frames = context
            .frames()
            .take_while(|frame| !matches!(frame.term.form, Form::Try { .. }))
            .count();
        let mut redex = raise.clone();
        for (index, frame) in self.state.context.frames().take(frames).enumerate() {
            if frames - index <= LONGEST_UNWINDING {
                redex = frame.filled(redex);
            }
            context = frame.outer.clone();
        }
        let output_start = self.runtime.output().len();
        Reduction {
            context,
            redex,
            result: raise,
            rule: ReductionRule::Unwind { frames },
            output_start,
        }
    }
}

impl Replay for Stepper<'_, '_> {
    type Snapshot = Snapshot;

    fn save(&self) -> Snapshot {
        Snapshot {
            state: self.state.clone(),
            store: self.runtime.save_store(),
        }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        *self.state = snapshot.state.clone();
        self.runtime.restore_store(&snapshot.store);
    }

    fn advance(&mut self) -> bool {
        self.runtime.renew_budgets();
        self.step().is_ok()
    }
}

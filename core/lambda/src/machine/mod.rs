//! Small-step reduction by substitution, left to right, with the context as a persistent list.
//!
//! Invariant: the focus is the next redex or, in the empty context, a value. A state is cheap to copy.

mod casts;
mod rules;
mod transitions;

pub(crate) use transitions::Transition;

use crate::link::Link;
use crate::operator::Operator;
use crate::term::{Form, Term};

use dashu_int::ops::BitTest;
use setwise_companion::Fault;
use setwise_report::growth::IntegerGrowth;
use setwise_report::{Limits, Replay};

pub(crate) struct Frame {
    pub(crate) term: Term,
    pub(crate) hole: usize,
    outer: Context,
    depth: usize,
    casts: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Context(Option<Link<Frame>>);

impl Context {
    /// From the innermost outwards.
    pub(crate) fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.0.as_deref(), |frame| frame.outer.0.as_deref())
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.as_ref().map_or(0, |frame| frame.depth)
    }

    /// How many casts are waiting for a value.
    pub(crate) fn casts(&self) -> usize {
        self.0.as_ref().map_or(0, |frame| frame.casts)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Strategy {
    /// Whether arguments are substituted before they are evaluated.
    pub(crate) is_by_name: bool,
    /// Whether comparisons give Booleans, or else 1 and 0.
    pub(crate) has_booleans: bool,
    pub(crate) limits: Limits,
}

/// A step that was made.
#[derive(Clone)]
pub(crate) struct Reduction {
    pub(crate) context: Context,
    pub(crate) redex: Term,
    pub(crate) result: Term,
    pub(crate) rule: Transition,
}

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) context: Context,
    pub(crate) focus: Term,
    pub(crate) last: Option<Reduction>,
    /// The least depth that the context had while the last step was being finished.
    pub(crate) lowest_depth: usize,
    pub(crate) strategy: Strategy,
    growth: IntegerGrowth,
}

impl State {
    pub(crate) fn new(start: Term, strategy: Strategy) -> Self {
        let mut state = Self {
            context: Context::default(),
            focus: start.clone(),
            last: None,
            lowest_depth: 0,
            strategy,
            growth: IntegerGrowth::new(&strategy.limits),
        };
        state.resume(start);
        state
    }

    pub(crate) fn value(&self) -> Option<&Term> {
        Some(&self.focus).filter(|focus| focus.is_value)
    }

    /// Puts a term in place of the focus, and goes on to the next redex.
    pub(crate) fn resume(&mut self, mut focus: Term) {
        self.lowest_depth = self.context.depth();
        loop {
            let merges =
                |frame: &Frame| matches!(&frame.term.form, Form::Cast(cast) if cast.merges());
            let is_merging = matches!(focus.form, Form::Cast(_))
                && self.context.frames().next().is_some_and(merges);
            if focus.is_value || is_merging {
                let Some(frame) = self.context.0.take() else {
                    break;
                };
                focus = frame.term.with_part(frame.hole, focus);
                self.context = frame.outer.clone();
                self.lowest_depth = self.lowest_depth.min(self.context.depth());
                if is_merging {
                    break;
                }
                continue;
            }
            // So many parts are evaluated before the form itself.
            let strict = match focus.form {
                Form::Let(_) if self.strategy.is_by_name => 0,
                Form::Apply if self.strategy.is_by_name => 1,
                Form::Apply | Form::Binary(_) => 2,
                Form::Recursive(..) | Form::Global(..) => 0,
                Form::Let(_) | Form::If | Form::Ascribe(_) | Form::Cast(_) | Form::Watched(_) => 1,
                Form::Integer(_)
                | Form::Boolean(_)
                | Form::Variable(..)
                | Form::Function(..)
                | Form::Known(_)
                | Form::Arbitrary(_) => 0,
            };
            let Some(hole) = focus
                .parts
                .iter()
                .take(strict)
                .position(|part| !part.is_value)
            else {
                break;
            };
            let inner = focus.parts[hole].clone();
            let outer = std::mem::take(&mut self.context);
            let depth = outer.depth() + 1;
            let casts = outer.casts() + usize::from(matches!(focus.form, Form::Cast(_)));
            self.context = Context(Some(Link::new(Frame {
                term: focus,
                hole,
                outer,
                depth,
                casts,
            })));
            focus = inner;
        }
        self.focus = focus;
    }

    /// Makes one step from a state that has no value yet. A failure leaves the state as it was.
    pub(crate) fn step(&mut self) -> Result<(), Fault> {
        if self.context.depth() > self.strategy.limits.call_depth {
            return Err(Fault::limit(
                "callDepth",
                "too many calls are waiting for a result; this recursion may never end",
            ));
        }
        self.allow_growth()?;
        let (rule, result) = self.contract()?;
        self.last = Some(Reduction {
            context: self.context.clone(),
            redex: self.focus.clone(),
            result: result.clone(),
            rule,
        });
        self.resume(result);
        Ok(())
    }

    fn allow_growth(&mut self) -> Result<(), Fault> {
        let (Form::Binary(operator), [left, right]) = (&self.focus.form, &self.focus.parts[..])
        else {
            return Ok(());
        };
        let (Form::Integer(left), Form::Integer(right)) = (&left.form, &right.form) else {
            return Ok(());
        };
        let bits = if *operator == Operator::Multiply {
            left.bit_len() + right.bit_len()
        } else {
            left.bit_len().max(right.bit_len())
        };
        self.growth
            .allow(bits)
            .map_err(|message| Fault::limit("integerBits", message))
    }
}

impl Replay for State {
    type Snapshot = Self;

    fn save(&self) -> Self {
        self.clone()
    }

    fn restore(&mut self, snapshot: &Self) {
        self.clone_from(snapshot);
    }

    fn advance(&mut self) -> bool {
        self.value().is_none() && self.step().is_ok()
    }
}

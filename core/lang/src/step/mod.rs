//! The stepper: small-step reduction by substitution (§5.5, §6.4), for the whole language.
//!
//! A state is a term split into its evaluation context and the redex in focus, so a step costs the same
//! however deep it happens. Invariant: states are persistent and cheap to copy, and making a step
//! computes nothing that is only needed to show it.

mod layout;
mod print;
mod reasons;
mod rules;
mod substitute;
mod view;

pub(crate) use print::{Folding, TermPrinter};
pub(crate) use view::Viewer;

use crate::builtins::Builtin;
use crate::eval::Code;
use crate::legacy::{Form, Term};
use crate::legacy::{Infix, Joint, Matching};
use crate::runtime::{Runtime, Stop};
use crate::source::Location;
use crate::value::{Callable, Reference, SequenceBuilder, Value};
use setwise_report::Replay;
use setwise_types::Type;
use std::cell::Cell;
use std::rc::Rc;

/// A term with a hole at one operand. The operands before it are values.
struct Frame {
    term: Rc<Term>,
    hole: usize,
    outer: Context,
    depth: usize,
    /// A type for the hole that was tried before, and the type that the whole term had then.
    typed: Cell<Option<(Type, Type)>>,
}

#[derive(Clone, Default)]
struct Context(Option<Rc<Frame>>);

impl Drop for Context {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut frame) = next.and_then(Rc::into_inner) {
            next = frame.outer.0.take();
        }
    }
}

impl Context {
    fn depth(&self) -> usize {
        self.0.as_ref().map_or(0, |frame| frame.depth)
    }

    fn inside(self, term: Rc<Term>, hole: usize) -> Self {
        Self(Some(Rc::new(Frame {
            term,
            hole,
            depth: self.depth() + 1,
            outer: self,
            typed: Cell::new(None),
        })))
    }

    /// From the innermost outwards.
    fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.0.as_deref(), |frame| frame.outer.0.as_deref())
    }
}

impl Frame {
    fn filled(&self, operand: Rc<Term>) -> Rc<Term> {
        let mut term = Term::clone(&self.term);
        term.operands[self.hole] = operand;
        Rc::new(term)
    }
}

/// A step that was made.
struct Reduction {
    context: Context,
    redex: Rc<Term>,
    result: Rc<Term>,
    rule: rules::Rule,
    /// How long the output was before it.
    output_start: usize,
}

#[derive(Clone)]
pub(crate) struct State {
    context: Context,
    /// The next redex or, with an empty context, perhaps the final term.
    focus: Rc<Term>,
    last: Option<Rc<Reduction>>,
    /// The least depth that the context had while the last step was being finished.
    lowest_depth: usize,
}

/// Why no further step can be made.
pub(crate) enum End {
    Value(Value),
    Stop(Stop, Location),
}

pub(crate) struct Snapshot {
    state: State,
    store: Vec<(Rc<Reference>, Value)>,
    reference_count: u32,
    output: String,
}

pub(crate) struct Stepper<'a, 'h> {
    pub(crate) runtime: &'a mut Runtime<'h>,
    /// For the closures that the machine made in earlier phrases.
    pub(crate) code: &'a Code,
    pub(crate) state: &'a mut State,
}

impl State {
    pub(crate) fn new(runtime: &mut Runtime<'_>, code: &Code, term: &Rc<Term>) -> Self {
        let mut state =
            Self { context: Context::default(), focus: term.clone(), last: None, lowest_depth: 0 };
        Stepper { runtime, code, state: &mut state }.refocus();
        state
    }

    /// The depth of the next redex.
    pub(crate) fn depth(&self) -> usize {
        self.context.depth()
    }

    /// Whether the last step finished the part that was in focus at this depth.
    pub(crate) fn has_left(&self, depth: usize) -> bool {
        self.lowest_depth < depth
    }
}

impl Term {
    /// A term in the same place with another form.
    fn rewritten(&self, form: Form, operands: Vec<Rc<Self>>) -> Rc<Self> {
        Rc::new(Self { id: self.id, at: self.at, form, operands, branches: Vec::new() })
    }

    fn holding(&self, value: Value) -> Rc<Self> {
        self.rewritten(Form::Value(value), Vec::new())
    }

    /// How many operands are evaluated before the term itself reduces.
    fn strict_operands(&self) -> usize {
        match self.form {
            Form::If | Form::Then | Form::Where(_) | Form::Infix(Infix::And | Infix::Or) => 1,
            _ => self.operands.len(),
        }
    }
}

impl Stepper<'_, '_> {
    /// The value that a term is, if no step is left in it.
    fn value_of(&mut self, term: &Rc<Term>) -> Option<Value> {
        let program = &mut self.runtime.program;
        match &term.form {
            Form::Constant(value, _) | Form::Value(value) => Some(value.clone()),
            Form::Builtin(builtin) => {
                Some(Value::function(program.interface(*builtin), Callable::Builtin(*builtin, None)))
            }
            Form::Function(signature) => {
                Some(Value::function(signature.interface, Callable::Term(term.clone())))
            }
            Form::Global(index) => {
                program.globals[*index].value.clone().filter(|_| program.globals[*index].stands_for_itself)
            }
            _ => None,
        }
    }

    /// The exception, if the term is `raise v`.
    fn raised(&mut self, term: &Term) -> Option<Value> {
        match (&term.form, &term.operands[..]) {
            (Form::Apply, [callee, exception]) if matches!(callee.form, Form::Builtin(Builtin::Raise)) => {
                self.value_of(exception)
            }
            _ => None,
        }
    }

    /// The value of a constructor whose operands are values. Building it is not a step.
    fn constructed(&mut self, term: &Term) -> Option<Value> {
        let is_plain = |joints: &[Joint]| {
            let is_text = |operand: &Term| matches!(operand.form, Form::Constant(Value::Text(..), _));
            joints
                .iter()
                .zip(&term.operands)
                .all(|(joint, operand)| *joint != Joint::Splice || is_text(operand))
        };
        if !matches!(&term.form, Form::Tuple | Form::Record(_) | Form::Element)
            && !matches!(&term.form, Form::Sequence(joints) if is_plain(joints))
        {
            return None;
        }
        let mut parts: Vec<Value> =
            term.operands.iter().map(|operand| self.value_of(operand)).collect::<Option<_>>()?;
        match &term.form {
            Form::Record(labels) => Some(Value::record(labels.iter().copied().zip(parts))),
            Form::Element => Some(Value::element(
                parts.remove(0),
                parts.remove(0),
                parts.remove(0),
                self.runtime.program.prefix_table(),
            )),
            Form::Sequence(joints) => {
                Some(SequenceBuilder::default().join(joints.iter().copied().zip(parts)))
            }
            _ => parts.into_iter().rev().reduce(|rest, first| Value::pair(first, rest)),
        }
    }

    /// Moves the focus to the next redex.
    fn refocus(&mut self) {
        let (mut context, mut term) = (std::mem::take(&mut self.state.context), self.state.focus.clone());
        self.state.lowest_depth = context.depth();
        loop {
            let is_caught = context
                .0
                .as_ref()
                .is_some_and(|frame| matches!(frame.term.form, Form::Matching(Matching::Try)))
                && self.raised(&term).is_some();
            if is_caught || self.value_of(&term).is_some() {
                let Some(frame) = context.0.take() else { break };
                (term, context) = (frame.filled(term), frame.outer.clone());
                self.state.lowest_depth = self.state.lowest_depth.min(context.depth());
                if is_caught {
                    break;
                }
                continue;
            }
            let mut hole = 0;
            while hole < term.strict_operands() && self.value_of(&term.operands[hole]).is_some() {
                hole += 1;
            }
            if hole < term.strict_operands() {
                let (operand, whole) = (term.operands[hole].clone(), term);
                // Data that is written out in full becomes a value where it stands, without a frame for each part.
                (term, context) = match self.folded(&whole) {
                    Some(folded) => (folded, context),
                    None => (operand, context.inside(whole, hole)),
                };
            } else if let Some(value) = self.constructed(&term) {
                term = term.holding(value);
            } else {
                break;
            }
        }
        (self.state.context, self.state.focus) = (context, term);
    }

    /// A long literal with those of its operands that are plain data made into values, if there are any.
    fn folded(&mut self, term: &Term) -> Option<Rc<Term>> {
        if term.operands.len() < 16 {
            return None;
        }
        let values: Vec<Option<Value>> = term
            .operands
            .iter()
            .map(|operand| self.data(operand).filter(|_| !operand.operands.is_empty()))
            .collect();
        let fold = |(operand, value): (&Rc<Term>, Option<Value>)| {
            value.map_or_else(|| operand.clone(), |value| operand.holding(value))
        };
        values.iter().any(Option::is_some).then(|| {
            Rc::new(Term { operands: term.operands.iter().zip(values).map(fold).collect(), ..term.clone() })
        })
    }

    fn data(&mut self, term: &Rc<Term>) -> Option<Value> {
        if let Some(value) = self.value_of(term) {
            return Some(value);
        }
        let operands = term
            .operands
            .iter()
            .map(|operand| self.data(operand).map(|value| operand.holding(value)))
            .collect::<Option<_>>()?;
        self.constructed(&term.rewritten(term.form.clone(), operands))
    }

    /// Makes one step, or says why there is none.
    pub(crate) fn step(&mut self) -> Result<(), End> {
        let (mut context, mut redex) = (self.state.context.clone(), self.state.focus.clone());
        if let Some(value) = self.value_of(&redex) {
            return Err(End::Value(value));
        }
        let (at, output_start) = (redex.at, self.runtime.output.len());
        let (rule, result) = match self.raised(&redex) {
            Some(exception) if context.0.is_none() => return Err(End::Stop(Stop::Raise(exception), at)),
            Some(_) => {
                let (raise, abandoned) = (
                    redex.clone(),
                    context
                        .frames()
                        .take_while(|frame| !matches!(frame.term.form, Form::Matching(Matching::Try)))
                        .count(),
                );
                // A deep context is shown going all at once, as its outermost layer.
                for remaining in (0..abandoned).rev() {
                    let Some(frame) = context.0.take() else { break };
                    redex = if remaining < rules::LONGEST_UNWINDING { frame.filled(redex) } else { redex };
                    context = frame.outer.clone();
                }
                (rules::Rule::Unwind(abandoned), raise)
            }
            None => self
                .runtime
                .tick()
                .and_then(|()| self.contract(&redex))
                .map_err(|stop| End::Stop(stop, at))?,
        };
        (self.state.context, self.state.focus) =
            rules::spliced(&context, &result).unwrap_or_else(|| (context.clone(), result.clone()));
        self.state.last = Some(Rc::new(Reduction { context, redex, result, rule, output_start }));
        self.refocus();
        Ok(())
    }
}

impl Replay for Stepper<'_, '_> {
    type Snapshot = Snapshot;

    fn save(&self) -> Snapshot {
        let entry = |reference: Rc<Reference>| (reference.clone(), reference.content.borrow().clone());
        let (state, store) = (self.state.clone(), self.runtime.live_references().map(entry).collect());
        Snapshot {
            state,
            store,
            reference_count: self.runtime.reference_count,
            output: self.runtime.output.clone(),
        }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        *self.state = snapshot.state.clone();
        self.runtime.restore_references(&snapshot.store, snapshot.reference_count);
        self.runtime.output.clone_from(&snapshot.output);
    }

    fn advance(&mut self) -> bool {
        self.runtime.renew_budgets();
        self.step().is_ok()
    }
}

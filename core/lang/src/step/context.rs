//! Evaluation contexts (§5.5), as persistent lists of frames.

use crate::operators::Infix;
use crate::term::{Form, Term};
use setwise_types::Type;
use std::cell::Cell;
use std::rc::Rc;

/// A term with a hole at one operand. The operands before it are values.
pub(crate) struct Frame {
    pub(crate) term: Rc<Term>,
    pub(crate) hole: usize,
    pub(super) outer: Context,
    depth: usize,
    /// What a viewer last found out about its type.
    pub(crate) typed: Cell<Option<TypedFrame>>,
}

/// With a value of `hole` in a frame, the whole term had the type `whole`.
#[derive(Clone, Copy)]
pub(crate) struct TypedFrame {
    pub(crate) hole: Type,
    pub(crate) whole: Type,
}

#[derive(Clone, Default)]
pub(crate) struct Context(Option<Rc<Frame>>);

impl Drop for Context {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut frame) = next.and_then(Rc::into_inner) {
            next = frame.outer.0.take();
        }
    }
}

impl Context {
    pub(crate) fn depth(&self) -> usize {
        self.innermost().map_or(0, |frame| frame.depth)
    }

    pub(super) fn innermost(&self) -> Option<&Frame> {
        self.0.as_deref()
    }

    pub(super) fn inside(self, term: Rc<Term>, hole: usize) -> Self {
        let depth = self.depth() + 1;
        Self(Some(Rc::new(Frame {
            term,
            hole,
            depth,
            outer: self,
            typed: Cell::new(None),
        })))
    }

    /// From the innermost outwards.
    pub(crate) fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.innermost(), |frame| frame.outer.innermost())
    }
}

impl Frame {
    /// Whether what is in the hole decides, or is named for, the rest of the term.
    pub(crate) fn is_testing(&self) -> bool {
        matches!(
            self.term.form,
            Form::If { .. }
                | Form::Match { .. }
                | Form::Let { .. }
                | Form::Where { .. }
                | Form::Infix {
                    operator: Infix::Connective(_),
                    ..
                }
        )
    }
    pub(crate) fn filled(&self, operand: Rc<Term>) -> Rc<Term> {
        let mut term = Term::clone(&self.term);
        *term.operands_mut()[self.hole] = operand;
        Rc::new(term)
    }
}

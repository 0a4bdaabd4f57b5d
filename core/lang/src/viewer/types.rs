//! The type of a state, which no step widens (Theorem 5.19).

use super::Viewer;
use crate::checker::type_of;
use crate::ids::Variable;
use crate::step::{Context, TypedFrame};
use crate::term::{Form, Term};
use setwise_types::Type;
use std::rc::Rc;

/// Further out than this, a frame keeps the type that it had if that still holds. The type of a deep term
/// may then not be the least, but it never widens, and a step does not cost the whole depth.
const EXACT_FRAMES: usize = 200;

impl Viewer<'_, '_> {
    /// `None` if the term has no type, or finding it takes too long.
    fn type_of(&mut self, context: &Context, focus: &Rc<Term>) -> Option<Type> {
        self.runtime.renew_budget_on_types();
        let program = &mut self.runtime.program;
        let mut type_ = type_of(program, focus, None)?;
        let mut holes = Vec::new();
        for (index, frame) in context.frames().enumerate() {
            if let Some(TypedFrame { hole, whole }) = frame.typed.get()
                && (hole == type_
                    || index > EXACT_FRAMES && program.types.is_subtype(type_, hole).ok()?)
            {
                type_ = whole;
                break;
            }
            holes.push(type_);
            let filled = frame.filled(focus.rewritten(Form::Local {
                variable: Variable::HOLE,
            }));
            type_ = type_of(program, &filled, Some(type_))?;
        }
        for (frame, hole) in context.frames().zip(holes) {
            frame.typed.set(Some(TypedFrame { hole, whole: type_ }));
        }
        Some(type_)
    }

    pub(super) fn type_text(&mut self, context: &Context, focus: &Rc<Term>) -> Option<String> {
        self.type_of(context, focus)
            .map(|type_| self.runtime.program.print(type_))
    }
}

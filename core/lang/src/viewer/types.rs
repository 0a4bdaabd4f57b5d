//! The type of a state, which no step widens (Theorem 5.19).

use super::Viewer;
use crate::checker::{is_as_general, type_of};
use crate::ids::{GlobalId, Variable};
use crate::step::{Context, Frame, TypedFrame, unshared};
use crate::term::{Form, Term};
use crate::typed::TypedTree;
use setwise_types::Type;
use std::rc::Rc;

/// Further out than this, a frame keeps the type that it had if that still holds. The type of a deep term
/// may then not be the least, but it never widens, and a step does not cost the whole depth.
const EXACT_FRAMES: usize = 200;
/// Narrowing reads the text of a test, and not just its type. So many frames of one are put together again.
const FRAMES_OF_A_TEST: usize = 12;

impl Viewer<'_, '_> {
    /// `None` if the term has no type, or finding it takes too long.
    fn type_of(&mut self, context: &Context, focus: &Rc<Term>) -> Option<Type> {
        self.runtime.renew_budget_on_types();
        let fixed = self.tested_globals()?;
        let program = &mut self.runtime.program;
        let mut type_ = type_of(program, focus, None, &fixed)?;
        let hole = focus.rewritten(Form::Local {
            variable: Variable::HOLE,
        });
        let mut passed: Vec<&Frame> = Vec::new();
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
            passed.push(frame);
            let first = if frame.is_testing() {
                index.saturating_sub(FRAMES_OF_A_TEST)
            } else {
                index
            };
            let innermost = if first == 0 && frame.is_testing() {
                focus
            } else {
                &hole
            };
            let mut filled = passed[first..]
                .iter()
                .fold(innermost.clone(), |term, frame| frame.filled(term));
            if frame.is_testing() {
                filled = unshared(&filled);
            }
            type_ = type_of(program, &filled, Some(holes[first]), &fixed)?;
        }
        for (frame, hole) in context.frames().zip(holes) {
            frame.typed.set(Some(TypedFrame { hole, whole: type_ }));
        }
        Some(type_)
    }

    /// Each global that has been narrowed, with the type of its value.
    fn tested_globals(&mut self) -> Option<Vec<(GlobalId, Type)>> {
        let mut fixed = Vec::new();
        for global in self.runtime.program.tested_globals.clone() {
            if let Some(defined) = self.runtime.global(global) {
                let program = &mut *self.runtime.program;
                fixed.push((
                    global,
                    defined
                        .value
                        .remembered_singleton(&mut program.types, &mut program.singletons)
                        .ok()?,
                ));
            }
        }
        Some(fixed)
    }

    pub(super) fn type_text(&mut self, context: &Context, focus: &Rc<Term>) -> Option<String> {
        // Steps do not put types for type variables, so a cell made by polymorphic code has lost its type.
        let own = if self.runtime.program.generics.has_open_cells {
            None
        } else {
            self.type_of(context, focus)
        };
        let type_ = if self.runtime.program.types.has_variables() {
            self.within_phrase(own)
        } else {
            own
        };
        type_.map(|type_| self.runtime.program.print(type_))
    }

    /// The type of a state or, where its own is not found or is wider, that of the phrase, which it keeps.
    fn within_phrase(&mut self, own: Option<Type>) -> Option<Type> {
        self.runtime.renew_budget_on_types();
        let program = &mut *self.runtime.program;
        let is_phrase = |tree: &&Rc<TypedTree>| tree.root.id == self.phrase;
        let Some(tree) = program.accepted.iter().rfind(is_phrase) else {
            return own;
        };
        let declared = tree.derivation.all().next()?.1.type_?;
        let declared = program
            .generics
            .weak
            .current(&mut program.types, declared)
            .ok()?;
        let is_kept = |&own: &Type| is_as_general(&mut program.types, own, declared) == Ok(true);
        Some(own.filter(is_kept).unwrap_or(declared))
    }
}

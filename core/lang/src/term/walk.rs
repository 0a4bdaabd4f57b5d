//! The parts of a term, for the passes that only follow its structure.

use super::{Branch, Form, Term};
use crate::ids::GlobalId;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

impl Term {
    /// The parts that are not the body of a branch, from left to right.
    pub(crate) fn operands(&self) -> SmallVec<[&Rc<Self>; 3]> {
        match &self.form {
            Form::Constant { .. }
            | Form::Value { .. }
            | Form::Local { .. }
            | Form::Global { .. }
            | Form::Builtin { .. }
            | Form::Function { .. } => smallvec![],
            Form::Tuple { leading, last } => leading.iter().chain([last]).collect(),
            Form::Sequence { parts } => parts.iter().map(|part| &part.term).collect(),
            Form::Record { fields } => fields.iter().map(|field| &field.value).collect(),
            Form::Element {
                tag,
                attributes,
                content,
                prefixes: _,
            } => smallvec![tag, attributes, content],
            Form::Apply { callee, argument } => smallvec![callee, argument],
            Form::Infix { left, right, .. } => smallvec![left, right],
            Form::Prefix { operand, .. }
            | Form::ByLabel { operand, .. }
            | Form::ByType { operand, .. } => {
                smallvec![operand]
            }
            Form::If {
                condition,
                consequence,
                alternative,
            } => [condition, consequence]
                .into_iter()
                .chain(alternative)
                .collect(),
            Form::Then { statements, result } => statements.iter().chain([result]).collect(),
            Form::Let { subject, .. } | Form::Match { subject, .. } => smallvec![subject],
            Form::Try { body, .. } => smallvec![body],
            Form::Iterate { sequence, .. } => smallvec![sequence],
            Form::MapFunction { function, sequence } => smallvec![function, sequence],
            Form::Where { definitions, body } => definitions
                .iter()
                .map(|definition| &definition.value)
                .chain([body])
                .collect(),
            Form::Broken {
                operands,
                bodies,
                variables: _,
            } => operands.iter().chain(bodies).collect(),
        }
    }

    /// The same parts as `operands`, in the same order.
    pub(crate) fn operands_mut(&mut self) -> SmallVec<[&mut Rc<Self>; 3]> {
        match &mut self.form {
            Form::Constant { .. }
            | Form::Value { .. }
            | Form::Local { .. }
            | Form::Global { .. }
            | Form::Builtin { .. }
            | Form::Function { .. } => smallvec![],
            Form::Tuple { leading, last } => leading.iter_mut().chain([last]).collect(),
            Form::Sequence { parts } => parts.iter_mut().map(|part| &mut part.term).collect(),
            Form::Record { fields } => fields.iter_mut().map(|field| &mut field.value).collect(),
            Form::Element {
                tag,
                attributes,
                content,
                prefixes: _,
            } => smallvec![tag, attributes, content],
            Form::Apply { callee, argument } => smallvec![callee, argument],
            Form::Infix { left, right, .. } => smallvec![left, right],
            Form::Prefix { operand, .. }
            | Form::ByLabel { operand, .. }
            | Form::ByType { operand, .. } => {
                smallvec![operand]
            }
            Form::If {
                condition,
                consequence,
                alternative,
            } => [condition, consequence]
                .into_iter()
                .chain(alternative)
                .collect(),
            Form::Then { statements, result } => statements.iter_mut().chain([result]).collect(),
            Form::Let { subject, .. } | Form::Match { subject, .. } => smallvec![subject],
            Form::Try { body, .. } => smallvec![body],
            Form::Iterate { sequence, .. } => smallvec![sequence],
            Form::MapFunction { function, sequence } => smallvec![function, sequence],
            Form::Where { definitions, body } => definitions
                .iter_mut()
                .map(|definition| &mut definition.value)
                .chain([body])
                .collect(),
            Form::Broken {
                operands,
                bodies,
                variables: _,
            } => operands.iter_mut().chain(bodies).collect(),
        }
    }

    pub(crate) fn branches(&self) -> &[Branch] {
        match &self.form {
            Form::Function { function, .. } => &function.branches,
            Form::Let { branch, .. } => std::slice::from_ref(branch),
            Form::Match { branches, .. }
            | Form::Try { branches, .. }
            | Form::Iterate { branches, .. } => branches,
            Form::Constant { .. }
            | Form::Value { .. }
            | Form::Local { .. }
            | Form::Global { .. }
            | Form::Builtin { .. }
            | Form::Tuple { .. }
            | Form::Sequence { .. }
            | Form::Record { .. }
            | Form::Element { .. }
            | Form::Apply { .. }
            | Form::Infix { .. }
            | Form::Prefix { .. }
            | Form::ByLabel { .. }
            | Form::ByType { .. }
            | Form::If { .. }
            | Form::Then { .. }
            | Form::MapFunction { .. }
            | Form::Where { .. }
            | Form::Broken { .. } => &[],
        }
    }

    /// Those of a function are shared with its closures, and so are left out.
    pub(crate) fn branches_mut(&mut self) -> &mut [Branch] {
        match &mut self.form {
            Form::Let { branch, .. } => std::slice::from_mut(branch),
            Form::Match { branches, .. }
            | Form::Try { branches, .. }
            | Form::Iterate { branches, .. } => branches,
            Form::Function { .. }
            | Form::Constant { .. }
            | Form::Value { .. }
            | Form::Local { .. }
            | Form::Global { .. }
            | Form::Builtin { .. }
            | Form::Tuple { .. }
            | Form::Sequence { .. }
            | Form::Record { .. }
            | Form::Element { .. }
            | Form::Apply { .. }
            | Form::Infix { .. }
            | Form::Prefix { .. }
            | Form::ByLabel { .. }
            | Form::ByType { .. }
            | Form::If { .. }
            | Form::Then { .. }
            | Form::MapFunction { .. }
            | Form::Where { .. }
            | Form::Broken { .. } => &mut [],
        }
    }

    /// The term and all its parts, parents first.
    pub(crate) fn subterms(self: &Rc<Self>) -> impl Iterator<Item = &Rc<Self>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.branches().iter().rev().map(|branch| &branch.body));
            pending.extend(term.operands().into_iter().rev());
            Some(term)
        })
    }

    /// The globals that the term mentions.
    pub(crate) fn globals(self: &Rc<Self>) -> impl Iterator<Item = GlobalId> {
        self.subterms().filter_map(|term| {
            if let Form::Global { global } = term.form {
                Some(global)
            } else {
                None
            }
        })
    }
}

//! Loops inside loops. An inner sequence that does not change is computed once, and an equality that filters
//! it is looked up in an index, so a join takes time in proportion to its input and its result.
//!
//! Both happen when the inner loop is first reached, which is when its sequence would have been computed anyway.
//! The loop then runs as it is written, over the items that the index could not rule out. Invariant: no effect
//! and no exception can tell the difference.
//!
//! # An example
//!
//! In `select c from c in clients, o in [ shop ]/Order where c.id = o.by`, the sequence `[ shop ]/Order` does
//! not mention `c`. The *key* `o.by` mentions only `o`, and the *probe* `c.id` does not mention it.

use crate::ids::Variable;
use crate::operators::{ByLabel, ByType, Comparison, Connective, Infix, Iteration, Prefix};
use crate::term::{Branch, Form, Term};
use rustc_hash::FxHashSet;
use setwise_types::Name;
use std::rc::Rc;

/// The two sides of an equality without which a branch gives nothing.
pub(super) struct Equality<'t> {
    pub(super) key: &'t Term,
    pub(super) probe: &'t Term,
}

/// Whether this form gives the same each time and changes nothing, given that its parts do. It may raise.
fn is_pure(form: &Form) -> bool {
    match form {
        Form::Constant { .. }
        | Form::Local { .. }
        | Form::Global { .. }
        | Form::Tuple { .. }
        | Form::Sequence { .. }
        | Form::Record { .. }
        | Form::Element { .. }
        | Form::ByLabel { .. }
        | Form::If { .. }
        | Form::Let { .. }
        | Form::Match { .. }
        | Form::Iterate { .. }
        | Form::Where { .. } => true,
        Form::Infix { operator, .. } => *operator != Infix::Assign,
        Form::Prefix { operator, .. } => *operator != Prefix::Dereference,
        // A cast may wrap a function, and no two functions are equal.
        Form::ByType { operator, .. } => {
            !matches!(operator, ByType::NewReference | ByType::Cast(_))
        }
        Form::Apply { .. }
        | Form::MapFunction { .. }
        | Form::Function { .. }
        | Form::Builtin { .. }
        | Form::Try { .. }
        | Form::Then { .. }
        | Form::Value { .. }
        | Form::Broken { .. } => false,
    }
}

fn locals(term: &Rc<Term>) -> impl Iterator<Item = Variable> {
    term.subterms().filter_map(|part| {
        if let Form::Local { variable } = part.form {
            Some(variable)
        } else {
            None
        }
    })
}

/// Whether a term has the same value whenever the variables that pass `is_fixed` do.
fn is_invariant(term: &Rc<Term>, is_fixed: &dyn Fn(Variable) -> bool) -> bool {
    let mut own: FxHashSet<&Variable> = FxHashSet::default();
    for part in term.subterms() {
        if !is_pure(&part.form) {
            return false;
        }
        own.extend(
            part.branches()
                .iter()
                .flat_map(|branch| &branch.pattern.variables),
        );
        if let Form::Where { definitions, .. } = &part.form {
            own.extend(definitions.iter().map(|definition| &definition.variable));
        }
    }
    locals(term).all(|variable| own.contains(&variable) || is_fixed(variable))
}

/// The loops inside these branches whose sequence does not change, and is worth keeping.
pub(super) fn invariant_loops<'t>(
    branches: &'t [Branch],
    is_fixed: &dyn Fn(Variable) -> bool,
) -> Vec<&'t Term> {
    let mut found = Vec::new();
    let mut pending: Vec<&Rc<Term>> = branches.iter().map(|branch| &branch.body).collect();
    while let Some(term) = pending.pop() {
        if let Form::Iterate {
            iteration,
            sequence,
            branches,
        } = &term.form
            && (!sequence.operands().is_empty() || equality(*iteration, branches).is_some())
            && is_invariant(sequence, is_fixed)
        {
            found.push(&**term);
        }
        pending.extend(term.operands());
        // A function has registers of its own.
        if !matches!(term.form, Form::Function { .. }) {
            pending.extend(term.branches().iter().map(|branch| &branch.body));
        }
    }
    found
}

/// Whether a term only names values, and so is safe wherever they are in scope.
fn is_plain(term: &Rc<Term>) -> bool {
    term.subterms().all(|part| {
        matches!(
            part.form,
            Form::Constant { .. } | Form::Local { .. } | Form::Global { .. } | Form::Tuple { .. }
        )
    })
}

/// Whether a term cannot raise, where it is well typed.
fn is_total(term: &Rc<Term>) -> bool {
    term.subterms().all(|part| {
        matches!(
            part.form,
            Form::Constant { .. }
                | Form::Local { .. }
                | Form::Global { .. }
                | Form::Tuple { .. }
                | Form::ByLabel {
                    operator: ByLabel::Select,
                    ..
                }
                | Form::ByType {
                    operator: ByType::Ascribe,
                    ..
                }
        )
    })
}

fn is_empty_sequence(term: &Term) -> bool {
    matches!(&term.form, Form::Sequence { parts } if parts.is_empty())
        || term
            .as_value()
            .is_some_and(|value| value.is_atom(Name::NIL))
}

/// The conditions that must all hold for a body to give anything, in the order in which they are tested.
fn conditions(mut body: &Rc<Term>) -> Vec<&Rc<Term>> {
    let mut found = Vec::new();
    while let Form::If {
        condition,
        consequence,
        alternative,
    } = &body.form
        && alternative.as_deref().is_none_or(is_empty_sequence)
    {
        let mut pending = vec![condition];
        while let Some(next) = pending.pop() {
            if let Form::Infix {
                operator: Infix::Connective(Connective::And),
                left,
                right,
            } = &next.form
            {
                pending.extend([right, left]);
            } else {
                found.push(next);
            }
        }
        body = consequence;
    }
    found
}

pub(super) fn equality(iteration: Iteration, branches: &[Branch]) -> Option<Equality<'_>> {
    let (Iteration::Transform | Iteration::From, [branch]) = (iteration, branches) else {
        return None;
    };
    let is_own = |variable| branch.pattern.variables.contains(&variable);
    for (index, condition) in conditions(&branch.body).into_iter().enumerate() {
        let Form::Infix {
            operator: Infix::Comparison(comparison),
            left,
            right,
        } = &condition.form
        else {
            return None;
        };
        // A later condition may rely on what an earlier one has narrowed.
        let is_safe = if index == 0 { is_total } else { is_plain };
        for [key, probe] in [[left, right], [right, left]] {
            let is_split = locals(key).next().is_some()
                && locals(key).all(is_own)
                && !locals(probe).any(is_own);
            if *comparison == Comparison::Equal && is_split && is_safe(key) && is_safe(probe) {
                return Some(Equality { key, probe });
            }
        }
        // Only two functions cannot be compared, so a comparison with a constant may be skipped.
        let has_constant = left.as_value().is_some() || right.as_value().is_some();
        if !(has_constant && is_total(left) && is_total(right)) {
            return None;
        }
    }
    None
}

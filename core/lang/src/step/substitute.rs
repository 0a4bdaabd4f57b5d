//! Substitution of values for variables (Lemma 5.5).
//!
//! Invariant: a value has no variable, so none can be captured. Substitution stops at a function, which
//! keeps the values until it is called or shown. A part that does not change is shared.

use crate::ids::Variable;
use crate::term::{Binding, Branch, Form, Function, Term};
use crate::value::Value;
use std::rc::Rc;

pub(super) fn bindings(variables: &[Variable], values: &[Value]) -> Vec<Binding> {
    variables
        .iter()
        .zip(values)
        .map(|(&variable, value)| Binding {
            variable,
            value: value.clone(),
        })
        .collect()
}

/// A closure as the abstraction that it came from.
pub(crate) fn closure_term(function: &Rc<Function>, captured: &[Value]) -> Term {
    let form = Form::Function {
        function: function.clone(),
        substituted: bindings(&function.free, captured),
    };
    Term {
        id: function.term,
        at: function.at,
        form,
    }
}

pub(super) fn substitute(term: &Rc<Term>, bindings: &[Binding]) -> Rc<Term> {
    changed(term, bindings).unwrap_or_else(|| term.clone())
}

pub(crate) fn substitute_in_branches(branches: &[Branch], bindings: &[Binding]) -> Vec<Branch> {
    let branch = |branch: &Branch| Branch {
        pattern: branch.pattern.clone(),
        body: substitute(&branch.body, bindings),
    };
    branches.iter().map(branch).collect()
}

/// `None` if the term has none of the variables.
fn changed(term: &Term, bindings: &[Binding]) -> Option<Rc<Term>> {
    if bindings.is_empty() {
        return None;
    }
    if let Form::Local { variable } = term.form {
        let binding = bindings
            .iter()
            .find(|binding| binding.variable == variable)?;
        return Some(term.holding(binding.value.clone()));
    }
    if let Form::Function {
        function,
        substituted,
    } = &term.form
    {
        return changed_function(term, function, substituted, bindings);
    }
    let bodies = term.branches().iter().map(|branch| &branch.body);
    let mut parts = Vec::new();
    for part in term.operands().into_iter().chain(bodies) {
        parts.push(changed(part, bindings));
    }
    parts
        .iter()
        .any(Option::is_some)
        .then(|| with_parts(term, parts))
}

#[inline(never)]
fn changed_function(
    term: &Term,
    function: &Rc<Function>,
    earlier: &[Binding],
    bindings: &[Binding],
) -> Option<Rc<Term>> {
    let mut own = bindings
        .iter()
        .filter(|binding| function.free.contains(&binding.variable))
        .peekable();
    own.peek()?;
    let substituted = earlier.iter().chain(own).cloned().collect();
    Some(term.rewritten(Form::Function {
        function: function.clone(),
        substituted,
    }))
}

/// The same term, in which no two uses of a variable have one address. Copies of a body share the parts that
/// substitution left alone, but narrowing tells terms apart by their address.
pub(crate) fn unshared(term: &Rc<Term>) -> Rc<Term> {
    if matches!(term.form, Form::Function { .. }) {
        return term.clone();
    }
    let bodies = term.branches().iter().map(|branch| &branch.body);
    let mut parts = Vec::new();
    for part in term.operands().into_iter().chain(bodies) {
        parts.push(Some(unshared(part)));
    }
    with_parts(term, parts)
}

/// A copy of a term in which some operands, and then some bodies, are replaced.
#[inline(never)]
fn with_parts(term: &Term, parts: Vec<Option<Rc<Term>>>) -> Rc<Term> {
    let mut copy = term.clone();
    let mut parts = parts.into_iter();
    let mut replace = |place: &mut Rc<Term>| {
        if let Some(Some(part)) = parts.next() {
            *place = part;
        }
    };
    copy.operands_mut().into_iter().for_each(&mut replace);
    copy.branches_mut()
        .iter_mut()
        .for_each(|branch| replace(&mut branch.body));
    Rc::new(copy)
}

//! Substitution of closed terms for variables (Lemma 5.5).
//!
//! Invariant: what is substituted is closed and each variable has one binder, so nothing is captured.
//! A part that does not change is shared.

use crate::legacy::{Branch, Form, Term, Variable};
use std::rc::Rc;

pub(super) fn substitute(term: &Rc<Term>, bindings: &[(Variable, Rc<Term>)]) -> Rc<Term> {
    if bindings.is_empty() { term.clone() } else { changed(term, bindings).unwrap_or_else(|| term.clone()) }
}

fn changed(term: &Term, bindings: &[(Variable, Rc<Term>)]) -> Option<Rc<Term>> {
    if let Form::Local(variable) = term.form {
        return bindings.iter().find(|binding| binding.0 == variable).map(|binding| binding.1.clone());
    }
    let mut copy: Option<Term> = None;
    for (index, operand) in term.operands.iter().enumerate() {
        if let Some(operand) = changed(operand, bindings) {
            copy.get_or_insert_with(|| term.clone()).operands[index] = operand;
        }
    }
    for (index, Branch { body, .. }) in term.branches.iter().enumerate() {
        if let Some(body) = changed(body, bindings) {
            copy.get_or_insert_with(|| term.clone()).branches[index].body = body;
        }
    }
    copy.map(Rc::new)
}

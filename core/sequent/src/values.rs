//! The values of the calculi by value, among proofs and among terms (Fig. 8).
//!
//! Invariant: the machines and the translation by value all ask here, so they agree on what is left to compute.

use crate::form::{Form, classifier_forms, command_forms};
use crate::tree::{Tree, unnamed};

pub(crate) fn is_value(tree: &Tree) -> bool {
    let tree = unnamed(tree);
    match tree.form {
        Form::Pair(_) | Form::Inject(_) => tree.parts.iter().all(|part| is_value(&part.body)),
        Form::Variable(_)
        | Form::Constant(_)
        | Form::Number(_)
        | Form::Function(_)
        | Form::Refl
        | Form::Trivial => true,
        Form::Use(..)
        | Form::Named(_)
        | Form::Elided
        | Form::Successor(_)
        | Form::Rec
        | Form::Witness
        | Form::Apply(_)
        | Form::Fix
        | Form::Cofix
        | Form::Mu
        | Form::Eliminate(_)
        | Form::Project(_)
        | Form::Ascribe
        | classifier_forms!()
        | command_forms!() => false,
    }
}

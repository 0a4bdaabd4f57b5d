//! Negative-elimination-free proofs (Fig. 8), which return exactly once to their own continuation.
//!
//! Only these may enter a formula. Two readings narrow the figure: what is given to `tp` must be NEF, and
//! the bound co-variable may not hide in a function.

use crate::form::{Form, Sort, Variable, classifier_forms, command_forms, name_forms, term_forms};
use crate::tree::Tree;

/// The innermost part that keeps a checked proof from being NEF.
pub(crate) fn obstacle(proof: &Tree) -> Option<&Tree> {
    let among = |first: usize| {
        proof.parts[first..]
            .iter()
            .find_map(|part| obstacle(&part.body))
    };
    match proof.form {
        Form::Apply(_) => Some(proof),
        Form::Function(_) => None,
        Form::Pair(Sort::Index) | Form::Fix | Form::Cofix => among(1),
        Form::Mu => (!is_linear(proof.part(0), proof.binder(0, 0))).then_some(proof),
        Form::Pair(_)
        | Form::Inject(_)
        | Form::Refl
        | Form::Trivial
        | Form::Eliminate(_)
        | Form::Project(_)
        | Form::Ascribe
        | name_forms!()
        | term_forms!() => among(0),
        classifier_forms!() | command_forms!() => Some(proof),
    }
}

fn is_linear(command: &Tree, continuation: &Variable) -> bool {
    let proof = command.part(0);
    let context = command.part(1);
    let returns = context.is(continuation)
        || matches!(context.form, Form::Match(_))
            && context
                .parts
                .iter()
                .all(|branch| is_linear(&branch.body, continuation));
    returns && !proof.mentions(continuation) && obstacle(proof).is_none()
}

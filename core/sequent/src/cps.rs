//! The call-by-name translation of λμμ̃ to continuation-passing style (§3), on proofs whose macros are expanded.

use crate::form::{Form, Pattern, Sort, Variable, classifier_forms, command_forms, term_forms};
use crate::tree::{Scope, Tree, binding, leaf, node, unnamed};

const FUNCTION: Form = Form::Function(Sort::Proof);

fn apply(function: Tree, argument: Tree) -> Tree {
    node(function.at, Form::Apply(Sort::Proof), [function, argument])
}

/// A function of what a μ or a μ̃ binds.
fn abstraction(binder: &Tree) -> Tree {
    node(
        binder.at,
        FUNCTION,
        [Scope {
            binders: binder.parts[0].binders.clone(),
            body: command(binder.part(0)),
        }],
    )
}

pub(crate) fn command(cut: &Tree) -> Tree {
    apply(context(cut.part(1)), proof(cut.part(0)))
}

fn context(source: &Tree) -> Tree {
    if source.form == Form::Match(Pattern::Name) {
        return abstraction(source);
    }
    let covalue = if let Form::Stack(_) = source.form {
        binding(FUNCTION, "v", |value| {
            apply(apply(value, proof(source.part(0))), context(source.part(1)))
        })
    } else {
        source.clone()
    };
    binding(FUNCTION, "p", |proof| apply(proof, covalue))
}

pub(crate) fn proof(source: &Tree) -> Tree {
    let source = unnamed(source);
    let value = match source.form {
        Form::Mu => return abstraction(source),
        Form::Variable(_) => return source.clone(),
        Form::Function(_) => {
            let body = |context| {
                node(
                    source.at,
                    FUNCTION,
                    [Scope {
                        binders: source.parts[0].binders.clone(),
                        body: apply(context, proof(source.part(0))),
                    }],
                )
            };
            binding(FUNCTION, "q", |argument| {
                binding(FUNCTION, "e", |context| apply(body(context), argument))
            })
        }
        // In these calculi all else is opaque, as a constant is.
        Form::Use(..)
        | Form::Named(_)
        | Form::Constant(_)
        | Form::Elided
        | Form::Apply(_)
        | Form::Pair(_)
        | Form::Inject(_)
        | Form::Refl
        | Form::Trivial
        | Form::Fix
        | Form::Cofix
        | Form::Eliminate(_)
        | Form::Project(_)
        | Form::Ascribe
        | classifier_forms!()
        | term_forms!()
        | command_forms!() => source.clone(),
    };
    binding(FUNCTION, "k", |covalue| apply(covalue, value))
}

fn implication(premise: Tree, conclusion: Tree) -> Tree {
    node(
        premise.at,
        Form::Product,
        [
            premise.into(),
            Scope {
                binders: vec![Variable::fresh("_")],
                body: conclusion,
            },
        ],
    )
}

/// The type of the image at a level: 0 for values, then co-values, proofs and contexts.
pub(crate) fn formula(source: &Tree, level: usize) -> Tree {
    let (source, negated) = (unnamed(source), |formula| {
        implication(formula, leaf(Form::False))
    });
    let value = if source.form == Form::Product {
        implication(
            formula(source.part(0), 2),
            negated(formula(source.part(1), 3)),
        )
    } else {
        source.clone()
    };
    (0..level).fold(value, |formula, _| negated(formula))
}

//! The forms of natural deduction, expanded to μ and μ̃ (§6.5).

use crate::form::{
    Form, Pattern, Sort, Variable, classifier_forms, command_forms, name_forms, term_forms,
};
use crate::nef::obstacle;
use crate::tree::{Scope, Tree, binding, cut, node};

/// A checked tree without macros.
pub(crate) fn expanded(tree: &Tree) -> Tree {
    let whole = tree.rebuilt(
        |Scope {
             binders: variables,
             body,
         }| Scope {
            binders: variables.clone(),
            body: expanded(body),
        },
    );
    let (pattern, branches) = match whole.form {
        Form::Apply(sort) if sort != Sort::Term => {
            return binding(Form::Mu, "'k", |rest| {
                cut(
                    whole.part(0),
                    &node(tree.at, Form::Stack(sort), [whole.part(1).clone(), rest]),
                )
            });
        }
        Form::Eliminate(pattern) => (pattern, whole.parts[1..].to_vec()),
        Form::Project(half) => {
            let halves = vec![
                Variable::fresh(if half.is_some() { "a" } else { "x" }),
                Variable::fresh("b"),
            ];
            let chosen = halves[usize::from(half != Some(false))].tree();
            (
                Pattern::Pair(if half.is_some() {
                    Sort::Proof
                } else {
                    Sort::Index
                }),
                vec![Scope {
                    binders: halves,
                    body: chosen,
                }],
            )
        }
        Form::Function(_)
        | Form::Apply(_)
        | Form::Pair(_)
        | Form::Inject(_)
        | Form::Refl
        | Form::Trivial
        | Form::Fix
        | Form::Cofix
        | Form::Mu
        | Form::Ascribe
        | name_forms!()
        | classifier_forms!()
        | term_forms!()
        | command_forms!() => return whole,
    };
    let is_delimited = pattern != Pattern::Equation && obstacle(whole.part(0)).is_none();
    binding(Form::Mu, if is_delimited { "tp" } else { "'k" }, |rest| {
        let commands = branches.into_iter().map(
            |Scope {
                 binders: variables,
                 body: proof,
             }| Scope {
                binders: variables,
                body: cut(&proof, &rest),
            },
        );
        cut(
            whole.part(0),
            &node(tree.at, Form::Match(pattern), commands),
        )
    })
}

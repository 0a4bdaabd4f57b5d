//! Translations to continuation-passing style (§3.4, §5.3), of proofs whose macros are expanded.
//!
//! Invariant: an image is a λ-term without μ. If a command ends with `⟨V ‖ 'top⟩`, then head reduction takes its
//! image to `'top` applied to the image of `V`. The paper has no translation by need, so `need` gets that by name,
//! and this may fail there.

mod by_name;
mod by_value;

use crate::Calculus;
use crate::form::{Form, Sort, Variable};
use crate::tree::{Scope, Tree, binding, leaf, node, unnamed};
use by_value::ByValue;
use setwise_companion::Fallible;

const FUNCTION: Form = Form::Function(Sort::Proof);

/// The image of a proof or of a command.
pub(crate) fn image(calculus: Calculus, source: &Tree) -> Fallible<Tree> {
    let is_command = source.form == Form::Cut;
    match calculus {
        Calculus::ByName | Calculus::ByNeed if is_command => Ok(by_name::command(source)),
        Calculus::ByName | Calculus::ByNeed => Ok(by_name::proof(source)),
        Calculus::ByValue | Calculus::Dependent | Calculus::Arithmetic => ByValue {
            is_dependent: calculus.is_dependent(),
        }
        .image(source),
    }
}

/// The type of the image of a proof. `None` where formulas are dependent: the paper does not translate those.
pub(crate) fn image_type(calculus: Calculus, formula: &Tree) -> Option<Tree> {
    match calculus {
        Calculus::ByName | Calculus::ByNeed => Some(proof_type(formula, by_name::function_type)),
        Calculus::ByValue => Some(proof_type(formula, by_value::function_type)),
        Calculus::Dependent | Calculus::Arithmetic => None,
    }
}

/// The type of the image of a function, from its premise and its conclusion.
type FunctionType = fn(&Tree, &Tree) -> Tree;

fn value_type(formula: &Tree, function_type: FunctionType) -> Tree {
    let formula = unnamed(formula);
    if formula.form == Form::Product {
        function_type(formula.part(0), formula.part(1))
    } else {
        formula.clone()
    }
}

/// By name and by value alike, a proof waits for a continuation that takes a value.
fn proof_type(formula: &Tree, function_type: FunctionType) -> Tree {
    negation(negation(value_type(formula, function_type)))
}

fn implication(premise: Tree, conclusion: Tree) -> Tree {
    let conclusion = Scope {
        binders: vec![Variable::fresh("_")],
        body: conclusion,
    };
    node(premise.at, Form::Product, [premise.into(), conclusion])
}

fn negation(formula: Tree) -> Tree {
    implication(formula, leaf(Form::False))
}

fn apply(function: Tree, argument: Tree) -> Tree {
    node(function.at, Form::Apply(Sort::Proof), [function, argument])
}

/// A function of a new variable.
fn function(name: &str, body: impl FnOnce(Tree) -> Tree) -> Tree {
    binding(FUNCTION, name, body)
}

/// A function of what a λ, a μ or a μ̃ binds.
fn abstraction(binder: &Tree, body: Tree) -> Tree {
    let binders = binder.parts[0].binders.clone();
    node(binder.at, FUNCTION, [Scope { binders, body }])
}

/// `λk. k v`
fn returning(value: Tree) -> Tree {
    function("k", |continuation| apply(continuation, value))
}

//! The translation of λμμ̃ by name (§3.4).
//!
//! Invariant: a context takes a proof, a proof takes a co-value, and a co-value takes a value. That is the order
//! of the levels in the machine.
//!
//! ```text
//! ⟦⟨p ‖ e⟩⟧ = ⟦e⟧ ⟦p⟧
//! ⟦μ̃a. c⟧ = λa. ⟦c⟧     ⟦E⟧ = λp. p E*                'k* = 'k     (q · e)* = λv. v ⟦q⟧ ⟦e⟧
//! ⟦μ'k. c⟧ = λ'k. ⟦c⟧   ⟦V⟧ = λk. k V*     ⟦a⟧ = a    (λa. p)* = λq. λe. (λa. e ⟦p⟧) q
//! ```

use super::{abstraction, apply, function, implication, negation, proof_type, returning};
use crate::form::{Form, Pattern};
use crate::tree::{Tree, unnamed};

pub(super) fn command(cut: &Tree) -> Tree {
    apply(context(cut.part(1)), proof(cut.part(0)))
}

fn context(source: &Tree) -> Tree {
    if source.form == Form::Match(Pattern::Name) {
        return abstraction(source, command(source.part(0)));
    }
    let covalue = if let Form::Stack(_) = source.form {
        let argument = proof(source.part(0));
        let rest = context(source.part(1));
        function("v", |value| apply(apply(value, argument), rest))
    } else {
        source.clone()
    };
    function("p", |proof| apply(proof, covalue))
}

pub(super) fn proof(source: &Tree) -> Tree {
    let source = unnamed(source);
    if source.form == Form::Mu {
        abstraction(source, command(source.part(0)))
    } else if let Form::Function(_) = source.form {
        let body = proof(source.part(0));
        let called = |argument, context| apply(abstraction(source, apply(context, body)), argument);
        returning(function("q", |argument| {
            function("e", |context| called(argument, context))
        }))
    } else if let Form::Constant(_) = source.form {
        returning(source.clone())
    } else {
        // A variable stands for a proof that has not been run.
        source.clone()
    }
}

/// A function takes a proof and a context.
pub(super) fn function_type(premise: &Tree, conclusion: &Tree) -> Tree {
    let context = negation(proof_type(conclusion, function_type));
    implication(proof_type(premise, function_type), negation(context))
}

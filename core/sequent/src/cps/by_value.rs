//! The translation by value, of λμμ̃ and of dL (§5.3).
//!
//! Invariant: a proof or a term takes a continuation, a context is one, and a variable stands for a value.
//!
//! ```text
//! ⟦⟨p ‖ e⟩⟧ = ⟦p⟧ ⟦e⟧
//! ⟦μ'k. c⟧ = λ'k. ⟦c⟧    ⟦V⟧ = λk. k V*    a* = a    (λa. p)* = λa. ⟦p⟧
//! ⟦μ̃a. c⟧ = λa. ⟦c⟧      ⟦'k⟧ = 'k         ⟦q · e⟧ = λv. ⟦q⟧ (λa. v a ⟦e⟧)
//! ```
//!
//! In dL the formula of `e` may depend on `q`, so `⟦e⟧` has to wait outside until `a` is bound. That is safe when
//! `q` is NEF or a term, since it then returns. §5.3 gives the clauses below, with `⟦c⟧tp` for a delimited command:
//!
//! ```text
//! ⟦q · e⟧ = λv. ⟦q⟧ v ⟦e⟧        ⟦(t, p)⟧ = λk. ⟦p⟧ (⟦t⟧ (λx. λa. k (x, a)))
//! ⟦μtp. c⟧ = λk. ⟦c⟧tp k         ⟦⟨p ‖ tp⟩⟧tp = ⟦p⟧
//! ```
//!
//! The other forms of dL follow the order of the small-step machine. Data stays data, and the image takes it apart
//! with `case`, `split`, `dest` and `subst`.

use super::{abstraction, apply, function, implication, proof_type, returning, value_type};
use crate::form::{Form, Pattern, Sort, Variable, classifier_forms, command_forms, name_forms};
use crate::nef::obstacle;
use crate::tree::{Scope, Tree, node, unnamed};
use crate::values::is_value;
use setwise_companion::{Fallible, Fault};
use setwise_report::Code;

#[derive(Clone, Copy)]
pub(super) struct ByValue {
    pub(super) is_dependent: bool,
}

/// A function takes a value, and gives a proof.
pub(super) fn function_type(premise: &Tree, conclusion: &Tree) -> Tree {
    implication(
        value_type(premise, function_type),
        proof_type(conclusion, function_type),
    )
}

/// Whether every branch of a command ends by giving a proof to the delimiter, with only NEF proofs on the way.
fn is_delimited(command: &Tree, delimiter: &Variable) -> bool {
    let proof = command.part(0);
    let context = command.part(1);
    let mut branches = context.parts.iter();
    let goes_on = matches!(context.form, Form::Match(_))
        && obstacle(proof).is_none()
        && branches.all(|branch| is_delimited(&branch.body, delimiter));
    !proof.mentions(delimiter) && (context.is(delimiter) || goes_on)
}

/// Runs a computation, and goes on with its value.
fn then(computation: &Tree, name: &str, rest: impl FnOnce(Tree) -> Tree) -> Tree {
    apply(computation.clone(), function(name, rest))
}

/// `λv. case v of […]` and the like, for a μ̃ whose branches are translated.
fn elimination(pattern: Pattern, branches: Vec<Scope>) -> Tree {
    function("v", |value| {
        let at = branches[0].body.at;
        node(
            at,
            Form::Eliminate(pattern),
            [value.into()].into_iter().chain(branches),
        )
    })
}

/// The image of a form that computes its operands, from their images.
#[inline(never)]
fn operation(source: &Tree, operands: &[Tree]) -> Tree {
    let first = &operands[0];
    function("k", |k| {
        let built =
            |values: Vec<Tree>| apply(k.clone(), node(source.at, source.form.clone(), values));
        if source.form == Form::Pair(Sort::Index) {
            let waiting = then(first, "x", |x| function("a", |a| built(vec![x, a])));
            apply(operands[1].clone(), waiting)
        } else if source.form == Form::Pair(Sort::Proof) {
            then(first, "a", |a| {
                then(&operands[1], "b", |b| built(vec![a, b]))
            })
        } else if source.form == Form::Apply(Sort::Term) {
            then(first, "f", |f| {
                then(&operands[1], "x", |x| apply(apply(f, x), k.clone()))
            })
        } else if source.form == Form::Witness {
            let witness = Variable::fresh("x");
            let branch = Scope {
                body: apply(k.clone(), witness.tree()),
                binders: vec![witness, Variable::fresh("a")],
            };
            apply(
                first.clone(),
                elimination(Pattern::Pair(Sort::Index), vec![branch]),
            )
        } else {
            // An injection or a successor.
            then(first, "a", |a| built(vec![a]))
        }
    })
}

impl ByValue {
    /// The image of a command, a proof or a term.
    pub(super) fn image(self, source: &Tree) -> Fallible<Tree> {
        let source = unnamed(source);
        if is_value(source) {
            return self.value(source).map(returning);
        }
        match source.form {
            _ if source.form == Form::Cut => self.command(source),
            Form::Mu => self.mu(source),
            Form::Pair(_)
            | Form::Inject(_)
            | Form::Successor(_)
            | Form::Witness
            | Form::Apply(Sort::Term) => {
                let operands = source.parts.iter().map(|part| self.image(&part.body));
                Ok(operation(source, &operands.collect::<Fallible<Vec<_>>>()?))
            }
            Form::Rec | Form::Fix | Form::Cofix => Err(Fault::new(
                Code::IllFormed,
                source.at,
                "‘cps’ translates the forms of dl, which has no ‘rec’, ‘fix’ or ‘cofix’",
            )),
            Form::Number(_)
            | Form::Function(_)
            | Form::Apply(_)
            | Form::Refl
            | Form::Trivial
            | Form::Eliminate(_)
            | Form::Project(_)
            | Form::Ascribe
            | name_forms!()
            | classifier_forms!()
            | command_forms!() => Err(Fault::internal(source.at, "this form has no translation")),
        }
    }

    fn command(self, cut: &Tree) -> Fallible<Tree> {
        Ok(apply(self.image(cut.part(0))?, self.context(cut.part(1))?))
    }

    fn value(self, source: &Tree) -> Fallible<Tree> {
        let source = unnamed(source);
        if let Form::Function(_) = source.form {
            return Ok(abstraction(source, self.image(source.part(0))?));
        }
        let parts = self.each_part(source, Self::value)?;
        Ok(node(source.at, source.form.clone(), parts))
    }

    /// A `μtp` whose command is not delimited, such as one that throws, is an ordinary μ.
    fn mu(self, source: &Tree) -> Fallible<Tree> {
        let covariable = source.binder(0, 0);
        let command = source.part(0);
        if covariable.is_delimiter() && is_delimited(command, covariable) {
            let inside = self.delimited(command)?;
            Ok(function("k", |continuation| apply(inside, continuation)))
        } else {
            Ok(abstraction(source, self.command(command)?))
        }
    }

    /// `⟦c⟧tp`, which still waits for the continuation of its `μtp`.
    fn delimited(self, command: &Tree) -> Fallible<Tree> {
        let proof = self.image(command.part(0))?;
        let context = command.part(1);
        let Form::Match(pattern) = context.form else {
            return Ok(proof);
        };
        Ok(apply(
            proof,
            self.branches(context, pattern, Self::delimited)?,
        ))
    }

    fn context(self, source: &Tree) -> Fallible<Tree> {
        if let Form::Match(pattern) = source.form {
            self.branches(source, pattern, Self::command)
        } else if let Form::Stack(sort) = source.form {
            self.stack(source, sort)
        } else if source.form == Form::Empty {
            Ok(function("v", |absurdity| absurdity))
        } else {
            // A co-variable, a co-constant and `'top` are continuations already.
            Ok(source.clone())
        }
    }

    fn stack(self, source: &Tree, sort: Sort) -> Fallible<Tree> {
        let returns = sort == Sort::Index || obstacle(source.part(0)).is_none();
        let argument = self.image(source.part(0))?;
        let rest = self.context(source.part(1))?;
        Ok(function("v", |callee| {
            if self.is_dependent && returns {
                apply(apply(argument, callee), rest)
            } else {
                then(&argument, "a", |value| apply(apply(callee, value), rest))
            }
        }))
    }

    fn branches(self, source: &Tree, pattern: Pattern, translate: Translation) -> Fallible<Tree> {
        let branches = self.each_part(source, translate)?;
        Ok(if pattern == Pattern::Name {
            abstraction(source, branches[0].body.clone())
        } else {
            elimination(pattern, branches)
        })
    }

    fn each_part(self, source: &Tree, translate: Translation) -> Fallible<Vec<Scope>> {
        let mut parts = source.parts.clone();
        for part in &mut parts {
            part.body = translate(self, &part.body)?;
        }
        Ok(parts)
    }
}

type Translation = fn(ByValue, &Tree) -> Fallible<Tree>;

//! The reduction of dL and dLPAω (Fig. 9): by value, except that `fix` and `cofix` wait in the store.
//!
//! `tp` is bound in the store like any co-variable, so that a context captured under it can be resumed later.

use super::{Reduction, State, Transition};
use crate::form::{Form, Pattern, Sort, Variable, classifier_forms, command_forms};
use crate::nef::obstacle;
use crate::tree::{Scope, Tree, binding, cut, node, unnamed};

const LET: Form = Form::Match(Pattern::Name);

fn is_value(tree: &Tree) -> bool {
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

/// One step of the term in the first part of `whole`, which is no value. A `wit` is replaced by `hole`,
/// and its proof is given too.
fn term_step(
    whole: &Tree,
    index: usize,
    hole: &Variable,
) -> Option<(Transition, Tree, Option<Tree>)> {
    let term = unnamed(whole.part(index));
    let first = unnamed(term.parts.first().map(|part| &part.body)?);
    let (rule, reduced, proof) = match (&term.form, &first.form) {
        (Form::Witness, _) => (Transition::Witness, hole.tree(), Some(term.part(0).clone())),
        _ if !is_value(first) => term_step(term, 0, hole)?,
        (Form::Apply(_), _) if !is_value(term.part(1)) => term_step(term, 1, hole)?,
        (Form::Apply(_), Form::Function(_)) => (
            Transition::Apply,
            first.open(0, &[term.part(1).clone()]),
            None,
        ),
        (Form::Rec, Form::Number(0)) => (Transition::RecZero, term.part(1).clone(), None),
        (Form::Rec, _) => (
            Transition::RecSuccessor,
            first
                .predecessor()
                .map(|before| term.open(2, &[before.clone(), term.with_part(0, before)]))?,
            None,
        ),
        (Form::Successor(_), Form::Number(_)) => {
            (Transition::Name, term.with_part(0, first.clone()), None)
        }
        _ => return None,
    };
    Some((rule, whole.with_part(index, reduced), proof))
}

impl State {
    pub(super) fn with_arithmetic(&mut self, proof: &Tree, context: &Tree) -> Reduction {
        let single = std::slice::from_ref;
        match (&proof.form, &context.form) {
            (Form::Pair(Sort::Index) | Form::Fix | Form::Cofix, _) if !is_value(proof.part(0)) => {
                Self::in_term(proof, |proof| cut(proof, context))
            }
            (Form::Mu, _) => Some((
                if proof.binder(0, 0).is_delimiter() {
                    Transition::Tp
                } else {
                    Transition::Catch
                },
                self.bind(proof, 0, single(context)),
            )),
            (Form::Fix, _) => Some((
                Transition::DelayFix,
                cut(&self.allocate(proof.binder(2, 1), proof.clone()), context),
            )),
            (Form::Cofix, _) => Some((
                Transition::DelayCofix,
                cut(&self.allocate(proof.binder(1, 1), proof.clone()), context),
            )),
            (Form::Pair(_) | Form::Inject(_), _) if !is_value(proof) => {
                Some(Self::opened(proof, context))
            }
            (_, Form::Variable(_)) => Some((
                Transition::Jump,
                cut(
                    self.command.part(0),
                    &self.store[self.position(context)?].content,
                ),
            )),
            (_, Form::Match(Pattern::Name)) => Some((
                Transition::Let,
                self.bind(context, 0, &[self.command.part(0).clone()]),
            )),
            (_, Form::Resume) => self
                .resume(proof, context)
                .map(|(variable, forcing)| (Transition::LetForced, cut(&variable, &forcing))),
            (Form::Variable(_), _) => self.look_up(proof, context),
            _ => self.eliminate(proof, context),
        }
    }

    fn in_term(whole: &Tree, command: impl FnOnce(&Tree) -> Tree) -> Reduction {
        let hole = Variable::fresh("x");
        let (rule, reduced, proof) = term_step(whole, 0, &hole)?;
        let command = command(&reduced);
        let Some(proof) = proof else {
            return Some((rule, command));
        };
        Some((
            rule,
            cut(
                &proof,
                &node(
                    proof.at,
                    Form::Match(Pattern::Pair(Sort::Index)),
                    [Scope {
                        binders: vec![hole, Variable::fresh("_")],
                        body: command,
                    }],
                ),
            ),
        ))
    }

    /// A pair or an injection, whose proofs are evaluated first.
    fn opened(proof: &Tree, context: &Tree) -> (Transition, Tree) {
        let evaluated = |whole: &Tree, index, then: &dyn Fn(Tree) -> Tree| {
            cut(
                whole.part(index),
                &binding(LET, "a", |value| then(whole.with_part(index, value))),
            )
        };
        let returned = |value: Tree| cut(&value, context);
        if let Form::Inject(_) = proof.form {
            (Transition::OpenInjection, evaluated(proof, 0, &returned))
        } else if proof.form == Form::Pair(Sort::Proof) {
            (
                Transition::OpenPair,
                evaluated(proof, 0, &|pair| evaluated(&pair, 1, &returned)),
            )
        } else {
            (Transition::OpenExistential, evaluated(proof, 1, &returned))
        }
    }

    fn look_up(&mut self, variable: &Tree, context: &Tree) -> Reduction {
        let cell = &self.store[self.position(variable)?];
        if !cell.is_suspended() {
            return Some((Transition::Look, cut(&cell.content, context)));
        }
        let (suspended, resume) = self.force(variable, context)?;
        let index = unnamed(suspended.part(0));
        let (rule, proof) = match (&suspended.form, index.predecessor()) {
            (Form::Cofix, _) => {
                let rest = binding(Form::Function(Sort::Index), "y", |next| {
                    suspended.with_part(0, next)
                });
                (
                    Transition::Cofix,
                    suspended.open(
                        1,
                        &[index.clone(), self.allocate(suspended.binder(1, 1), rest)],
                    ),
                )
            }
            (_, Some(before)) => (
                Transition::FixSuccessor,
                suspended.open(
                    2,
                    &[
                        before.clone(),
                        self.allocate(suspended.binder(2, 1), suspended.with_part(0, before)),
                    ],
                ),
            ),
            (_, None) => (Transition::FixZero, suspended.part(1).clone()),
        };
        Some((rule, cut(&proof, &resume)))
    }

    fn eliminate(&mut self, value: &Tree, context: &Tree) -> Reduction {
        let parts = Vec::from_iter(value.parts.iter().map(|part| part.body.clone()));
        Some(match (&value.form, &context.form) {
            (Form::Function(_), Form::Stack(Sort::Index)) if !is_value(context.part(0)) => {
                Self::in_term(context, |context| cut(value, context))?
            }
            (Form::Function(_), Form::Stack(Sort::Index)) => (
                Transition::BetaTerm,
                cut(&value.open(0, &[context.part(0).clone()]), context.part(1)),
            ),
            (Form::Function(_), Form::Stack(_)) if obstacle(context.part(0)).is_none() => {
                let inner = |delimiter| Self::applied(value, &context.with_part(1, delimiter));
                (
                    Transition::BetaNef,
                    cut(&binding(Form::Mu, "tp", inner), context.part(1)),
                )
            }
            (Form::Inject(is_second), Form::Match(Pattern::Case)) => (
                Transition::Case,
                self.bind(context, usize::from(*is_second), &parts),
            ),
            (Form::Pair(Sort::Proof), Form::Match(Pattern::Pair(_))) => {
                (Transition::Split, self.bind(context, 0, &parts))
            }
            (Form::Pair(_), Form::Match(Pattern::Pair(_))) => (
                Transition::Dest,
                context.open(
                    0,
                    &[
                        parts[0].clone(),
                        self.allocate(context.binder(0, 1), parts[1].clone()),
                    ],
                ),
            ),
            (Form::Refl, Form::Match(Pattern::Equation)) => {
                (Transition::Refl, context.part(0).clone())
            }
            _ => Self::beta(value, context)?,
        })
    }
}

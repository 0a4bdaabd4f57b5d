//! The reduction of dL and dLPAω (Fig. 9): by value, except that `fix` and `cofix` wait in the store.
//!
//! `tp` is bound in the store like any co-variable, so that a context captured under it can be resumed later.

use super::{LET, Reduction, State, Transition};
use crate::form::{Form, Pattern, Sort, Variable};
use crate::nef::obstacle;
use crate::tree::{Scope, Tree, binding, cut, node, unnamed};
use crate::values::is_value;

/// One step of a `rec` whose index is a numeral.
pub(super) fn unrolled(rec: &Tree) -> Reduction {
    let index = unnamed(rec.part(0));
    if index.form == Form::Number(0) {
        return Some((Transition::RecZero, rec.part(1).clone()));
    }
    let before = index.predecessor()?;
    let recursion = rec.with_part(0, before.clone());
    Some((Transition::RecSuccessor, rec.open(2, &[before, recursion])))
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
        (Form::Rec, _) => unrolled(term).map(|(rule, reduced)| (rule, reduced, None))?,
        (Form::Successor(_), Form::Number(_)) => {
            (Transition::Name, term.with_part(0, first.clone()), None)
        }
        _ => return None,
    };
    Some((rule, whole.with_part(index, reduced), proof))
}

impl State {
    pub(super) fn with_arithmetic(&mut self, proof: &Tree, context: &Tree) -> Reduction {
        match (&proof.form, &context.form) {
            (Form::Pair(Sort::Index) | Form::Fix | Form::Cofix, _) if !is_value(proof.part(0)) => {
                Self::in_term(proof, |proof| cut(proof, context))
            }
            (Form::Mu, _) => Some(self.capture(proof, context)),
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
            (_, Form::Variable(_) | Form::Match(Pattern::Name) | Form::Resume) => {
                self.hand_over(proof, context)
            }
            (Form::Variable(_), _) => self.look_up(proof, context),
            _ => self.eliminate(proof, context),
        }
    }

    /// A μ puts its context in the store.
    pub(super) fn capture(&mut self, mu: &Tree, context: &Tree) -> (Transition, Tree) {
        let rule = if mu.binder(0, 0).is_delimiter() {
            Transition::Tp
        } else {
            Transition::Catch
        };
        (rule, self.bind(mu, 0, std::slice::from_ref(context)))
    }

    /// A value meets a context that does not force it: a co-variable, a resumption, or a μ̃ of one variable.
    pub(super) fn hand_over(&mut self, value: &Tree, context: &Tree) -> Reduction {
        let written = self.command.part(0).clone();
        if let Form::Variable(_) = context.form {
            let held = &self.store[self.position(context)?].content;
            return Some((Transition::Jump, cut(&written, held)));
        }
        if context.form == Form::Resume {
            let (variable, forcing) = self.resume(value, context)?;
            return Some((Transition::LetForced, cut(&variable, &forcing)));
        }
        let rule = if context.binder(0, 0).is_codelimiter() {
            Transition::CoTp
        } else {
            Transition::Let
        };
        Some((rule, self.bind(context, 0, &[written])))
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
    pub(super) fn opened(proof: &Tree, context: &Tree) -> (Transition, Tree) {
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

    pub(super) fn look_up(&mut self, variable: &Tree, context: &Tree) -> Reduction {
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

    pub(super) fn eliminate(&mut self, value: &Tree, context: &Tree) -> Reduction {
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

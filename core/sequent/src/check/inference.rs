//! The rules that find the type of a term or the formula of a proof, where no goal is known.

use super::{Checker, Typed, is_type, sort};
use crate::form::{Form, Pattern, Variable, classifier_forms, command_forms, name_forms};
use crate::tree::{Scope, Tree, leaf, node};
use setwise_companion::{Fallible, Fault};

/// Whether its type or formula can be found without a goal.
pub(super) fn synthesises(written: &Tree) -> bool {
    let is_annotated = written.parts.len() > 1;
    match written.form {
        Form::Function(_) => is_annotated && synthesises(written.part(0)),
        Form::Mu => is_annotated,
        Form::Rec => synthesises(written.part(1)),
        Form::Eliminate(pattern) => pattern == Pattern::Equation,
        Form::Number(_)
        | Form::Successor(_)
        | Form::Witness
        | Form::Apply(_)
        | Form::Trivial
        | Form::Fix
        | Form::Cofix
        | Form::Project(_)
        | Form::Ascribe
        | name_forms!() => true,
        Form::Pair(_) | Form::Inject(_) | Form::Refl | classifier_forms!() | command_forms!() => {
            false
        }
    }
}

/// The written form around its checked parts.
fn checked<Part: Into<Scope>>(
    written: &Tree,
    parts: impl IntoIterator<Item = Part>,
    classifier: Tree,
) -> Typed {
    Typed {
        tree: node(written.at, written.form.clone(), parts),
        classifier,
    }
}

impl Checker<'_> {
    pub(crate) fn infer(&mut self, written: &Tree) -> Fallible<Typed> {
        self.judged(written, ":", None, |checker| checker.synthesise(written))
    }

    pub(super) fn term(&mut self, written: &Tree) -> Fallible<Typed> {
        let typed = self.infer(written)?;
        if is_type(&typed.classifier) {
            Ok(typed)
        } else {
            Err(self.fault(
                written.at,
                "a term is needed here, not a proof",
                None,
                Some(&typed.classifier),
            ))
        }
    }

    pub(super) fn synthesise(&mut self, written: &Tree) -> Fallible<Typed> {
        if !synthesises(written) {
            let message = "what this proves cannot be found from it alone; write ‘(p : A)’";
            return Err(self.fault(written.at, message, None, None));
        }
        let unchanged = |classifier| Typed {
            tree: written.clone(),
            classifier,
        };
        match &written.form {
            Form::Variable(variable) => self.assumed(variable, written.at).map(unchanged),
            Form::Use(index, _) => self.instance(written, *index),
            Form::Number(_) => Ok(unchanged(leaf(Form::Nat))),
            Form::Trivial => Ok(unchanged(leaf(Form::True))),
            Form::Successor(_) => {
                let operand = self.check(written.part(0), &leaf(Form::Nat))?;
                Ok(checked(written, [operand], leaf(Form::Nat)))
            }
            Form::Ascribe => {
                let goal = self.classifier(written.part(1))?;
                Ok(Typed {
                    tree: self.check(written.part(0), &goal)?,
                    classifier: goal,
                })
            }
            Form::Mu => {
                let goal = self.classifier(written.part(1))?;
                Ok(Typed {
                    tree: self.against(written, &goal)?,
                    classifier: goal,
                })
            }
            Form::Apply(_) => self.application(written),
            Form::Function(_) => self.annotated_function(written),
            Form::Witness | Form::Project(_) => self.projection(written),
            Form::Rec => self.recursion(written),
            Form::Fix => self.fixpoint(written),
            Form::Cofix => self.cofixpoint(written),
            Form::Eliminate(Pattern::Equation) => self.substitution(written),
            Form::Eliminate(_)
            | Form::Pair(_)
            | Form::Inject(_)
            | Form::Refl
            | Form::Named(_)
            | Form::Constant(_)
            | Form::Elided
            | classifier_forms!()
            | command_forms!() => Err(Fault::internal(written.at, "no rule infers this form")),
        }
    }

    #[inline(never)]
    fn application(&mut self, written: &Tree) -> Fallible<Typed> {
        let function = self.infer(written.part(0))?;
        let (argument, sort, classifier) =
            self.argument(written.part(0), &function.classifier, written.part(1))?;
        Ok(Typed {
            tree: node(written.at, Form::Apply(sort), [function.tree, argument]),
            classifier,
        })
    }

    #[inline(never)]
    fn annotated_function(&mut self, written: &Tree) -> Fallible<Typed> {
        let domain = self.classifier(written.part(1))?;
        let Scope { binders, body } = written.renamed(0);
        let body = self.assuming(&binders, vec![domain.clone()], &body, Self::infer)?;
        let result = Scope {
            binders: binders.clone(),
            body: body.classifier,
        };
        let classifier = match (is_type(&domain), is_type(&result.body)) {
            (true, true) => node(written.at, Form::Arrow, [domain, result.body]),
            (true, false) => node(written.at, Form::Forall, [domain.into(), result]),
            (false, false) => node(written.at, Form::Product, [domain.into(), result]),
            (false, true) => {
                return Err(self.fault(
                    written.at,
                    "a term cannot take a proof as its argument",
                    None,
                    None,
                ));
            }
        };
        let body = Scope {
            binders,
            body: body.tree,
        };
        Ok(Typed {
            tree: node(written.at, Form::Function(sort(&classifier)), [body]),
            classifier,
        })
    }

    #[inline(never)]
    fn projection(&mut self, written: &Tree) -> Fallible<Typed> {
        let at = written.part(0).at;
        let subject = self.infer(written.part(0))?;
        let shape = self.exposed(&subject.classifier)?;
        let classifier = match (&written.form, &shape.form) {
            (Form::Project(Some(is_second)), Form::And) => {
                shape.part(usize::from(*is_second)).clone()
            }
            (Form::Witness, Form::Exists) => {
                self.require_nef(&subject.tree, at, "the operand of ‘wit’")?;
                shape.part(0).clone()
            }
            (Form::Project(None), Form::Exists) => {
                self.require_nef(&subject.tree, at, "the operand of ‘prf’")?;
                shape.open(
                    1,
                    &[node(written.at, Form::Witness, [subject.tree.clone()])],
                )
            }
            _ => {
                let message =
                    "‘fst’ and ‘snd’ need a conjunction, and ‘wit’ and ‘prf’ an existential";
                return Err(self.fault(at, message, None, Some(&subject.classifier)));
            }
        };
        Ok(checked(written, [subject.tree], classifier))
    }

    #[inline(never)]
    fn recursion(&mut self, written: &Tree) -> Fallible<Typed> {
        let type_ = self.term(written.part(1))?.classifier;
        let parts = self.induction(written, |_| type_.clone())?;
        Ok(checked(written, parts, type_))
    }

    #[inline(never)]
    fn fixpoint(&mut self, written: &Tree) -> Fallible<Typed> {
        let motive = node(
            written.at,
            Form::Family,
            [self.formula_over(written, 3, vec![leaf(Form::Nat)])?],
        );
        let parts = self.induction(written, |index| motive.open(0, &[index]))?;
        let formula = motive.open(0, &[parts[0].body.clone()]);
        Ok(checked(written, parts, formula))
    }

    /// The body proves one layer of the ν, from a proof that a new predicate holds of every index.
    #[inline(never)]
    fn cofixpoint(&mut self, written: &Tree) -> Fallible<Typed> {
        let index = self.term(written.part(0))?;
        let formula = self.nu(written, 2, &index)?;
        let body = written.renamed(1);
        let rest = body.binders[2].clone();
        let signature = node(written.at, Form::Signature, [index.classifier.clone()]);
        let any_index = Variable::fresh("y");
        let holds = node(written.at, Form::Holds, [rest.tree(), any_index.tree()]);
        let holds = Scope {
            binders: vec![any_index],
            body: holds,
        };
        let always_holds = node(
            written.at,
            Form::Forall,
            [index.classifier.clone().into(), holds],
        );
        let mut body = self.under(
            body,
            |_| vec![index.classifier, always_holds, signature],
            |checker, body, variables| {
                checker.check(body, &formula.open(1, &[rest.tree(), variables[0].clone()]))
            },
        )?;
        // Only annotations name the predicate, and they are erased.
        body.binders.pop();
        Ok(checked(written, [index.tree.into(), body], formula))
    }

    #[inline(never)]
    fn substitution(&mut self, written: &Tree) -> Fallible<Typed> {
        let equation = self.infer(written.part(0))?;
        let [before, after] = self.transport(written, &equation.classifier)?;
        let proof = self.check(written.part(1), &before)?;
        Ok(checked(written, [equation.tree, proof], after))
    }
}

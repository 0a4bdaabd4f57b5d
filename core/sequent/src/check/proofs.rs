//! The rules that check a term or a proof against a goal. Macros are typed as they are written (Fig. 12).

use super::inference::synthesises;
use super::{Checker, Typed, is_type, sort};
use crate::form::{Form, Sort};
use crate::tree::{Scope, Tree, leaf, node, unnamed};
use setwise_companion::Fallible;

impl Checker<'_> {
    pub(crate) fn check(&mut self, written: &Tree, goal: &Tree) -> Fallible<Tree> {
        let judge = |checker: &mut Self| {
            Ok(Typed {
                tree: checker.against(written, goal)?,
                classifier: goal.clone(),
            })
        };
        Ok(self.judged(written, ":", Some(goal), judge)?.tree)
    }

    pub(super) fn convert(&mut self, written: &Tree, found: &Tree, goal: &Tree) -> Fallible<()> {
        if self.are_convertible(found, goal)? {
            Ok(())
        } else {
            Err(self.fault(
                written.at,
                "this does not meet its goal",
                Some(goal),
                Some(found),
            ))
        }
    }

    /// A part that is checked against a goal, with one variable of a known classifier.
    fn check_under(
        &mut self,
        written: &Tree,
        assumed: &Tree,
        goal: impl FnOnce(&[Tree]) -> Tree,
    ) -> Fallible<Scope> {
        if let Some(annotation) = written.parts.get(1) {
            self.classifier(&annotation.body)
                .and_then(|declared| self.convert(&annotation.body, &declared, assumed))?;
        }
        self.under(
            written.renamed(0),
            |_| vec![assumed.clone()],
            |checker, body, variables| {
                if written.form == Form::Mu {
                    checker.command(body)
                } else {
                    checker.check(body, &goal(variables))
                }
            },
        )
    }

    pub(super) fn against(&mut self, written: &Tree, goal: &Tree) -> Fallible<Tree> {
        let is_checked = matches!(written.form, Form::Function(_) | Form::Mu | Form::Rec)
            || !synthesises(written);
        if !is_checked {
            let found = self.synthesise(written)?;
            self.convert(written, &found.classifier, goal)?;
            return Ok(found.tree);
        }
        let shape = self.exposed(goal)?;
        let mut form = written.form.clone();
        let parts: Vec<Scope> = match (&written.form, &shape.form) {
            (Form::Function(_), Form::Arrow | Form::Forall | Form::Product) => {
                form = Form::Function(sort(&shape));
                vec![
                    self.check_under(written, shape.part(0), |variables| shape.open(1, variables))?,
                ]
            }
            (Form::Pair(_), Form::And | Form::Exists) => {
                let first = self.check(written.part(0), shape.part(0))?;
                form = Form::Pair(sort(&shape));
                vec![
                    first.clone().into(),
                    self.check(written.part(1), &shape.open(1, &[first]))?
                        .into(),
                ]
            }
            (Form::Inject(is_second), Form::Or) => {
                vec![
                    self.check(written.part(0), shape.part(usize::from(*is_second)))?
                        .into(),
                ]
            }
            (Form::Refl, Form::Equal) if self.are_convertible(shape.part(0), shape.part(1))? => {
                Vec::new()
            }
            (Form::Refl, _) if unnamed(goal).form == Form::Equal => {
                return Err(self.fault(
                    written.at,
                    "the two sides of this goal do not reduce to the same term",
                    Some(goal),
                    None,
                ));
            }
            (Form::Rec, _) if is_type(goal) => self.induction(written, |_| goal.clone())?,
            (Form::Mu, _) if !is_type(goal) => {
                vec![self.check_under(written, goal, |_| goal.clone())?]
            }
            (Form::Eliminate(pattern), _) if !is_type(goal) => {
                let subject = self.infer(written.part(0))?;
                let (found, branches) = self.branches(
                    (written, 1),
                    *pattern,
                    &subject.classifier,
                    Some(&subject.tree),
                    |checker, body| checker.check(body, goal),
                )?;
                if found != *pattern {
                    return Err(self.fault(
                        written.part(0).at,
                        "‘split’ is for a conjunction, and ‘dest’ for an existential",
                        None,
                        Some(&subject.classifier),
                    ));
                }
                [subject.tree.into()].into_iter().chain(branches).collect()
            }
            _ => {
                return Err(self.fault(
                    written.at,
                    "this has the wrong form for its goal",
                    Some(goal),
                    None,
                ));
            }
        };
        Ok(node(written.at, form, parts))
    }

    /// The index, the base and the step of a `rec` or a `fix`.
    #[inline(never)]
    pub(super) fn induction(
        &mut self,
        written: &Tree,
        motive: impl Fn(Tree) -> Tree,
    ) -> Fallible<Vec<Scope>> {
        let index = self.check(written.part(0), &leaf(Form::Nat))?;
        let base = self.check(written.part(1), &motive(leaf(Form::Number(0))))?;
        let assume = |variables: &[Tree]| vec![leaf(Form::Nat), motive(variables[0].clone())];
        let step = self.under(written.renamed(2), assume, |checker, body, variables| {
            checker.check(
                body,
                &motive(node(body.at, Form::Successor(1), [variables[0].clone()])),
            )
        })?;
        Ok(vec![index.into(), base.into(), step])
    }

    /// The checked argument for a function of this type or formula, its sort, and what the function then gives.
    pub(super) fn argument(
        &mut self,
        function: &Tree,
        classifier: &Tree,
        written: &Tree,
    ) -> Fallible<(Tree, Sort, Tree)> {
        let shape = self.exposed(classifier)?;
        if !matches!(shape.form, Form::Arrow | Form::Forall | Form::Product) {
            return Err(self.fault(
                function.at,
                "there is an argument here, but nothing that takes one",
                None,
                Some(classifier),
            ));
        }
        let argument = self.check(written, shape.part(0))?;
        if shape.form == Form::Product && shape.part(1).mentions(shape.binder(1, 0)) {
            self.require_nef(&argument, written.at, "the argument of a dependent product")?;
        }
        Ok((argument.clone(), sort(&shape), shape.open(1, &[argument])))
    }

    /// The motive in the last part of `written`, at each side of an equation.
    pub(super) fn transport(&mut self, written: &Tree, equation: &Tree) -> Fallible<[Tree; 2]> {
        let sides = unnamed(equation);
        if sides.form != Form::Equal {
            return Err(self.fault(
                written.at,
                "this needs the proof of an equation",
                None,
                Some(equation),
            ));
        }
        let motive = node(
            written.at,
            Form::Family,
            [self.formula_over(
                written,
                written.parts.len() - 1,
                vec![sides.part(2).clone()],
            )?],
        );
        Ok([0, 1].map(|side| motive.open(0, &[sides.part(side).clone()])))
    }
}

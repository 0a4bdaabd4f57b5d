//! The rules for terms and proofs. Macros are typed as they are written (Fig. 12).

use super::{Checker, Typed, is_type};
use crate::form::{Form, Pattern, Sort, Variable};
use crate::tree::{Scope, Tree, leaf, node, unnamed};
use setwise_companion::Fallible;

impl Checker<'_> {
    /// Whether its type or formula can be found without a goal.
    pub(super) fn synthesises(&self, written: &Tree) -> bool {
        match written.form {
            Form::Function(_) => written.parts.len() > 1 && self.synthesises(written.part(0)),
            Form::Mu | Form::Match(Pattern::Name) => written.parts.len() > 1,
            Form::Rec => self.synthesises(written.part(1)),
            Form::Eliminate(pattern) => pattern == Pattern::Equation,
            Form::Pair(_) | Form::Inject(_) | Form::Refl | Form::Stack(_) | Form::Match(_) => false,
            _ => true,
        }
    }

    pub(crate) fn infer(&mut self, written: &Tree) -> Fallible<Typed> {
        self.judged(written, ":", None, |checker| checker.synthesise(written))
    }

    pub(crate) fn term(&mut self, written: &Tree) -> Fallible<Typed> {
        self.infer(written).and_then(|typed| {
            if is_type(&typed.1) {
                Ok(typed)
            } else {
                Err(self.fault(written.at, "a term is needed here, not a proof", None, Some(&typed.1)))
            }
        })
    }

    pub(crate) fn check(&mut self, written: &Tree, goal: &Tree) -> Fallible<Tree> {
        self.judged(written, ":", Some(goal), |checker| Ok((checker.against(written, goal)?, goal.clone())))
            .map(|typed| typed.0)
    }

    pub(super) fn convert(&mut self, written: &Tree, found: &Tree, goal: &Tree) -> Fallible<()> {
        if self.are_convertible(found, goal)? {
            Ok(())
        } else {
            Err(self.fault(written.at, "this does not meet its goal", Some(goal), Some(found)))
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
            |checker, body, variables| match written.form {
                Form::Mu => checker.command(body),
                _ => checker.check(body, &goal(variables)),
            },
        )
    }

    fn against(&mut self, written: &Tree, goal: &Tree) -> Fallible<Tree> {
        let is_checked =
            matches!(written.form, Form::Function(_) | Form::Mu | Form::Rec) || !self.synthesises(written);
        if !is_checked {
            return self
                .synthesise(written)
                .and_then(|(checked, found)| self.convert(written, &found, goal).map(|()| checked));
        }
        let (shape, mut form) = (self.exposed(goal)?, written.form.clone());
        let parts: Vec<Scope> = match (&written.form, &shape.form) {
            (Form::Function(_), Form::Arrow | Form::Forall | Form::Product) => {
                form = Form::Function(sort(&shape));
                vec![self.check_under(written, shape.part(0), |variables| shape.open(1, variables))?]
            }
            (Form::Pair(_), Form::And | Form::Exists) => {
                let first = self.check(written.part(0), shape.part(0))?;
                form = Form::Pair(sort(&shape));
                vec![first.clone().into(), self.check(written.part(1), &shape.open(1, &[first]))?.into()]
            }
            (Form::Inject(is_second), Form::Or) => {
                vec![self.check(written.part(0), shape.part(usize::from(*is_second)))?.into()]
            }
            (Form::Refl, Form::Equal) if self.are_convertible(shape.part(0), shape.part(1))? => Vec::new(),
            (Form::Refl, _) if unnamed(goal).form == Form::Equal => {
                return Err(self.fault(
                    written.at,
                    "the two sides of this goal do not reduce to the same term",
                    Some(goal),
                    None,
                ));
            }
            (Form::Rec, _) if is_type(goal) => self.induction(written, |_| goal.clone())?,
            (Form::Mu, _) if !is_type(goal) => vec![self.check_under(written, goal, |_| goal.clone())?],
            (Form::Eliminate(pattern), _) if !is_type(goal) => {
                let subject = self.infer(written.part(0))?;
                let (found, branches) =
                    self.branches((written, 1), *pattern, &subject.1, Some(&subject.0), |checker, body| {
                        checker.check(body, goal)
                    })?;
                if found != *pattern {
                    return Err(self.fault(
                        written.part(0).at,
                        "‘split’ is for a conjunction, and ‘dest’ for an existential",
                        None,
                        Some(&subject.1),
                    ));
                }
                [subject.0.into()].into_iter().chain(branches).collect()
            }
            _ => {
                return Err(self.fault(written.at, "this has the wrong form for its goal", Some(goal), None));
            }
        };
        Ok(node(written.at, form, parts))
    }

    /// The index, the base and the step of a `rec` or a `fix`.
    #[inline(never)]
    fn induction(&mut self, written: &Tree, motive: impl Fn(Tree) -> Tree) -> Fallible<Vec<Scope>> {
        let (index, base) = (
            self.check(written.part(0), &leaf(Form::Nat))?,
            self.check(written.part(1), &motive(leaf(Form::Number(0))))?,
        );
        let assume = |variables: &[Tree]| vec![leaf(Form::Nat), motive(variables[0].clone())];
        let step = self.under(written.renamed(2), assume, |checker, body, variables| {
            checker.check(body, &motive(node(body.at, Form::Successor(1), [variables[0].clone()])))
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
            return Err(self.fault(written.at, "this needs the proof of an equation", None, Some(equation)));
        }
        let motive = node(
            written.at,
            Form::Family,
            [self.formula_over(written, written.parts.len() - 1, vec![sides.part(2).clone()])?],
        );
        Ok([0, 1].map(|side| motive.open(0, &[sides.part(side).clone()])))
    }

    fn synthesise(&mut self, written: &Tree) -> Fallible<Typed> {
        let (nat, mut form) = (leaf(Form::Nat), written.form.clone());
        let (parts, classifier): (Vec<Scope>, Tree) = match &written.form {
            _ if !self.synthesises(written) => {
                return Err(self.fault(
                    written.at,
                    "what this proves cannot be found from it alone; write ‘(p : A)’",
                    None,
                    None,
                ));
            }
            Form::Variable(variable) => (Vec::new(), self.assumed(variable, written.at)?),
            Form::Use(index, _) => return self.instance(written, *index),
            Form::Ascribe => {
                return self
                    .classifier(written.part(1))
                    .and_then(|goal| Ok((self.check(written.part(0), &goal)?, goal)));
            }
            Form::Mu => {
                return self
                    .classifier(written.part(1))
                    .and_then(|goal| Ok((self.against(written, &goal)?, goal)));
            }
            Form::Number(_) => (Vec::new(), nat),
            Form::Trivial => (Vec::new(), leaf(Form::True)),
            Form::Successor(_) => (vec![self.check(written.part(0), &nat)?.into()], nat),
            Form::Apply(_) => {
                let (function, classifier) = self.infer(written.part(0))?;
                let (argument, sort, result) =
                    self.argument(written.part(0), &classifier, written.part(1))?;
                form = Form::Apply(sort);
                (vec![function.into(), argument.into()], result)
            }
            Form::Function(_) => return self.annotated_function(written),
            Form::Witness | Form::Project(_) => self.projection(written)?,
            _ => self.with_motive(written)?,
        };
        Ok((node(written.at, form, parts), classifier))
    }

    #[inline(never)]
    fn annotated_function(&mut self, written: &Tree) -> Fallible<Typed> {
        let (domain, mut result) = (self.classifier(written.part(1))?, leaf(Form::True));
        let body = self.under(
            written.renamed(0),
            |_| vec![domain.clone()],
            |checker, body, _| checker.infer(body).map(|(body, found)| (body, result = found).0),
        )?;
        let classifier = match (is_type(&domain), is_type(&result)) {
            (true, true) => node(written.at, Form::Arrow, [domain, result]),
            (false, true) => {
                return Err(self.fault(written.at, "a term cannot take a proof as its argument", None, None));
            }
            (is_term, false) => node(
                written.at,
                if is_term { Form::Forall } else { Form::Product },
                [domain.into(), Scope { binders: body.binders.clone(), body: result }],
            ),
        };
        Ok((node(written.at, Form::Function(sort(&classifier)), [body]), classifier))
    }

    #[inline(never)]
    fn projection(&mut self, written: &Tree) -> Fallible<(Vec<Scope>, Tree)> {
        let (subject, formula) = self.infer(written.part(0))?;
        let shape = self.exposed(&formula)?;
        let classifier = match (&written.form, &shape.form) {
            (Form::Project(Some(is_second)), Form::And) => shape.part(usize::from(*is_second)).clone(),
            (Form::Witness, Form::Exists) => self
                .require_nef(&subject, written.part(0).at, "the operand of ‘wit’")
                .map(|()| shape.part(0).clone())?,
            (Form::Project(None), Form::Exists) => {
                self.require_nef(&subject, written.part(0).at, "the operand of ‘prf’")?;
                shape.open(1, &[node(written.at, Form::Witness, [subject.clone()])])
            }
            _ => {
                return Err(self.fault(
                    written.part(0).at,
                    "‘fst’ and ‘snd’ need a conjunction, and ‘wit’ and ‘prf’ an existential",
                    None,
                    Some(&formula),
                ));
            }
        };
        Ok((vec![subject.into()], classifier))
    }

    #[inline(never)]
    fn with_motive(&mut self, written: &Tree) -> Fallible<(Vec<Scope>, Tree)> {
        match written.form {
            Form::Rec => self
                .term(written.part(1))
                .and_then(|(_, type_)| Ok((self.induction(written, |_| type_.clone())?, type_))),
            Form::Fix => {
                let motive =
                    node(written.at, Form::Family, [self.formula_over(written, 3, vec![leaf(Form::Nat)])?]);
                let parts = self.induction(written, |index| motive.open(0, &[index]))?;
                Ok((parts.clone(), motive.open(0, &[parts[0].body.clone()])))
            }
            Form::Cofix => {
                let (index, type_) = self.term(written.part(0))?;
                let (formula, rest, at_index) = (
                    self.nu(written, 2, (index.clone(), type_.clone()))?,
                    Variable::fresh(&written.binder(2, 0).name),
                    Variable::fresh("y"),
                );
                let holds = node(written.at, Form::Holds, [rest.tree(), at_index.tree()]);
                let assumed = vec![
                    type_.clone(),
                    node(
                        written.at,
                        Form::Forall,
                        [type_.into(), Scope { binders: vec![at_index], body: holds }],
                    ),
                ];
                let body = self.under(
                    written.renamed(1),
                    |_| assumed,
                    |checker, body, variables| {
                        checker.check(body, &formula.open(1, &[rest.tree(), variables[0].clone()]))
                    },
                )?;
                Ok((vec![index.into(), body], formula))
            }
            _ => {
                let (proof, equation) = self.infer(written.part(0))?;
                let [before, after] = self.transport(written, &equation)?;
                Ok((vec![proof.into(), self.check(written.part(1), &before)?.into()], after))
            }
        }
    }
}

/// What a function of this classifier takes, or a pair of it starts with.
pub(super) fn sort(shape: &Tree) -> Sort {
    match shape.form {
        Form::Arrow => Sort::Term,
        Form::Forall | Form::Exists => Sort::Index,
        _ => Sort::Proof,
    }
}

//! Conversion: formulas are compared after reducing their terms and NEF proofs, without a store.
//!
//! It is not known to terminate, so it draws on the budget and bounds its depth.

use super::Checker;
use crate::form::{
    Form, Pattern, Sort, Variable, classifier_forms, command_forms, name_forms, proof_forms,
    term_forms,
};
use crate::tree::{Scope, Tree, binding, leaf, node, numeral_too_large, unnamed};
use setwise_companion::{Fallible, Fault};

/// The NEF proof `μk. command` as the elimination that it is the expansion of.
fn as_elimination(mu: &Tree) -> Option<Tree> {
    let continuation = mu.binder(0, 0);
    let proof = mu.part(0).part(0);
    let context = mu.part(0).part(1);
    if proof.mentions(continuation) {
        return None;
    }
    let Form::Match(pattern) = context.form else {
        return context.is(continuation).then(|| proof.clone());
    };
    let branches = (0..context.parts.len()).map(|index| {
        let Scope { binders, body } = context.renamed(index);
        Scope {
            binders,
            body: mu.with_part(0, body),
        }
    });
    Some(node(
        mu.at,
        Form::Eliminate(pattern),
        [proof.clone().into()].into_iter().chain(branches),
    ))
}

/// One reduction at the root of a tree whose first part is normal.
fn contract(tree: &Tree) -> Option<Tree> {
    let first = tree.parts.first().map(|part| &part.body)?;
    let halves = || Vec::from_iter(first.parts.iter().map(|part| part.body.clone()));
    Some(match (&tree.form, &first.form) {
        (Form::Apply(Sort::Term), Form::Function(_)) => first.open(0, &[tree.part(1).clone()]),
        (Form::Rec | Form::Fix, Form::Number(0))
        | (Form::Eliminate(Pattern::Equation), Form::Refl) => tree.part(1).clone(),
        (Form::Rec | Form::Fix, _) => first
            .predecessor()
            .map(|before| tree.open(2, &[before.clone(), tree.with_part(0, before)]))?,
        (Form::Witness | Form::Project(Some(false)), Form::Pair(_)) => first.part(0).clone(),
        (Form::Project(_), Form::Pair(_)) => first.part(1).clone(),
        (Form::Eliminate(Pattern::Name), _) => tree.open(1, std::slice::from_ref(first)),
        (Form::Eliminate(Pattern::Pair(_)), Form::Pair(_)) => tree.open(1, &halves()),
        (Form::Eliminate(Pattern::Case), Form::Inject(is_second)) => {
            tree.open(1 + usize::from(*is_second), &halves())
        }
        _ => return None,
    })
}

impl Checker<'_> {
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        if self.depth > self.nesting {
            return Err(Fault::limit(
                "nesting",
                format!(
                    "comparing these formulas goes more than {} levels deep",
                    self.nesting
                ),
            ));
        }
        self.depth += 1;
        let result = self.budget.spend(8).and_then(|()| work(self));
        self.depth -= 1;
        result
    }

    /// Whether two trees are the same up to the names of bound variables, and to `are_alike` on their parts.
    fn are_congruent(
        &mut self,
        left: &Tree,
        right: &Tree,
        are_alike: fn(&mut Self, &Tree, &Tree) -> Fallible<bool>,
    ) -> Fallible<bool> {
        if left.form != right.form || left.parts.len() != right.parts.len() {
            return Ok(false);
        }
        for index in 0..left.parts.len() {
            let Scope {
                binders: variables,
                body: own,
            } = left.renamed(index);
            self.budget
                .spend(if variables.is_empty() { 1 } else { own.size })?;
            let other = right.open(index, &Vec::from_iter(variables.iter().map(Variable::tree)));
            if !self.deeper(|checker| are_alike(checker, &own, &other))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn are_same(&mut self, left: &Tree, right: &Tree) -> Fallible<bool> {
        self.are_congruent(unnamed(left), unnamed(right), Self::are_same)
    }

    /// The normal form of a term or a NEF proof, under the dependency list.
    pub(super) fn normal(&mut self, tree: &Tree) -> Fallible<Tree> {
        let mut tree = tree.clone();
        let mut successors = 0u64;
        loop {
            tree = unnamed(&tree).clone();
            self.budget.spend(tree.size)?;
            tree.check_bounds(self.nesting)?;
            let next = match tree.form {
                Form::Function(Sort::Proof | Sort::Index) | Form::Cofix => break,
                Form::Successor(count) => {
                    successors = successors
                        .checked_add(count)
                        .ok_or_else(numeral_too_large)?;
                    Some(tree.part(0).clone())
                }
                Form::Mu => as_elimination(&tree),
                Form::Function(Sort::Term)
                | Form::Number(_)
                | Form::Rec
                | Form::Witness
                | Form::Apply(_)
                | Form::Pair(_)
                | Form::Inject(_)
                | Form::Refl
                | Form::Trivial
                | Form::Fix
                | Form::Eliminate(_)
                | Form::Project(_)
                | Form::Ascribe
                | name_forms!()
                | classifier_forms!()
                | command_forms!() => {
                    if tree
                        .parts
                        .first()
                        .is_some_and(|first| first.binders.is_empty())
                    {
                        tree =
                            tree.with_part(0, self.deeper(|checker| checker.normal(tree.part(0)))?);
                    }
                    contract(&tree)
                }
            };
            if next.is_none() && tree.form != Form::Mu {
                tree = self.with_normal_parts(&tree)?;
            }
            let Some(next) =
                next.map_or_else(|| self.dependency_of(&tree), |next| Ok(Some(next)))?
            else {
                break;
            };
            tree = next;
        }
        let normal = node(tree.at, Form::Successor(successors), [tree]);
        normal.check_numerals()?;
        Ok(normal)
    }

    #[inline(never)]
    fn with_normal_parts(&mut self, tree: &Tree) -> Fallible<Tree> {
        let mut parts = tree.parts.clone();
        for (index, part) in parts
            .iter_mut()
            .enumerate()
            .filter(|(index, part)| *index > 0 || !part.binders.is_empty())
        {
            let Scope {
                binders: variables,
                body,
            } = tree.renamed(index);
            *part = Scope {
                binders: variables,
                body: self.deeper(|checker| checker.normal(&body))?,
            };
        }
        Ok(node(tree.at, tree.form.clone(), parts))
    }

    #[inline(never)]
    fn dependency_of(&mut self, stuck: &Tree) -> Fallible<Option<Tree>> {
        for index in (0..self.dependencies.len()).rev() {
            let (subject, value) = self.dependencies[index].clone();
            if self.are_same(&subject, stuck)? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// Notes that a NEF proof is what a pattern made of new variables stands for.
    pub(super) fn depend(&mut self, subject: &Tree, pattern: Tree) -> Fallible<()> {
        if pattern.parts.is_empty() {
            self.dependencies.push((pattern, subject.clone()));
            return Ok(());
        }
        match self.normal(subject)? {
            built if built.form == pattern.form => self.dependencies.extend(
                pattern
                    .parts
                    .iter()
                    .zip(&built.parts)
                    .map(|(variable, value)| (variable.body.clone(), value.body.clone())),
            ),
            // This is the branch that is not taken, and nothing is learnt in it.
            built if matches!(built.form, Form::Inject(_)) => {}
            stuck => self.dependencies.push((stuck, pattern)),
        }
        Ok(())
    }

    /// The formula with names unfolded and, if it is an equation, successors cancelled.
    fn simplified(&mut self, formula: &Tree) -> Fallible<Tree> {
        let formula = unnamed(formula);
        if formula.form != Form::Equal {
            return Ok(formula.clone());
        }
        let mut sides = [self.normal(formula.part(0))?, self.normal(formula.part(1))?];
        let count = |side: &Tree| {
            if let Form::Number(count) | Form::Successor(count) = side.form {
                count
            } else {
                0
            }
        };
        let common = count(&sides[0]).min(count(&sides[1]));
        sides = sides.map(|side| {
            if let Form::Number(number) = side.form {
                leaf(Form::Number(number - common))
            } else if let Form::Successor(count) = side.form {
                node(side.at, Form::Successor(count - common), side.parts.clone())
            } else {
                side
            }
        });
        let is_absurd = sides.iter().any(|side| side.form == Form::Number(0))
            && sides.iter().any(|side| count(side) > 0);
        Ok(if is_absurd {
            leaf(Form::False)
        } else {
            node(
                formula.at,
                Form::Equal,
                sides.into_iter().chain([formula.part(2).clone()]),
            )
        })
    }

    /// An equivalent formula that is no ν, so that its connective shows.
    pub(super) fn exposed(&mut self, formula: &Tree) -> Fallible<Tree> {
        let mut formula = self.simplified(formula)?;
        while formula.form == Form::Nu {
            self.budget.spend(formula.size)?;
            let unfolded = formula.open(
                1,
                &[
                    binding(Form::Family, "y", |index| formula.with_part(0, index)),
                    formula.part(0).clone(),
                ],
            );
            formula = unfolded
                .check_bounds(self.nesting)
                .and_then(|()| self.simplified(&unfolded))?;
        }
        Ok(formula)
    }

    pub(super) fn are_convertible(&mut self, left: &Tree, right: &Tree) -> Fallible<bool> {
        let left = self.simplified(left)?;
        let right = self.simplified(right)?;
        if (left.form == Form::Nu) != (right.form == Form::Nu) {
            let left = self.exposed(&left)?;
            let right = self.exposed(&right)?;
            return self.deeper(|checker| checker.are_convertible(&left, &right));
        }
        match left.form {
            Form::Exists
            | Form::Forall
            | Form::Product
            | Form::And
            | Form::Or
            | Form::Nu
            | Form::Equal
            | Form::Holds
            | Form::Atom(_) => self.are_congruent(&left, &right, Self::are_convertible),
            Form::Nat
            | Form::Arrow
            | Form::True
            | Form::False
            | Form::Predicate(_)
            | Form::Family
            | Form::Signature
            | name_forms!()
            | term_forms!()
            | proof_forms!()
            | command_forms!() => {
                let left = self.normal(&left)?;
                let right = self.normal(&right)?;
                self.are_same(&left, &right)
            }
        }
    }
}

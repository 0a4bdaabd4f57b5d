//! Well-formed formulas, the positivity of ν, and the use of definitions.

use super::inference::synthesises;
use super::{Checker, Typed, is_type};
use crate::form::{Form, Variable, command_forms, name_forms, proof_forms, term_forms};
use crate::tree::{Scope, Tree, node, substitute, unnamed};
use setwise_companion::{Fallible, Fault};
use setwise_report::Code;

/// Whether each use of the variable lies under an even number of premises, and in no term.
fn is_positive(formula: &Tree, variable: &Variable, sign: bool) -> bool {
    let formula = unnamed(formula);
    match formula.form {
        _ if !formula.mentions(variable) => true,
        Form::Holds => {
            sign && formula.parts[1..]
                .iter()
                .all(|index| !index.body.mentions(variable))
        }
        Form::Product => {
            is_positive(formula.part(0), variable, !sign)
                && is_positive(formula.part(1), variable, sign)
        }
        Form::And | Form::Or | Form::Exists | Form::Forall | Form::Nu => formula
            .parts
            .iter()
            .all(|part| is_positive(&part.body, variable, sign)),
        Form::Nat
        | Form::Arrow
        | Form::True
        | Form::False
        | Form::Equal
        | Form::Atom(_)
        | Form::Predicate(_)
        | Form::Family
        | Form::Signature
        | name_forms!()
        | term_forms!()
        | proof_forms!()
        | command_forms!() => false,
    }
}

/// Whether a connective or a quantifier comes before the variable.
fn is_guarded(formula: &Tree, variable: &Variable) -> bool {
    let formula = unnamed(formula);
    if formula.form == Form::Nu {
        is_guarded(formula.part(1), variable)
    } else {
        formula.form != Form::Holds || !formula.part(0).is(variable)
    }
}

impl Checker<'_> {
    pub(crate) fn classifier(&mut self, written: &Tree) -> Fallible<Tree> {
        if is_type(written) {
            Ok(written.clone())
        } else {
            self.formula(written)
        }
    }

    /// One part of a tree, which is a formula over variables of these classifiers.
    pub(super) fn formula_over(
        &mut self,
        whole: &Tree,
        index: usize,
        classifiers: Vec<Tree>,
    ) -> Fallible<Scope> {
        self.under(
            whole.renamed(index),
            |_| classifiers,
            |checker, body, _| checker.formula(body),
        )
    }

    /// The ν with this index whose body is a part of `whole`.
    pub(super) fn nu(&mut self, whole: &Tree, part: usize, index: &Typed) -> Fallible<Tree> {
        let type_ = index.classifier.clone();
        let body = self.formula_over(
            whole,
            part,
            vec![node(whole.at, Form::Signature, [type_.clone()]), type_],
        )?;
        let message = match &body.binders[0] {
            variable if !is_positive(&body.body, variable, true) => format!(
                "‘{}’ occurs negatively here: it must lie on the left of an even number of arrows",
                variable.name
            ),
            variable if !is_guarded(&body.body, variable) => {
                format!(
                    "a connective or a quantifier must come before ‘{}’",
                    variable.name
                )
            }
            _ => return Ok(node(whole.at, Form::Nu, [index.tree.clone().into(), body])),
        };
        Err(Fault::new(Code::IllFormed, whole.part(part).at, message))
    }

    pub(super) fn formula(&mut self, written: &Tree) -> Fallible<Tree> {
        // Formulas are not what a derivation is about.
        let derivations = std::mem::take(&mut self.derivations);
        let formula = self
            .formula_rule(written)
            .and_then(|formula| formula.check_bounds(self.nesting).map(|()| formula));
        self.derivations = derivations;
        formula
    }

    fn formula_rule(&mut self, written: &Tree) -> Fallible<Tree> {
        let parts: Vec<Scope> = match &written.form {
            Form::Use(index, _) => return self.instance(written, *index).map(|typed| typed.tree),
            Form::Nu => {
                return self
                    .term(written.part(0))
                    .and_then(|index| self.nu(written, 1, &index));
            }
            Form::Exists | Form::Forall | Form::Product => {
                let domain = self.classifier(written.part(0))?;
                vec![
                    domain.clone().into(),
                    self.formula_over(written, 1, vec![domain])?,
                ]
            }
            Form::Equal => {
                let known = usize::from(!synthesises(written.part(0)));
                let Typed {
                    tree: first,
                    classifier: type_,
                } = self.term(written.part(known))?;
                let mut sides = vec![
                    first.into(),
                    self.check(written.part(1 - known), &type_)?.into(),
                ];
                sides.rotate_left(known);
                sides.push(type_.into());
                sides
            }
            Form::Holds if let Form::Variable(variable) = &written.part(0).form => {
                let types = Vec::from_iter(
                    self.assumed(variable, written.at)?
                        .parts
                        .iter()
                        .map(|type_| type_.body.clone()),
                );
                [written.part(0).clone()]
                    .into_iter()
                    .chain(self.indices(written, 1, &types)?)
                    .map(Scope::from)
                    .collect()
            }
            Form::True | Form::False => Vec::new(),
            Form::And | Form::Or => {
                vec![
                    self.formula(written.part(0))?.into(),
                    self.formula(written.part(1))?.into(),
                ]
            }
            Form::Variable(_)
            | Form::Named(_)
            | Form::Constant(_)
            | Form::Elided
            | Form::Nat
            | Form::Arrow
            | Form::Atom(_)
            | Form::Predicate(_)
            | Form::Holds
            | Form::Family
            | Form::Signature
            | term_forms!()
            | proof_forms!()
            | command_forms!() => {
                return Err(Fault::internal(
                    written.at,
                    "something else was read where a formula belongs",
                ));
            }
        };
        Ok(node(written.at, written.form.clone(), parts))
    }

    fn indices(&mut self, written: &Tree, first: usize, types: &[Tree]) -> Fallible<Vec<Tree>> {
        if written.parts.len() - first != types.len() {
            return Err(Fault::new(
                Code::IllFormed,
                written.at,
                format!("this predicate has {} indices", types.len()),
            ));
        }
        written.parts[first..]
            .iter()
            .zip(types)
            .map(|(index, type_)| self.check(&index.body, type_))
            .collect()
    }

    /// A definition with its arguments put in. A predicate is its own classifier.
    pub(super) fn instance(&mut self, written: &Tree, index: usize) -> Fallible<Typed> {
        let definition = &self.definitions[index];
        let mut replacements = Vec::new();
        let body = definition
            .body
            .as_ref()
            .ok_or_else(|| Fault::broken_name(written.at))?;
        self.budget.spend(body.size)?;
        [body]
            .into_iter()
            .chain(&definition.classifier)
            .try_for_each(|tree| self.admit(tree, Some(written.at)))?;
        for ((variable, signature), Scope { body: argument, .. }) in
            definition.templates.iter().zip(&written.parts)
        {
            let types = signature.as_ref().map(|signature| {
                signature
                    .parts
                    .iter()
                    .map(|type_| substitute(&type_.body, &replacements))
                    .collect()
            });
            let family = types
                .map(|types| self.formula_over(argument, 0, types))
                .transpose()?;
            replacements.push((
                variable.id,
                family.map_or_else(
                    || argument.clone(),
                    |family| node(argument.at, Form::Family, [family]),
                ),
            ));
        }
        if let Some(classifier) = &definition.classifier {
            return Ok(Typed {
                tree: node(written.at, body.form.clone(), body.parts.clone()),
                classifier: substitute(classifier, &replacements),
            });
        }
        let types = Vec::from_iter(
            definition
                .indices
                .iter()
                .map(|index| substitute(&index.1, &replacements)),
        );
        let indices = self.indices(written, definition.templates.len(), &types)?;
        replacements.extend(
            definition
                .indices
                .iter()
                .map(|index| index.0.id)
                .zip(indices.iter().cloned()),
        );
        let formula = node(
            written.at,
            Form::Predicate(definition.name.clone()),
            [substitute(body, &replacements)].into_iter().chain(indices),
        );
        Ok(Typed {
            tree: formula.clone(),
            classifier: formula,
        })
    }
}

//! The rules for contexts and commands, in regular and in dependent mode (Figs. 10 and 11).

use super::{Checker, Typed, is_type, sort};
use crate::form::{Form, Pattern, classifier_forms, proof_forms, term_forms};
use crate::nef::obstacle;
use crate::tree::{Scope, Tree, leaf, node};
use setwise_companion::{Fallible, Fault};

fn not_a_context(written: &Tree) -> Fault {
    Fault::internal(
        written.at,
        "something else was read where a context belongs",
    )
}

impl Checker<'_> {
    pub(crate) fn command(&mut self, written: &Tree) -> Fallible<Tree> {
        self.judged(written, "", None, |checker| checker.cut(written))
            .map(|typed| typed.tree)
    }

    fn cut(&mut self, written: &Tree) -> Fallible<Typed> {
        let proof = written.part(0);
        let context = written.part(1);
        let delimiter = self
            .hypotheses
            .iter()
            .rfind(|entry| entry.0.is_delimiter())
            .map(|entry| entry.0.clone());
        if delimiter
            .as_ref()
            .is_some_and(|delimiter| proof.mentions(delimiter))
        {
            return Err(self.fault(
                proof.at,
                "‘tp’ may only end the contexts of its own command, and not be used in a proof",
                None,
                None,
            ));
        }
        let Typed {
            tree: checked,
            classifier: formula,
        } = match self.consumed(context)? {
            Some(formula) => Typed {
                tree: self.check(proof, &formula)?,
                classifier: formula,
            },
            None => self.infer(proof)?,
        };
        if is_type(&formula) {
            return Err(self.fault(
                proof.at,
                "a command needs a proof here, not a term",
                None,
                Some(&formula),
            ));
        }
        let is_dependent = delimiter
            .is_some_and(|delimiter| context.mentions(&delimiter) && !context.is(&delimiter));
        if is_dependent {
            self.require_nef(&checked, proof.at, "a proof that is bound under ‘mu tp’")?;
        }
        let context = self.context(context, &formula, Some(&checked).filter(|_| is_dependent))?;
        Ok(Typed {
            tree: node(written.at, Form::Cut, [checked, context]),
            classifier: formula,
        })
    }

    /// The formula that a context consumes, if it says so itself.
    fn consumed(&mut self, written: &Tree) -> Fallible<Option<Tree>> {
        Ok(Some(match &written.form {
            Form::Variable(variable) => self.assumed(variable, written.at)?,
            Form::Use(index, _) => self.instance(written, *index)?.classifier,
            Form::Top => self.top.clone().ok_or_else(|| {
                self.fault(
                    written.at,
                    "‘'top’ can only be used in a ‘run’ that gives its formula",
                    None,
                    None,
                )
            })?,
            Form::Empty => leaf(Form::False),
            Form::Match(Pattern::Name) if written.parts.len() > 1 => {
                self.classifier(written.part(1))?
            }
            Form::Stack(_) | Form::Match(_) => return Ok(None),
            Form::Named(_)
            | Form::Constant(_)
            | Form::Elided
            | Form::Cut
            | Form::Resume
            | Form::Cells
            | Form::TermBinder
            | Form::WithCell
            | classifier_forms!()
            | term_forms!()
            | proof_forms!() => return Err(not_a_context(written)),
        }))
    }

    /// `subject` is the NEF proof that the context faces, in dependent mode.
    fn context(
        &mut self,
        written: &Tree,
        formula: &Tree,
        subject: Option<&Tree>,
    ) -> Fallible<Tree> {
        self.judged(written, "÷", Some(formula), |checker| {
            Ok(Typed {
                tree: checker.context_rule(written, formula, subject)?,
                classifier: formula.clone(),
            })
        })
        .map(|typed| typed.tree)
    }

    fn context_rule(
        &mut self,
        written: &Tree,
        formula: &Tree,
        subject: Option<&Tree>,
    ) -> Fallible<Tree> {
        if let Some(consumed) = self.consumed(written)? {
            self.convert(written, formula, &consumed)?;
        }
        Ok(match written.form {
            Form::Use(index, _) => self.instance(written, index)?.tree,
            Form::Stack(_) => {
                let (argument, sort, result) = self.argument(written, formula, written.part(0))?;
                node(
                    written.at,
                    Form::Stack(sort),
                    [argument, self.context(written.part(1), &result, None)?],
                )
            }
            Form::Match(Pattern::Equation) => {
                let [before, after] = self.transport(written, formula)?;
                let command = written.part(0);
                let sides = [
                    self.check(command.part(0), &before)?,
                    self.context(command.part(1), &after, None)?,
                ];
                node(
                    written.at,
                    written.form.clone(),
                    [node(command.at, Form::Cut, sides)],
                )
            }
            Form::Match(pattern) => self
                .branches((written, 0), pattern, formula, subject, Self::command)
                .map(|(pattern, branches)| node(written.at, Form::Match(pattern), branches))?,
            Form::Variable(_) | Form::Top | Form::Empty => written.clone(),
            Form::Named(_)
            | Form::Constant(_)
            | Form::Elided
            | Form::Cut
            | Form::Resume
            | Form::Cells
            | Form::TermBinder
            | Form::WithCell
            | classifier_forms!()
            | term_forms!()
            | proof_forms!() => return Err(not_a_context(written)),
        })
    }

    /// Checks the parts of `written` from `first` on, with the pattern's variables assumed and, for a NEF
    /// subject, known to be its parts.
    pub(super) fn branches(
        &mut self,
        (written, first): (&Tree, usize),
        pattern: Pattern,
        formula: &Tree,
        subject: Option<&Tree>,
        check: impl Fn(&mut Self, &Tree) -> Fallible<Tree>,
    ) -> Fallible<(Pattern, Vec<Scope>)> {
        let shape = self.exposed(formula)?;
        let subject = subject.filter(|subject| obstacle(subject).is_none());
        let pattern = match (pattern, &shape.form) {
            (Pattern::Name, _) if !is_type(&shape) => pattern,
            (Pattern::Case, Form::Or) => pattern,
            (Pattern::Pair(_), Form::And | Form::Exists) => Pattern::Pair(sort(&shape)),
            _ => {
                return Err(self.fault(
                    written.at,
                    "this cannot take apart what it is given",
                    None,
                    Some(formula),
                ));
            }
        };
        let branch = |index: usize| {
            let assume = |variables: &[Tree]| match pattern {
                Pattern::Pair(_) => vec![shape.part(0).clone(), shape.open(1, &variables[..1])],
                Pattern::Case => vec![shape.part(index).clone()],
                Pattern::Name | Pattern::Equation => vec![formula.clone()],
            };
            self.under(
                written.renamed(first + index),
                assume,
                |checker, body, variables| {
                    let built = match pattern {
                        Pattern::Pair(sort) => {
                            node(written.at, Form::Pair(sort), variables.to_vec())
                        }
                        Pattern::Case => {
                            node(written.at, Form::Inject(index == 1), variables.to_vec())
                        }
                        Pattern::Name | Pattern::Equation => variables[0].clone(),
                    };
                    subject.map_or(Ok(()), |subject| checker.depend(subject, built))?;
                    check(checker, body)
                },
            )
        };
        Ok((
            pattern,
            (0..1 + usize::from(pattern == Pattern::Case))
                .map(branch)
                .collect::<Fallible<_>>()?,
        ))
    }
}

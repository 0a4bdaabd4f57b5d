//! Typing derivations (Figure 5.2, §6.4), read off the typed tree, and the story of a match.

use super::brief::Sides;
use super::claims::Claim;
use super::rules::{TypingRule, rule_of};
use super::subtyping::Assumptions;
use super::{Explainer, LONGEST_QUOTE, MOST_PREMISES, OPEN_AT_FIRST, Premises, fact};
use crate::excerpt::one_line;
use crate::problem::Fallible;
use crate::source::Location;
use crate::term::{Arrow, Form, Term};
use crate::typed::{CheckedBranch, JudgementId, Outcome, Subject, TypedTree};
use setwise_report::{Derivation, Section};
use setwise_types::{Type, Written};
use std::rc::Rc;

/// A term in an overloaded function or an iterator is checked many times; so many of them are shown.
pub(super) const MOST_VISITS: usize = 8;

/// The judgements about the innermost of the wanted terms around a selection.
fn innermost(
    tree: &TypedTree,
    selection: Location,
    is_wanted: impl Fn(&Term, usize) -> bool,
) -> Vec<JudgementId> {
    let derivation = &tree.derivation;
    let terms = || {
        derivation
            .all()
            .filter_map(|(id, judgement)| Some((id, judgement.term()?)))
    };
    let around = terms().filter(|(id, term)| {
        term.at.contains(selection) && is_wanted(term, derivation.premises(*id).count())
    });
    // The clauses of a `select` are all in one place. The outermost is numbered last.
    let Some((_, smallest)) = around.min_by_key(|(_, term)| (term.at.length(), term.id)) else {
        return Vec::new();
    };
    terms()
        .filter(|(_, term)| term.id == smallest.id)
        .map(|(id, _)| id)
        .take(MOST_VISITS)
        .collect()
}

impl Explainer<'_> {
    pub(super) fn source(&self, at: Location) -> String {
        one_line(self.program.sources.text(at), LONGEST_QUOTE / 2)
    }

    /// `e : t`, with a question mark if an error leaves the type unknown.
    pub(super) fn typed(&mut self, term: &Term, type_: Option<Written>) -> String {
        let type_ = type_.map_or("?".to_owned(), |type_| self.text(type_));
        format!("{} : {type_}", self.source(term.at))
    }

    pub(super) fn arrow(&mut self, arrow: Arrow) -> String {
        format!(
            "{} -> {}",
            self.operand(arrow.domain),
            self.text(arrow.result)
        )
    }

    pub(super) fn judgements(
        &mut self,
        tree: &Rc<TypedTree>,
        mut ids: Vec<JudgementId>,
    ) -> Fallible<Vec<Derivation>> {
        let later = ids.split_off(ids.len().min(MOST_PREMISES));
        let mut nodes = ids
            .into_iter()
            .map(|id| self.derivation(tree, id))
            .collect::<Fallible<Vec<_>>>()?;
        if !later.is_empty() {
            let judgement = format!("{} more", later.len());
            let more = Some(self.defer(Premises::Judgements {
                tree: tree.clone(),
                ids: later,
            }));
            nodes.push(Derivation {
                judgement,
                more,
                ..Derivation::default()
            });
        }
        Ok(nodes)
    }

    fn derivation(&mut self, tree: &Rc<TypedTree>, id: JudgementId) -> Fallible<Derivation> {
        let own = &tree.derivation[id];
        let mut node = match &own.subject {
            Subject::Branch(branch) => self.branch(branch)?,
            Subject::UncertainBranch { pattern } => self.uncertain_branch(pattern.at),
            Subject::Arrow { arrow, .. } => {
                let domain = self.text(arrow.domain);
                let result = self.text(arrow.result);
                let sentence =
                    format!("Given any ‘{domain}’, the body must give a value of ‘{result}’.");
                fact(format!("{domain} -> {result}"), "arrow", sentence)
            }
            Subject::Term(term) => {
                let TypingRule { name, sentence } = rule_of(&term.form);
                fact(self.typed(term, own.written()), name, sentence)
            }
        };
        let ids: Vec<JudgementId> = tree.derivation.premises(id).collect();
        node.more = (!ids.is_empty()).then(|| {
            self.defer(Premises::Judgements {
                tree: tree.clone(),
                ids,
            })
        });
        node.holds = Some(own.outcome == Outcome::Holds);

        // The rule (subsum) shows where it does some work.
        let (Some(term), Some(found), Some(expected)) = (own.term(), own.type_, own.expected)
        else {
            return Ok(node);
        };
        if expected.type_ == Type::ANY
            || own.outcome != Outcome::Misfit
                && self.program.types.is_subtype(expected.type_, found)?
        {
            return Ok(node);
        }
        let holds = node.holds;
        node.holds = Some(own.outcome != Outcome::HasErrorInside);
        let mut premises = vec![node];
        let sides = Sides {
            left: Written {
                type_: found,
                writing: own.writing,
            },
            right: expected,
        };
        if !self.is_open(sides) {
            premises.extend(self.claims(
                vec![Claim::Subtype(found, expected.type_)],
                &Assumptions::default(),
            )?);
        } else if self.program.types.is_subtype(found, expected.type_)? {
            premises.push(self.inclusion(sides)?);
        } else if own.outcome == Outcome::Misfit {
            premises.push(Derivation {
                holds: Some(false),
                ..fact(self.judgement_of(sides), "", "")
            });
        } else {
            let sentence =
                "A polymorphic expression has each instance of its type, and their intersection.";
            return Ok(Derivation {
                premises,
                holds,
                ..fact(self.typed(term, Some(expected)), "instance", sentence)
            });
        }
        let sentence = "An expression also has every type that is larger than its own.";
        Ok(Derivation {
            premises,
            holds,
            ..fact(self.typed(term, Some(expected)), "subsum", sentence)
        })
    }

    fn uncertain_branch(&self, pattern: Location) -> Derivation {
        let sentence = "An error leaves it unknown which values reach this branch.";
        fact(format!("{} -> …", self.source(pattern)), "branch", sentence)
    }

    fn branch(&mut self, branch: &CheckedBranch) -> Fallible<Derivation> {
        let pattern = branch.pattern();
        let judgement = format!("{} -> …", self.source(pattern.at));
        if branch.taken == Type::EMPTY {
            return Ok(fact(
                judgement,
                "branch",
                "No value reaches this branch, so it is not checked.",
            ));
        }
        let mut variables = Vec::new();
        for (&variable, &type_) in pattern.variables.iter().zip(&branch.captured) {
            let type_ = self.text(type_);
            variables.push(format!(
                "‘{} : {type_}’",
                self.program.binder(variable).name
            ));
        }
        let with = if variables.is_empty() {
            String::new()
        } else {
            format!(", with {}", variables.join(" and "))
        };
        let mut left = branch.input.type_;
        for earlier in &branch.owner.branches()[..=branch.index] {
            left = self.program.types.difference(left, earlier.pattern.accepts);
        }
        let rest = if self.program.types.is_empty(left)? {
            "Nothing is left.".to_owned()
        } else {
            format!(
                "That leaves ‘{}’.",
                self.text(Written {
                    type_: left,
                    ..branch.input
                })
            )
        };
        Ok(fact(
            judgement,
            "branch",
            format!(
                "It takes ‘{}’{with}. {rest}",
                self.text(branch.taken_as_written())
            ),
        ))
    }

    /// The arrows of overloaded functions under which a judgement was made.
    pub(super) fn circumstance(&mut self, tree: &TypedTree, id: JudgementId) -> String {
        let mut arrows = Vec::new();
        for judgement in tree.derivation.ancestors(id) {
            if let Subject::Arrow {
                arrow,
                is_overloaded: true,
            } = judgement.subject
            {
                arrows.push(self.arrow(arrow));
            }
        }
        arrows.reverse();
        arrows.join(", ")
    }

    /// The sections for a selection: the innermost application and match around it, and its derivation.
    pub(super) fn expression(
        &mut self,
        tree: &Rc<TypedTree>,
        selection: Location,
    ) -> Fallible<Vec<Section>> {
        let calls = innermost(tree, selection, |term, premises| {
            matches!(term.form, Form::Apply { .. }) && premises == 2
        });
        let choices = innermost(tree, selection, |term, _| {
            !term.branches().is_empty() && !matches!(term.form, Form::Let { .. })
        });
        let mut typed = innermost(tree, selection, |_, premises| {
            premises > 0 || selection.length() > 0
        });
        if typed.is_empty() {
            typed.extend(tree.derivation.all().next().map(|(root, _)| root));
        }
        let calls =
            self.each_visit(tree, calls, |explainer, id| explainer.application(tree, id))?;
        let choices =
            self.each_visit(tree, choices, |explainer, id| explainer.branches(tree, id))?;
        let mut typed = self.each_visit(tree, typed, |explainer, id| {
            explainer.judgements(tree, vec![id])
        })?;
        self.unfold(&mut typed, OPEN_AT_FIRST)?;

        let mut sections = Vec::from_iter(self.inference(tree, selection));
        for (heading, derivations) in [
            ("Application", calls),
            ("Branches", choices),
            ("What the tests teach", self.tests(tree, selection)),
            ("Typing derivation", typed),
        ] {
            if !derivations.is_empty() {
                sections.push(Section {
                    heading: heading.to_owned(),
                    derivations,
                    ..Section::default()
                });
            }
        }
        Ok(sections)
    }

    /// What `tell` says of each judgement, under the arrows that were being checked then.
    fn each_visit(
        &mut self,
        tree: &TypedTree,
        visits: Vec<JudgementId>,
        tell: impl Fn(&mut Self, JudgementId) -> Fallible<Vec<Derivation>>,
    ) -> Fallible<Vec<Derivation>> {
        let mut derivations = Vec::new();
        for id in visits {
            let premises = tell(self, id)?;
            let circumstance = self.circumstance(tree, id);
            if circumstance.is_empty() {
                derivations.extend(premises);
            } else {
                derivations.push(Derivation {
                    premises,
                    ..fact(circumstance, "arrow", "While this arrow is being checked:")
                });
            }
        }
        Ok(derivations)
    }

    fn branches(&mut self, tree: &TypedTree, id: JudgementId) -> Fallible<Vec<Derivation>> {
        let mut nodes = Vec::new();
        for premise in tree.derivation.premises(id).take(4 * MOST_PREMISES) {
            let own = &tree.derivation[premise];
            match &own.subject {
                Subject::Arrow { arrow, .. } => {
                    let sentence = format!("The argument is in ‘{}’.", self.operand(arrow.domain));
                    let premises = self.branches(tree, premise)?;
                    nodes.push(Derivation {
                        premises,
                        ..fact(self.arrow(*arrow), "arrow", sentence)
                    });
                }
                Subject::Branch(branch) => {
                    let mut node = self.branch(branch)?;
                    if let Some(result) = own.written().filter(|_| branch.taken != Type::EMPTY) {
                        node.sentence += &format!(" It gives ‘{}’.", self.text(result));
                    }
                    nodes.push(node);
                }
                Subject::UncertainBranch { pattern } => {
                    nodes.push(self.uncertain_branch(pattern.at))
                }
                Subject::Term(term) => {
                    nodes.push(fact(self.typed(term, own.written()), "input", ""))
                }
            }
        }
        Ok(nodes)
    }
}

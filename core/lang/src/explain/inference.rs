//! Where each arrow of an inferred interface came from.

use super::{Explainer, fact};
use crate::excerpt::one_line;
use crate::inferred::{Inferred, InferredArrow};
use crate::source::Location;
use crate::typed::{JudgementId, Subject, TypedTree};
use setwise_report::{Derivation, Section};
use setwise_types::Type;

const LONGEST_QUOTE: usize = 44;
const MOST_REASONS: usize = 8;

impl Explainer<'_> {
    /// For the innermost inferred function around a selection.
    pub(super) fn inference(&mut self, tree: &TypedTree, selection: Location) -> Option<Section> {
        let place = |id: JudgementId| {
            tree.derivation[id]
                .term()
                .map(|term| term.at)
                .filter(|at| at.contains(selection))
        };
        let (id, inferred) = tree
            .inferred
            .iter()
            .filter(|(id, _)| place(*id).is_some())
            .min_by_key(|(id, _)| place(*id).map(Location::length))?;
        let checks = tree.derivation.premises(*id);
        let derivations = inferred
            .arrows
            .iter()
            .zip(checks)
            .map(|(arrow, check)| self.inferred_arrow(tree, arrow, check, inferred.arrows.len()))
            .collect();
        Some(Section {
            heading: "Inferred type".to_owned(),
            reason: reason(inferred),
            derivations,
            ..Section::default()
        })
    }

    fn inferred_arrow(
        &mut self,
        tree: &TypedTree,
        own: &InferredArrow,
        check: JudgementId,
        count: usize,
    ) -> Derivation {
        let quote =
            |explainer: &Self, at| one_line(explainer.program.sources.text(at), LONGEST_QUOTE);
        let mut premises = Vec::new();
        for &at in own.reasons.uses.iter().take(MOST_REASONS) {
            let sentence = format!(
                "On line {}, this asks something of the arguments.",
                self.program.sources.span(at).line
            );
            premises.push(fact(quote(self, at), "use", sentence));
        }
        for &at in own.reasons.tests.iter().take(MOST_REASONS) {
            let sentence = format!(
                "On line {}, this tells some arguments from others.",
                self.program.sources.span(at).line
            );
            premises.push(fact(quote(self, at), "test", sentence));
        }
        let taken = self.branches_taken(tree, check);
        let sentence = match (&taken[..], premises.is_empty()) {
            ([_, ..], _) if count > 1 => format!(
                "These arguments take the branch {}.",
                taken.join(", and then ")
            ),
            (_, true) => {
                "The body asks nothing of the arguments that their annotations do not say."
                    .to_owned()
            }
            (_, false) => String::new(),
        };
        let written = own.arrow.written(&mut self.program.types);
        Derivation {
            premises,
            holds: Some(true),
            ..fact(self.text(written), "arrow", sentence)
        }
    }

    /// The branches that are the only ones of their `match` to be reached under an arrow.
    fn branches_taken(&self, tree: &TypedTree, check: JudgementId) -> Vec<String> {
        let mut taken = Vec::new();
        let mut pending = vec![check];
        while let Some(id) = pending.pop().filter(|_| taken.len() < MOST_REASONS) {
            let branches: Vec<_> = tree
                .derivation
                .premises(id)
                .filter_map(|premise| {
                    if let Subject::Branch(branch) = &tree.derivation[premise].subject {
                        Some(branch)
                    } else {
                        None
                    }
                })
                .collect();
            let reached: Vec<_> = branches
                .iter()
                .filter(|branch| branch.taken != Type::EMPTY)
                .collect();
            if let ([only], [_, _, ..]) = (&reached[..], &branches[..]) {
                taken.push(format!("‘{}’", self.source(only.pattern().at)));
            }
            let is_overloaded = |premise: &JudgementId| {
                matches!(
                    tree.derivation[*premise].subject,
                    Subject::Arrow {
                        is_overloaded: true,
                        ..
                    }
                )
            };
            let premises: Vec<_> = tree
                .derivation
                .premises(id)
                .filter(|premise| !is_overloaded(premise))
                .collect();
            pending.extend(premises.into_iter().rev());
        }
        taken
    }
}

fn reason(inferred: &Inferred) -> String {
    let arrows = match (inferred.is_coarse, inferred.arrows.len()) {
        (true, _) => " Its tests would make too many arrows, so they were not followed.",
        (false, 1) => "",
        (false, _) => {
            " Where the body treats some arguments differently, they get an arrow of their own."
        }
    };
    format!(
        "Each parameter starts as any type at all, and is cut down by what the body does with it.{arrows} The result was then checked as if it had been written."
    )
}

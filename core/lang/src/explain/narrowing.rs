//! What each test around a place taught, in each of its branches.

use super::{Explainer, MOST_PREMISES, fact};
use crate::evidence::{Premise, Refinement, Tested};
use crate::source::Location;
use crate::typed::{JudgementId, TypedTree};
use indexmap::IndexMap;
use setwise_report::Derivation;
use setwise_types::{Type, Written};

const MOST_TESTS: usize = 8;

fn is_telling(premise: &Premise) -> bool {
    premise
        .refinements
        .as_ref()
        .is_none_or(|refinements| !refinements.is_empty())
}

impl Explainer<'_> {
    /// The tests around a selection or, if there is none, those of its whole phrase.
    pub(super) fn tests(&mut self, tree: &TypedTree, selection: Location) -> Vec<Derivation> {
        let mut tests: IndexMap<JudgementId, Vec<&Premise>> = IndexMap::new();
        for (owner, premise) in &tree.premises {
            tests.entry(*owner).or_default().push(premise);
        }
        tests.retain(|_, premises| premises.iter().any(|premise| is_telling(premise)));
        let is_around = |owner: &JudgementId| {
            tree.derivation[*owner]
                .term()
                .is_some_and(|term| term.at.contains(selection))
        };
        if tests.keys().any(is_around) {
            tests.retain(|owner, _| is_around(owner));
        }
        let mut nodes = Vec::new();
        for (owner, premises) in tests.into_iter().take(MOST_TESTS) {
            let circumstance = self.circumstance(tree, owner);
            let sentence = if circumstance.is_empty() {
                String::new()
            } else {
                format!("While ‘{circumstance}’ is being checked.")
            };
            let mut node = fact(self.source(premises[0].test.at), "test", sentence);
            node.premises = premises
                .into_iter()
                .take(MOST_PREMISES)
                .map(|premise| self.premise(premise))
                .collect();
            nodes.push(node);
        }
        nodes
    }

    fn premise(&mut self, premise: &Premise) -> Derivation {
        let outcome = match premise.value {
            Type::TRUE => "if true".to_owned(),
            Type::FALSE => "if false".to_owned(),
            value => format!("if in {}", self.text(value)),
        };
        let branch = self.source(premise.branch.at);
        match premise.refinements.as_deref() {
            None => fact(
                branch,
                &outcome,
                "That cannot happen, so this is not checked.",
            ),
            Some([]) => fact(branch, &outcome, "That says nothing new about any name."),
            Some(refinements) => {
                let facts: Vec<String> = refinements
                    .iter()
                    .take(MOST_PREMISES)
                    .map(|refinement| self.refinement(refinement))
                    .collect();
                fact(branch, &outcome, format!("Here {}.", facts.join("; ")))
            }
        }
    }

    fn refinement(
        &mut self,
        &Refinement {
            name,
            before,
            after,
        }: &Refinement,
    ) -> String {
        let after = self.text(Written {
            type_: after,
            ..before
        });
        let before = self.text(before);
        let name = match name {
            Tested::Local(variable) => &self.program.binder(variable).name,
            Tested::Global(global) => &self.program.global(global).name,
        };
        format!("‘{name}’ narrows from ‘{before}’ to ‘{after}’")
    }
}

//! Why a verdict or a type is what it is.
//!
//! `proof` finds the steps between the `claims` of a subtyping proof, and `subtyping` words them;
//! `pictures` draws the two sides; `typing` and `hover` read the typed tree.
//!
//! Invariant: checking a program only notes what could be explained. All the work happens here, when it is
//! asked for, a level at a time.

mod application;
#[cfg(test)]
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "a step that it does not know is refused"
)]
mod audit;
mod claims;
mod hover;
mod inspector;
mod matches;
mod pictures;
mod proof;
mod rules;
mod subtyping;
mod typing;

pub(crate) use inspector::{Inspector, explainable, steppable};
pub(crate) use matches::matches;

use crate::excerpt::one_line;
use crate::problem::Fallible;
use crate::program::Program;
use crate::typed::{JudgementId, TypedTree};
use setwise_report::{Derivation, Section};
use setwise_types::{Notation, Type, Written};
use std::rc::Rc;

/// A judgement quotes no more of a type or an expression than this.
const LONGEST_QUOTE: usize = 120;
/// A derivation starts with about this many nodes open.
const OPEN_AT_FIRST: usize = 14;
/// More premises than this are shown in batches.
const MOST_PREMISES: usize = 30;

/// The premises of a node, before they are put into words.
#[derive(Clone)]
pub(crate) struct Unopened {
    notation: Rc<Notation>,
    premises: Premises,
}

#[derive(Clone)]
enum Premises {
    Claims {
        claims: Vec<claims::Claim>,
        assumptions: subtyping::Assumptions,
    },
    Judgements {
        tree: Rc<TypedTree>,
        ids: Vec<JudgementId>,
    },
}

struct Explainer<'a> {
    program: &'a mut Program,
    unopened: &'a mut Vec<Unopened>,
}

/// A node without premises.
fn fact(judgement: String, rule: &str, sentence: impl Into<String>) -> Derivation {
    Derivation {
        judgement,
        rule: rule.to_owned(),
        sentence: sentence.into(),
        ..Derivation::default()
    }
}

impl Explainer<'_> {
    fn text(&mut self, type_: impl Into<Written>) -> String {
        one_line(&self.program.print(type_), LONGEST_QUOTE)
    }

    /// A type as the operand of an operator.
    fn operand(&mut self, type_: Type) -> String {
        let text = self
            .program
            .types
            .print_operand(type_, &self.program.notation);
        one_line(&text, LONGEST_QUOTE)
    }

    fn defer(&mut self, premises: Premises) -> u32 {
        self.unopened.push(Unopened {
            notation: self.program.notation.clone(),
            premises,
        });
        self.unopened.len() as u32 - 1
    }

    fn open(&mut self, key: u32) -> Fallible<Vec<Derivation>> {
        match self
            .unopened
            .get(key as usize)
            .map(|unopened| unopened.premises.clone())
        {
            Some(Premises::Claims {
                claims,
                assumptions,
            }) => self.claims(claims, &assumptions),
            Some(Premises::Judgements { tree, ids }) => self.judgements(&tree, ids),
            None => Ok(Vec::new()),
        }
    }

    /// Opens derivations level by level, until about `count` nodes show.
    fn unfold(&mut self, roots: &mut [Derivation], mut count: usize) -> Fallible<()> {
        let mut level: Vec<&mut Derivation> = roots.iter_mut().collect();
        while !level.is_empty() {
            count = count.saturating_sub(level.len());
            if count == 0 {
                break;
            }
            for node in level.iter_mut().take(count) {
                if let Some(key) = node.more.take() {
                    node.premises = self.open(key)?;
                }
            }
            level = level
                .into_iter()
                .flat_map(|node| &mut node.premises)
                .collect();
        }
        Ok(())
    }

    /// The pictures and the derivation for `small ≤ large`.
    fn comparison(&mut self, heading: &str, small: Type, large: Type) -> Fallible<Section> {
        let mut derivations = self.claims(
            vec![claims::Claim::Subtype(small, large)],
            &subtyping::Assumptions::default(),
        )?;
        self.unfold(&mut derivations, OPEN_AT_FIRST)?;
        Ok(Section {
            heading: heading.to_owned(),
            pictures: self.pictures(small, large)?,
            derivations,
        })
    }
}

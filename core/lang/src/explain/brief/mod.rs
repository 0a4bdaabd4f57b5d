//! A subtyping as a teacher would explain it: on the types as they were written, with no line that says
//! nothing new.
//!
//! `outline` takes written types apart. `inclusion` proves a "yes". For a "no", `divergence` follows the
//! witness down to where the two sides part, and `refutation` words that. `figures` chooses what to draw.
//!
//! Invariant: each judgement that is marked as holding, or as failing, has been decided by the algebra.

mod divergence;
mod figures;
mod inclusion;
mod outline;
mod refutation;

pub(super) use divergence::{Clash, Divergence, Way};

use super::Explainer;
use crate::problem::Fallible;
use setwise_report::Section;
use setwise_types::Written;

/// `left ≤ right`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Sides {
    pub(super) left: Written,
    pub(super) right: Written,
}

impl Explainer<'_> {
    /// The reason, the figures and the short proof.
    pub(super) fn brief(&mut self, sides: Sides) -> Fallible<Section> {
        let mut section = Section::default();
        match self
            .program
            .types
            .counterexample(sides.left.type_, sides.right.type_)?
        {
            None => {
                let mut proof = self.inclusion(sides)?;
                section.reason = format!(
                    "Every value on the left is also on the right. {}",
                    std::mem::take(&mut proof.sentence)
                );
                section.derivations.push(proof);
                self.draw_inclusion(sides, &mut section)?;
            }
            Some(witness) => {
                let divergence = self.divergence(witness.as_type(), sides)?;
                section.reason = self.reason(&divergence)?;
                section.derivations.push(self.refutation(&divergence)?);
                self.draw_divergence(&divergence, &mut section)?;
            }
        }
        Ok(section)
    }

    pub(super) fn judgement_of(&mut self, Sides { left, right }: Sides) -> String {
        format!("{} ≤ {}", self.text(left), self.text(right))
    }
}

/// `a`, `a or b`, `a, b or c`.
fn in_words(mut members: Vec<String>, conjunction: &str) -> String {
    const MOST: usize = 4;
    if members.len() > MOST {
        let others = members.split_off(MOST - 1).len();
        members.push(format!("{others} others"));
    }
    match members.pop() {
        Some(last) if members.is_empty() => last,
        Some(last) => format!("{} {conjunction} {last}", members.join(", ")),
        None => "nothing".to_owned(),
    }
}

fn capitalised(sentence: &str) -> String {
    let mut characters = sentence.chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .collect()
}

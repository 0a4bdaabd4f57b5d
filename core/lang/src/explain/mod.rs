//! Why a verdict or a type is what it is.
//!
//! `brief` gives the reason and the short proof of a subtyping, with `pictures` and `railroad` for its
//! figures. For the full proof, `proof` finds the steps between `claims`, and `subtyping` words them.
//! `typing` and `hover` read the typed tree, and `matches` shows what a pattern does with a sample.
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
mod brief;
mod claims;
mod gradual;
mod hover;
mod inference;
mod inspector;
mod matches;
mod narrowing;
mod pictures;
mod proof;
mod railroad;
mod rules;
mod subtyping;
mod tallying;
mod typing;
mod variables;

pub(crate) use inspector::{Inspector, explainable, steppable};
pub(crate) use matches::matches;

use crate::excerpt::one_line;
use crate::problem::Fallible;
use crate::program::Program;
use crate::typed::{JudgementId, TypedTree};
use brief::Sides;
use setwise_report::{Derivation, Section};
use setwise_types::{Notation, Syntax, Type, Writing, Written};
use std::rc::Rc;

/// A judgement quotes no more of a type or an expression than this.
const LONGEST_QUOTE: usize = 120;
/// A derivation starts with about this many nodes open.
const OPEN_AT_FIRST: usize = 14;
/// More premises than this are shown in batches.
const MOST_PREMISES: usize = 30;

/// What the full proof cites, from Frisch's thesis.
const REFERENCES: [&str; 3] = [
    "Lemma 4.6: products cover a product if, however they are shared between its two parts, one part is covered.",
    "Lemma 4.9: an intersection of arrows is within a union of arrows only if it is within one of them.",
    "Lemma 9.1: the same as 4.6 for records, with a part for each field and one for all the others.",
];

const SINGLE_ARROWS_REFERENCE: &str = "Lemma 5.39: without overloading, an intersection of arrows is one arrow, from the union of the domains to the intersection of the results.";

/// The premises of a node, before they are put into words.
#[derive(Clone)]
pub(crate) struct Unopened {
    notation: Rc<Notation>,
    nearby: Writing,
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
    /// The writings of what is being explained, from which other types borrow theirs.
    nearby: Writing,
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
    fn written(&self, type_: impl Into<Written>) -> Written {
        let written = type_.into();
        if written.writing == Writing::NONE {
            Written {
                writing: self.nearby,
                ..written
            }
        } else {
            written
        }
    }

    fn text(&mut self, type_: impl Into<Written>) -> String {
        one_line(&self.program.print(self.written(type_)), LONGEST_QUOTE)
    }

    /// A type as the operand of an operator.
    fn operand(&mut self, type_: impl Into<Written>) -> String {
        let written = self.written(type_);
        one_line(
            &self
                .program
                .types
                .print_operand(written, &self.program.notation),
            LONGEST_QUOTE,
        )
    }

    /// The one value of a type.
    fn value(&mut self, single: Type) -> String {
        self.member(single, Type::ANY)
    }

    /// The same, as a member of a larger type.
    fn member(&mut self, single: Type, type_: Type) -> String {
        let Program {
            types, notation, ..
        } = &mut *self.program;
        match types.witness(single) {
            Ok(Some(witness)) => {
                one_line(&types.print_member(witness, type_, notation), LONGEST_QUOTE)
            }
            Ok(None) | Err(_) => "…".to_owned(),
        }
    }

    fn defer(&mut self, premises: Premises) -> u32 {
        self.unopened.push(Unopened {
            notation: self.program.notation.clone(),
            nearby: self.nearby,
            premises,
        });
        self.unopened.len() as u32 - 1
    }

    fn open(&mut self, key: u32) -> Fallible<Vec<Derivation>> {
        let Some(unopened) = self.unopened.get(key as usize).cloned() else {
            return Ok(Vec::new());
        };
        self.nearby = unopened.nearby;
        match unopened.premises {
            Premises::Claims {
                claims,
                assumptions,
            } => self.claims(claims, &assumptions),
            Premises::Judgements { tree, ids } => self.judgements(&tree, ids),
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

    /// All that is said of one subtyping.
    fn comparison(&mut self, heading: &str, sides: Sides) -> Fallible<Section> {
        let Sides { left, right } = sides;
        self.nearby = self.program.types.write(
            Type::EMPTY,
            Syntax::Sources(vec![left.writing, right.writing]),
        );
        if self.is_open(sides) {
            self.open_comparison(heading, sides)
        } else {
            self.closed_comparison(heading, sides)
        }
    }

    fn is_open(&mut self, sides: Sides) -> bool {
        !self.program.types.is_closed(sides.left.type_)
            || !self.program.types.is_closed(sides.right.type_)
    }

    fn closed_comparison(&mut self, heading: &str, sides: Sides) -> Fallible<Section> {
        let Sides { left, right } = sides;
        let mut section = self.brief(sides)?;
        heading.clone_into(&mut section.heading);
        let claim = claims::Claim::Subtype(left.type_, right.type_);
        section.full = self.claims(vec![claim], &subtyping::Assumptions::default())?;
        // Two writings of one set would both print as the first.
        section.full[0]
            .judgement
            .clone_from(&section.derivations[0].judgement);
        self.unfold(&mut section.full, OPEN_AT_FIRST)?;
        let mut references = REFERENCES;
        if self.program.types.has_single_arrows() {
            references[1] = SINGLE_ARROWS_REFERENCE;
        }
        section.references = references.map(str::to_owned).into();
        Ok(section)
    }
}

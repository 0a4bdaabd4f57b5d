//! Why a verdict or a type is what it is.
//!
//! `proof` finds the steps between the `claims` of a subtyping proof, and `subtyping` words them;
//! `pictures` draws the two sides; `typing` reads derivations off the checker's log. Invariant: checking a program only notes
//! what could be explained. All the work happens here, when it is asked for, a level at a time.

#[cfg(test)]
mod audit;
mod claims;
mod hover;
mod pictures;
mod proof;
mod subtyping;
mod typing;

use crate::excerpt::one_line;
use crate::legacy::Term;
use crate::problem::Fallible;
use crate::program::Program;
use crate::source::Location;
use crate::typing::Observation;
use setwise_report::{Derivation, Section};
use setwise_types::{Notation, Type};
use std::rc::Rc;

/// A judgement quotes no more of a type or an expression than this.
pub(crate) const LONGEST_QUOTE: usize = 120;
/// A derivation starts with about this many nodes open.
const OPEN_AT_FIRST: usize = 14;

pub(crate) struct Subject {
    pub(crate) at: Location,
    pub(crate) topic: Topic,
    pub(crate) is_steppable: bool,
    /// The names that were in scope there.
    pub(crate) notation: Rc<Notation>,
}

pub(crate) enum Topic {
    /// Two types, where they are written, and whether they are compared both ways.
    Question([Type; 2], [Location; 2], bool),
    /// A subtyping that failed in this phrase.
    Failure([Type; 2], Location),
    /// A phrase's term, and the globals that the phrase binds.
    Term(Rc<Term>, Vec<usize>),
    Declaration(Type),
}

/// The premises of a node, before they are put into words.
#[derive(Clone)]
pub(crate) struct Unopened {
    pub(crate) notation: Rc<Notation>,
    premises: Premises,
}

#[derive(Clone)]
enum Premises {
    Claims(Vec<claims::Claim>, subtyping::Assumptions),
    Observations(Rc<[Observation]>, Vec<usize>),
}

pub(crate) struct Explainer<'a> {
    pub(crate) program: &'a mut Program,
    pub(crate) unopened: &'a mut Vec<Unopened>,
}

impl Explainer<'_> {
    fn text(&mut self, type_: Type) -> String {
        one_line(&self.program.print(type_), LONGEST_QUOTE)
    }

    /// A type as the operand of an operator.
    fn operand(&mut self, type_: Type) -> String {
        let (text, mut depth) = (self.text(type_), 0i32);
        let is_compound = text.contains(" where ")
            || text.char_indices().any(|(offset, character)| {
                depth += i32::from(matches!(character, '(' | '[' | '{'))
                    - i32::from(matches!(character, ')' | ']' | '}'));
                depth == 0
                    && [" | ", " & ", " \\ ", " -> "]
                        .iter()
                        .any(|operator| text[offset..].starts_with(operator))
            });
        if is_compound { format!("({text})") } else { text }
    }

    fn defer(&mut self, premises: Premises) -> u32 {
        self.unopened.push(Unopened { notation: self.program.notation.clone(), premises });
        self.unopened.len() as u32 - 1
    }

    pub(crate) fn open(&mut self, key: u32) -> Fallible<Vec<Derivation>> {
        match self.unopened.get(key as usize).map(|unopened| unopened.premises.clone()) {
            Some(Premises::Claims(claims, assumptions)) => self.claims(claims, &assumptions),
            Some(Premises::Observations(log, indices)) => self.judgements(&log, indices),
            None => Ok(Vec::new()),
        }
    }

    /// Opens derivations level by level, until about `count` nodes show.
    pub(crate) fn unfold(&mut self, roots: &mut [Derivation], mut count: usize) -> Fallible<()> {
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
            level = level.into_iter().flat_map(|node| &mut node.premises).collect();
        }
        Ok(())
    }

    /// The pictures and the derivation for `small ≤ large`.
    pub(crate) fn comparison(&mut self, heading: &str, small: Type, large: Type) -> Fallible<Section> {
        let mut derivations =
            self.claims(vec![claims::Claim::Subtype(small, large)], &subtyping::Assumptions::default())?;
        self.unfold(&mut derivations, OPEN_AT_FIRST)?;
        Ok(Section { heading: heading.to_owned(), pictures: self.pictures(small, large)?, derivations })
    }
}

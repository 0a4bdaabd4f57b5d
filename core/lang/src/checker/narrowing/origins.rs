//! What is learnt of a name is learnt of whatever it was bound to, and of the names bound with it.
//!
//! After `let (tag, load) = p`, learning that `tag` is `` `ok `` cuts the matched pairs down to
//! `` (`ok, Any) ``. That is then learnt of `p`, and `load` gets what it captures in those pairs.

use super::backward::{Facts, Learner, Learnt};
use crate::evidence::{Origin, Tested};
use crate::patterns::{Input, NodeId, Pattern, Shape, Slot};
use crate::term::{Form, Term};
use setwise_types::{Exhausted, Field, Kind, Type};
use std::rc::Rc;

/// A chain of definitions can be long, and can fork at each link.
const MOST_ORIGINS_FOLLOWED: usize = 24;
/// Recursive patterns are unfolded to this depth.
const DEEPEST_CAPTURE: usize = 10;

impl Learner<'_> {
    /// `None` if an error leaves it unknown.
    fn current(&self, name: Tested, facts: &Facts) -> Option<Type> {
        let declared = match name {
            Tested::Local(variable) => self.environment.get(&variable)?.written?.type_,
            Tested::Global(global) => self.globals[global.0].type_,
        };
        Some(
            facts
                .get(&name)
                .or(self.narrowing.narrowed.get(&name))
                .copied()
                .unwrap_or(declared),
        )
    }

    /// Notes that a name is in `wanted`. Gives its type then, unless that is no news.
    fn restrict(
        &mut self,
        name: Tested,
        wanted: Type,
        facts: &mut Facts,
    ) -> Result<Option<Type>, Exhausted> {
        let Some(current) = self.current(name, facts) else {
            return Ok(None);
        };
        if self.types.is_subtype(current, wanted)? {
            return Ok(None);
        }
        let is_within = self.types.is_subtype(wanted, current)?;
        let narrowed = if is_within {
            wanted
        } else {
            self.types.intersection(current, wanted)
        };
        facts.insert(name, narrowed);
        if let Tested::Global(global) = name {
            self.tested_globals.push(global);
        }
        Ok(Some(narrowed))
    }

    pub(super) fn name(&mut self, name: Tested, wanted: Type, mut facts: Facts) -> Learnt {
        let narrowed = self.restrict(name, wanted, &mut facts)?;
        if let Some(narrowed) = narrowed
            && self.types.is_empty(narrowed)?
        {
            return Ok(None);
        }
        let origin = match name {
            Tested::Local(_) => self.narrowing.origins.get(&name),
            Tested::Global(global) => self.global_origins.get(&global),
        };
        // A truth value that is no news can still tell which way its test went.
        let is_telling = narrowed.is_some() || wanted == Type::TRUE || wanted == Type::FALSE;
        match origin {
            Some(origin) if is_telling && self.origins_followed < MOST_ORIGINS_FOLLOWED => {
                self.origins_followed += 1;
                self.origin(origin, facts)
            }
            Some(_) | None => Ok(Some(facts)),
        }
    }

    fn origin(&mut self, origin: &Rc<Origin>, mut facts: Facts) -> Learnt {
        let mut matched = origin.matched;
        for (slot, &name) in origin.names.iter().enumerate() {
            let is_narrowed =
                facts.contains_key(&name) || self.narrowing.narrowed.contains_key(&name);
            if let Some(type_) = self.current(name, &facts).filter(|_| is_narrowed) {
                let sources = match &origin.pattern {
                    Some(pattern) => {
                        self.sources(pattern.root, slot as Slot, type_, DEEPEST_CAPTURE)?
                    }
                    None => type_,
                };
                matched = self.types.intersection(matched, sources);
            }
        }
        if self.types.is_empty(matched)? {
            return Ok(None);
        }
        if let Some(pattern) = origin.pattern.as_ref().filter(|_| origin.names.len() > 1) {
            for (&name, type_) in origin.names.iter().zip(self.captures(pattern, matched)?) {
                self.restrict(name, type_, &mut facts)?;
            }
        }
        let Some(subject) = origin
            .subject
            .as_ref()
            .filter(|subject| self.is_worth_following(subject, origin.matched))
        else {
            return Ok(Some(facts));
        };
        let outer = std::mem::replace(&mut self.earlier_phrase, origin.evidence.clone());
        let learnt = self.learn(subject, matched, facts);
        self.earlier_phrase = outer;
        learnt
    }

    /// A choice among constants is a test. A choice among records or sequences is mostly an update, and a
    /// chain of those is costly to follow.
    fn is_worth_following(&mut self, subject: &Term, values: Type) -> bool {
        let is_absent =
            |kind: Kind| kind.is_constant() || self.types.restrict(values, kind) == Type::EMPTY;
        !matches!(subject.form, Form::If { .. } | Form::Match { .. })
            || Kind::ALL.into_iter().all(is_absent)
    }

    fn captures(&mut self, pattern: &Pattern, matched: Type) -> Result<Vec<Type>, Exhausted> {
        let captured = self.patterns.capture_types(
            self.types,
            pattern,
            Input {
                matched,
                offered: matched,
            },
        );
        self.types.spend(0)?;
        Ok(captured.unwrap_or_default())
    }

    /// A type that holds every value from which a pattern captures something in `captured`.
    fn sources(
        &mut self,
        node: NodeId,
        slot: Slot,
        captured: Type,
        depth: usize,
    ) -> Result<Type, Exhausted> {
        self.types.spend(8)?;
        let Some(depth) = depth.checked_sub(1) else {
            return Ok(Type::ANY);
        };
        let binds = |node: NodeId| self.patterns[node].slots.contains(&slot);
        Ok(match self.patterns[node].shape.clone() {
            Shape::Capture(_) => captured,
            Shape::Default(_, type_) if self.types.are_disjoint(type_, captured)? => Type::EMPTY,
            Shape::Default(..) | Shape::Test => Type::ANY,
            Shape::And(members) => match members.into_iter().find(|&member| binds(member)) {
                Some(member) => self.sources(member, slot, captured, depth)?,
                None => Type::ANY,
            },
            Shape::Or(alternatives) => {
                let mut union = Type::EMPTY;
                let mut earlier = Type::EMPTY;
                for alternative in alternatives {
                    let accepts = self.patterns[alternative].accepts;
                    let taken = self.types.difference(accepts, earlier);
                    let sources = self.sources(alternative, slot, captured, depth)?;
                    let own = self.types.intersection(taken, sources);
                    union = self.types.union(union, own);
                    earlier = self.types.union(earlier, accepts);
                }
                union
            }
            // A variable that is bound in several parts gets something that was put together.
            Shape::Parts(parts) => match parts
                .into_iter()
                .filter(|&(_, part)| binds(part))
                .collect::<Vec<_>>()[..]
            {
                [(place, part)] => {
                    let inner = self.sources(part, slot, captured, depth)?;
                    self.types.having(place, Field::required(inner))
                }
                _ => Type::ANY,
            },
        })
    }
}

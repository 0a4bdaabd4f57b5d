//! What a comparison says about its two sides.
//!
//! The order is total, and goes by kind first. So `x << 0` leaves an `Int | Atom | Char` its negative
//! integers and all its atoms, and `x >= 0` the other integers and all its characters.

use super::backward::{Facts, Learner, Learnt};
use crate::operators::Comparison;
use crate::term::Term;
use crate::value::KINDS_IN_ORDER;
use setwise_types::{Exhausted, Kind, Place, Type};

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Below,
    Above,
}

impl Learner<'_> {
    pub(super) fn comparison(
        &mut self,
        comparison: Comparison,
        holds: bool,
        [left, right]: [&Term; 2],
        facts: Facts,
    ) -> Learnt {
        if self.ignores_ranges && !self.is_about_one_value(comparison, [left, right])? {
            return Ok(Some(facts));
        }
        match (comparison, holds) {
            (Comparison::Equal, true) | (Comparison::Unequal, false) => {
                let steps = [
                    (left, self.evidence().type_of(right)),
                    (right, self.evidence().type_of(left)),
                ];
                self.learn_all(&steps, facts)
            }
            (Comparison::Equal, false) | (Comparison::Unequal, true) => {
                let steps = [
                    (left, self.other_than(right)?),
                    (right, self.other_than(left)?),
                ];
                self.learn_all(&steps, facts)
            }
            (Comparison::Less, true) | (Comparison::AtLeast, false) => {
                self.ordered([left, right], true, facts)
            }
            (Comparison::Greater, true) | (Comparison::AtMost, false) => {
                self.ordered([right, left], true, facts)
            }
            (Comparison::AtMost, true) | (Comparison::Greater, false) => {
                self.ordered([left, right], false, facts)
            }
            (Comparison::AtLeast, true) | (Comparison::Less, false) => {
                self.ordered([right, left], false, facts)
            }
        }
    }

    fn is_about_one_value(
        &mut self,
        comparison: Comparison,
        sides: [&Term; 2],
    ) -> Result<bool, Exhausted> {
        let [left, right] = sides.map(|side| self.evidence().type_of(side));
        Ok(
            matches!(comparison, Comparison::Equal | Comparison::Unequal)
                && (self.has_one_value(left)? || self.has_one_value(right)?),
        )
    }

    /// To differ from a term only rules something out if the term can have just one value.
    fn other_than(&mut self, term: &Term) -> Result<Type, Exhausted> {
        let type_ = self.evidence().type_of(term);
        Ok(if self.has_one_value(type_)? {
            self.types.complement(type_)
        } else {
            Type::ANY
        })
    }

    fn has_one_value(&mut self, type_: Type) -> Result<bool, Exhausted> {
        let types = &mut *self.types;
        let Some(witness) = types.witness(type_)? else {
            return Ok(false);
        };
        if !types.is_subtype(type_, witness.as_type())? {
            return Ok(false);
        }
        // The least type of a float or a function holds others too.
        let mut parts = vec![witness.as_type()];
        while let Some(part) = parts.pop() {
            types.spend(8)?;
            let places = match Kind::ALL
                .into_iter()
                .find(|&kind| types.restrict(part, kind) != Type::EMPTY)
            {
                Some(Kind::Float | Kind::Function) | None => return Ok(false),
                Some(Kind::Integer | Kind::Character | Kind::Atom) => Vec::new(),
                Some(Kind::Pair) => vec![Place::First, Place::Second],
                Some(Kind::Element) => vec![Place::Tag, Place::Attributes, Place::Content],
                Some(Kind::Record) => types
                    .records(part)?
                    .iter()
                    .flat_map(|record| &record.fields)
                    .map(|field| Place::Field(field.0))
                    .collect(),
            };
            for place in places {
                parts.push(types.project(part, place)?.type_);
            }
        }
        Ok(true)
    }

    fn ordered(&mut self, [low, high]: [&Term; 2], is_strict: bool, facts: Facts) -> Learnt {
        let steps = [
            (low, self.beyond(high, Side::Below, is_strict)?),
            (high, self.beyond(low, Side::Above, is_strict)?),
        ];
        self.learn_all(&steps, facts)
    }

    /// The values that lie on one side of some value of a term.
    fn beyond(&mut self, bound: &Term, side: Side, is_strict: bool) -> Result<Type, Exhausted> {
        let bounds = self.evidence().type_of(bound);
        let mut kinds = KINDS_IN_ORDER;
        if side == Side::Below {
            kinds.reverse();
        }
        // The first kind that the bounds have is cut, and all the later ones are whole.
        let mut pieces = Vec::new();
        for kind in kinds {
            if !pieces.is_empty() {
                pieces.push(kind.whole());
            } else if !self.types.are_disjoint(bounds, kind.whole())? {
                pieces.push(self.within_kind(kind, bounds, side, is_strict));
            }
        }
        Ok(self.types.union_all(&pieces))
    }

    fn within_kind(&mut self, kind: Kind, bounds: Type, side: Side, is_strict: bool) -> Type {
        let types = &mut *self.types;
        let gap = u8::from(is_strict);
        match kind {
            Kind::Integer => {
                let intervals = types.intervals(bounds);
                match side {
                    Side::Below => types.interval(
                        None,
                        intervals
                            .last()
                            .and_then(|(_, high)| Some(high.as_ref()? - gap)),
                    ),
                    Side::Above => types.interval(
                        intervals
                            .first()
                            .and_then(|(low, _)| Some(low.as_ref()? + gap)),
                        None,
                    ),
                }
            }
            Kind::Character => {
                let ranges = types.character_ranges(bounds);
                let (edge, reached) = match (side, ranges.first(), ranges.last()) {
                    (Side::Below, _, Some(&(_, last))) => (last, types.character_range('\0', last)),
                    (Side::Above, Some(&(first, _)), _) => {
                        (first, types.character_range(first, char::MAX))
                    }
                    (Side::Below, _, None) | (Side::Above, None, _) => return Type::EMPTY,
                };
                let edge = if is_strict {
                    types.character(edge)
                } else {
                    Type::EMPTY
                };
                types.difference(reached, edge)
            }
            Kind::Atom
            | Kind::Float
            | Kind::Pair
            | Kind::Element
            | Kind::Record
            | Kind::Function => kind.whole(),
        }
    }
}

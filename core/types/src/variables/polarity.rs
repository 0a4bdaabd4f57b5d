//! Whether a type grows or shrinks when one of its variables grows.
//!
//! Invariant: an occurrence may be reported that makes no difference, but none that does is missed.

use super::rebuild::Direction;
use crate::store::table::Interner;
use crate::{Constructor, Exhausted, Kind, Type, TypeVariable, Types};
use std::collections::BTreeMap;

/// How a type depends on one of its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// It grows with the variable, as `[ 'a* ]` does.
    Positive,
    /// It shrinks as the variable grows, as `'a -> Int` does.
    Negative,
    /// It does both, as `'a -> 'a` does.
    Both,
}

impl Types {
    /// The polarity of each variable of a type.
    pub fn polarities(
        &mut self,
        type_: Type,
    ) -> Result<BTreeMap<TypeVariable, Polarity>, Exhausted> {
        let mut polarities = BTreeMap::new();
        for (part, direction) in self.open_parts(type_)? {
            let Some(split) = self.split(part) else {
                continue;
            };
            let gains = !self.is_subtype(split.inside, split.outside)?;
            let loses = !self.is_subtype(split.outside, split.inside)?;
            let found = match (gains, loses, direction) {
                (false, false, _) => continue,
                (true, true, _) => Polarity::Both,
                (true, false, Direction::Up) | (false, true, Direction::Down) => Polarity::Positive,
                (true, false, Direction::Down) | (false, true, Direction::Up) => Polarity::Negative,
            };
            let known = polarities.entry(split.variable).or_insert(found);
            if *known != found {
                *known = Polarity::Both;
            }
        }
        Ok(polarities)
    }

    /// Whether a value of the type can hand out a function whose type has a variable, rather than be given one.
    #[doc(hidden)]
    pub fn hands_out_open_function(&mut self, type_: Type) -> Result<bool, Exhausted> {
        let mut parts = self.open_parts(type_)?.into_iter();
        Ok(parts.any(|(part, direction)| {
            direction == Direction::Up
                && matches!(self.constructor(part), Some(Constructor::Arrow(_)))
        }))
    }

    /// The parts of a type that mention a variable, constructors included, each with its direction.
    fn open_parts(&mut self, root: Type) -> Result<Vec<(Type, Direction)>, Exhausted> {
        let mut reached: Interner<(Type, Direction)> =
            [(self.checked(root)?, Direction::Up)].into_iter().collect();
        let mut open = Vec::new();
        let mut next = 0;
        while let Some(&(type_, direction)) = reached.get_index(next) {
            next += 1;
            self.spend(4)?;
            if self.is_closed(type_) {
                continue;
            }
            open.push((type_, direction));
            if let Some(split) = self.split(type_) {
                reached.extend([(split.inside, direction), (split.outside, direction)]);
                continue;
            }
            let clauses = Kind::CONSTRUCTED
                .iter()
                .flat_map(|&kind| self.clauses_of(type_, kind));
            for clause in clauses.map(|&id| self.clause(id)) {
                let positive = clause.positive.iter().map(|&id| (id, direction));
                let negative = clause.negative.iter().map(|&id| (id, direction.opposite()));
                for (id, direction) in positive.chain(negative) {
                    reached.insert((self.of_literal(id), direction));
                    match self.literal(id).as_arrow() {
                        Some([domain, result]) => {
                            reached.extend([(domain, direction.opposite()), (result, direction)])
                        }
                        None => reached.extend(
                            self.literal(id)
                                .columns
                                .iter()
                                .map(|&column| (column, direction)),
                        ),
                    }
                }
            }
        }
        Ok(open)
    }
}

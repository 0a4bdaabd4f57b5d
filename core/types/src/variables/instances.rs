//! An instance under which a subtyping with variables fails.
//!
//! The difference of the two types has a labelled value. Each variable is given the parts that it labels:
//!
//! ```text
//! ('a, 'b) <= ('b, 'a)     has the labelled value     (0 in 'a and not in 'b,  1 in 'b)
//!                          and so fails for           'a := 0   'b := 1
//! ```
//!
//! That goes wrong if equal parts have opposite labels, so constants are chosen apart where there is a
//! choice. If it still does, a few other instances are tried. There may be none at all: no set is both
//! inside and outside `[]`, though labels can be.
//!
//! Invariant: whatever is given out has been checked by substituting.

use crate::store::row::Row;
use crate::{
    Constraint, Exhausted, Kind, Place, Substitution, Type, TypeVariable, Types, VariableLine,
    Witness,
};
use std::collections::BTreeMap;

/// Labelling recurses, and can go round a type of functions for ever.
const DEEPEST: usize = 60;
/// A call counts for so many levels, since the type of a function grows fast with those inside it.
const DEPTH_OF_A_CALL: usize = 14;
const MOST_PARTS: usize = 400;
/// So many different values are labelled, and so many instances guessed, before the search is given up.
const MOST_VALUES: usize = 12;
const MOST_GUESSES: u64 = 256;
/// The work on labelling one value, or on checking one instance.
const ALLOWANCE: u64 = 500_000;

/// Why one type is not a subtype of another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refutation {
    /// A closed type for each variable, under which the witness is in the first type and not in the second.
    ///
    /// `None` if none was found. The types then differ on the witness only if each of its parts may be
    /// inside or outside a variable, whatever equal parts are.
    pub instance: Option<Substitution>,
    /// The value.
    pub witness: Witness,
}

/// An instance that has been checked.
struct Found {
    instance: Substitution,
    witness: Witness,
}

/// The values that a variable must hold, and those that it must not.
#[derive(Clone, Copy)]
struct Labelled {
    inside: Type,
    outside: Type,
}

struct Labeller<'a> {
    types: &'a mut Types,
    labelled: BTreeMap<TypeVariable, Labelled>,
    used_constants: Type,
    parts_left: usize,
    /// Where there are several ways, it decides which is taken.
    variant: usize,
}

impl Types {
    /// Why `small` is not a subtype of `large`, unless it is one.
    pub fn refute(&mut self, small: Type, large: Type) -> Result<Option<Refutation>, Exhausted> {
        let outside = self.difference(small, large);
        let Some(witness) = self.witness(outside)? else {
            return Ok(None);
        };
        let mut variables = [self.variables(small), self.variables(large)].concat();
        if variables.is_empty() {
            return Ok(Some(Refutation {
                instance: Some(Substitution::default()),
                witness,
            }));
        }
        let claim = Constraint { small, large };
        variables.sort_unstable();
        variables.dedup();
        let Some(mut found) = self.refuting_instance(claim, &variables, witness)? else {
            return Ok(Some(Refutation {
                instance: None,
                witness,
            }));
        };
        // A set of functions is hard to read, and a plain set often does as well.
        for variable in variables {
            for plain in [Type::EMPTY, Type::ANY, Type::INT] {
                if found
                    .instance
                    .get(variable)
                    .is_some_and(|set| self.is_intricate(set))
                {
                    let mut plainer = found.instance.clone();
                    plainer.insert(variable, plain);
                    found = self.check_instance(claim, plainer).unwrap_or(found);
                }
            }
        }
        self.spend(0).map(|()| {
            Some(Refutation {
                instance: Some(found.instance),
                witness: found.witness,
            })
        })
    }

    fn is_intricate(&self, set: Type) -> bool {
        set != Type::ANY && !self.is_constant(set) && !self.is_singleton(set)
    }

    fn check_instance(&mut self, claim: Constraint, instance: Substitution) -> Option<Found> {
        let witness = self.charged_attempt(ALLOWANCE, |types| {
            let small = types.instantiate(claim.small, &instance)?;
            let large = types.instantiate(claim.large, &instance)?;
            types.counterexample(small, large)
        })??;
        Some(Found { instance, witness })
    }

    fn refuting_instance(
        &mut self,
        claim: Constraint,
        variables: &[TypeVariable],
        witness: Witness,
    ) -> Result<Option<Found>, Exhausted> {
        let outside = self.difference(claim.small, claim.large);
        let mut sets = vec![Type::EMPTY, Type::ANY, Type::INT, Type::ATOM];
        let mut unseen = outside;
        for variant in 0..MOST_VALUES {
            self.spend(variables.len())?;
            let labelled = self.charged_attempt(ALLOWANCE, |types| {
                let guide = types.witness(unseen)?.unwrap_or(witness).as_type();
                let none = Labelled {
                    inside: Type::EMPTY,
                    outside: Type::EMPTY,
                };
                let labelled = variables.iter().map(|&variable| (variable, none)).collect();
                let mut labeller = Labeller {
                    types,
                    labelled,
                    used_constants: Type::EMPTY,
                    parts_left: MOST_PARTS,
                    variant,
                };
                labeller.label(outside, guide, 0)?;
                let labelled = labeller.labelled;
                let least: Substitution = labelled
                    .iter()
                    .map(|(&variable, sets)| (variable, sets.inside))
                    .collect();
                let greatest: Substitution = labelled
                    .iter()
                    .map(|(&variable, sets)| (variable, types.complement(sets.outside)))
                    .collect();
                unseen = types.difference(unseen, guide);
                Ok([least, greatest])
            });
            let Some(instances) = labelled else { break };
            for instance in instances {
                sets.extend(instance.iter().map(|(_, set)| set));
                if let Some(found) = self.check_instance(claim, instance) {
                    return Ok(Some(found));
                }
            }
        }
        sets.sort_unstable();
        sets.dedup();
        let found = self.charged_attempt(8 * ALLOWANCE, |types| {
            types.guess_instance(claim, variables, &sets)
        });
        self.spend(0).map(|()| found.flatten())
    }

    fn guess_instance(
        &mut self,
        claim: Constraint,
        variables: &[TypeVariable],
        sets: &[Type],
    ) -> Result<Option<Found>, Exhausted> {
        for guess in 0..MOST_GUESSES {
            self.spend(variables.len())?;
            let choose = |(index, &variable)| {
                (
                    variable,
                    sets[scrambled(guess << 32 | index as u64) % sets.len()],
                )
            };
            if let Some(found) =
                self.check_instance(claim, variables.iter().enumerate().map(choose).collect())
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// By Fibonacci hashing, which gives the same on every machine.
fn scrambled(number: u64) -> usize {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let once = number.wrapping_mul(GOLDEN);
    ((once ^ once >> 29).wrapping_mul(GOLDEN) >> 40) as usize
}

impl Labeller<'_> {
    /// Labels a value of `type_` that has the shape of `guide`, and gives a closed type that holds it.
    fn label(&mut self, type_: Type, guide: Type, depth: usize) -> Result<Type, Exhausted> {
        self.parts_left = self.parts_left.saturating_sub(1);
        let mut lines = Vec::new();
        for line in self.types.variable_lines(type_)? {
            if !self.types.are_disjoint(line.rest, guide)? {
                lines.push(line);
            }
        }
        let Some(line) = self
            .choose(lines)
            .filter(|_| depth < DEEPEST && self.parts_left > 0)
        else {
            return self.closed(guide);
        };
        let value = if self.types.is_constant(guide) {
            self.constant(&line, guide)?
        } else if self.types.has_only(guide, Kind::Function) {
            self.function(line.rest, guide, depth + DEPTH_OF_A_CALL)?
        } else {
            self.product(line.rest, guide, depth)?
        };
        for (variable, sets) in &mut self.labelled {
            if line.inside.contains(variable) {
                sets.inside = self.types.union(sets.inside, value);
            } else if line.outside.contains(variable) {
                sets.outside = self.types.union(sets.outside, value);
            }
        }
        Ok(value)
    }

    fn choose<T>(&self, mut ways: Vec<T>) -> Option<T> {
        let number = if self.variant == 0 {
            0
        } else {
            scrambled((self.variant * MOST_PARTS + self.parts_left) as u64)
        };
        let index = number.checked_rem(ways.len())?;
        Some(ways.swap_remove(index))
    }

    fn closed(&mut self, value: Type) -> Result<Type, Exhausted> {
        let widened = self.types.without_abstractions(value)?;
        self.types.upper_bound(widened, |_| true)
    }

    /// A constant that has not been used, or else one whose labels so far allow it.
    fn constant(&mut self, line: &VariableLine, guide: Type) -> Result<Type, Exhausted> {
        let types = &mut *self.types;
        let constants = Kind::CONSTANT.map(|kind| types.restrict(line.rest, kind));
        let mut allowed = types.union_all(&constants);
        for (variable, sets) in &self.labelled {
            if line.inside.contains(variable) {
                allowed = types.difference(allowed, sets.outside);
            } else if line.outside.contains(variable) {
                allowed = types.difference(allowed, sets.inside);
            }
        }
        let unused = types.difference(allowed, self.used_constants);
        // Beside a variable, a character such as 'a' is easily misread.
        let clearest = types.difference(unused, Type::CHAR);
        let choices = [clearest, unused, allowed]
            .into_iter()
            .find(|&set| set != Type::EMPTY);
        let chosen = types
            .witness(choices.unwrap_or(guide))?
            .map_or(guide, Witness::as_type);
        self.used_constants = types.union(self.used_constants, chosen);
        Ok(chosen)
    }

    fn product(&mut self, type_: Type, guide: Type, depth: usize) -> Result<Type, Exhausted> {
        let mut fitting: Vec<Row> = Vec::new();
        for kind in [Kind::Pair, Kind::Element, Kind::Record] {
            for row in self.types.rows(type_, kind)?.iter() {
                let product = self.types.of_row(row);
                if !self.types.are_disjoint(product, guide)? {
                    fitting.push(row.clone());
                }
            }
        }
        let Some(mut row) = self.choose(fitting) else {
            return self.closed(guide);
        };
        let places = match row.kind {
            Kind::Pair => vec![Place::First, Place::Second],
            Kind::Element => vec![Place::Tag, Place::Attributes, Place::Content],
            _ => row.labels.iter().copied().map(Place::Field).collect(),
        };
        for (column, place) in row.columns.iter_mut().zip(places) {
            let part = self.types.project(guide, place)?;
            let values = self.types.with_absence(*column, false);
            *column = if part.is_optional {
                Type::ABSENT
            } else {
                self.label(values, part.type_, depth + 1)?
            };
        }
        row.others = Type::EMPTY;
        for hole in std::mem::take(&mut row.loose_holes) {
            let other = self.label_some_value(hole.escape, depth)?;
            row.others = self.types.union(row.others, other);
        }
        Ok(self.types.of_row(&row))
    }

    fn label_some_value(&mut self, type_: Type, depth: usize) -> Result<Type, Exhausted> {
        match self.types.witness(type_)? {
            Some(guide) => self.label(type_, guide.as_type(), depth + 1),
            None => Ok(Type::EMPTY),
        }
    }

    /// A function escapes each negated arrow by one call, so it is those calls that are labelled.
    fn function(&mut self, type_: Type, guide: Type, depth: usize) -> Result<Type, Exhausted> {
        let mut fitting = Vec::new();
        for id in self.types.clauses_of(type_, Kind::Function).to_vec() {
            let line = self.types.of_clause(Kind::Function, id);
            fitting.extend((!self.types.are_disjoint(line, guide)?).then_some(id));
        }
        let Some(id) = self.choose(fitting) else {
            return self.closed(guide);
        };
        let arrows = self.types.arrows_of(id);
        let mut value = Type::FUNCTION;
        for negated in self.types.clause(id).negative.clone() {
            let types = &mut *self.types;
            let Some([domain, result]) = types.literal(negated).as_arrow() else {
                continue;
            };
            let wrong = types.complement(result);
            let mut calls = types.pair(domain, wrong);
            let mut refused = domain;
            for &[domain, result] in &arrows {
                let wrong = types.complement(result);
                let forbidden = types.pair(domain, wrong);
                calls = types.difference(calls, forbidden);
                refused = types.difference(refused, domain);
            }
            let escaped = if types.is_empty(refused)? {
                let call = self.label_some_value(calls, depth)?;
                let argument = self.types.project(call, Place::First)?.type_;
                let outcome = self.types.project(call, Place::Second)?.type_;
                [argument, self.types.complement(outcome)]
            } else {
                [self.label_some_value(refused, depth)?, Type::ANY]
            };
            let escaped = self.types.arrow(escaped[0], escaped[1]);
            value = self.types.difference(value, escaped);
        }
        Ok(value)
    }
}

//! Copies the graph of a type into a system of equations, with changes. Substitution, approximation and
//! tidying differ only in their `Rewriting`.
//!
//! Invariant: each type is visited at most once for each direction, so a cycle is copied as a cycle.

use crate::store::clause::ClauseId;
use crate::store::literal::LiteralId;
use crate::store::parts::{NONE, WHOLE};
use crate::store::splits::Split;
use crate::{Equation, Exhausted, Field, Kind, Record, System, Term, Type, TypeVariable, Types};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// How the whole type changes when a part of it grows. Domains and negations turn it round.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Direction {
    Up,
    Down,
}

impl Direction {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
        }
    }
}

/// What to do with a type that has been reached.
pub(super) enum Treatment {
    /// Put this type in its place.
    Replace(Type),
    /// Copy this type in its place, part by part.
    Copy(Type),
    /// Use the copy of another type.
    Share(Type),
}

pub(super) trait Rewriting {
    fn treat(
        &mut self,
        types: &mut Types,
        type_: Type,
        direction: Direction,
    ) -> Result<Treatment, Exhausted>;

    /// Whether `treat` reads the direction.
    fn is_directed(&self) -> bool {
        false
    }

    /// What stands for a variable, if not itself.
    fn image(&self, _variable: TypeVariable) -> Option<Term> {
        None
    }
}

pub(super) struct Rebuilder<'a> {
    pub(super) types: &'a mut Types,
    pub(super) system: &'a mut System,
    rewriting: &'a mut dyn Rewriting,
    pub(super) copies: IndexMap<(Type, Direction), Term, FxBuildHasher>,
    /// How many of the copies have their equation.
    defined: usize,
}

impl Types {
    /// The copy of one type.
    pub(super) fn rebuild(
        &mut self,
        type_: Type,
        direction: Direction,
        rewriting: &mut dyn Rewriting,
    ) -> Result<Type, Exhausted> {
        self.checked(type_)?;
        let mut system = System::default();
        let mut rebuilder = Rebuilder::new(self, &mut system, rewriting);
        let root = rebuilder.term(type_, direction);
        rebuilder.finish()?;
        let copy = self.solve_unions(&system, root);
        self.checked(copy)
    }
}

impl<'a> Rebuilder<'a> {
    pub(super) fn new(
        types: &'a mut Types,
        system: &'a mut System,
        rewriting: &'a mut dyn Rewriting,
    ) -> Self {
        Self {
            types,
            system,
            rewriting,
            copies: IndexMap::default(),
            defined: 0,
        }
    }

    /// The unknown for the copy of a type. `finish` gives it its equation.
    pub(super) fn term(&mut self, type_: Type, direction: Direction) -> Term {
        let direction = if self.rewriting.is_directed() {
            direction
        } else {
            Direction::Up
        };
        *self
            .copies
            .entry((type_, direction))
            .or_insert_with(|| self.system.unknown())
    }

    pub(super) fn finish(&mut self) -> Result<(), Exhausted> {
        while let Some((&(type_, direction), &unknown)) = self.copies.get_index(self.defined) {
            self.defined += 1;
            self.types.spend(6)?;
            let equation = match self.rewriting.treat(self.types, type_, direction)? {
                Treatment::Replace(other) => Equation::Known(other),
                Treatment::Share(other) => Equation::Union(vec![self.term(other, direction)]),
                Treatment::Copy(other) => match self.types.split(other) {
                    Some(split) => self.split(split, direction),
                    None => self.leaf(other, direction),
                },
            };
            self.system.define(unknown, equation);
        }
        self.types.spend(0)
    }

    fn split(&mut self, split: Split, direction: Direction) -> Equation {
        let variable = self
            .rewriting
            .image(split.variable)
            .unwrap_or_else(|| self.system.known(self.types.variable(split.variable)));
        let inside = self.term(split.inside, direction);
        let outside = self.term(split.outside, direction);
        // A half that lies within the other need not be cut, and cutting it would only leave shavings.
        let within = if self.types.is_plainly_within(split.inside, split.outside) {
            inside
        } else {
            self.system.add(Equation::Intersection(inside, variable))
        };
        let without = if self.types.is_plainly_within(split.outside, split.inside) {
            outside
        } else {
            self.system.add(Equation::Difference(outside, variable))
        };
        let mut members = vec![within, without];
        members.extend(split.may_be_absent.then(|| self.system.known(Type::ABSENT)));
        Equation::Union(members)
    }

    fn leaf(&mut self, type_: Type, direction: Direction) -> Equation {
        let mut plain = *self.types.parts(type_);
        let mut members = Vec::new();
        for kind in Kind::CONSTRUCTED {
            if plain[kind] == WHOLE {
                continue;
            }
            plain[kind] = NONE;
            for id in self.types.clauses_of(type_, kind).to_vec() {
                let clause = self.types.clause(id);
                match clause.as_literal() {
                    Some(literal) if self.types.of_literal(literal) == type_ => {
                        return self.literal(literal, direction);
                    }
                    _ => members.push(self.clause(kind, id, direction)),
                }
            }
        }
        members.push(self.system.known(self.types.intern(plain)));
        Equation::Union(members)
    }

    fn clause(&mut self, kind: Kind, id: ClauseId, direction: Direction) -> Term {
        let clause = self.types.clause(id).clone();
        self.types.budget.charge(2 * clause.len());
        let mut all: Option<Term> = None;
        for literal in clause.positive {
            let held = self.term(self.types.of_literal(literal), direction);
            all = Some(all.map_or(held, |all| {
                self.system.add(Equation::Intersection(all, held))
            }));
        }
        let mut all = all.unwrap_or_else(|| self.system.known(kind.whole()));
        for literal in clause.negative {
            let removed = self.term(self.types.of_literal(literal), direction.opposite());
            all = self.system.add(Equation::Difference(all, removed));
        }
        all
    }

    fn literal(&mut self, id: LiteralId, direction: Direction) -> Equation {
        let literal = self.types.literal(id).clone();
        let columns = &literal.columns;
        if let Some([domain, result]) = literal.as_arrow() {
            return Equation::Arrow(
                self.term(domain, direction.opposite()),
                self.term(result, direction),
            );
        }
        match literal.kind {
            Kind::Pair => Equation::Pair(
                self.term(columns[0], direction),
                self.term(columns[1], direction),
            ),
            Kind::Element => Equation::Element(
                self.term(columns[0], direction),
                self.term(columns[1], direction),
                self.term(columns[2], direction),
            ),
            Kind::Record => {
                let mut fields = Vec::new();
                for (&label, &column) in literal.labels.iter().zip(columns) {
                    let Field { type_, is_optional } = self.types.column_field(column);
                    fields.push((
                        label,
                        Field {
                            type_: self.term(type_, direction),
                            is_optional,
                        },
                    ));
                }
                Equation::Record(Record {
                    fields,
                    others: self.term(literal.others(), direction),
                })
            }
            // An abstraction is one function, whatever its interface says.
            _ => Equation::Known(self.types.of_literal(id)),
        }
    }
}

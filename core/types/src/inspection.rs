//! The normal form of a type, as callers may read it (§3.1.2). Nothing here asks a question.

use crate::store::clause::{Clause, LiteralSet};
use crate::{Kind, Place, Record, Type, Types};

/// One line of a type's normal form: an intersection of constructors, less some others.
#[derive(Clone, Debug)]
pub struct Conjunction {
    /// The whole line.
    pub type_: Type,
    /// The constructors that hold its values. None means the whole kind.
    pub positive: Vec<Type>,
    /// The constructors that it excludes.
    pub negative: Vec<Type>,
}

/// The parts of a type that is one constructor, as they were given to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Constructor {
    /// See [`Types::pair`].
    Pair([Type; 2]),
    /// See [`Types::element`].
    Element([Type; 3]),
    /// See [`Types::record`].
    Record(Record),
    /// See [`Types::arrow`].
    Arrow([Type; 2]),
}

impl Types {
    /// Takes apart a member of a [`Conjunction`]. Unlike a projection, this asks no question.
    pub fn constructor(&mut self, type_: Type) -> Option<Constructor> {
        if self.meets_placeholder(&[type_]) {
            return None;
        }
        let kind = Kind::CONSTRUCTED
            .into_iter()
            .find(|&kind| self.has_only(type_, kind))?;
        let [only] = *self.clauses_of(type_, kind) else {
            return None;
        };
        let id = self.clause(only).as_literal()?;
        let columns = &self.literal(id).columns[..];
        match kind {
            Kind::Pair => columns.try_into().ok().map(Constructor::Pair),
            Kind::Element => columns.try_into().ok().map(Constructor::Element),
            Kind::Function => self.literal(id).as_arrow().map(Constructor::Arrow),
            _ => Some(Constructor::Record(
                self.row_as_record(&self.literal_row(id)),
            )),
        }
    }

    /// A single value that all members of the type are, or have at one place. Two types with different
    /// values at the same place are disjoint, so many types can be told apart by hashing.
    pub fn discriminant(&mut self, type_: Type) -> Option<(Option<Place>, Type)> {
        if self.is_singleton(type_) {
            return Some((None, type_));
        }
        let (place, part) = match self.constructor(type_)? {
            Constructor::Pair([first, _]) => (Place::First, first),
            Constructor::Element([tag, ..]) => (Place::Tag, tag),
            Constructor::Record(record) => {
                let (label, field) = record
                    .fields
                    .into_iter()
                    .find(|(_, field)| !field.is_optional && self.is_singleton(field.type_))?;
                (Place::Field(label), field.type_)
            }
            Constructor::Arrow(_) => return None,
        };
        self.is_singleton(part).then_some((Some(place), part))
    }

    /// The lines whose union is the part of `type_` in a kind that has constructors. Some may be empty.
    pub fn conjunctions(&mut self, type_: Type, kind: Kind) -> Vec<Conjunction> {
        if self.meets_placeholder(&[type_]) {
            return Vec::new();
        }
        if kind.is_constant() {
            return Vec::new();
        }
        let ids = self.clauses_of(type_, kind).to_vec();
        let describe = |id| {
            let Clause { positive, negative } = self.clause(id).clone();
            self.budget
                .charge(6 + (positive.len() + negative.len()) / 2);
            let types = |set: LiteralSet| set.into_iter().map(|id| self.of_literal(id)).collect();
            let positive = types(positive);
            let negative = types(negative);
            Conjunction {
                type_: self.of_clause(kind, id),
                positive,
                negative,
            }
        };
        ids.into_iter().map(describe).collect()
    }
}

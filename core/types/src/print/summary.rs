//! A supertype that is short enough to read, for a type that is not.
//!
//! Small and named parts are kept. Elsewhere, sequences lose their order, the members of a union their
//! correlations, and sets of constants their gaps. Below some depth, only kinds are left.
//!
//! Invariant: each step gives a supertype of what it was given.

use super::notation::Notation;
use crate::{Exhausted, Field, Kind, Name, Place, Record, Type, Types};
use indexmap::{IndexMap, IndexSet};

/// How much a summary keeps.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    depth: usize,
    /// A part made of no more types than this is kept as it is.
    small: usize,
    /// Of ranges, atoms, strings, tags, fields or arrows.
    most_listed: usize,
}

/// From the finest to the coarsest.
pub(super) const DETAILS: [Detail; 6] = [
    Detail {
        depth: 8,
        small: 24,
        most_listed: 24,
    },
    Detail {
        depth: 6,
        small: 8,
        most_listed: 12,
    },
    Detail {
        depth: 4,
        small: 4,
        most_listed: 8,
    },
    Detail {
        depth: 2,
        small: 2,
        most_listed: 6,
    },
    Detail {
        depth: 1,
        small: 0,
        most_listed: 4,
    },
    Detail {
        depth: 0,
        small: 0,
        most_listed: 1,
    },
];

pub(super) struct Summariser<'a> {
    pub(super) types: &'a mut Types,
    pub(super) notation: &'a Notation,
    pub(super) detail: Detail,
}

impl Summariser<'_> {
    pub(super) fn run(mut self, type_: Type) -> Result<Type, Exhausted> {
        self.widen(type_, self.detail.depth)
    }

    fn is_named(&self, type_: Type) -> bool {
        self.types.budget.charge_steps(self.notation.names.len());
        type_ == self.types.any_string()
            || self.notation.names.iter().any(|(_, named)| *named == type_)
    }

    /// Whether few types can be reached from it.
    fn is_small(&self, type_: Type) -> bool {
        let mut reached: IndexSet<Type> = [type_].into();
        for index in 0..self.detail.small {
            let Some(&next) = reached.get_index(index) else {
                return true;
            };
            if self.is_named(next) {
                continue;
            }
            for kind in Kind::CONSTRUCTED {
                let clauses = self.types.clauses_of(next, kind);
                if clauses.len() > self.detail.small {
                    return false;
                }
                for clause in clauses.iter().map(|&id| self.types.clause(id)) {
                    let literals = clause
                        .positive
                        .iter()
                        .chain(&clause.negative)
                        .take(self.detail.small);
                    reached.extend(
                        literals
                            .flat_map(|&id| &self.types.literal(id).columns)
                            .take(self.detail.small + 1),
                    );
                }
            }
        }
        false
    }

    fn widen(&mut self, type_: Type, depth: usize) -> Result<Type, Exhausted> {
        self.types.spend(16)?;
        if self.is_named(type_) {
            return Ok(type_);
        }
        let mut members = vec![self.constants(type_)];
        for kind in Kind::CONSTRUCTED {
            let held = self.types.restrict(type_, kind);
            members.push(if self.types.is_empty(held)? {
                Type::EMPTY
            } else if self.is_named(held) || self.is_small(held) {
                held
            } else if kind == Kind::Pair {
                self.pairs(held, self.types.has_atom(type_, Name::NIL), depth)?
            } else if depth == 0 {
                kind.whole()
            } else if kind == Kind::Element {
                self.elements(held, depth - 1)?
            } else if kind == Kind::Record {
                self.records(held, depth - 1)?
            } else {
                self.functions(held)?
            });
        }
        Ok(self.types.union_all(&members))
    }

    fn constants(&mut self, type_: Type) -> Type {
        let types = &mut *self.types;
        let most = self.detail.most_listed;
        let [mut integers, mut characters, mut atoms, floats] =
            Kind::CONSTANT.map(|kind| types.restrict(type_, kind));
        let intervals = types.intervals(integers);
        if intervals.len() > most {
            integers = types.interval(
                intervals[0].0.clone(),
                intervals[intervals.len() - 1].1.clone(),
            );
        }
        if types.character_ranges(characters).len() > most {
            characters = Type::CHAR;
        }
        if types
            .atoms_by_namespace(atoms)
            .iter()
            .map(|set| set.names.len())
            .sum::<usize>()
            > most
        {
            atoms = Type::ATOM;
        }
        types.union_all(&[integers, characters, atoms, floats])
    }

    fn pairs(&mut self, pairs: Type, has_nil: bool, depth: usize) -> Result<Type, Exhausted> {
        let items = match self.types.evident_items(pairs)? {
            Some(items) => Some(self.types.union_all(&items)),
            None if self.types.is_subtype(pairs, self.types.any_sequence())? => {
                Some(self.types.items(pairs)?)
            }
            None => None,
        };
        if let Some(items) = items
            && self.types.is_subtype(items, Type::CHAR)?
        {
            return Ok(self.types.any_string());
        }
        let is_sequence = items.is_some();
        let Some(depth) = depth.checked_sub(1) else {
            return Ok(if is_sequence {
                self.types.any_sequence()
            } else {
                Type::PAIR
            });
        };
        if let Some(items) = items {
            let item = self.widen(items, depth)?;
            let rest = self.types.star(item);
            return Ok(if has_nil {
                rest
            } else {
                self.types.pair(item, rest)
            });
        }
        let first = self.widen_at(pairs, Place::First, depth)?;
        let second = self.widen_at(pairs, Place::Second, depth)?;
        Ok(self.types.pair(first.type_, second.type_))
    }

    fn widen_at(&mut self, type_: Type, place: Place, depth: usize) -> Result<Field, Exhausted> {
        let field = self.types.project(type_, place)?;
        Ok(Field {
            type_: self.widen(field.type_, depth)?,
            ..field
        })
    }

    /// One element for each tag, unless there are many tags.
    fn elements(&mut self, elements: Type, depth: usize) -> Result<Type, Exhausted> {
        let mut by_tag: IndexMap<Type, Vec<Type>> = IndexMap::new();
        for [tag, attributes, content] in self.types.elements(elements)? {
            by_tag
                .entry(tag)
                .or_default()
                .push(self.types.element(tag, attributes, content));
        }
        let mut groups: Vec<Type> = by_tag
            .values()
            .map(|group| self.types.union_all(group))
            .collect();
        if groups.len() > self.detail.most_listed {
            groups = vec![elements];
        }
        for group in &mut groups {
            if !self.is_named(*group) {
                let tag = self.widen_at(*group, Place::Tag, depth)?;
                let attributes = self.widen_at(*group, Place::Attributes, depth)?;
                let content = self.widen_at(*group, Place::Content, depth)?;
                *group = self
                    .types
                    .element(tag.type_, attributes.type_, content.type_);
            }
        }
        Ok(self.types.union_all(&groups))
    }

    /// One record. If there are many fields, it names the first ones and is open.
    fn records(&mut self, records: Type, depth: usize) -> Result<Type, Exhausted> {
        let rows = self.types.records(records)?;
        let mut labels: Vec<Name> = rows
            .iter()
            .flat_map(|row| &row.fields)
            .map(|(label, _)| *label)
            .collect();
        self.types.budget.sort(&mut labels);
        labels.dedup();
        let is_closed = labels.len() <= self.detail.most_listed
            && rows.iter().all(|row| row.others == Type::EMPTY);
        labels.truncate(self.detail.most_listed);
        let mut fields = Vec::new();
        for label in labels {
            fields.push((label, self.widen_at(records, Place::Field(label), depth)?));
        }
        let others = if is_closed { Type::EMPTY } else { Type::ANY };
        Ok(self.types.record(&Record { fields, others }))
    }

    /// The first arrows of an interface.
    fn functions(&mut self, functions: Type) -> Result<Type, Exhausted> {
        let [interface] = &self.types.interfaces(functions)?[..] else {
            return Ok(Type::FUNCTION);
        };
        let mut kept = vec![Type::FUNCTION];
        for &[domain, result] in interface.iter().take(self.detail.most_listed) {
            kept.push(self.types.arrow(domain, result));
        }
        Ok(self.types.intersection_all(&kept))
    }
}

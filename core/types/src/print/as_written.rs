//! The shapes of types that were written, and the writings that a computed type borrows from its sources.
//!
//! Invariant: a name or a source text is only printed while it still means what it did.

use super::describe::Describer;
use super::shape::{Others, RecordField, Shape};
use crate::store::syntax::{Entry, Syntax, Writing, Written, WrittenField};
use crate::{Exhausted, Type};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// No more writings than this are searched for ones to borrow.
const MOST_SEARCHED: usize = 1000;

impl Describer<'_> {
    pub(super) fn shape_of_part(&mut self, part: Written) -> Result<Shape, Exhausted> {
        let Some(Entry { type_, syntax }) = self.types.writings.get(part.writing).cloned() else {
            return self.shape(part.type_);
        };
        if type_ != part.type_ {
            return self.computed_shape(part);
        }
        let parts = |members: Vec<Written>| members.into_iter().map(Shape::Part).collect();
        Ok(match syntax {
            Syntax::Sign(sign) => Shape::word(sign),
            Syntax::Constant => self.structure(type_)?,
            Syntax::Name(name) if self.notation.means(&name, type_) => Shape::name(&name),
            Syntax::Verbatim {
                text,
                is_closed,
                conventions,
            } if conventions == self.notation.conventions() => {
                if is_closed {
                    Shape::Word(text)
                } else {
                    Shape::Text(text)
                }
            }
            Syntax::Instance {
                name,
                declared,
                arguments,
            } if self.notation.means_parametric(&name, declared) => {
                Shape::instance(&name, arguments)
            }
            Syntax::Name(_) | Syntax::Instance { .. } | Syntax::Verbatim { .. } => {
                self.by_meaning(type_)?
            }
            Syntax::Sources(_) => self.computed_shape(part)?,
            Syntax::Union(members) => Shape::Union(parts(members)),
            Syntax::Intersection { held, removed } if held.is_empty() => {
                self.notation.built_in("Any").without(parts(removed))
            }
            Syntax::Intersection { held, removed } => {
                Shape::intersection(parts(held)).without(parts(removed))
            }
            Syntax::Pair([first, second]) => Shape::Pair(first, second),
            Syntax::Element(sides) => Shape::Element(sides),
            Syntax::Record { fields, others } => self.record_as_written(&fields, others),
            Syntax::Arrow { domain, result } => Shape::Arrow(domain, result),
            Syntax::Reference(content) => Shape::Reference(content),
            Syntax::Sequence(regex) => Shape::Sequence(regex),
        })
    }

    fn record_as_written(&self, fields: &[WrittenField], others: Written) -> Shape {
        let field = |field: &WrittenField| RecordField {
            label: self.notation.label(self.types, field.label),
            is_optional: field.is_optional,
            type_: field.value,
        };
        Shape::Record {
            fields: fields.iter().map(field).collect(),
            others: Others::of(others),
        }
    }

    /// The shape of a type that its writing does not denote.
    fn computed_shape(&mut self, part: Written) -> Result<Shape, Exhausted> {
        if self.types.is_plain(part.type_) {
            return self.by_meaning(part.type_);
        }
        self.borrow_from(part.writing)?;
        match self.borrowed.get(&part.type_).copied() {
            Some(writing) => Ok(Shape::Part(Written { writing, ..part })),
            None if let Some(members) = self.members_left(part)? => Ok(Shape::union(members)),
            None => self.by_meaning(part.type_),
        }
    }

    /// If the writing is a union and the type is some of its members, those members.
    fn members_left(&mut self, part: Written) -> Result<Option<Vec<Shape>>, Exhausted> {
        let unfolded = self
            .types
            .writings
            .get(self.types.unfold_writing(part.writing));
        let Some(Entry {
            syntax: Syntax::Union(members),
            ..
        }) = unfolded.cloned()
        else {
            return Ok(None);
        };
        if !self.simplifies || self.declared_name(part.type_)?.is_some() {
            return Ok(None);
        }
        let mut left = Vec::new();
        for member in members {
            if self.types.is_subtype(member.type_, part.type_)? {
                left.push(member);
            }
        }
        let types: Vec<Type> = left.iter().map(|member| member.type_).collect();
        let union = self.types.union_all(&types);
        let is_all = !left.is_empty() && self.types.is_subtype(part.type_, union)?;
        Ok(is_all.then(|| left.into_iter().map(Shape::Part).collect()))
    }

    fn by_meaning(&mut self, type_: Type) -> Result<Shape, Exhausted> {
        Ok(Shape::Part(self.representative(type_)?.into()))
    }

    /// Notes the writings that can be reached from one, the nearest first.
    fn borrow_from(&mut self, source: Writing) -> Result<(), Exhausted> {
        let mut reached: IndexSet<Writing, FxBuildHasher> = [source].into_iter().collect();
        for index in 0..MOST_SEARCHED {
            let Some(&writing) = reached.get_index(index) else {
                break;
            };
            let writings = &self.types.writings;
            let Some(Entry { type_, syntax }) = writings.get(writing) else {
                continue;
            };
            let count = reached.len();
            reached.extend(syntax.parts());
            let is_usable = match syntax {
                Syntax::Name(name) => {
                    reached.extend(writings.definition(name, *type_));
                    self.notation.means(name, *type_)
                }
                Syntax::Instance { name, declared, .. } => {
                    self.notation.means_parametric(name, *declared)
                }
                Syntax::Sources(_) | Syntax::Constant | Syntax::Sign(_) => false,
                _ => true,
            };
            if is_usable && !self.types.is_plain(*type_) && !self.borrowed.contains_key(type_) {
                self.borrowed.insert(*type_, writing);
                if let Syntax::Name(name) = syntax {
                    self.near_names.push((name.clone(), *type_));
                }
            }
            self.types.spend(2 + reached.len() - count)?;
        }
        Ok(())
    }
}

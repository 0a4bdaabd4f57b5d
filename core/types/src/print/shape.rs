//! The syntax of one printed type, down to the next constructor.
//!
//! Invariant: every cycle of shapes goes through a constructor, so any choice of which parts get a
//! recursion variable gives well-formed text.

use crate::Type;
use crate::store::syntax::{Regex, Written};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The work of laying out one word or constructor.
pub(super) const LAYOUT_WORK: usize = 32;

/// The shape of each type reached. The first is the one to print.
pub(super) struct Shapes {
    pub(super) root: Shape,
    pub(super) parts: IndexMap<Written, Shape, FxBuildHasher>,
    /// Whether this is a value, whose shared parts must be defined before they are used.
    pub(super) is_value: bool,
    pub(super) has_variables: bool,
}

#[derive(Clone)]
pub(super) enum Shape {
    /// A name or a constant.
    Word(String),
    Character(char),
    /// An atom, and the same name as a tag.
    Atom {
        atom: String,
        tag: String,
    },
    /// `low--high`, which needs parentheses next to a postfix operator.
    Range(String),
    /// Source text, which needs parentheses inside another type.
    Text(String),
    Part(Written),
    Union(Vec<Shape>),
    Intersection(Vec<Shape>),
    Difference(Box<Shape>, Vec<Shape>),
    Pair(Written, Written),
    Element([Written; 3]),
    Record {
        fields: Vec<RecordField>,
        others: Others,
    },
    Arrow(Written, Written),
    Reference(Written),
    Sequence(Regex<Written>),
    /// `[ item*; tail ]`
    Tailed {
        item: Written,
        tail: Box<Shape>,
    },
    Instance {
        name: String,
        arguments: Vec<Written>,
    },
    /// A function value, with its interface as text.
    Function(String),
}

#[derive(Clone)]
pub(super) struct RecordField {
    pub(super) label: String,
    pub(super) is_optional: bool,
    pub(super) type_: Written,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Others {
    Closed,
    Open,
    Of(Written),
}

impl Others {
    pub(super) fn of(others: Written) -> Self {
        match others.type_ {
            Type::EMPTY => Self::Closed,
            Type::ANY => Self::Open,
            _ => Self::Of(others),
        }
    }
}

/// `U.t` reads back as it is. Any other dot needs a backslash.
fn escaped(name: &str) -> String {
    let is_qualified = name
        .split('.')
        .all(|part| part.starts_with(char::is_alphabetic));
    if is_qualified {
        name.to_owned()
    } else {
        name.replace('.', "\\.")
    }
}

impl Shape {
    pub(super) fn word(text: &str) -> Self {
        Self::Word(text.to_owned())
    }

    /// A declared name, in which a dot is escaped.
    pub(super) fn name(name: &str) -> Self {
        Self::Word(escaped(name))
    }

    pub(super) fn instance(name: &str, arguments: Vec<Written>) -> Self {
        Self::Instance {
            name: escaped(name),
            arguments,
        }
    }

    pub(super) fn union(members: Vec<Self>) -> Self {
        let flat = members.into_iter().flat_map(|member| match member {
            Self::Union(inner) => inner,
            other => vec![other],
        });
        <[Self; 1]>::try_from(flat.collect::<Vec<_>>()).map_or_else(Self::Union, |[only]| only)
    }

    pub(super) fn intersection(members: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(members).map_or_else(Self::Intersection, |[only]| only)
    }

    pub(super) fn without(self, removed: Vec<Self>) -> Self {
        if removed.is_empty() {
            self
        } else {
            Self::Difference(Box::new(self), removed)
        }
    }

    /// Adds each mention of another type to `found`, and returns a measure of the shape's own text.
    pub(super) fn mentions(&self, found: &mut Vec<Written>) -> usize {
        match self {
            Self::Word(text)
            | Self::Text(text)
            | Self::Range(text)
            | Self::Function(text)
            | Self::Atom { atom: text, .. } => {
                return text.len();
            }
            Self::Character(_) => {}
            Self::Part(part) | Self::Reference(part) => found.push(*part),
            Self::Union(members) | Self::Intersection(members) => {
                return members
                    .iter()
                    .map(|member| member.mentions(found) + 3)
                    .sum();
            }
            Self::Difference(base, removed) => {
                return base.mentions(found)
                    + removed
                        .iter()
                        .map(|member| member.mentions(found) + 3)
                        .sum::<usize>();
            }
            Self::Pair(left, right) | Self::Arrow(left, right) => found.extend([left, right]),
            Self::Element(parts) => found.extend(parts),
            Self::Record { fields, others } => {
                found.extend(fields.iter().map(|field| field.type_));
                if let Others::Of(others) = others {
                    found.push(*others);
                }
                return fields
                    .iter()
                    .map(|field| field.label.len() + 2)
                    .sum::<usize>()
                    + 3;
            }
            Self::Sequence(regex) => regex.items(found),
            Self::Tailed { item, tail } => {
                found.push(*item);
                return tail.mentions(found) + 8;
            }
            Self::Instance { name, arguments } => {
                found.extend(arguments);
                return name.len() + 2 * arguments.len();
            }
        }
        3
    }
}

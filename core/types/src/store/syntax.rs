//! How types were written, kept beside their meaning. Nothing is ever decided from it.
//!
//! Invariant: a writing is stored with the type that it denotes, and only mentions earlier writings.

use super::handle::Type;
use super::names::{Name, Namespace};
use rustc_hash::FxHashMap;

/// The way that some type was written.
///
/// It may go with any type. If it denotes that type, it is what gets printed. If not, it only lends its
/// names and its parts, so it can never make the text wrong.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Writing(u32);

impl Writing {
    /// For a type that nobody wrote.
    pub const NONE: Self = Self(0);
}

/// A type, and a writing to show it with.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Written {
    pub type_: Type,
    pub writing: Writing,
}

impl From<Type> for Written {
    fn from(type_: Type) -> Self {
        Self {
            type_,
            writing: Writing::NONE,
        }
    }
}

/// The outermost form of a writing.
#[doc(hidden)]
#[derive(Clone)]
pub enum Syntax {
    /// A sign that always means the same, such as `_`.
    Sign(&'static str),
    /// A constant, a range or a string.
    Constant,
    Name(String),
    /// A parametric name, which was declared as `declared`, and its arguments.
    Instance {
        name: String,
        declared: Type,
        arguments: Vec<Written>,
    },
    Union(Vec<Written>),
    Intersection {
        held: Vec<Written>,
        removed: Vec<Written>,
    },
    Pair([Written; 2]),
    Element([Written; 3]),
    Record {
        fields: Vec<WrittenField>,
        others: Written,
    },
    Arrow {
        domain: Written,
        result: Written,
    },
    Reference(Written),
    Sequence(Regex<Written>),
    /// Source text, which holds while the conventions do. `is_closed` if it needs no parentheses.
    Verbatim {
        text: String,
        is_closed: bool,
        conventions: Conventions,
    },
    /// No text of its own: the writings that the type was computed from.
    Sources(Vec<Writing>),
}

#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct WrittenField {
    pub label: Name,
    pub is_optional: bool,
    pub value: Written,
}

/// A regular expression over items (§10.3.3).
#[doc(hidden)]
#[derive(Clone, PartialEq, Eq)]
pub enum Regex<T> {
    Item(T),
    /// One after another. With no member, the empty sequence.
    Chain(Vec<Regex<T>>),
    Choice(Vec<Regex<T>>),
    Star(Box<Regex<T>>),
    Plus(Box<Regex<T>>),
    Optional(Box<Regex<T>>),
}

/// All that can change what a text means.
#[doc(hidden)]
#[derive(Clone, PartialEq, Eq)]
pub struct Conventions {
    pub(crate) redefinitions: usize,
    pub(crate) prefixes: Vec<(String, Namespace)>,
    pub(crate) default_namespace: Namespace,
    pub(crate) has_open_braces: bool,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) type_: Type,
    pub(crate) syntax: Syntax,
}

#[derive(Clone, Default)]
pub(crate) struct Writings {
    entries: Vec<Entry>,
    /// What each declaration of a name says.
    pub(crate) definitions: FxHashMap<String, Vec<Written>>,
}

impl Writings {
    pub(crate) fn add(&mut self, entry: Entry) -> Writing {
        self.entries.push(entry);
        Writing(self.entries.len() as u32)
    }

    pub(crate) fn get(&self, writing: Writing) -> Option<&Entry> {
        Some(&self.entries[writing.0.checked_sub(1)? as usize])
    }

    /// The right side of the declaration that a name refers to.
    pub(crate) fn definition(&self, name: &str, type_: Type) -> Option<Writing> {
        let declared = self
            .definitions
            .get(name)?
            .iter()
            .rfind(|declared| declared.type_ == type_)?;
        Some(declared.writing)
    }
}

impl<T: Copy> Regex<T> {
    pub(crate) fn items(&self, found: &mut Vec<T>) {
        match self {
            Self::Item(item) => found.push(*item),
            Self::Chain(members) | Self::Choice(members) => {
                members.iter().for_each(|member| member.items(found))
            }
            Self::Star(body) | Self::Plus(body) | Self::Optional(body) => body.items(found),
        }
    }

    pub(crate) fn factors(&self) -> &[Self] {
        match self {
            Self::Chain(members) => members,
            other => std::slice::from_ref(other),
        }
    }

    pub(crate) fn map<U, E>(
        &self,
        change: &mut impl FnMut(T) -> Result<U, E>,
    ) -> Result<Regex<U>, E> {
        let mut all = |members: &[Self]| {
            members
                .iter()
                .map(|member| member.map(change))
                .collect::<Result<_, E>>()
        };
        Ok(match self {
            Self::Chain(members) => Regex::Chain(all(members)?),
            Self::Choice(members) => Regex::Choice(all(members)?),
            Self::Item(item) => Regex::Item(change(*item)?),
            Self::Star(body) => Regex::Star(Box::new(body.map(change)?)),
            Self::Plus(body) => Regex::Plus(Box::new(body.map(change)?)),
            Self::Optional(body) => Regex::Optional(Box::new(body.map(change)?)),
        })
    }
}

impl Syntax {
    /// The writings directly inside it.
    pub(crate) fn parts(&self) -> Vec<Writing> {
        let mut parts = Vec::new();
        match self {
            Self::Sign(_) | Self::Constant | Self::Name(_) | Self::Verbatim { .. } => {}
            Self::Sources(sources) => return sources.clone(),
            Self::Union(members)
            | Self::Instance {
                arguments: members, ..
            } => parts.extend(members),
            Self::Intersection { held, removed } => parts.extend(held.iter().chain(removed)),
            Self::Pair(sides) => parts.extend(sides),
            Self::Element(sides) => parts.extend(sides),
            Self::Record { fields, others } => {
                parts.extend(fields.iter().map(|field| field.value).chain([*others]))
            }
            Self::Arrow { domain, result } => parts.extend([domain, result]),
            Self::Reference(content) => parts.push(*content),
            Self::Sequence(regex) => regex.items(&mut parts),
        }
        parts.into_iter().map(|part| part.writing).collect()
    }
}

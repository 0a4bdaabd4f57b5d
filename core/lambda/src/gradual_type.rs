//! The types of the gradually typed λ-calculus, where `?` stands for what is not known.

use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Type {
    Int,
    Bool,
    Unknown,
    Arrow(Rc<[Type; 2]>),
}

impl Type {
    pub(crate) fn arrow(domain: Self, result: Self) -> Self {
        Self::Arrow(Rc::new([domain, result]))
    }

    /// The tag that a value of this type carries when it has the type `?`.
    pub(crate) fn ground(&self) -> Self {
        if matches!(self, Self::Arrow(_)) {
            Self::arrow(Self::Unknown, Self::Unknown)
        } else {
            self.clone()
        }
    }

    /// The least precise type that is as precise as both. It exists exactly if they are consistent.
    pub(crate) fn meet(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::Unknown, known) | (known, Self::Unknown) => Some(known.clone()),
            (Self::Arrow(own), Self::Arrow(other)) => Some(Self::arrow(
                own[0].meet(&other[0])?,
                own[1].meet(&other[1])?,
            )),
            _ => (self == other).then(|| self.clone()),
        }
    }

    pub(crate) fn depth(&self) -> usize {
        if let Self::Arrow(sides) = self {
            1 + sides[0].depth().max(sides[1].depth())
        } else {
            0
        }
    }

    /// How many parts it has. This takes as long, so it is only for types that were written out.
    pub(crate) fn size(&self) -> usize {
        if let Self::Arrow(sides) = self {
            1 + sides[0].size() + sides[1].size()
        } else {
            1
        }
    }

    /// In parentheses if it is an arrow.
    pub(crate) fn operand(&self) -> String {
        if matches!(self, Self::Arrow(_)) {
            format!("({self})")
        } else {
            self.to_string()
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => out.write_str("Int"),
            Self::Bool => out.write_str("Bool"),
            Self::Unknown => out.write_str("?"),
            Self::Arrow(sides) => write!(out, "{} -> {}", sides[0].operand(), sides[1]),
        }
    }
}

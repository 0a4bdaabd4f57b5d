//! A type that an expression must have, and why.

use crate::operators::Iteration;
use crate::source::Location;
use setwise_types::{Place, Type, Types, Writing, Written};

#[derive(Clone, Copy)]
pub(super) struct Expectation {
    pub(super) type_: Type,
    pub(super) writing: Writing,
    pub(super) demand: Demand,
}

/// Why a type is expected.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Demand {
    Argument {
        callee: Location,
    },
    Result,
    Annotation,
    Condition,
    Statement,
    /// By a reference.
    Content,
    Operand {
        sign: &'static str,
        wanted: Wanted,
    },
    /// By an iterator, of its branches.
    Branch {
        iteration: Iteration,
    },
    Tag,
}

/// What an operator needs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Number,
    /// A number, where two sequences may have been meant to be joined.
    Summand,
    Boolean,
    Sequence,
    /// A sequence, where a number may have been meant to be divided.
    Parents,
    Record,
    RecordToMerge,
    Reference,
    Function,
    Arguments,
}

impl Expectation {
    pub(super) fn new(written: impl Into<Written>, demand: Demand) -> Self {
        let Written { type_, writing } = written.into();
        Self {
            type_,
            writing,
            demand,
        }
    }

    pub(super) fn operand(type_: Type, sign: &'static str, wanted: Wanted) -> Self {
        Self::new(type_, Demand::Operand { sign, wanted })
    }

    pub(super) fn written(self) -> Written {
        Written {
            type_: self.type_,
            writing: self.writing,
        }
    }

    /// For the same reason, what the part at a place must be.
    pub(super) fn of_part(self, types: &Types, place: Place, type_: Type) -> Self {
        Self {
            type_,
            writing: types.writing_at(self.writing, place),
            demand: if place == Place::Tag {
                Demand::Tag
            } else {
                self.demand
            },
        }
    }

    /// Whether it only asks for a kind of value, so that no part of a wrong value is to blame.
    pub(super) fn is_about_shape(self) -> bool {
        match self.demand {
            Demand::Operand { wanted, .. } => wanted != Wanted::Arguments,
            Demand::Condition | Demand::Statement => true,
            Demand::Argument { .. }
            | Demand::Result
            | Demand::Annotation
            | Demand::Content
            | Demand::Branch { .. }
            | Demand::Tag => false,
        }
    }
}

impl Wanted {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Number | Self::Summand => "a number",
            Self::Boolean => "a Boolean",
            Self::Sequence | Self::Parents => "a sequence",
            Self::Record => "a record",
            Self::RecordToMerge => "a record to merge with the one before it",
            Self::Reference => "a reference",
            Self::Function => "a function",
            Self::Arguments => "a sequence of arguments for the function",
        }
    }
}

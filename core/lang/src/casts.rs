//! The run-time checks that the dynamic type calls for, as plain data. `checker/gradual` finds where they go,
//! and `runtime/casts` makes them.
//!
//! Invariant: a check assumes nothing of its value, so its result is in its target whatever came before it.

use crate::source::Location;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use setwise_types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CastId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cast {
    /// It has no variable.
    pub(crate) target: Type,
    /// What is known of the value if it may hold a function. A polymorphic closure cannot tell that itself.
    pub(crate) source: Option<Type>,
    /// The expression that was checked, or that gave the function whose call is being checked.
    pub(crate) at: Location,
    pub(crate) party: Party,
    pub(crate) role: Role,
}

/// Who is at fault if a check fails.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Party {
    Expression,
    Context,
}

/// What is being checked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Value,
    /// A value for the patterns that take the target. It is never wrapped.
    Subject,
    /// A value that no pattern has taken. The check always fails.
    Unmatched,
    Argument,
    Result,
}

impl Party {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Expression => Self::Context,
            Self::Context => Self::Expression,
        }
    }
}

/// Each different check of a program, with its target as text.
#[derive(Clone, Default)]
pub(crate) struct Casts(IndexMap<Cast, String, FxBuildHasher>);

impl Casts {
    pub(crate) fn add(&mut self, cast: Cast, text: impl FnOnce() -> String) -> CastId {
        let entry = self.0.entry(cast);
        let id = CastId(entry.index() as u32);
        entry.or_insert_with(text);
        id
    }

    pub(crate) fn get(&self, id: CastId) -> Cast {
        self.0.keys()[id.0 as usize]
    }

    pub(crate) fn text(&self, id: CastId) -> &str {
        &self.0[id.0 as usize]
    }
}

/// Adds a check to a list in which each occurs once, apart from the first. That one's place matters to soundness.
pub(crate) fn push_distinct<T: PartialEq>(list: &mut Vec<T>, latest: T) {
    if let Some(earlier) = list.iter().skip(1).position(|other| *other == latest) {
        list.remove(earlier + 1);
    }
    list.push(latest);
}

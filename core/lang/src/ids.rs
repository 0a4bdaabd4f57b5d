//! The numbers by which the parts of a program refer to each other.

/// A name that a pattern, a `where` or a local function binds. Each is bound in one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(pub(crate) u32);

impl Variable {
    /// Stands for the hole of an evaluation context while that is given a type.
    pub(crate) const HOLE: Self = Self(u32::MAX);

    /// Stands for the whole argument of a function that is being inferred. The numbers start at 1.
    pub(crate) fn argument(number: usize) -> Self {
        Self(u32::MAX - number as u32)
    }
}

/// A name that a phrase binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GlobalId(pub(crate) usize);

/// A function in the program's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FunctionId(pub(crate) u32);

/// An expression in the program's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(pub(crate) u32);

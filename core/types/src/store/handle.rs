//! The handle that names a type, and the types that every store has.
//!
//! Invariant: `Types::new` interns the constants in the order of their numbers.

use super::kind::Kind;

/// A set of values. The handle only has meaning in the `Types` store that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(pub(crate) u32);

impl Type {
    /// No value.
    pub const EMPTY: Self = Self(0);
    /// Every value.
    pub const ANY: Self = Self(1);
    /// Every integer.
    pub const INT: Self = Kind::Integer.whole();
    /// Every character.
    pub const CHAR: Self = Kind::Character.whole();
    /// Every atom.
    pub const ATOM: Self = Kind::Atom.whole();
    /// Every float.
    pub const FLOAT: Self = Kind::Float.whole();
    /// Every pair.
    pub const PAIR: Self = Kind::Pair.whole();
    /// Every XML element.
    pub const ELEMENT: Self = Kind::Element.whole();
    /// Every record.
    pub const RECORD: Self = Kind::Record.whole();
    /// Every function.
    pub const FUNCTION: Self = Kind::Function.whole();
    /// The mark of a missing field (§9.5). It is not a value, so it is outside `ANY`.
    pub(crate) const ABSENT: Self = Self(10);
    /// The largest column.
    pub(crate) const ANY_OR_ABSENT: Self = Self(11);
    /// The empty sequence.
    pub const NIL: Self = Self(12);
    /// `` `true ``.
    pub const TRUE: Self = Self(13);
    /// `` `false ``.
    pub const FALSE: Self = Self(14);
    /// `` `true | `false ``.
    pub const BOOL: Self = Self(15);
    /// Not a set: what an operation gives when the budget cuts it short. See `limits`.
    pub(crate) const PLACEHOLDER: Self = Self(16);

    /// A number that no other handle of the same store has.
    pub fn key(self) -> u32 {
        self.0
    }

    /// Whether the budget ran out while this type was built, so that it stands for no set.
    #[doc(hidden)]
    pub fn is_placeholder(self) -> bool {
        self == Self::PLACEHOLDER
    }
}

impl Kind {
    /// The type of all values of this kind.
    pub const fn whole(self) -> Type {
        Type(2 + self as u32)
    }
}

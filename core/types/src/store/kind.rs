//! The kinds of value. Every type is a disjoint union of one set per kind (§3.3).

/// What a value is at its root. No value has two kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// Unbounded integers.
    Integer,
    /// Unicode scalar values.
    Character,
    /// Qualified names.
    Atom,
    /// Floats, which types do not tell apart.
    Float,
    /// Pairs, and so sequences.
    Pair,
    /// XML elements: a tag, attributes and content.
    Element,
    /// Records.
    Record,
    /// Functions.
    Function,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 8] = [
        Self::Integer,
        Self::Character,
        Self::Atom,
        Self::Float,
        Self::Pair,
        Self::Element,
        Self::Record,
        Self::Function,
    ];
    pub(crate) const CONSTRUCTED: [Self; 4] = [Self::Pair, Self::Element, Self::Record, Self::Function];
    pub(crate) const CONSTRUCTED_MASK: u16 = 0b1111_0000;

    /// Whether values of this kind have no parts.
    pub fn is_constant(self) -> bool {
        self.bit() & Self::CONSTRUCTED_MASK == 0
    }

    pub(crate) fn bit(self) -> u16 {
        1 << self as u16
    }
}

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
    pub(crate) const CONSTANT: [Self; 4] =
        [Self::Integer, Self::Character, Self::Atom, Self::Float];
    pub(crate) const CONSTRUCTED: [Self; 4] =
        [Self::Pair, Self::Element, Self::Record, Self::Function];

    /// Whether values of this kind have no parts.
    pub fn is_constant(self) -> bool {
        !Self::CONSTRUCTED.contains(&self)
    }
}

//! What is known about each type: the cache of the emptiness algorithm (§7.1.3).

use super::kind::Kind;
use super::literal::LiteralId;
use super::parts::{Parts, WHOLE};

/// What is known for certain about a type. Evidence only mentions types inhabited before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Unknown,
    Empty,
    /// It holds a constant or a whole kind.
    Evident,
    /// It is this constructor, applied to inhabited types.
    Constructed(LiteralId),
    /// It holds the row at this index of `Types::evidence`.
    Found(u32),
}

impl Status {
    pub(crate) fn at_sight(mask: u16, parts: &Parts) -> Self {
        match mask {
            0 => Self::Empty,
            _ if mask & !Kind::CONSTRUCTED_MASK != 0 || parts.contains(&WHOLE) => Self::Evident,
            _ => Self::Unknown,
        }
    }

    pub(crate) fn is_inhabited(self) -> bool {
        !matches!(self, Self::Unknown | Self::Empty)
    }
}

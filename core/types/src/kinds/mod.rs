//! The constructors and operators of each kind of value (§4.8, §9.4, §10.1).

pub(crate) mod arrows;
pub(crate) mod atoms;
pub(crate) mod characters;
pub(crate) mod integers;
pub(crate) mod products;
pub(crate) mod records;
pub(crate) mod single_arrows;

//! The calculi of Miquey's "A constructive proof of dependent choice in classical arithmetic via
//! memoization", to which "§" and "Fig." refer here: λμμ̃, call-by-need with control, dL and dLPAω.
//!
//! Invariant: a tree is refused as soon as it is too deep or too large, so passes may recurse on it.
//!
//! This crate is internal: its API is not promised. Use `setwise-engine`.

#![deny(clippy::wildcard_enum_match_arm)]

#[cfg(test)]
mod audit;
mod calculus;
mod check;
mod connectives;
mod cps;
mod form;
mod machine;
mod nef;
mod print;
mod session;
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "any other token is left to the next rule"
)]
mod syntax;
mod tree;
mod values;

pub use session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Calculus {
    ByName,
    ByValue,
    ByNeed,
    Dependent,
    Arithmetic,
}

impl Calculus {
    const ALL: [(&str, Self); 5] = [
        ("cbn", Self::ByName),
        ("cbv", Self::ByValue),
        ("need", Self::ByNeed),
        ("dl", Self::Dependent),
        ("dlpaw", Self::Arithmetic),
    ];

    /// Whether it has terms, and formulas that depend on them.
    fn is_dependent(self) -> bool {
        matches!(self, Self::Dependent | Self::Arithmetic)
    }
}

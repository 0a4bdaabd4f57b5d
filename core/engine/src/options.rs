//! What a caller can choose.

use serde::Deserialize;
use setwise_report::Limits;

/// The language of a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Calculus {
    #[default]
    Cduce,
    /// Intersection types, and the graph models of the λ-calculus.
    #[cfg(feature = "calculi")]
    Bcd,
    /// The gradually typed λ-calculus.
    #[cfg(feature = "calculi")]
    Gradual,
    /// Sequent calculi, from λμμ̃ to dLPAω.
    #[cfg(feature = "calculi")]
    Sequent,
}

impl Calculus {
    /// Each calculus, with its name and the extension of its files.
    pub const ALL: &[(Self, &str, &str)] = &[
        (Self::Cduce, "cduce", "cd"),
        #[cfg(feature = "calculi")]
        (Self::Bcd, "bcd", "bcd"),
        #[cfg(feature = "calculi")]
        (Self::Gradual, "gradual", "gtlc"),
        #[cfg(feature = "calculi")]
        (Self::Sequent, "sequent", "seq"),
    ];
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    pub calculus: Calculus,
    pub limits: Limits,
    /// Whether phrases that the checker refuses are still reduced, until they end or are stuck.
    pub force: bool,
}

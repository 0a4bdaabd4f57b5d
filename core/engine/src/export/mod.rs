//! Traces and explanations as text, as LaTeX that needs only amsmath and amssymb, and as TikZ.
//!
//! Invariant: whatever came from a program goes through `tex`, so it cannot act as a LaTeX command.

mod latex;
mod tex;
mod text;
mod tikz;

pub(crate) use tikz::export_pictures;

use setwise_report::{Derivation, Section, Step};

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Latex,
}

impl Format {
    pub fn latex_if(is_latex: bool) -> Self {
        if is_latex { Self::Latex } else { Self::Text }
    }

    /// A node takes far more of a page in LaTeX.
    pub(crate) fn most_nodes(self) -> usize {
        match self {
            Self::Text => 500,
            Self::Latex => 50,
        }
    }
}

/// Which proof of a section is exported.
#[derive(Clone, Copy)]
pub(crate) enum Proof {
    Brief,
    Full,
}

impl Proof {
    fn of(self, section: &Section) -> &[Derivation] {
        match self {
            Self::Full if !section.full.is_empty() => &section.full,
            Self::Full | Self::Brief => &section.derivations,
        }
    }

    fn references(self, section: &Section) -> &[String] {
        match self {
            Self::Brief => &[],
            Self::Full => &section.references,
        }
    }
}

/// A term and the steps from it. `is_whole` is false if more steps follow.
pub(crate) fn export_steps(
    start: &str,
    type_: Option<&str>,
    steps: &[Step],
    is_whole: bool,
    format: Format,
) -> String {
    match format {
        Format::Text => text::steps(start, type_, steps, is_whole),
        Format::Latex => latex::steps(start, type_, steps, is_whole),
    }
}

pub(crate) fn export_sections(sections: &[Section], proof: Proof, format: Format) -> String {
    let export = match format {
        Format::Text => text::section,
        Format::Latex => latex::section,
    };
    sections
        .iter()
        .map(|section| export(section, proof))
        .collect()
}

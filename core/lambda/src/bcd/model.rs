//! The graph models of Siek's posts, and what each takes a written type to be.
//!
//! Invariant: the result of `element` has the atom `{}` only in a model that has the empty table.

use crate::meet::{Atom, Meet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Model {
    /// August 2018: well-formed intersection types, ordered by BCD subtyping. There is no empty table.
    Consistent,
    /// December 2017: the relational model, with only those tables that are functions.
    Functional,
    /// October 2017: finite relations, ordered by inclusion. An application chooses one entry.
    Relational,
    /// Sets of pairs of sets. A variable stands for a set, and each use chooses from it afresh.
    Plotkin,
    /// As Plotkin's, with one element for an output.
    Engeler,
}

impl Model {
    pub(crate) const ALL: [(&str, Self); 5] = [
        ("consistent", Self::Consistent),
        ("functional", Self::Functional),
        ("relational", Self::Relational),
        ("plotkin", Self::Plotkin),
        ("engeler", Self::Engeler),
    ];

    pub(super) fn has_sets(self) -> bool {
        matches!(self, Self::Plotkin | Self::Engeler)
    }

    /// What a written type stands for.
    pub(crate) fn element(self, written: &Meet) -> Meet {
        match self {
            Self::Consistent | Self::Functional | Self::Relational => written.clone(),
            Self::Plotkin => as_set(written),
            Self::Engeler => with_single_outputs(&as_set(written)),
        }
    }
}

/// Reads each `{}` as the set without elements.
fn as_set(written: &Meet) -> Meet {
    let element = |atom: &Atom| match atom {
        Atom::Number(_) => Some(atom.clone()),
        Atom::Arrow(input, output) => Some(Atom::Arrow(as_set(input), as_set(output))),
        Atom::EmptyTable => None,
    };
    Meet::new(written.atoms.iter().filter_map(element).collect())
}

/// The same information with one atom for each output.
fn with_single_outputs(set: &Meet) -> Meet {
    let split = |atom: &Atom| match atom {
        Atom::Number(_) | Atom::EmptyTable => vec![atom.clone()],
        Atom::Arrow(input, output) => {
            let input = with_single_outputs(input);
            with_single_outputs(output)
                .atoms
                .iter()
                .map(|output| Atom::Arrow(input.clone(), Meet::new(vec![output.clone()])))
                .collect()
        }
    };
    Meet::new(set.atoms.iter().flat_map(split).collect())
}

//! Intersection types `n`, `A -> B` and `A & B`, which are also the finite elements of the graph models.
//!
//! Invariant: a type is a sorted set of atoms, so equal sets are equal values.

use dashu_int::IBig;

use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Number(IBig),
    Arrow(Meet, Meet),
}

/// An intersection of atoms.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Meet {
    pub(crate) atoms: Rc<[Atom]>,
    /// Set in a term, once a model has chosen the atoms that it stands for there.
    pub(crate) is_settled: bool,
}

impl Meet {
    pub(crate) fn new(mut atoms: Vec<Atom>) -> Self {
        atoms.sort();
        atoms.dedup();
        Self {
            atoms: atoms.into(),
            is_settled: false,
        }
    }

    pub(crate) fn arrows(&self) -> impl Iterator<Item = (&Self, &Self)> {
        self.atoms.iter().filter_map(|atom| {
            if let Atom::Arrow(input, output) = atom {
                Some((input, output))
            } else {
                None
            }
        })
    }

    pub(crate) fn of_all<'a>(meets: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::new(
            meets
                .into_iter()
                .flat_map(|meet| meet.atoms.iter().cloned())
                .collect(),
        )
    }

    /// The same type with each set of arrows written as a table.
    pub(crate) fn as_table(&self) -> String {
        let numbers = self
            .atoms
            .iter()
            .filter(|atom| matches!(atom, Atom::Number(_)))
            .map(Atom::to_string);
        let entries: Vec<String> = self
            .arrows()
            .map(|(input, output)| format!("{} ↦ {}", input.as_table(), output.as_table()))
            .collect();
        numbers
            .chain((!entries.is_empty()).then(|| format!("{{{}}}", entries.join(", "))))
            .collect::<Vec<_>>()
            .join(" & ")
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Arrow(input, output) if matches!(*input.atoms, [Self::Arrow(..)]) => {
                write!(out, "({input}) -> {output}")
            }
            Self::Arrow(input, output) => write!(out, "{input} -> {output}"),
        }
    }
}

impl fmt::Display for Meet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, atom) in self.atoms.iter().enumerate() {
            out.write_str(if index > 0 { " & " } else { "" })?;
            if self.atoms.len() > 1 && matches!(atom, Atom::Arrow(..)) {
                write!(out, "({atom})")
            } else {
                write!(out, "{atom}")
            }?;
        }
        Ok(())
    }
}

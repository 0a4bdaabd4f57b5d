//! Intersection types `n`, `A -> B` and `A & B`, which are also the finite elements of the graph models.
//!
//! Invariant: a type is a sorted set of atoms, so equal sets are equal values. `{}` never stands beside an arrow,
//! which says more.

use dashu_int::IBig;

use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Number(IBig),
    Arrow(Meet, Meet),
    /// `{}`: a function, of which no entry is known.
    EmptyTable,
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
        if let [.., Atom::Arrow(..), Atom::EmptyTable] = atoms[..] {
            atoms.pop();
        }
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

    /// Whether the atom is one of these. Every table has the empty one in it.
    pub(crate) fn has(&self, atom: &Atom) -> bool {
        self.atoms.binary_search(atom).is_ok()
            || *atom == Atom::EmptyTable && self.arrows().next().is_some()
    }

    /// Whether none of its atoms is a number.
    pub(crate) fn is_table(&self) -> bool {
        !matches!(self.atoms.first(), Some(Atom::Number(_)))
    }

    /// Whether each part is one number or one table, as the values of the relational model are.
    pub(crate) fn is_relation(&self) -> bool {
        (self.atoms.len() == 1 || self.is_table())
            && self
                .arrows()
                .all(|(input, output)| input.is_relation() && output.is_relation())
    }

    pub(crate) fn mentions_empty_table(&self) -> bool {
        self.atoms.last() == Some(&Atom::EmptyTable)
            || self.arrows().any(|(input, output)| {
                input.mentions_empty_table() || output.mentions_empty_table()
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
        let has_table = !matches!(self.atoms.last(), Some(Atom::Number(_)));
        numbers
            .chain(has_table.then(|| format!("{{{}}}", entries.join(", "))))
            .collect::<Vec<_>>()
            .join(" & ")
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::EmptyTable => out.write_str("{}"),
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

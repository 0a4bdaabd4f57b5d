//! Consistency, which says that two types could describe one value, and well-formedness.

use crate::meet::{Atom, Meet};
use setwise_companion::{Budget, Fallible};

/// Two atoms that are not consistent, and then the two parts of their results that make them so, and so on.
pub(crate) type Clash<'a> = Vec<[&'a Atom; 2]>;

fn atoms_clash<'a>(pair: [&'a Atom; 2], budget: &mut Budget) -> Fallible<Option<Clash<'a>>> {
    budget.spend(4)?;
    Ok(match pair {
        [
            Atom::Arrow(input, output),
            Atom::Arrow(other_input, other_output),
        ] => match clash(input, other_input, budget)? {
            Some(_) => None,
            None => clash(output, other_output, budget)?.map(|inner| [vec![pair], inner].concat()),
        },
        [Atom::EmptyTable, Atom::EmptyTable | Atom::Arrow(..)]
        | [Atom::Arrow(..), Atom::EmptyTable] => None,
        [left @ Atom::Number(_), right] | [left, right @ Atom::Number(_)] => {
            (left != right).then(|| vec![pair])
        }
    })
}

pub(crate) fn clash<'a>(
    left: &'a Meet,
    right: &'a Meet,
    budget: &mut Budget,
) -> Fallible<Option<Clash<'a>>> {
    let mut pairs = left
        .atoms
        .iter()
        .flat_map(|left| right.atoms.iter().map(move |right| [left, right]));
    pairs
        .find_map(|pair| atoms_clash(pair, budget).transpose())
        .transpose()
}

/// A clash between two members of one intersection, anywhere in the type.
pub(crate) fn ill_formed<'a>(meet: &'a Meet, budget: &mut Budget) -> Fallible<Option<Clash<'a>>> {
    for part in meet.arrows().flat_map(|(input, output)| [input, output]) {
        if let Some(found) = ill_formed(part, budget)? {
            return Ok(Some(found));
        }
    }
    let mut pairs = meet.atoms.iter().enumerate().flat_map(|(index, left)| {
        meet.atoms[index + 1..]
            .iter()
            .map(move |right| [left, right])
    });
    pairs
        .find_map(|pair| atoms_clash(pair, budget).transpose())
        .transpose()
}

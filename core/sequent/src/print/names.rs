//! Which variables need another name, so that a text means the tree that it was printed from.
//!
//! Invariant: symbols and definitions keep their names. Of the free variables that share one, the innermost
//! keeps it, as in the source.
//!
//! In `λk. k k`, with the last `k` a constant, the binder comes between that name and its meaning. So the binder
//! is renamed, which gives `λk'. k' k`.

use crate::form::Variable;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The new names, by the numbers of their variables.
pub(super) type NewNames = BTreeMap<u64, String>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    /// The later a variable is bound, the greater its number.
    Variable(u64),
    TopLevel,
}

/// What is known of one name.
#[derive(Default)]
struct Uses {
    /// The binders that are in scope, with the innermost last.
    binders: Vec<u64>,
    /// The binders that came between the name and what it stood for.
    captors: BTreeSet<u64>,
    /// What it stood for where the text does not bind it. The last of these keeps the name.
    free: BTreeSet<Meaning>,
}

/// The names that have been printed so far.
#[derive(Default)]
pub(super) struct Names(BTreeMap<Rc<str>, Uses>);

impl Names {
    fn uses(&mut self, name: &Rc<str>) -> &mut Uses {
        self.0.entry(name.clone()).or_default()
    }

    pub(super) fn enter(&mut self, binder: &Variable) {
        self.uses(&binder.name).binders.push(binder.id);
    }

    pub(super) fn leave(&mut self, binder: &Variable) {
        self.uses(&binder.name).binders.pop();
    }

    pub(super) fn note_use(&mut self, name: &Rc<str>, meaning: Meaning) {
        let uses = self.uses(name);
        for &binder in uses.binders.iter().rev() {
            if Meaning::Variable(binder) == meaning {
                return;
            }
            uses.captors.insert(binder);
        }
        uses.free.insert(meaning);
    }

    /// `k` becomes the first of `k'`, `k'2`, `k'3`… that is not taken.
    pub(super) fn repairs(&self) -> NewNames {
        let mut new_names = NewNames::new();
        for (name, uses) in &self.0 {
            let candidates = (1u64..).map(|count| match count {
                1 => format!("{name}'"),
                _ => format!("{name}'{count}"),
            });
            let available = candidates.filter(|new| !self.0.contains_key(new.as_str()));
            new_names.extend(uses.to_rename().into_iter().zip(available));
        }
        new_names
    }
}

impl Uses {
    fn to_rename(&self) -> BTreeSet<u64> {
        let mut variables = self.captors.clone();
        for hidden in self.free.iter().rev().skip(1) {
            if let Meaning::Variable(id) = hidden {
                variables.insert(*id);
            }
        }
        variables
    }
}

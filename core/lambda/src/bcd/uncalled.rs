//! The functions that a run has bound to a name and has not called.
//!
//! In the consistent model an argument needs a meaning even if it is not used. A call that returns shows that
//! its function has one, so only these are left in doubt.
//!
//! Invariant: a function is kept alive while its address is a key.

use crate::term::{Form, Term};
use std::collections::BTreeMap;

/// A long run calls many functions once. To forget one only costs a search, should it be passed again.
const MOST_REMEMBERED: usize = 1000;

/// Functions that are known to have a table.
#[derive(Clone, Default)]
pub(super) struct Called(BTreeMap<usize, Term>);

impl Called {
    pub(super) fn contains(&self, function: &Term) -> bool {
        self.0.contains_key(&function.address())
    }

    fn insert(&mut self, function: &Term) {
        if self.0.len() < MOST_REMEMBERED {
            self.0.insert(function.address(), function.clone());
        }
    }

    pub(super) fn learn_from(&mut self, uses: &Uses) {
        uses.called
            .0
            .values()
            .for_each(|function| self.insert(function));
    }
}

#[derive(Clone, Default)]
pub(super) struct Uses {
    called: Called,
    /// By the order in which they were passed, so that no answer depends on an address.
    uncalled: BTreeMap<u64, Term>,
    /// The key of each of those, by its address.
    keys: BTreeMap<usize, u64>,
    next_key: u64,
}

impl Uses {
    /// Takes note of a redex that has been contracted.
    pub(super) fn note(&mut self, redex: &Term) {
        if let Form::Apply = redex.form {
            self.pass(&redex.parts[1]);
            self.call(&redex.parts[0]);
        } else if let Form::Let(_) = redex.form {
            self.pass(&redex.parts[0]);
        }
    }

    pub(super) fn pass(&mut self, value: &Term) {
        let value = value.unnamed();
        let is_new = !self.called.contains(value) && !self.keys.contains_key(&value.address());
        if is_new && matches!(value.form, Form::Function(..)) {
            self.keys.insert(value.address(), self.next_key);
            self.uncalled.insert(self.next_key, value.clone());
            self.next_key += 1;
        }
    }

    pub(super) fn call(&mut self, function: &Term) {
        let function = function.unnamed();
        self.called.insert(function);
        if let Some(key) = self.keys.remove(&function.address()) {
            self.uncalled.remove(&key);
        }
    }

    /// Takes out the earliest function that was passed and not called.
    pub(super) fn next_uncalled(&mut self) -> Option<Term> {
        let (_, function) = self.uncalled.pop_first()?;
        self.keys.remove(&function.address());
        Some(function)
    }

    /// What a copy costs.
    pub(super) fn size(&self) -> usize {
        self.called.0.len() + self.uncalled.len()
    }
}

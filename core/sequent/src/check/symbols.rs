//! Names that are declared more than once.
//!
//! Invariant: two symbols are only made one if they have the same name, kind, indices and formula.

use super::{Checker, Definition};
use crate::tree::Node;
use setwise_companion::Fallible;
use std::collections::BTreeSet;
use std::rc::Rc;

impl Checker<'_> {
    /// The name of a symbol in the formula that a later definition hides.
    pub(super) fn hidden_symbol(&self, formula: &Node) -> Option<Rc<str>> {
        let mut later_names = BTreeSet::new();
        let mut hidden = BTreeSet::new();
        for definition in self.definitions.iter().rev() {
            if !later_names.insert(&definition.name) {
                hidden.extend(definition.symbol().map(|symbol| symbol.id));
            }
        }
        if hidden.is_empty() || formula.check_bounds(self.nesting).is_err() {
            return None;
        }
        let is_hidden = |part: &Node| {
            part.symbol()
                .is_some_and(|symbol| hidden.contains(&symbol.id))
        };
        Some(formula.find(&is_hidden)?.symbol()?.name.clone())
    }

    /// Whether two checked declarations of symbols say the same.
    pub(crate) fn is_repetition(
        &mut self,
        first: &Definition,
        second: &Definition,
    ) -> Fallible<bool> {
        if first.name != second.name
            || first.kind != second.kind
            || first.indices.len() != second.indices.len()
        {
            return Ok(false);
        }
        let types = first
            .indices
            .iter()
            .zip(&second.indices)
            .map(|(own, other)| (&own.1, &other.1));
        let formulas = first.classifier.iter().zip(&second.classifier);
        for (own, other) in types.chain(formulas) {
            if !self.are_convertible(own, other)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

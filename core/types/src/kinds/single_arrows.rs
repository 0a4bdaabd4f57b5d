//! Arrows in the calculus without overloading (§5.9).
//!
//! There a function is known by its one arrow `X -> Y`, and is in `t -> s` when `t ≤ X` and `Y ≤ s`. So
//! several arrows say no more than one does, and Lemma 5.39 takes the place of Lemma 4.9:
//!
//! ```text
//! (t₁ -> s₁) & (t₂ -> s₂) ≤ t -> s    exactly when    t ≤ t₁ | t₂  and  s₁ & s₂ ≤ s
//! ```
//!
//! Invariant: a store keeps to one of the two readings, since what it has learnt holds of that one only.

use crate::{Type, Types};

/// A box with one hole. Something is left of it exactly when a function escapes an arrow.
pub(crate) struct Escape {
    pub(crate) columns: [Type; 2],
    pub(crate) hole: [Type; 2],
}

impl Types {
    /// Reads arrows as §5.9 does. It must come before any question about a type with an arrow in it.
    #[doc(hidden)]
    pub fn use_single_arrows(&mut self) {
        self.has_single_arrows = true;
    }

    /// Whether arrows are read as §5.9 does.
    #[doc(hidden)]
    pub fn has_single_arrows(&self) -> bool {
        self.has_single_arrows
    }

    /// The union of the domains, and the intersection of the results.
    #[doc(hidden)]
    pub fn as_one_arrow(&mut self, arrows: &[[Type; 2]]) -> [Type; 2] {
        let domains: Vec<Type> = arrows.iter().map(|&[domain, _]| domain).collect();
        let results: Vec<Type> = arrows.iter().map(|&[_, result]| result).collect();
        [self.union_all(&domains), self.intersection_all(&results)]
    }

    /// A function escapes by its domain or by its result, whatever the other is. The mark of absence is put
    /// in every side, so that an empty column cannot hide an escape through the other.
    pub(crate) fn escape_of_single_arrow(
        &mut self,
        arrows: &[[Type; 2]],
        [wanted_domain, wanted_result]: [Type; 2],
    ) -> Escape {
        let [domain, result] = self.as_one_arrow(arrows);
        let mut padded = |side| self.union(side, Type::ABSENT);
        Escape {
            columns: [padded(wanted_domain), padded(result)],
            hole: [padded(domain), padded(wanted_result)],
        }
    }
}

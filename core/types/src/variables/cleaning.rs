//! Takes out of a type the variables that say nothing, when they may be instantiated at will.
//!
//! A value that has the type `42 | 'r` for every `'r` has the type `42`, and that says as much.
//!
//! Invariant: the result is an instance of the type, and below all the others.

use crate::{Exhausted, Polarity, Substitution, Type, TypeVariable, Types};

impl Types {
    /// Puts `Empty` for each chosen variable that is only positive, and `Any` for each that is only negative.
    pub fn clean(
        &mut self,
        type_: Type,
        is_free: impl Fn(TypeVariable) -> bool,
    ) -> Result<Type, Exhausted> {
        let mut type_ = type_;
        // Taking one variable out can take the last occurrence of one polarity from another.
        loop {
            let cleaning = self.cleaning(type_, &is_free)?;
            if cleaning.is_empty() {
                return Ok(type_);
            }
            type_ = self.instantiate(type_, &cleaning)?;
        }
    }

    /// The substitution for one round of [`clean`](Self::clean).
    #[doc(hidden)]
    pub fn cleaning(
        &mut self,
        type_: Type,
        is_free: &dyn Fn(TypeVariable) -> bool,
    ) -> Result<Substitution, Exhausted> {
        if !self.mentions(type_, is_free) {
            return Ok(Substitution::default());
        }
        let polarities = self.polarities(type_)?;
        let best = |variable| match polarities.get(&variable) {
            Some(Polarity::Positive) | None => Some((variable, Type::EMPTY)),
            Some(Polarity::Negative) => Some((variable, Type::ANY)),
            Some(Polarity::Both) => None,
        };
        Ok(self
            .variables(type_)
            .into_iter()
            .filter(|&variable| is_free(variable))
            .filter_map(best)
            .collect())
    }
}

//! Makes a type with flexible variables short, without making it say less.
//!
//! Tallying leaves variables that occur on one side only, and several that play one role. The first are
//! cleaned. For the others, one variable is put for another wherever the type can be got back by an instance:
//! `'a & 'b -> 'a & 'b` becomes `'a -> 'a`.
//!
//! Invariant: every step gives an instance of the type, or a supertype, so giving up on one is always sound.

use super::{Fixed, demands};
use crate::generics::free_names;
use setwise_types::{Exhausted, Substitution, Type, Types};

/// The work on each part of making one type neat.
const ALLOWANCE: u64 = 300_000;
/// Every two variables are tried, so a type with more keeps them.
const MOST_MERGED: usize = 12;

pub(in crate::checker) fn tidied(types: &mut Types, type_: Type) -> Type {
    types
        .charged_attempt(ALLOWANCE, |types| types.tidy(type_))
        .unwrap_or(type_)
}

/// Removes, last first, each arrow that is needless given those that remain.
fn drop_needless(arrows: &mut Vec<Type>, mut is_needless: impl FnMut(Type, &[Type]) -> bool) {
    for index in (0..arrows.len()).rev() {
        let arrow = arrows.remove(index);
        if !is_needless(arrow, arrows) {
            arrows.insert(index, arrow);
        }
    }
}

impl Fixed {
    /// The type must hold no abstraction.
    pub(in crate::checker) fn neat(
        &self,
        types: &mut Types,
        type_: Type,
    ) -> Result<Type, Exhausted> {
        let is_flexible = |variable| self.is_flexible(variable);
        let mut type_ = types.clean(type_, is_flexible)?;
        if self.flexible_in(types, type_).is_empty() {
            return Ok(type_);
        }
        if !types.hands_out_open_function(type_)? {
            return self.without_flexible(types, type_);
        }
        loop {
            type_ = tidied(types, type_);
            let cleaned = types.clean(type_, is_flexible)?;
            let simpler = if cleaned == type_ {
                types
                    .charged_attempt(ALLOWANCE, |types| self.with_one_variable_less(types, type_))
                    .flatten()
            } else {
                Some(cleaned)
            };
            match simpler {
                Some(simpler) => type_ = simpler,
                None => return types.spend(0).map(|()| type_),
            }
        }
    }

    /// Data is the same under every instance, so a variable in its type only cuts it into idle cases.
    fn without_flexible(&self, types: &mut Types, type_: Type) -> Result<Type, Exhausted> {
        let variables = self.flexible_in(types, type_);
        let mut instance = |image| {
            types.instantiate(
                type_,
                &variables
                    .iter()
                    .map(|&variable| (variable, image))
                    .collect(),
            )
        };
        let [least, greatest] = [instance(Type::EMPTY)?, instance(Type::ANY)?];
        let both = types.intersection(least, greatest);
        Ok(tidied(types, both))
    }

    fn with_one_variable_less(
        &self,
        types: &mut Types,
        type_: Type,
    ) -> Result<Option<Type>, Exhausted> {
        let variables = self.flexible_in(types, type_);
        if variables.len() > MOST_MERGED {
            return Ok(None);
        }
        for (index, &variable) in variables.iter().enumerate().rev() {
            let earlier: Vec<Type> = variables[..index]
                .iter()
                .map(|&other| types.variable(other))
                .collect();
            for image in earlier.into_iter().chain([Type::ANY, Type::EMPTY]) {
                let instance =
                    types.instantiate(type_, &Substitution::from_iter([(variable, image)]))?;
                if self.has_each_demand(types, instance, type_)? {
                    return Ok(Some(instance));
                }
            }
        }
        Ok(None)
    }

    /// Like `is_as_general`, but without copies, which seldom help here and cost the most.
    pub(in crate::checker) fn has_each_demand(
        &self,
        types: &mut Types,
        general: Type,
        wanted: Type,
    ) -> Result<bool, Exhausted> {
        for demand in demands(types, wanted) {
            if !types.is_subtype(general, demand)?
                && self.instances(types, general, demand)?.solutions.is_empty()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// An intersection without the arrows that are instances of the others.
    pub(in crate::checker) fn without_implied(
        &self,
        types: &mut Types,
        all: Type,
    ) -> Result<Type, Exhausted> {
        let mut arrows = demands(types, all);
        let follows = |types: &mut Types, general, arrow| {
            types.charged_attempt(ALLOWANCE, |types| {
                self.has_each_demand(types, general, arrow)
            }) == Some(true)
        };
        // One other arrow is usually enough, and is far quicker to try than all together.
        drop_needless(&mut arrows, |arrow, others| {
            others.iter().any(|&other| follows(types, other, arrow))
        });
        drop_needless(&mut arrows, |arrow, others| {
            let together = types.intersection_all(others);
            others.len() > 1 && follows(types, together, arrow)
        });
        let all = types.intersection_all(&arrows);
        let all = tidied(types, all);
        types.spend(0).map(|()| all)
    }

    /// The same type, with `'a`, `'b` and so on for its flexible variables.
    pub(in crate::checker) fn lettered(
        &self,
        types: &mut Types,
        type_: Type,
    ) -> Result<Type, Exhausted> {
        let lettering = self.lettering(types, type_);
        types.instantiate(type_, &lettering)
    }

    pub(in crate::checker) fn lettering(&self, types: &mut Types, type_: Type) -> Substitution {
        let mut variables = types.variables_as_read(type_);
        variables.retain(|&variable| self.is_flexible(variable));
        let taken: Vec<String> = self
            .0
            .iter()
            .map(|&variable| types.variable_name(variable).to_owned())
            .collect();
        let letter = |(variable, name): (_, String)| {
            let lettered = types.new_variable(&name);
            (variable, types.variable(lettered))
        };
        variables
            .into_iter()
            .zip(free_names(&taken))
            .map(letter)
            .collect()
    }
}

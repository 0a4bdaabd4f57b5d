//! Gives up a little generality for the type that anyone would write.
//!
//! ```text
//! 'a & Int -> 'a & 0 | 1--*       is exact for the absolute value, and becomes   Int -> 0--*
//! 'a & Bool -> 'a & Bool          becomes                                        (`true -> `true) & (`false -> `false)
//! [ 'a*; Any \ Pair ] -> …        from a last branch ‘_ -> []’, becomes          [ 'a* ] -> …
//! ```
//!
//! Invariant: each arrow that comes out follows from an instance of the one that went in.

use super::super::polymorphism::Fixed;
use super::super::unknowns::Guess;
use setwise_types::{Exhausted, Substitution, Type, TypeVariable, Types};

/// No more variables than this are each replaced by both truth values.
const MOST_TRUTHS: usize = 2;

fn instance(
    types: &mut Types,
    guess: &Guess,
    variable: TypeVariable,
    image: Type,
) -> Result<Guess, Exhausted> {
    let substitution = Substitution::from_iter([(variable, image)]);
    guess.map(|type_| types.instantiate(type_, &substitution))
}

/// Whether the parameters only take values of `bound` from a variable.
fn is_confined(
    types: &mut Types,
    guess: &Guess,
    variable: TypeVariable,
    bound: Type,
) -> Result<bool, Exhausted> {
    let own = types.variable(variable);
    let within = types.intersection(own, bound);
    let confining = Substitution::from_iter([(variable, within)]);
    for &before in &guess.parameters {
        let after = types.instantiate(before, &confining)?;
        if !types.are_equivalent(before, after)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn has_arguments(types: &mut Types, guess: &Guess) -> Result<bool, Exhausted> {
    for &parameter in &guess.parameters {
        if types.is_empty(parameter)? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Fixed {
    /// Drops the variables that stand for one value, or for numbers that arithmetic mixes with others.
    pub(super) fn without_idle_variables(
        &self,
        types: &mut Types,
        mut guess: Guess,
    ) -> Result<Guess, Exhausted> {
        let is_flexible = |variable| self.is_flexible(variable);
        let number = types.union(Type::INT, Type::FLOAT);
        let least = types.lower_bound(guess.result, is_flexible)?;
        let is_computed = types.is_subtype(least, number)? && !types.is_empty(least)?;
        let mut bounds = Vec::new();
        for &type_ in guess.parameters.iter().chain([&guess.result]) {
            let most = types.upper_bound(type_, is_flexible)?;
            bounds.extend(types.is_singleton(most).then_some(most));
        }
        if is_computed {
            bounds.extend([Type::INT, Type::FLOAT, number]);
        }
        for variable in self.flexible_in(types, guess.result) {
            for &bound in &bounds {
                if is_confined(types, &guess, variable, bound)? {
                    guess = instance(types, &guess, variable, bound)?;
                    break;
                }
            }
        }
        Ok(guess)
    }

    /// An arrow for each truth value that a variable may stand for.
    pub(super) fn by_truth_values(
        &self,
        types: &mut Types,
        guess: Guess,
    ) -> Result<Vec<Guess>, Exhausted> {
        let mut truths = Vec::new();
        for variable in self.flexible_in(types, guess.result) {
            if is_confined(types, &guess, variable, Type::BOOL)? {
                truths.push(variable);
            }
        }
        let mut guesses = vec![guess];
        if truths.len() > MOST_TRUTHS {
            return Ok(guesses);
        }
        for variable in truths {
            for guess in std::mem::take(&mut guesses) {
                for truth in [Type::TRUE, Type::FALSE] {
                    let case = instance(types, &guess, variable, truth)?;
                    if has_arguments(types, &case)? {
                        guesses.push(case);
                    }
                }
            }
        }
        Ok(guesses)
    }

    /// Drops the variables that stand for a whole list or tree, which a recursive function gets when it gives
    /// back a part of its argument. Those for the items say enough.
    pub(super) fn without_spine_variables(
        &self,
        types: &mut Types,
        mut guess: Guess,
    ) -> Result<Guess, Exhausted> {
        for position in 0..guess.parameters.len() {
            let parameter = guess.parameters[position];
            let most = types.upper_bound(parameter, |variable| self.is_flexible(variable))?;
            if types.is_subtype(Type::ATOM, most)? || types.is_subtype(most, Type::FUNCTION)? {
                continue;
            }
            let mut spine = most;
            let items = types.items(parameter)?;
            if types.is_subtype(most, types.any_sequence())? && !types.has_top_variable(items) {
                let item = types.new_variable("a");
                let item = types.variable(item);
                spine = types.star(item);
            }
            for variable in self.flexible_in(types, parameter) {
                if is_confined(types, &guess, variable, most)? {
                    guess = instance(types, &guess, variable, spine)?;
                }
            }
        }
        Ok(guess)
    }

    /// Drops the variables that only say which truth values or which characters are handed on.
    pub(super) fn without_minor_variables(
        &self,
        types: &mut Types,
        mut guess: Guess,
    ) -> Result<Guess, Exhausted> {
        for variable in self.flexible_in(types, guess.result) {
            for bound in [Type::BOOL, Type::CHAR] {
                if is_confined(types, &guess, variable, bound)? {
                    guess = instance(types, &guess, variable, bound)?;
                }
            }
        }
        Ok(guess)
    }

    /// A function that adds to a list or a tree is given one variable for all the items, and the tree's own type
    /// for its result: `'a -> [ 'a* ] -> [ 'a* ]`.
    pub(super) fn with_one_kind_of_item(
        &self,
        types: &mut Types,
        guess: Guess,
    ) -> Result<Guess, Exhausted> {
        let [first, others @ ..] = &self.flexible_in(types, guess.result)[..] else {
            return Ok(guess);
        };
        let item = types.variable(*first);
        let mut alike = guess.clone();
        for &other in others {
            alike = instance(types, &alike, other, item)?;
        }
        let mut holder = None;
        for &parameter in &alike.parameters {
            if types.is_subtype(parameter, Type::FUNCTION)? {
                return Ok(guess);
            }
            if !types.has_top_variable(parameter) && types.is_subtype(alike.result, parameter)? {
                holder = Some(parameter);
            }
        }
        Ok(match holder {
            Some(result) if !others.is_empty() => Guess { result, ..alike },
            Some(_) | None => guess,
        })
    }

    /// A chain of pairs that may end in anything is taken to be a sequence.
    pub(super) fn with_proper_sequences(
        &self,
        types: &mut Types,
        mut guess: Guess,
    ) -> Result<Guess, Exhausted> {
        for parameter in &mut guess.parameters {
            let [[item, rest]] = types.pairs(*parameter)?[..] else {
                continue;
            };
            let ends = types.difference(Type::ANY, Type::PAIR);
            let is_chain = types.is_subtype(ends, *parameter)?
                && !types.is_subtype(Type::ANY, item)?
                && !types.are_equivalent(item, rest)?
                && types.are_equivalent(rest, *parameter)?;
            if is_chain {
                *parameter = types.star(item);
            }
        }
        Ok(guess)
    }
}

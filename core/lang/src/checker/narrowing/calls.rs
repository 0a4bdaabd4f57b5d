//! What the result of a call says about its argument.
//!
//! A function of `` (Int -> `true) & (Char -> `false) `` has returned `` `true ``. Cut the argument's type
//! by the domains: a `Char` would have given `` `false ``, so the argument was an `Int`.

use super::backward::{Facts, Learner, Learnt};
use crate::term::{Form, Term};
use setwise_types::{Exhausted, Type};

/// Arguments that are in the same domains so far, what those arrows promise, and the next arrow.
struct Region {
    values: Type,
    promised: Type,
    next: usize,
}

impl Learner<'_> {
    pub(super) fn call(
        &mut self,
        callee: &Term,
        argument: &Term,
        result: Type,
        facts: Facts,
    ) -> Learnt {
        let function = self.evidence().type_of(callee);
        let given = self.evidence().type_of(argument);
        if !self.types.is_subtype(function, Type::FUNCTION)? {
            return Ok(Some(facts));
        }
        let mut possible = Type::EMPTY;
        for arrows in self.types.interfaces(function)? {
            let ruled_out = self.ruled_out(&arrows, given, result)?;
            let left = self.types.difference(given, ruled_out);
            possible = self.types.union(possible, left);
        }
        let mut steps = vec![(argument, possible)];
        // In `f a b`, `f a` was not a function that never gives this result for `b`.
        if matches!(callee.form, Form::Apply { .. }) {
            let other = self.types.complement(result);
            let never = self.types.arrow(given, other);
            steps.push((callee, self.types.complement(never)));
        }
        self.learn_all(&steps, facts)
    }

    /// The arguments for which the arrows together promise something other than `result`.
    fn ruled_out(
        &mut self,
        arrows: &[[Type; 2]],
        given: Type,
        result: Type,
    ) -> Result<Type, Exhausted> {
        let mut telling = Vec::new();
        let mut ruled_out = Type::EMPTY;
        for &[domain, promised] in arrows {
            if self.types.are_disjoint(promised, result)? {
                ruled_out = self.types.union(ruled_out, domain);
            } else if !self.types.is_subtype(result, promised)? {
                telling.push([domain, promised]);
            }
        }
        // Arrows that each allow the result may still rule it out together.
        let mut regions = vec![Region {
            values: given,
            promised: result,
            next: 0,
        }];
        while let Some(Region {
            values,
            promised,
            next,
        }) = regions.pop().filter(|_| telling.len() > 1)
        {
            if self.types.is_empty(values)? {
                continue;
            }
            if self.types.is_empty(promised)? {
                ruled_out = self.types.union(ruled_out, values);
            } else if let Some(&[domain, more]) = telling.get(next) {
                regions.push(Region {
                    values: self.types.intersection(values, domain),
                    promised: self.types.intersection(promised, more),
                    next: next + 1,
                });
                regions.push(Region {
                    values: self.types.difference(values, domain),
                    promised,
                    next: next + 1,
                });
            }
        }
        Ok(ruled_out)
    }
}

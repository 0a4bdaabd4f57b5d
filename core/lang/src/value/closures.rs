//! The types of closures that were made inside polymorphic or inferred functions.
//!
//! Such a closure's interface speaks of variables that the call has since given a meaning. Its captured
//! values tell which: `fun (Any -> 'a) _ -> x` was checked with `x : 'a`, so holding `1` it is an `Any -> 1`.
//!
//! Invariant: only Steps reads these types. No program's result depends on them.

use crate::ids::FunctionId;
use rustc_hash::FxHashMap;
use setwise_types::{Constraint, Exhausted, Type, Types};

/// No more are kept for one function.
const MOST_TYPINGS: usize = 16;

/// One time that the checker went through a function.
#[derive(Clone, PartialEq)]
pub(crate) struct Typing {
    /// The type of each of its free variables.
    pub(crate) captured: Vec<Type>,
    pub(crate) interface: Type,
}

#[derive(Clone, Default)]
pub(crate) struct ClosureTypes(FxHashMap<FunctionId, Vec<Typing>>);

impl ClosureTypes {
    pub(crate) fn note(&mut self, function: FunctionId, typing: Typing) {
        let typings = self.0.entry(function).or_default();
        if typings.len() < MOST_TYPINGS && !typings.contains(&typing) {
            typings.push(typing);
        }
    }

    pub(crate) fn knows(&self, function: FunctionId) -> bool {
        self.0.contains_key(&function)
    }

    /// The type of a closure whose captured values have these types.
    pub(crate) fn type_of(
        &self,
        types: &mut Types,
        function: FunctionId,
        values: &[Type],
    ) -> Result<Type, Exhausted> {
        let mut all = Type::FUNCTION;
        for typing in self.0.get(&function).into_iter().flatten() {
            let mut constraints = Vec::new();
            let mut unknowns = Vec::new();
            for (&value, &declared) in values.iter().zip(&typing.captured) {
                let variables = types.variables(value);
                let apart = types.renaming(variables);
                let value = types.without_abstractions(value)?;
                let constraint = Constraint {
                    small: types.instantiate(value, &apart)?,
                    large: types.without_abstractions(declared)?,
                };
                unknowns.extend(
                    [
                        types.variables(constraint.large),
                        types.variables(constraint.small),
                    ]
                    .concat(),
                );
                constraints.push(constraint);
            }
            for solution in types.tally(&constraints, &unknowns)?.solutions {
                let instance = types.instantiate(typing.interface, &solution.substitution)?;
                let instance = types.clean(instance, |_| true)?;
                let variables = types.variables(instance);
                let apart = types.renaming(variables);
                let instance = types.instantiate(instance, &apart)?;
                all = types.intersection(all, instance);
            }
        }
        types.tidy(all)
    }
}

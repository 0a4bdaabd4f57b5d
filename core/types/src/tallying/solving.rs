//! From saturated bounds to substitutions.
//!
//! `lower <= 'a <= upper` becomes the equation `'a = (lower | 'a₀) & upper`, where `'a₀` is new and is
//! written with the name of `'a`. A bound has only later unknowns at its top, so every cycle of these
//! equations crosses a constructor, and they are solved all at once.
//!
//! Invariant: a substitution is an instance of a solution exactly if it meets the solution's bounds. For
//! then it is itself a solution of the equations, with each `'a₀` taken to be its `'a`.

use super::{Bounds, Tallied};
use crate::{Equation, Exhausted, Substitution, System, Type, Types};

impl Types {
    /// A solution for each set of bounds, less those that are instances of others.
    pub(super) fn solve_alternatives(
        &mut self,
        alternatives: Vec<Vec<Bounds>>,
    ) -> Result<Vec<Tallied>, Exhausted> {
        let mut solutions = Vec::new();
        for bounds in alternatives {
            solutions.push(Tallied {
                substitution: self.solve_bounds(&bounds)?,
                bounds,
            });
        }
        for index in (0..solutions.len()).rev() {
            let own = solutions.remove(index);
            let mut is_redundant = false;
            for other in &solutions {
                is_redundant =
                    is_redundant || self.meets_bounds(&own.substitution, &other.bounds)?;
            }
            if !is_redundant {
                solutions.insert(index, own);
            }
        }
        Ok(solutions)
    }

    fn solve_bounds(&mut self, all: &[Bounds]) -> Result<Substitution, Exhausted> {
        let mut system = System::default();
        let images: Vec<_> = all
            .iter()
            .map(|bounds| (bounds.variable, system.unknown()))
            .collect();
        let sides: Vec<Type> = all
            .iter()
            .flat_map(|bounds| [bounds.lower, bounds.upper])
            .collect();
        let copies = self.copy(&mut system, &sides, &images)?;
        for ((bounds, &(_, unknown)), sides) in all.iter().zip(&images).zip(copies.roots.chunks(2))
        {
            // Saturation has put the lower bound within the upper one, so only the new part is cut.
            let mut members = vec![sides[0]];
            if !self.is_subtype(bounds.upper, bounds.lower)? {
                let any = system.known(self.variable(bounds.variable));
                members.push(system.add(Equation::Intersection(any, sides[1])));
            }
            system.define(unknown, Equation::Union(members));
        }
        let solution = self.solve_copies(&system, &copies)?;
        Ok(images
            .into_iter()
            .map(|(variable, unknown)| (variable, solution.get(unknown)))
            .collect())
    }

    fn meets_bounds(
        &mut self,
        substitution: &Substitution,
        all: &[Bounds],
    ) -> Result<bool, Exhausted> {
        for bounds in all {
            let own = substitution
                .get(bounds.variable)
                .unwrap_or_else(|| self.variable(bounds.variable));
            let upper = self.instantiate(bounds.upper, substitution)?;
            if !self.is_subtype(own, upper)? {
                return Ok(false);
            }
            let lower = self.instantiate(bounds.lower, substitution)?;
            if !self.is_subtype(lower, own)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

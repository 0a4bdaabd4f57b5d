//! Tallying: the substitutions under which some subtypings hold. It is to subtyping what unification is to
//! equality. See Castagna, Nguyễn, Xu and Abate, "Polymorphic functions with set-theoretic types, part 2".
//!
//! Invariant: every solution satisfies the constraints, every substitution that satisfies them is an
//! instance of a solution, and no solution is an instance of another.
//!
//! # An example
//!
//! Solve `[] | (Int, 'a) <= 'a` for `'a`.
//!
//! 1. *Normalise* (`search`). The difference of the two sides must be empty. It has `'a` at its top, so that
//!    is a bound: `'a` must hold `[] | (Int, 'a)`.
//! 2. *Saturate* (`search`). Each lower bound must be within the upper one. Here that is `Any`, so nothing
//!    more follows.
//! 3. *Solve* (`solving`). The bounds say `'a = [] | (Int, 'a) | 'b` for some `'b`, which is a recursive type.

mod goals;
mod search;
mod solving;

use crate::{Constraint, Exhausted, Substitution, Type, TypeVariable, Types};
use search::Search;

/// `lower <= variable <= upper`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The unknown.
    pub variable: TypeVariable,
    /// What it must hold.
    pub lower: Type,
    /// What it must be within.
    pub upper: Type,
}

/// One solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tallied {
    /// The unknowns that it constrains, with their saturated bounds.
    pub bounds: Vec<Bounds>,
    /// A type for each of them. An unknown that occurs in these types may be given any type at all, so
    /// `'a := 'a | Int` reads "any type that holds `Int`".
    pub substitution: Substitution,
}

/// All the solutions of some constraints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tallying {
    /// There may be no best one. None means that the constraints cannot be met.
    pub solutions: Vec<Tallied>,
    /// Bounds that were found to contradict each other. Without solutions and without a clash, the
    /// constraints fail whatever the unknowns are given.
    pub clash: Option<Bounds>,
}

impl Types {
    /// Solves constraints for the `unknowns`; all other variables are fixed. Where two unknowns bound each
    /// other, the earlier one is given in terms of the later. The types must hold no abstraction.
    pub fn tally(
        &mut self,
        constraints: &[Constraint],
        unknowns: &[TypeVariable],
    ) -> Result<Tallying, Exhausted> {
        self.tally_at_most(constraints, unknowns, usize::MAX)
    }

    /// The same, but it stops at so many solutions, and so may miss some.
    pub fn tally_at_most(
        &mut self,
        constraints: &[Constraint],
        unknowns: &[TypeVariable],
        most: usize,
    ) -> Result<Tallying, Exhausted> {
        let mut search = Search::new(self, unknowns);
        search.most_solutions = most;
        let alternatives = search.run(constraints)?;
        let clash = search.clash;
        let solutions = self.solve_alternatives(alternatives)?;
        Ok(Tallying { solutions, clash })
    }

    /// The first stage alone: sets of bounds, one of which must hold. They may yet contradict themselves.
    #[doc(hidden)]
    pub fn normalise(
        &mut self,
        constraints: &[Constraint],
        unknowns: &[TypeVariable],
    ) -> Result<Vec<Vec<Bounds>>, Exhausted> {
        let mut search = Search::new(self, unknowns);
        search.saturates = false;
        search.run(constraints)
    }
}

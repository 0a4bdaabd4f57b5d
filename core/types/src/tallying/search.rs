//! Finds the sets of bounds that make some types empty: normalising and saturating, in one depth-first walk.
//!
//! A type with an unknown at its top gives bounds. With `i` and `o` its halves inside and outside `'a`,
//!
//! ```text
//! ('a & i) | (o \ 'a)  is empty     exactly if     o <= 'a <= ~i
//! ```
//!
//! and each new bound is at once set against the opposite one. Any other type is taken apart by `goals`.
//! Goals without a choice go first, so that a contradiction is found before it is multiplied.
//!
//! Invariants:
//! - A type that the branch has required to be empty is not required again. That ends every cycle, and as
//!   it only holds on that branch, nothing of it reaches the store.
//! - The bounds of an unknown have only later unknowns at their top.

use super::Bounds;
use super::goals::{Goal, Way};
use crate::cover::Cover;
use crate::diagrams::Halves;
use crate::store::knowledge::Status;
use crate::store::table::Interner;
use crate::{Constraint, Exhausted, Kind, Type, TypeVariable, Types};
use std::rc::Rc;

#[derive(Clone)]
struct Task {
    goal: Goal,
    /// The bounds whose comparison led to it.
    cause: Option<Bounds>,
}

#[derive(Clone)]
enum Postponed {
    Choice {
        ways: Rc<[Way]>,
        cause: Option<Bounds>,
    },
    /// All that one way of a choice asked for is done. The number is that of the choice's `outcomes`.
    EndOfWay { choice: usize },
}

/// A stack that branches share.
struct Link {
    top: Postponed,
    below: Option<Rc<Link>>,
}

impl Drop for Link {
    /// Without recursion, since a long literal postpones something for each item.
    fn drop(&mut self) {
        while let Some(mut link) = self.below.take().and_then(Rc::into_inner) {
            self.below = link.below.take();
        }
    }
}

#[derive(Default)]
struct Branch {
    /// Of the unknowns that have any, in their order.
    bounds: Vec<Bounds>,
    tasks: Vec<Task>,
    postponed: Option<Rc<Link>>,
    /// How many of the required types are its own.
    required: usize,
}

impl Branch {
    fn postpone(&mut self, top: Postponed) {
        self.postponed = Some(Rc::new(Link {
            top,
            below: self.postponed.take(),
        }));
    }

    fn add(&mut self, way: &[Goal], cause: Option<Bounds>) {
        self.tasks.extend(way.iter().rev().map(|goal| Task {
            goal: goal.clone(),
            cause,
        }));
    }
}

pub(super) struct Search<'a> {
    types: &'a mut Types,
    unknowns: Interner<TypeVariable>,
    required: Interner<Type>,
    branches: Vec<Branch>,
    /// For each choice made, the bounds with which its ways have ended so far.
    outcomes: Vec<Vec<Vec<Bounds>>>,
    pub(super) saturates: bool,
    pub(super) most_solutions: usize,
    pub(super) clash: Option<Bounds>,
}

impl<'a> Search<'a> {
    pub(super) fn new(types: &'a mut Types, unknowns: &[TypeVariable]) -> Self {
        Self {
            types,
            unknowns: unknowns.iter().copied().collect(),
            required: Interner::default(),
            branches: Vec::new(),
            outcomes: Vec::new(),
            saturates: true,
            most_solutions: usize::MAX,
            clash: None,
        }
    }

    pub(super) fn run(
        &mut self,
        constraints: &[Constraint],
    ) -> Result<Vec<Vec<Bounds>>, Exhausted> {
        let differences = constraints.iter().map(|constraint| {
            Goal::Empty(self.types.difference(constraint.small, constraint.large))
        });
        let mut first = Branch::default();
        first.add(&differences.collect::<Way>(), None);
        self.branches.push(first);
        let mut found: Vec<Vec<Bounds>> = Vec::new();
        while found.len() < self.most_solutions
            && let Some(mut branch) = self.branches.pop()
        {
            self.required.truncate(branch.required);
            if self.follow(&mut branch, &found)? {
                let mut kept = Vec::new();
                for other in found {
                    if !self.types.bounds_imply(&other, &branch.bounds)? {
                        kept.push(other);
                    }
                }
                kept.push(branch.bounds);
                found = kept;
            }
        }
        self.types.spend(0).map(|()| found)
    }

    /// Whether the branch comes to a new solution without another choice.
    fn follow(&mut self, branch: &mut Branch, found: &[Vec<Bounds>]) -> Result<bool, Exhausted> {
        while let Some(task) = branch.tasks.pop() {
            if !self.perform(&task, branch)? {
                self.clash = self.clash.or(task.cause);
                return Ok(false);
            }
        }
        if self.types.bounds_imply_one(&branch.bounds, found)? {
            return Ok(false);
        }
        while let Some(link) = branch.postponed.take() {
            self.types.spend(2)?;
            branch.postponed = link.below.clone();
            match &link.top {
                Postponed::Choice { ways, .. } if ways.iter().any(|way| self.is_required(way)) => {}
                Postponed::Choice { ways, cause } => {
                    self.choose(branch, ways, *cause);
                    return Ok(false);
                }
                &Postponed::EndOfWay { choice } => {
                    // An earlier way asked for less, and all that can follow has been tried with it.
                    if self
                        .types
                        .bounds_imply_one(&branch.bounds, &self.outcomes[choice])?
                    {
                        return Ok(false);
                    }
                    self.types
                        .budget
                        .occupy(32 + size_of_val(&branch.bounds[..]));
                    self.outcomes[choice].push(branch.bounds.clone());
                }
            }
        }
        Ok(true)
    }

    fn is_required(&self, way: &Way) -> bool {
        way.iter()
            .all(|goal| matches!(goal, Goal::Empty(type_) if self.required.contains(type_)))
    }

    fn choose(&mut self, branch: &mut Branch, ways: &[Way], cause: Option<Bounds>) {
        branch.postpone(Postponed::EndOfWay {
            choice: self.outcomes.len(),
        });
        self.outcomes.push(Vec::new());
        for way in ways.iter().rev() {
            self.types.budget.charge(6 + branch.bounds.len() / 4);
            let mut next = Branch {
                bounds: branch.bounds.clone(),
                tasks: Vec::new(),
                postponed: branch.postponed.clone(),
                required: self.required.len(),
            };
            next.add(way, cause);
            self.branches.push(next);
        }
    }

    /// `false` if the goal cannot hold.
    fn perform(&mut self, task: &Task, branch: &mut Branch) -> Result<bool, Exhausted> {
        self.types.spend(4)?;
        let ways = match &task.goal {
            Goal::Empty(type_) => return self.require_empty(*type_, task.cause, branch),
            Goal::Covered(cover) => self.types.ways_to_cover(Cover::clone(cover))?,
            Goal::CoveredLoosely(product) => self.types.ways_to_cover_loosely(product)?,
        };
        self.offer(ways, task.cause, branch)
    }

    fn require_empty(
        &mut self,
        type_: Type,
        cause: Option<Bounds>,
        branch: &mut Branch,
    ) -> Result<bool, Exhausted> {
        if self.required.contains(&type_) || self.types.is_empty(type_)? {
            return Ok(true);
        }
        if self.is_hopeless(type_) {
            return Ok(false);
        }
        self.required.insert(type_);
        if let Some(variable) = self.first_unknown(type_) {
            self.bound(type_, variable, branch)?;
            return Ok(true);
        }
        // Fixed variables can split any type, so every leaf must be empty.
        for kind in Kind::CONSTRUCTED {
            for id in self.types.clauses_of(type_, kind).to_vec() {
                let line = self.types.of_clause(kind, id);
                let is_new = line == type_ || self.required.insert(line);
                if is_new && !self.types.is_empty(line)? {
                    let ways = self.types.ways_to_empty(kind, id)?;
                    if !self.offer(ways, cause, branch)? {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    fn first_unknown(&self, type_: Type) -> Option<TypeVariable> {
        self.types.split(type_)?;
        let ranks = self
            .types
            .top_variables(type_)
            .into_iter()
            .filter_map(|variable| self.unknowns.get_index_of(&variable));
        ranks.min().map(|rank| self.unknowns[rank])
    }

    /// Whether it can be seen at once that no substitution empties a type which is not empty.
    fn is_hopeless(&mut self, type_: Type) -> bool {
        self.types.may_be_absent(type_)
            || !self
                .types
                .mentions(type_, |variable| self.unknowns.contains(&variable))
            || self.types.status(type_) == Status::Evident && self.first_unknown(type_).is_none()
    }

    fn offer(
        &mut self,
        ways: Vec<Way>,
        cause: Option<Bounds>,
        branch: &mut Branch,
    ) -> Result<bool, Exhausted> {
        let mut possible = Vec::new();
        'ways: for way in ways {
            let mut open = Way::new();
            for goal in way {
                match goal {
                    Goal::Empty(type_) if self.types.is_empty(type_)? => {}
                    Goal::Empty(type_) if self.is_hopeless(type_) => continue 'ways,
                    Goal::Empty(_) | Goal::Covered(_) | Goal::CoveredLoosely(_) => open.push(goal),
                }
            }
            if open.is_empty() {
                return Ok(true);
            }
            possible.push(open);
        }
        match &possible[..] {
            [] => return Ok(false),
            [only] => branch.add(only, cause),
            _ => branch.postpone(Postponed::Choice {
                ways: possible.into(),
                cause,
            }),
        }
        Ok(true)
    }

    fn bound(
        &mut self,
        empty: Type,
        variable: TypeVariable,
        branch: &mut Branch,
    ) -> Result<(), Exhausted> {
        let rank = |bounds: &Bounds| self.unknowns.get_index_of(&bounds.variable);
        let place = branch
            .bounds
            .binary_search_by_key(&self.unknowns.get_index_of(&variable), rank);
        let index = place.unwrap_or_else(|index| {
            branch.bounds.insert(
                index,
                Bounds {
                    variable,
                    lower: Type::EMPTY,
                    upper: Type::ANY,
                },
            );
            index
        });
        let types = &mut *self.types;
        let Halves {
            inside: excluded,
            outside: held,
        } = types.halves(empty, variable);
        let before = branch.bounds[index];
        let mut after = before;
        let mut gaps = Way::new();
        if !types.are_disjoint(before.upper, excluded)? {
            after.upper = types.difference(before.upper, excluded);
            gaps.push(Goal::Empty(types.intersection(before.lower, excluded)));
        }
        if !types.is_subtype(held, before.lower)? {
            after.lower = types.union(before.lower, held);
            gaps.push(Goal::Empty(types.difference(held, after.upper)));
        }
        branch.bounds[index] = after;
        if self.saturates {
            branch.add(&gaps, Some(after));
        }
        Ok(())
    }
}

impl Types {
    /// Whether each of the `weaker` bounds follows from the `stronger` one for the same unknown.
    fn bounds_imply(&mut self, stronger: &[Bounds], weaker: &[Bounds]) -> Result<bool, Exhausted> {
        self.budget
            .spend_steps(4 + weaker.len() * stronger.len() / 2)?;
        for weak in weaker {
            let Some(strong) = stronger
                .iter()
                .find(|strong| strong.variable == weak.variable)
            else {
                return Ok(false);
            };
            if strong != weak
                && !(self.is_subtype(weak.lower, strong.lower)?
                    && self.is_subtype(strong.upper, weak.upper)?)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn bounds_imply_one(
        &mut self,
        stronger: &[Bounds],
        others: &[Vec<Bounds>],
    ) -> Result<bool, Exhausted> {
        for other in others {
            if self.bounds_imply(stronger, other)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

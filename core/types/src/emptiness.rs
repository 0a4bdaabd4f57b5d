//! Emptiness, and so subtyping, by the algorithm without backtracking (§7.1.3, §7.3).
//!
//! A *goal* is a type that we try to inhabit. A *task* is one way to do so: the thesis's long
//! constraint. A task that needs an undecided type waits on it, and resumes if that gets inhabited.
//! Invariant: nothing is ever assumed. A type is marked inhabited from evidence, and empty when no task
//! that could inhabit it can run any more. All work lists are on the heap.
//!
//! So it finds the least solution of
//!
//! ```text
//! inhabited(t)  =  t holds a constant
//!                  or, for some clause of t and some box b that its holes leave (see `cover`),
//!                      inhabited(c) for every column c of b
//! ```
//!
//! # An example
//!
//! Let `X = (Int, Y)` and `Y = (Int, X) | (X, Char)`. Is `X` empty?
//!
//! 1. `X` has one task. Its box needs `Y`, which is undecided, so the task waits on `Y`.
//! 2. `Y` has two tasks. Both need `X`, and wait on it.
//! 3. No task is ready, so nothing can ever be inhabited: `X` and `Y` are both empty.
//!
//! Were `Y` also to hold `(Int, Int)`, that third task would inhabit it. The task that waits on `Y` would
//! resume and inhabit `X`. An algorithm that had assumed `X` empty would have work to undo here.

use crate::cover::{Cover, ProductClause};
use crate::store::clause::ClauseId;
use crate::store::knowledge::Status;
use crate::store::row::Row;
use crate::{Exhausted, Kind, Type, Types};
use rustc_hash::FxHashMap;

impl Types {
    /// Whether the type has no value.
    pub fn is_empty(&mut self, type_: Type) -> Result<bool, Exhausted> {
        self.checked(type_)?;
        self.spend(1)?;
        if self.status(type_) == Status::Unknown {
            Search {
                types: self,
                goals: Vec::new(),
                goal_of: FxHashMap::default(),
                ready: Vec::new(),
                progress: Vec::new(),
            }
            .run(type_)?;
        }
        Ok(self.status(type_) == Status::Empty)
    }

    /// Whether every value of `small` is in `large`.
    pub fn is_subtype(&mut self, small: Type, large: Type) -> Result<bool, Exhausted> {
        let outside = self.difference(small, large);
        self.is_empty(outside)
    }

    /// Whether the types have the same values.
    pub fn are_equivalent(&mut self, left: Type, right: Type) -> Result<bool, Exhausted> {
        Ok(self.is_subtype(left, right)? && self.is_subtype(right, left)?)
    }

    /// Whether the types have no value in common.
    pub fn are_disjoint(&mut self, left: Type, right: Type) -> Result<bool, Exhausted> {
        let common = if self.are_plainly_disjoint(left, right) {
            Type::EMPTY
        } else {
            self.intersection(left, right)
        };
        self.is_empty(common)
    }
}

struct UndecidedType {
    type_: Type,
    /// How many tasks, ready or waiting, could still inhabit it: the thesis's `may`.
    chances: usize,
    waiting: Vec<Task>,
}

struct Task {
    goal: usize,
    work: Work,
}

enum Work {
    Clause(Kind, ClauseId),
    /// Find a point of the box that no hole covers.
    Product(Box<ProductClause>),
    /// Escape the negated arrow number `stage`, having escaped those before it.
    Arrow {
        cover: Box<Cover>,
        clause: ClauseId,
        stage: usize,
        progress: usize,
    },
}

/// What a task turned into after one round.
enum Advance {
    Covered,
    Uncovered,
    Needs(Type),
    Splits,
}

struct Search<'a> {
    types: &'a mut Types,
    goals: Vec<UndecidedType>,
    goal_of: FxHashMap<Type, usize>,
    ready: Vec<Task>,
    /// For each clause of arrows under way, its current stage: one escape per negated arrow is enough.
    progress: Vec<usize>,
}

impl Search<'_> {
    fn run(mut self, root: Type) -> Result<(), Exhausted> {
        self.open(root);
        while let Some(Task { goal, work }) = self.ready.pop() {
            if self.is_undecided(goal) {
                self.perform(goal, work)?;
            }
            self.types.spend(8)?;
            self.retire(goal);
        }
        // What is left waits in a cycle, and values are finite.
        for goal in &self.goals {
            self.types.knowledge.learn(goal.type_, Status::Empty);
        }
        Ok(())
    }

    fn is_undecided(&self, goal: usize) -> bool {
        self.types.status(self.goals[goal].type_) == Status::Unknown
    }

    fn open(&mut self, type_: Type) -> usize {
        let goal = self.goals.len();
        self.goal_of.insert(type_, goal);
        self.goals.push(UndecidedType {
            type_,
            chances: 0,
            waiting: Vec::new(),
        });
        for kind in Kind::CONSTRUCTED.into_iter().rev() {
            for index in (0..self.types.clauses_of(type_, kind).len()).rev() {
                self.schedule(
                    goal,
                    Work::Clause(kind, self.types.clauses_of(type_, kind)[index]),
                );
            }
        }
        goal
    }

    fn schedule(&mut self, goal: usize, work: Work) {
        self.goals[goal].chances += 1;
        self.ready.push(Task { goal, work });
    }

    fn suspend(&mut self, goal: usize, work: Work, needed: Type) {
        let needed = self
            .goal_of
            .get(&needed)
            .copied()
            .unwrap_or_else(|| self.open(needed));
        if needed != goal {
            self.goals[goal].chances += 1;
            self.goals[needed].waiting.push(Task { goal, work });
        }
    }

    /// Counts a task as done. A goal without chances is empty, which ends the tasks that wait on it.
    fn retire(&mut self, goal: usize) {
        let mut ended = Vec::new();
        let mut next = Some(goal);
        while let Some(goal) = next {
            self.goals[goal].chances -= 1;
            if self.goals[goal].chances == 0 {
                self.types
                    .knowledge
                    .learn(self.goals[goal].type_, Status::Empty);
            }
            let status = self.types.status(self.goals[goal].type_);
            if status != Status::Unknown {
                let waiting = std::mem::take(&mut self.goals[goal].waiting);
                match status {
                    Status::Empty => ended.extend(waiting.into_iter().map(|task| task.goal)),
                    _ => self.ready.extend(waiting),
                }
            }
            next = ended.pop();
        }
    }

    fn inhabit(&mut self, goal: usize, evidence: Row) {
        if !self.types.budget.is_spent() {
            self.types
                .knowledge
                .learn_row(self.goals[goal].type_, evidence);
        }
    }

    fn perform(&mut self, goal: usize, work: Work) -> Result<(), Exhausted> {
        match work {
            Work::Clause(Kind::Function, id) => {
                let clause = self.types.clause(id).clone();
                self.types.budget.charge_steps(clause.negative.len());
                match self.types.interface_in(&clause) {
                    Some(interface) if !self.types.admits_abstraction(&clause, interface)? => {}
                    Some(_) => self.inhabit(goal, Row::function(id)),
                    None => {
                        self.progress.push(0);
                        self.begin_stage(goal, id, self.progress.len() - 1, 0);
                    }
                }
            }
            Work::Clause(kind, id) => {
                let product = self.types.product_clause(kind, id)?;
                self.search_product(goal, Box::new(product))?;
            }
            Work::Product(product) => self.search_product(goal, product)?,
            Work::Arrow {
                stage, progress, ..
            } if self.progress[progress] != stage => {}
            Work::Arrow {
                mut cover,
                clause,
                stage,
                progress,
            } => {
                let resume = |cover| Work::Arrow {
                    cover,
                    clause,
                    stage,
                    progress,
                };
                match self.advance(&mut cover)? {
                    Advance::Covered => {}
                    Advance::Uncovered => self.begin_stage(goal, clause, progress, stage + 1),
                    Advance::Needs(column) => self.suspend(goal, resume(cover), column),
                    Advance::Splits => self.branch(goal, *cover, |half| resume(Box::new(half)))?,
                }
            }
        }
        Ok(())
    }

    fn begin_stage(&mut self, goal: usize, clause: ClauseId, progress: usize, from: usize) {
        // Removing single abstractions never empties a set of functions.
        let negated = self
            .types
            .clause(clause)
            .negative
            .iter()
            .enumerate()
            .skip(from);
        let next =
            { negated }.find_map(|(stage, &id)| Some((stage, self.types.literal(id).as_arrow()?)));
        let Some((stage, negated)) = next else {
            return self.inhabit(goal, Row::function(clause));
        };
        self.progress[progress] = stage;
        let cover = Box::new(
            self.types
                .cover_of_calls(&self.types.arrows_of(clause), negated),
        );
        self.schedule(
            goal,
            Work::Arrow {
                cover,
                clause,
                stage,
                progress,
            },
        );
    }

    fn search_product(
        &mut self,
        goal: usize,
        mut product: Box<ProductClause>,
    ) -> Result<(), Exhausted> {
        while let Some(hole) = product.loose_holes.pop() {
            let status = self.types.status(hole.escape);
            if status.is_inhabited() {
                product.outline.loose_holes.push(hole);
                continue;
            }
            // Either a named field escapes the hole, or, once it is known to exist, an unnamed one.
            let mut by_unnamed = (status == Status::Unknown).then(|| ProductClause {
                cover: product.cover.clone(),
                outline: product.outline.clone(),
                loose_holes: product.loose_holes.clone(),
            });
            product
                .cover
                .add_hole(&self.types.sides(hole.literal, &product.outline.labels)?);
            if let Some(mut by_unnamed) = by_unnamed.take() {
                self.types.budget.charge_steps(
                    4 * (by_unnamed.cover.size()
                        + by_unnamed.outline.size()
                        + by_unnamed.loose_holes.len()),
                );
                by_unnamed.loose_holes.push(hole);
                self.schedule(goal, Work::Product(product));
                self.suspend(goal, Work::Product(Box::new(by_unnamed)), hole.escape);
                return Ok(());
            }
        }
        match self.advance(&mut product.cover)? {
            Advance::Covered => {}
            Advance::Uncovered => self.inhabit(
                goal,
                Row {
                    columns: product.cover.columns,
                    ..product.outline
                },
            ),
            Advance::Needs(column) => self.suspend(goal, Work::Product(product), column),
            Advance::Splits => {
                let ProductClause { cover, outline, .. } = *product;
                let parts = if cover.hole_count() == 1 {
                    cover.columns.len()
                } else {
                    2
                };
                self.types
                    .budget
                    .spend_steps(parts.saturating_mul(2 * outline.size()))?;
                let resume = |cover| ProductClause {
                    cover,
                    outline: outline.clone(),
                    loose_holes: Vec::new(),
                };
                self.branch(goal, cover, |half| Work::Product(Box::new(resume(half))))?;
            }
        }
        Ok(())
    }

    fn advance(&mut self, cover: &mut Cover) -> Result<Advance, Exhausted> {
        if !cover.simplify(self.types)? {
            return Ok(Advance::Covered);
        }
        // Cheap cuts come first: the columns that they leave are the only ones worth a search.
        if cover.cheap_cut(self.types).is_some() || cover.hole_count() == 1 {
            return Ok(Advance::Splits);
        }
        Ok(
            match cover
                .columns
                .iter()
                .find(|&&column| self.types.status(column) == Status::Unknown)
            {
                Some(&column) => Advance::Needs(column),
                None if cover.hole_count() == 0 => Advance::Uncovered,
                None => Advance::Splits,
            },
        )
    }

    fn branch(
        &mut self,
        goal: usize,
        cover: Cover,
        resume: impl Fn(Cover) -> Work,
    ) -> Result<(), Exhausted> {
        let parts = if cover.hole_count() == 1 {
            cover.escapes(self.types)?
        } else {
            cover.split(self.types).into()
        };
        for part in parts
            .into_iter()
            .rev()
            .filter(|part| !part.columns.contains(&Type::EMPTY))
        {
            self.schedule(goal, resume(part));
        }
        Ok(())
    }
}

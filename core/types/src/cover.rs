//! The one question behind pairs, elements, records and arrows: do some boxes cover a box?
//! (Lemmas 4.6, 4.9 and 9.1, by the formulas of §7.3.1.)
//!
//! A box is a product of columns, and the holes are the boxes taken out of it. Invariant: every step
//! keeps the uncovered set exactly, and a split shares it between two disjoint halves.
//!
//! A split cuts one column by the side `s₁` of one hole. For pairs, with `H` the other holes:
//!
//! ```text
//! (t₁ × t₂) \ (s₁ × s₂) \ H  =  ((t₁ \ s₁) × t₂) \ H  ∪  ((t₁ & s₁) × (t₂ \ s₂)) \ H
//! ```
//!
//! # An example
//!
//! Is `(1--4, Bool)` within ``(1--2, Bool) | (3--9, `true)``? The box has the columns `1--4` and `Bool`.
//!
//! 1. The first hole spans the second column, so it is a slice. `simplify` takes its side out of the
//!    first column, and the box is `3--4 × Bool`.
//! 2. Now the second hole spans the first column. That leaves ``3--4 × `false``, and no hole.
//! 3. Both columns are inhabited, so the answer is no, with the witness ``(3, `false)``.
//!
//! A split is only needed when every hole is open along two columns or more.

use crate::store::clause::ClauseId;
use crate::store::knowledge::Status;
use crate::store::literal::{Columns, FieldColumn, Labels, LiteralId};
use crate::store::row::{LooseHole, Row};
use crate::{Exhausted, Kind, Type, Types};
use smallvec::{SmallVec, smallvec};

/// With more holes than this, a column of constants is cut in the middle instead of hole by hole.
const BISECTION_THRESHOLD: usize = 16;

/// Stands for a side that is known to hold its whole column. As a set, it does hold every column.
const SPANNING: Type = Type::ANY_OR_ABSENT;

#[derive(Clone)]
pub(crate) struct Cover {
    pub(crate) columns: Columns,
    /// The sides of one hole after those of another.
    holes: Vec<Type>,
    /// The columns that shrank since the holes were last compared with them.
    changed: SmallVec<[bool; 8]>,
    /// Set by a hole in a box without columns.
    is_covered: bool,
}

/// A clause of pairs, elements or records, as a box with holes.
pub(crate) struct ProductClause {
    pub(crate) cover: Cover,
    /// The clause's kind, labels and other fields; its columns are those of `cover`.
    pub(crate) outline: Row,
    pub(crate) loose_holes: Vec<LooseHole>,
}

impl Cover {
    pub(crate) fn new(columns: Columns) -> Self {
        Self {
            changed: smallvec![true; columns.len()],
            columns,
            holes: Vec::new(),
            is_covered: false,
        }
    }

    pub(crate) fn add_hole(&mut self, hole: &[Type]) {
        self.is_covered |= hole.is_empty();
        self.holes.extend_from_slice(hole);
        self.changed.fill(true);
    }

    pub(crate) fn hole_count(&self) -> usize {
        self.holes.len() / self.columns.len().max(1)
    }

    pub(crate) fn first_hole(&self) -> Option<&[Type]> {
        self.holes.chunks(self.columns.len().max(1)).next()
    }

    /// How many types a copy takes.
    pub(crate) fn size(&self) -> usize {
        self.columns.len() + self.holes.len()
    }

    /// Drops the holes that miss the box, and subtracts those that span all its columns but one.
    /// Returns `false` if nothing is left of the box.
    pub(crate) fn simplify(&mut self, types: &mut Types) -> Result<bool, Exhausted> {
        let width = self.columns.len();
        loop {
            types.budget.spend_steps(8 + width)?;
            if self.is_covered
                || self
                    .columns
                    .iter()
                    .any(|&column| types.status(column) == Status::Empty)
            {
                return Ok(false);
            }
            if self.holes.is_empty() || !self.changed.contains(&true) {
                return Ok(true);
            }
            types
                .budget
                .charge_steps(self.holes.len() + 4 * self.hole_count());
            let Some(mut slices) = self.take_slices(types) else {
                return Ok(false);
            };
            types.budget.sort(&mut slices);
            for group in slices.chunk_by(|left, right| left.column == right.column) {
                let sides: SmallVec<[Type; 8]> = group.iter().map(|side| side.type_).collect();
                let removed = types.union_all(&sides);
                let index = group[0].column;
                self.narrow(index, types.difference(self.columns[index], removed));
            }
        }
    }

    /// Keeps only the holes that meet the box and are open along several columns. Gives the open side of
    /// each hole that has just one, or `None` if a hole covers the whole box.
    fn take_slices(&mut self, types: &Types) -> Option<Vec<Side>> {
        let width = self.columns.len();
        let changed: SmallVec<[usize; 8]> =
            (0..width).filter(|&index| self.changed[index]).collect();
        self.changed.fill(false);
        let mut slices = Vec::new();
        let mut kept = 0;
        for start in (0..self.holes.len()).step_by(width) {
            let hole = &mut self.holes[start..start + width];
            if !compare(types, &self.columns, &changed, hole) {
                continue;
            }
            let first = open_sides(hole).next()?;
            if open_sides(&hole[first.column + 1..]).next().is_none() {
                slices.push(first);
                continue;
            }
            if kept != start {
                self.holes.copy_within(start..start + width, kept);
            }
            kept += width;
        }
        self.holes.truncate(kept);
        Some(slices)
    }

    fn narrow(&mut self, index: usize, column: Type) {
        self.changed[index] |= self.columns[index] != column;
        self.columns[index] = column;
    }

    /// A column of constants that the first hole cuts. Its halves are empty or not at sight.
    pub(crate) fn cheap_cut(&self, types: &Types) -> Option<usize> {
        let hole = self.holes.get(..self.columns.len())?;
        open_sides(hole)
            .map(|side| side.column)
            .find(|&index| types.is_constant(self.columns[index]))
    }

    /// The parts of the box outside and inside the first hole's side, along one column.
    pub(crate) fn split(self, types: &mut Types) -> [Self; 2] {
        let width = self.columns.len();
        let cheap = self.cheap_cut(types);
        // After `simplify`, every hole has an open side.
        let first_open = self.holes[..width]
            .iter()
            .take_while(|&&side| side == SPANNING)
            .count();
        let index = cheap.unwrap_or(first_open);
        let column = self.columns[index];
        let side = self.holes[index];
        types.budget.charge_steps(2 * self.size());
        let mut outside = self.clone();
        let mut inside = self;
        if let Some(half) = cheap.and_then(|_| inside.half_of(types, index)) {
            outside.narrow(index, types.difference(column, half));
            inside.narrow(index, half);
            return [outside, inside];
        }
        outside.narrow(index, types.difference(column, side));
        outside.holes = inside
            .holes
            .chunks(width)
            .filter(|hole| hole[index] != side)
            .flatten()
            .copied()
            .collect();
        inside.narrow(index, types.intersection(column, side));
        for hole in inside
            .holes
            .chunks_mut(width)
            .filter(|hole| hole[index] == side)
        {
            hole[index] = SPANNING;
        }
        inside.changed[index] = true;
        [outside, inside]
    }

    /// The part of a column under half of the holes' sides, if that is a proper part.
    fn half_of(&self, types: &mut Types, index: usize) -> Option<Type> {
        if self.hole_count() <= BISECTION_THRESHOLD {
            return None;
        }
        let sides = self.holes.iter().skip(index).step_by(self.columns.len());
        let mut sides: Vec<Type> = sides.copied().filter(|&side| side != SPANNING).collect();
        types.budget.sort(&mut sides);
        sides.dedup();
        let union = types.union_all(&sides[..sides.len() / 2]);
        let half = types.intersection(self.columns[index], union);
        (half != Type::EMPTY && half != self.columns[index]).then_some(half)
    }

    /// With one hole left, the ways to escape it, one per column (Lemma 7.33). They overlap, which is
    /// harmless for emptiness and spares the intersections of a split.
    pub(crate) fn escapes(&self, types: &mut Types) -> Result<Vec<Self>, Exhausted> {
        let escape = |side: Side| {
            types.budget.spend_steps(3 * self.columns.len())?;
            let mut cover = Self::new(self.columns.clone());
            cover.columns[side.column] = types.difference(self.columns[side.column], side.type_);
            Ok(cover)
        };
        open_sides(&self.holes).map(escape).collect()
    }
}

/// What a hole is along one column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    column: usize,
    type_: Type,
}

/// The sides that are not known to span their column.
fn open_sides(hole: &[Type]) -> impl Iterator<Item = Side> {
    hole.iter()
        .enumerate()
        .map(|(column, &type_)| Side { column, type_ })
        .filter(|side| side.type_ != SPANNING)
}

/// Marks the sides of a hole that span a changed column. Returns `false` if the hole misses the box.
fn compare(types: &Types, columns: &[Type], changed: &[usize], hole: &mut [Type]) -> bool {
    for &index in changed {
        let side = hole[index];
        if side == SPANNING {
            continue;
        }
        if types.are_plainly_disjoint(columns[index], side) {
            return false;
        }
        if types.is_plainly_within(columns[index], side) {
            hole[index] = SPANNING;
        }
    }
    true
}

impl Types {
    pub(crate) fn product_clause(
        &mut self,
        kind: Kind,
        id: ClauseId,
    ) -> Result<ProductClause, Exhausted> {
        let clause = self.clause(id).clone();
        let literals = clause.positive.iter().chain(&clause.negative);
        let mut labels: Labels = literals
            .flat_map(|&id| &self.literal(id).labels)
            .copied()
            .collect();
        self.budget.sort(&mut labels);
        labels.dedup();
        let mut outline = Row::whole(kind, labels);
        let mut columns = std::mem::take(&mut outline.columns);
        for &literal in &clause.positive {
            for (column, side) in columns
                .iter_mut()
                .zip(self.sides(literal, &outline.labels)?)
            {
                *column = self.intersection(*column, side);
            }
            if kind == Kind::Record {
                outline.others = self.intersection(outline.others, self.literal(literal).others());
            }
        }
        let mut product = ProductClause {
            cover: Cover::new(columns),
            outline,
            loose_holes: Vec::new(),
        };
        for &literal in &clause.negative {
            let escape = match kind {
                Kind::Record => {
                    self.difference(product.outline.others, self.literal(literal).others())
                }
                _ => Type::EMPTY,
            };
            match escape {
                Type::EMPTY => product
                    .cover
                    .add_hole(&self.sides(literal, &product.outline.labels)?),
                _ => product.loose_holes.push(LooseHole { literal, escape }),
            }
        }
        Ok(product)
    }

    /// A literal as a box; a record is spread over `labels`.
    pub(crate) fn sides(&mut self, id: LiteralId, labels: &Labels) -> Result<Columns, Exhausted> {
        self.budget.spend_steps(8 + 2 * labels.len())?;
        if self.literal(id).kind != Kind::Record {
            return Ok(self.literal(id).columns.clone());
        }
        let unnamed = self.union(self.literal(id).others(), Type::ABSENT);
        let literal = self.literal(id);
        self.budget
            .charge_searches(labels.len(), literal.labels.len());
        let side = |&label| match literal.field(label) {
            FieldColumn::Named(column) => column,
            FieldColumn::Unnamed(_) => unnamed,
        };
        Ok(labels.iter().map(side).collect())
    }

    /// The calls that `negated` forbids, less those that the `arrows` forbid. Some function has all
    /// the arrows and not the negated one exactly when a call is left (Lemma 4.9).
    pub(crate) fn cover_of_calls(&mut self, arrows: &[[Type; 2]], negated: [Type; 2]) -> Cover {
        if self.has_single_arrows {
            let escape = self.escape_of_single_arrow(arrows, negated);
            let mut cover = Cover::new(SmallVec::from_slice(&escape.columns));
            cover.add_hole(&escape.hole);
            return cover;
        }
        let mut cover = Cover::new(SmallVec::from_slice(&self.forbidden_calls(negated)));
        for &arrow in arrows {
            cover.add_hole(&self.forbidden_calls(arrow));
        }
        cover
    }
}

//! What it takes for a type without unknowns at its top to be empty. These are the rules of `emptiness`,
//! with "or" and "and" left as they are instead of being decided (Lemmas 4.6, 4.9 and 9.1).
//!
//! Invariant: a goal holds under a substitution exactly if all the goals of one of its ways do.

use crate::cover::{Cover, ProductClause};
use crate::store::clause::ClauseId;
use crate::store::row::LooseHole;
use crate::{Exhausted, Kind, Type, Types};
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Goal {
    Empty(Type),
    /// The holes cover the box.
    Covered(Rc<Cover>),
    /// The same for records, some of whose holes only count if no unnamed field can escape them.
    CoveredLoosely(Rc<ProductClause>),
}

/// Goals that must all hold.
pub(super) type Way = Vec<Goal>;

impl Types {
    pub(super) fn ways_to_empty(
        &mut self,
        kind: Kind,
        id: ClauseId,
    ) -> Result<Vec<Way>, Exhausted> {
        if kind != Kind::Function {
            let product = self.product_clause(kind, id)?;
            return self.ways_to_cover_loosely(&product);
        }
        let arrows = self.arrows_of(id);
        let mut ways = Vec::new();
        for literal in self.clause(id).negative.clone() {
            if let Some(negated) = self.literal(literal).as_arrow() {
                let calls = self.cover_of_calls(&arrows, negated);
                ways.extend(self.ways_to_cover(calls)?);
            }
        }
        Ok(ways)
    }

    pub(super) fn ways_to_cover_loosely(
        &mut self,
        product: &ProductClause,
    ) -> Result<Vec<Way>, Exhausted> {
        let Some((&LooseHole { literal, escape }, others)) = product.loose_holes.split_last()
        else {
            return self.ways_to_cover(product.cover.clone());
        };
        self.spend(8 + product.cover.size() + others.len())?;
        let with_cover = |cover| {
            Goal::CoveredLoosely(Rc::new(ProductClause {
                cover,
                outline: product.outline.clone(),
                loose_holes: others.to_vec(),
            }))
        };
        let mut with_hole = product.cover.clone();
        with_hole.add_hole(&self.sides(literal, &product.outline.labels)?);
        Ok(vec![
            vec![with_cover(product.cover.clone())],
            vec![Goal::Empty(escape), with_cover(with_hole)],
        ])
    }

    pub(super) fn ways_to_cover(&mut self, mut cover: Cover) -> Result<Vec<Way>, Exhausted> {
        // Slices are taken out of their column at once, which makes `(a, b) \ (c, Any)` just `(a \ c, b)`.
        if !cover.simplify(self)? {
            return Ok(vec![Way::new()]);
        }
        for &column in &cover.columns {
            if self.is_empty(column)? {
                return Ok(vec![Way::new()]);
            }
        }
        if cover.hole_count() > 1 {
            return Ok(vec![
                cover
                    .split(self)
                    .map(|half| Goal::Covered(Rc::new(half)))
                    .into(),
            ]);
        }
        let mut ways = Vec::new();
        if let Some(hole) = cover.first_hole() {
            let rests = cover
                .columns
                .iter()
                .zip(hole)
                .map(|(&column, &side)| Goal::Empty(self.difference(column, side)));
            ways.push(rests.collect());
        }
        ways.extend(
            cover
                .columns
                .iter()
                .map(|&column| vec![Goal::Empty(column)]),
        );
        Ok(ways)
    }
}

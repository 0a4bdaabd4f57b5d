//! Boolean combinations of constructors, in disjunctive normal form (§3.1.2), kept small by the
//! tautologies of §11.3.1 and the disjointness of §11.3.2.
//!
//! Invariant: the literals of a clause, and the clauses of a union, are sorted and distinct.

use crate::store::clause::{Clause, ClauseId, LiteralSet, overlap};
use crate::store::literal::LiteralId;
use crate::store::parts::Part;
use crate::{Exhausted, Types};
use smallvec::{SmallVec, smallvec};

/// Absorption compares every two clauses, so it is skipped for unions longer than this.
const ABSORPTION_LIMIT: usize = 256;

/// A union under construction.
type ClauseList = SmallVec<[ClauseId; 8]>;

impl Types {
    pub(crate) fn unite_clauses(&mut self, unions: &[Part]) -> Result<Part, Exhausted> {
        let mut all = ClauseList::new();
        for &union in unions {
            self.budget
                .spend_steps(2 * self.tables.unions[union].len())?;
            all.extend_from_slice(&self.tables.unions[union]);
        }
        self.intern_union(all)
    }

    pub(crate) fn intersect_clauses(&mut self, left: Part, right: Part) -> Result<Part, Exhausted> {
        let left = self.tables.unions[left].clone();
        let right = self.tables.unions[right].clone();
        self.budget
            .charge_searches(left.len() + right.len(), right.len());
        // A clause on both sides absorbs every product that it takes part in.
        let (mut result, left): (ClauseList, ClauseList) = left
            .into_iter()
            .partition(|id| right.binary_search(id).is_ok());
        let right: ClauseList = right
            .into_iter()
            .filter(|id| result.binary_search(id).is_err())
            .collect();
        for first in left {
            for &second in &right {
                self.budget.check()?;
                let first = self.clause(first);
                let second = self.clause(second);
                if self.clauses_are_apart(first, second) {
                    continue;
                }
                if let Some(both) = self.conjoin(first, &second.positive, &second.negative)? {
                    result.push(self.intern_clause(both));
                }
            }
        }
        self.intern_union(result)
    }

    pub(crate) fn subtract_clauses(&mut self, left: Part, right: Part) -> Result<Part, Exhausted> {
        let left = self.tables.unions[left].clone();
        let right = self.tables.unions[right].clone();
        self.budget.charge_searches(left.len(), right.len());
        self.budget.charge_steps(4 * right.len());
        let literals: LiteralSet = right
            .iter()
            .filter_map(|&id| self.clause(id).as_literal())
            .collect();
        let compound: ClauseList = right
            .iter()
            .copied()
            .filter(|&id| self.clause(id).as_literal().is_none())
            .collect();
        let mut result = ClauseList::new();
        for id in left
            .into_iter()
            .filter(|id| right.binary_search(id).is_err())
        {
            let Some(rest) = self.conjoin(self.clause(id), &[], &literals)? else {
                continue;
            };
            let mut pieces: ClauseList = smallvec![self.intern_clause(rest)];
            for &removed in &compound {
                pieces = self.subtract_clause(&pieces, removed)?;
                if pieces.is_empty() {
                    break;
                }
            }
            result.extend(pieces);
        }
        self.intern_union(result)
    }

    /// A value escapes a clause by escaping one of its literals.
    fn subtract_clause(
        &mut self,
        pieces: &[ClauseId],
        removed: ClauseId,
    ) -> Result<ClauseList, Exhausted> {
        let mut result = ClauseList::new();
        for &id in pieces {
            self.budget.spend_steps(4)?;
            let piece = self.clause(id);
            let removed = self.clause(removed);
            if self.clauses_are_apart(piece, removed) {
                result.push(id);
                continue;
            }
            let mut escapes = Vec::new();
            for &literal in &removed.positive {
                escapes.extend(self.conjoin(piece, &[], &[literal])?);
            }
            for &literal in &removed.negative {
                escapes.extend(self.conjoin(piece, &[literal], &[])?);
            }
            result.extend(escapes.into_iter().map(|escape| self.intern_clause(escape)));
        }
        if result[..] != *pieces {
            self.absorb(&mut result)?;
        }
        Ok(result)
    }

    /// Adds literals to a clause, leaving out those that change nothing. `None` if it is plainly empty.
    fn conjoin(
        &self,
        clause: &Clause,
        positive: &[LiteralId],
        negative: &[LiteralId],
    ) -> Result<Option<Clause>, Exhausted> {
        self.budget.spend_steps(16 + clause.len())?;
        let mut clause = clause.clone();
        for &added in positive {
            self.budget.spend_steps(2)?;
            // An arrow is plainly related to no other literal, and an interface may have thousands.
            if self.literal(added).as_arrow().is_some() {
                clause.positive.push(added);
                continue;
            }
            if clause
                .positive
                .iter()
                .any(|&held| self.literal_is_within(held, added))
            {
                continue;
            }
            if clause
                .positive
                .iter()
                .any(|&held| self.literals_are_apart(held, added))
                || clause
                    .negative
                    .iter()
                    .any(|&excluded| self.literal_is_within(added, excluded))
            {
                return Ok(None);
            }
            clause
                .positive
                .retain(|held| !self.literal_is_within(added, *held));
            clause
                .negative
                .retain(|excluded| !self.literals_are_apart(added, *excluded));
            clause.positive.push(added);
        }
        for &added in negative {
            self.budget.spend_steps(2)?;
            if self.literal(added).as_arrow().is_none() {
                if clause
                    .positive
                    .iter()
                    .any(|&held| self.literals_are_apart(held, added))
                {
                    continue;
                }
                if clause
                    .positive
                    .iter()
                    .any(|&held| self.literal_is_within(held, added))
                {
                    return Ok(None);
                }
            }
            clause.negative.push(added);
        }
        for set in [&mut clause.positive, &mut clause.negative] {
            // It is two sorted runs, which a stable sort merges in linear time.
            set.sort();
            set.dedup();
        }
        Ok((!overlap(&clause.positive, &clause.negative, &self.budget)).then_some(clause))
    }

    fn intern_union(&mut self, mut clauses: ClauseList) -> Result<Part, Exhausted> {
        self.absorb(&mut clauses)?;
        Ok(self.tables.intern_union(&clauses, &mut self.budget))
    }

    /// Sorts the clauses, shortens them by resolution, and drops those that another contains.
    fn absorb(&mut self, clauses: &mut ClauseList) -> Result<(), Exhausted> {
        loop {
            self.budget.sort(clauses);
            clauses.dedup();
            self.budget.spend_steps(2 * clauses.len())?;
            let is_plain = |id: &ClauseId| self.clause(*id).as_literal().is_some();
            if clauses.len() < 2 || clauses.len() > ABSORPTION_LIMIT || clauses.iter().all(is_plain)
            {
                return Ok(());
            }
            self.drop_absorbed(clauses)?;
            if !self.drop_needless_negations(clauses)? {
                return Ok(());
            }
        }
    }

    /// `a & b | a` is `a`.
    fn drop_absorbed(&self, clauses: &mut ClauseList) -> Result<(), Exhausted> {
        let all: SmallVec<[&Clause; 8]> = clauses.iter().map(|&id| self.clause(id)).collect();
        let mut kept = ClauseList::new();
        for (index, &clause) in all.iter().enumerate() {
            if clause.as_literal().is_none() {
                self.budget.spend_steps(all.len())?;
                let mut others = all[..index].iter().chain(&all[index + 1..]);
                if others.any(|other| clause.implies(other, &self.budget)) {
                    continue;
                }
            }
            kept.push(clauses[index]);
        }
        *clauses = kept;
        Ok(())
    }

    /// `a \ b | b` is `a | b`. Returns whether some clause got shorter.
    fn drop_needless_negations(&mut self, clauses: &mut ClauseList) -> Result<bool, Exhausted> {
        let mut has_changed = false;
        for index in 0..clauses.len() {
            let clause = self.clause(clauses[index]);
            if clause.negative.is_empty() {
                continue;
            }
            self.budget.spend_steps(2 * clauses.len())?;
            let needless = clauses
                .iter()
                .find_map(|&id| clause.needless_negation(self.clause(id), &self.budget));
            if let Some(literal) = needless {
                let mut shorter = clause.clone();
                shorter.negative.retain(|other| *other != literal);
                clauses[index] = self.intern_clause(shorter);
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}

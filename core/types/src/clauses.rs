//! Boolean combinations of constructors, in disjunctive normal form (§3.1.2), kept small by the
//! tautologies of §11.3.1 and the disjointness of §11.3.2.
//!
//! Invariant: the literals of a clause, and the clauses of a union, are sorted and distinct.

use crate::kinds::Kind;
use crate::store::budget::Budget;
use crate::store::{LiteralId, WHOLE};
use crate::{Exhausted, Place, Record, Type, Types};
use smallvec::{SmallVec, smallvec};

/// Absorption compares every two clauses, so it is skipped for unions longer than this.
const ABSORPTION_LIMIT: usize = 256;

type LiteralSet = SmallVec<[LiteralId; 4]>;
/// A union under construction.
type Lines = SmallVec<[ClauseId; 8]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClauseId(u32);

impl ClauseId {
    pub(crate) const TRUE: Self = Self(0);
}

/// The values that are in every positive literal and in no negative one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    pub(crate) positive: LiteralSet,
    pub(crate) negative: LiteralSet,
}

impl Clause {
    fn len(&self) -> usize {
        self.positive.len() + self.negative.len()
    }

    /// The literal, if the clause is just one positive literal.
    pub(crate) fn as_literal(&self) -> Option<LiteralId> {
        self.positive.first().copied().filter(|_| self.len() == 1)
    }

    fn implies(&self, other: &Self, budget: &Budget) -> bool {
        other.len() <= self.len()
            && is_subset(&other.positive, &self.positive, budget)
            && is_subset(&other.negative, &self.negative, budget)
    }

    /// The literal that `self` need not negate, because `other` takes over wherever it holds.
    fn needless_negation(&self, other: &Self, budget: &Budget) -> Option<LiteralId> {
        let index = first_missing(&other.positive, &self.positive, budget)?;
        let literal = other.positive[index];
        let is_needless = has(&self.negative, &literal)
            && is_subset(&other.positive[index + 1..], &self.positive, budget)
            && is_subset(&other.negative, &self.negative, budget);
        is_needless.then_some(literal)
    }
}

pub(crate) fn has(set: &[LiteralId], literal: &LiteralId) -> bool {
    set.binary_search(literal).is_ok()
}

/// The index of the first of the literals that the set lacks.
fn first_missing(literals: &[LiteralId], set: &[LiteralId], budget: &Budget) -> Option<usize> {
    let index = literals.iter().position(|literal| !has(set, literal));
    budget.charge_searches(index.map_or(literals.len(), |index| index + 1), set.len());
    index
}

fn is_subset(small: &[LiteralId], large: &[LiteralId], budget: &Budget) -> bool {
    first_missing(small, large, budget).is_none()
}

/// Whether two sets have a literal in common.
pub(crate) fn overlap(left: &[LiteralId], right: &[LiteralId], budget: &Budget) -> bool {
    let (short, long) = if left.len() <= right.len() { (left, right) } else { (right, left) };
    if short.is_empty() {
        return false;
    }
    let index = short.iter().position(|literal| has(long, literal));
    budget.charge_searches(index.map_or(short.len(), |index| index + 1), long.len());
    index.is_some()
}

/// One line of a type's normal form: an intersection of constructors, less some others.
#[derive(Clone, Debug)]
pub struct Conjunction {
    /// The whole line.
    pub type_: Type,
    /// The constructors that hold its values. None means the whole kind.
    pub positive: Vec<Type>,
    /// The constructors that it excludes.
    pub negative: Vec<Type>,
}

/// The parts of a type that is one constructor, as they were given to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Constructor {
    /// See [`Types::pair`].
    Pair([Type; 2]),
    /// See [`Types::element`].
    Element([Type; 3]),
    /// See [`Types::record`].
    Record(Record),
    /// See [`Types::arrow`].
    Arrow([Type; 2]),
}

impl Types {
    /// Takes apart a member of a [`Conjunction`]. Unlike a projection, this asks no question.
    pub fn constructor(&mut self, type_: Type) -> Option<Constructor> {
        if self.meets_placeholder(&[type_]) {
            return None;
        }
        let kind = Kind::CONSTRUCTED.into_iter().find(|kind| self.mask(type_) == kind.bit())?;
        let [only] = *self.clauses_of(type_, kind) else { return None };
        let id = self.clause(only).as_literal()?;
        let columns = &self.literal(id).columns[..];
        match kind {
            Kind::Pair => columns.try_into().ok().map(Constructor::Pair),
            Kind::Element => columns.try_into().ok().map(Constructor::Element),
            Kind::Function => self.as_arrow(id).map(Constructor::Arrow),
            _ => Some(Constructor::Record(self.row_as_record(&self.literal_row(id)))),
        }
    }

    /// A single value that all members of the type are, or have at one place. Two types with different
    /// values at the same place are disjoint, so many types can be told apart by hashing.
    pub fn discriminant(&mut self, type_: Type) -> Option<(Option<Place>, Type)> {
        if self.is_singleton(type_) {
            return Some((None, type_));
        }
        let (place, part) = match self.constructor(type_)? {
            Constructor::Pair([first, _]) => (Place::First, first),
            Constructor::Element([tag, ..]) => (Place::Tag, tag),
            Constructor::Record(record) => {
                let (label, field) = record
                    .fields
                    .into_iter()
                    .find(|(_, field)| !field.is_optional && self.is_singleton(field.type_))?;
                (Place::Field(label), field.type_)
            }
            Constructor::Arrow(_) => return None,
        };
        self.is_singleton(part).then_some((Some(place), part))
    }

    /// The lines whose union is the part of `type_` in a kind that has constructors. Some may be empty.
    pub fn conjunctions(&mut self, type_: Type, kind: Kind) -> Vec<Conjunction> {
        if self.meets_placeholder(&[type_]) {
            return Vec::new();
        }
        if kind.is_constant() {
            return Vec::new();
        }
        let ids = self.clauses_of(type_, kind).to_vec();
        let describe = |id| {
            let Clause { positive, negative } = self.clause(id).clone();
            self.budget.charge(6 + (positive.len() + negative.len()) / 2);
            let types = |set: LiteralSet| set.into_iter().map(|id| self.of_literal(id)).collect();
            let (positive, negative) = (types(positive), types(negative));
            Conjunction { type_: self.of_clause(kind, id), positive, negative }
        };
        ids.into_iter().map(describe).collect()
    }

    pub(crate) fn clause(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.0]
    }

    pub(crate) fn clauses_of(&self, type_: Type, kind: Kind) -> &[ClauseId] {
        &self.unions[self.part(type_, kind)]
    }

    pub(crate) fn of_clause(&mut self, kind: Kind, id: ClauseId) -> Type {
        let part = self.union_of_clause(id);
        self.of_part(kind, part)
    }

    pub(crate) fn union_of_clause(&mut self, id: ClauseId) -> u32 {
        self.unions_of_one_clause.get_or_insert_with(id.0, || self.unions.push(smallvec![id]))
    }

    pub(crate) fn intern_clause(&mut self, clause: Clause) -> ClauseId {
        let bytes = size_of::<Clause>() + clause.len() * size_of::<LiteralId>();
        self.budget.charge_steps(bytes / 2);
        ClauseId(match clause.as_literal() {
            Some(only) => {
                self.clauses_of_one_literal.get_or_insert_with(only.0, || self.clauses.push(clause))
            }
            None => self.clauses.intern_within(clause, bytes, &mut self.budget),
        })
    }

    pub(crate) fn unite_clauses(&mut self, unions: &[u32]) -> Result<u32, Exhausted> {
        let mut all = Lines::new();
        for &union in unions {
            self.budget.spend_steps(2 * self.unions[union].len())?;
            all.extend_from_slice(&self.unions[union]);
        }
        self.intern_union(all)
    }

    pub(crate) fn intersect_clauses(&mut self, left: u32, right: u32) -> Result<u32, Exhausted> {
        let left = self.unions[left].clone();
        let right = self.unions[right].clone();
        self.budget.charge_searches(left.len() + right.len(), right.len());
        // A clause on both sides absorbs every product that it takes part in.
        let (mut result, left): (Lines, Lines) =
            left.into_iter().partition(|id| right.binary_search(id).is_ok());
        let right: Lines = right.into_iter().filter(|id| result.binary_search(id).is_err()).collect();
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

    pub(crate) fn subtract_clauses(&mut self, left: u32, right: u32) -> Result<u32, Exhausted> {
        let left = self.unions[left].clone();
        let right = self.unions[right].clone();
        self.budget.charge_searches(left.len(), right.len());
        self.budget.charge_steps(4 * right.len());
        let literals: LiteralSet = right.iter().filter_map(|&id| self.clause(id).as_literal()).collect();
        let compound: Lines =
            right.iter().copied().filter(|&id| self.clause(id).as_literal().is_none()).collect();
        let mut result = Lines::new();
        for id in left.into_iter().filter(|id| right.binary_search(id).is_err()) {
            let Some(rest) = self.conjoin(self.clause(id), &[], &literals)? else { continue };
            let mut pieces: Lines = smallvec![self.intern_clause(rest)];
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
    fn subtract_clause(&mut self, pieces: &[ClauseId], removed: ClauseId) -> Result<Lines, Exhausted> {
        let mut result = Lines::new();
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
        self.budget.spend_steps(16 + 2 * clause.len())?;
        let mut clause = clause.clone();
        for &added in positive {
            self.budget.spend_steps(2)?;
            // An arrow is plainly related to no other literal, and an interface may have thousands.
            if self.is_arrow(added) {
                clause.positive.push(added);
                continue;
            }
            if clause.positive.iter().any(|&held| self.literal_is_within(held, added)) {
                continue;
            }
            if clause.positive.iter().any(|&held| self.literals_are_apart(held, added))
                || clause.negative.iter().any(|&excluded| self.literal_is_within(added, excluded))
            {
                return Ok(None);
            }
            clause.positive.retain(|held| !self.literal_is_within(added, *held));
            clause.negative.retain(|excluded| !self.literals_are_apart(added, *excluded));
            clause.positive.push(added);
        }
        for &added in negative {
            self.budget.spend_steps(2)?;
            if !self.is_arrow(added) {
                if clause.positive.iter().any(|&held| self.literals_are_apart(held, added)) {
                    continue;
                }
                if clause.positive.iter().any(|&held| self.literal_is_within(held, added)) {
                    return Ok(None);
                }
            }
            clause.negative.push(added);
        }
        for set in [&mut clause.positive, &mut clause.negative] {
            self.budget.sort(set);
            set.dedup();
        }
        Ok((!overlap(&clause.positive, &clause.negative, &self.budget)).then_some(clause))
    }

    fn intern_union(&mut self, mut clauses: Lines) -> Result<u32, Exhausted> {
        self.absorb(&mut clauses)?;
        Ok(match clauses[..] {
            [ClauseId::TRUE, ..] => WHOLE,
            [only] => self.union_of_clause(only),
            _ => {
                let bytes = size_of_val(&clauses[..]);
                self.unions.intern_within(SmallVec::from_slice(&clauses), bytes, &mut self.budget)
            }
        })
    }

    /// Sorts the clauses, shortens them by resolution, and drops those that another contains.
    fn absorb(&mut self, clauses: &mut Lines) -> Result<(), Exhausted> {
        loop {
            self.budget.sort(clauses);
            clauses.dedup();
            self.budget.spend_steps(2 * clauses.len())?;
            let is_plain = |id: &ClauseId| self.clause(*id).as_literal().is_some();
            if clauses.len() < 2 || clauses.len() > ABSORPTION_LIMIT || clauses.iter().all(is_plain) {
                return Ok(());
            }
            self.drop_absorbed(clauses)?;
            if !self.drop_needless_negations(clauses)? {
                return Ok(());
            }
        }
    }

    /// `a & b | a` is `a`.
    fn drop_absorbed(&self, clauses: &mut Lines) -> Result<(), Exhausted> {
        let all: SmallVec<[&Clause; 8]> = clauses.iter().map(|&id| self.clause(id)).collect();
        let mut kept = Lines::new();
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
    fn drop_needless_negations(&mut self, clauses: &mut Lines) -> Result<bool, Exhausted> {
        let mut has_changed = false;
        for index in 0..clauses.len() {
            let clause = self.clause(clauses[index]);
            if clause.negative.is_empty() {
                continue;
            }
            self.budget.spend_steps(2 * clauses.len())?;
            let needless =
                clauses.iter().find_map(|&id| clause.needless_negation(self.clause(id), &self.budget));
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

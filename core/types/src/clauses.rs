//! Boolean combinations of constructors, in disjunctive normal form (§3.1.2), kept small by the
//! tautologies of §11.3.1 and the disjointness of §11.3.2.
//!
//! Invariant: the literals of a clause, and the clauses of a union, are sorted and distinct.

use crate::kinds::Kind;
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

    fn implies(&self, other: &Self) -> bool {
        other.len() <= self.len()
            && other.positive.iter().all(|literal| has(&self.positive, literal))
            && other.negative.iter().all(|literal| has(&self.negative, literal))
    }

    /// The literal that `self` need not negate, because `other` takes over wherever it holds.
    fn needless_negation(&self, other: &Self) -> Option<LiteralId> {
        let mut missing = other.positive.iter().filter(|literal| !has(&self.positive, literal));
        let literal = *missing.next()?;
        let is_needless = missing.next().is_none()
            && has(&self.negative, &literal)
            && other.negative.iter().all(|literal| has(&self.negative, literal));
        is_needless.then_some(literal)
    }
}

pub(crate) fn has(set: &[LiteralId], literal: &LiteralId) -> bool {
    set.binary_search(literal).is_ok()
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
        self.budget.charge(clause.len());
        ClauseId(match clause.as_literal() {
            Some(only) => {
                self.clauses_of_one_literal.get_or_insert_with(only.0, || self.clauses.push(clause))
            }
            None => self.clauses.intern(clause),
        })
    }

    pub(crate) fn unite_clauses(&mut self, unions: &[u32]) -> u32 {
        let mut all = Lines::new();
        unions.iter().for_each(|&union| all.extend_from_slice(&self.unions[union]));
        self.intern_union(all)
    }

    pub(crate) fn intersect_clauses(&mut self, left: u32, right: u32) -> Result<u32, Exhausted> {
        let (left, right) = (self.unions[left].clone(), self.unions[right].clone());
        // A clause on both sides absorbs every product that it takes part in.
        let (mut result, left): (Lines, Lines) =
            left.into_iter().partition(|id| right.binary_search(id).is_ok());
        let right: Lines = right.into_iter().filter(|id| result.binary_search(id).is_err()).collect();
        for first in left {
            self.spend(right.len())?;
            for &second in &right {
                let (first, second) = (self.clause(first), self.clause(second));
                if self.clauses_are_apart(first, second) {
                    continue;
                }
                if let Some(both) = self.conjoin(first.clone(), &second.positive, &second.negative) {
                    result.push(self.intern_clause(both));
                }
            }
        }
        Ok(self.intern_union(result))
    }

    pub(crate) fn subtract_clauses(&mut self, left: u32, right: u32) -> Result<u32, Exhausted> {
        let (left, right) = (self.unions[left].clone(), self.unions[right].clone());
        let literals: LiteralSet = right.iter().filter_map(|&id| self.clause(id).as_literal()).collect();
        let compound: Lines =
            right.iter().copied().filter(|&id| self.clause(id).as_literal().is_none()).collect();
        let mut result = Lines::new();
        for id in left.into_iter().filter(|id| right.binary_search(id).is_err()) {
            self.spend(right.len())?;
            let Some(rest) = self.conjoin(self.clause(id).clone(), &[], &literals) else { continue };
            let mut pieces: Lines = smallvec![self.intern_clause(rest)];
            for &removed in &compound {
                pieces = self.subtract_clause(&pieces, removed)?;
            }
            result.extend(pieces);
        }
        Ok(self.intern_union(result))
    }

    /// A value escapes a clause by escaping one of its literals.
    fn subtract_clause(&mut self, pieces: &[ClauseId], removed: ClauseId) -> Result<Lines, Exhausted> {
        let removed = self.clause(removed).clone();
        let mut result = Lines::new();
        for &id in pieces {
            let piece = self.clause(id).clone();
            self.spend(piece.len() * removed.len())?;
            if self.clauses_are_apart(&piece, &removed) {
                result.push(id);
                continue;
            }
            let outside = removed.positive.iter().map(|&id| self.conjoin(piece.clone(), &[], &[id]));
            let inside = removed.negative.iter().map(|&id| self.conjoin(piece.clone(), &[id], &[]));
            let escapes: Vec<Clause> = outside.chain(inside).flatten().collect();
            result.extend(escapes.into_iter().map(|escape| self.intern_clause(escape)));
        }
        if result[..] != *pieces {
            self.absorb(&mut result);
        }
        Ok(result)
    }

    /// Adds literals to a clause, leaving out those that change nothing. `None` if it is plainly empty.
    fn conjoin(&self, mut clause: Clause, positive: &[LiteralId], negative: &[LiteralId]) -> Option<Clause> {
        // Arrows are never disjoint and seldom plainly included, and an interface may have thousands.
        if positive.len() > 4 && self.literal(positive[0]).kind == Kind::Function {
            clause.positive.extend_from_slice(positive);
        } else {
            for &added in positive {
                if clause.positive.iter().any(|&held| self.literal_is_within(held, added)) {
                    continue;
                }
                if clause.positive.iter().any(|&held| self.literals_are_apart(held, added))
                    || clause.negative.iter().any(|&excluded| self.literal_is_within(added, excluded))
                {
                    return None;
                }
                clause.positive.retain(|held| !self.literal_is_within(added, *held));
                clause.negative.retain(|excluded| !self.literals_are_apart(added, *excluded));
                clause.positive.push(added);
            }
        }
        for &added in negative {
            if clause.positive.iter().any(|&held| self.literals_are_apart(held, added)) {
                continue;
            }
            if clause.positive.iter().any(|&held| self.literal_is_within(held, added)) {
                return None;
            }
            clause.negative.push(added);
        }
        for set in [&mut clause.positive, &mut clause.negative] {
            set.sort_unstable();
            set.dedup();
        }
        (!clause.positive.iter().any(|literal| has(&clause.negative, literal))).then_some(clause)
    }

    fn intern_union(&mut self, mut clauses: Lines) -> u32 {
        self.absorb(&mut clauses);
        match clauses[..] {
            [ClauseId::TRUE, ..] => WHOLE,
            [only] => self.union_of_clause(only),
            _ => self.unions.intern(SmallVec::from_slice(&clauses)),
        }
    }

    /// Sorts the clauses, shortens them by resolution, and drops those that another contains.
    fn absorb(&mut self, clauses: &mut Lines) {
        loop {
            clauses.sort_unstable();
            clauses.dedup();
            self.budget.charge(clauses.len());
            let is_plain = |id: &ClauseId| self.clause(*id).as_literal().is_some();
            if clauses.len() < 2 || clauses.len() > ABSORPTION_LIMIT || clauses.iter().all(is_plain) {
                return;
            }
            let all = clauses.clone();
            clauses.retain(|id| {
                is_plain(id)
                    || !all.iter().any(|other| *other != *id && self.clause(*id).implies(self.clause(*other)))
            });
            self.budget.charge(all.len() * all.len() / 4);
            let mut has_changed = false;
            for index in 0..clauses.len() {
                let clause = self.clause(clauses[index]);
                if clause.negative.is_empty() {
                    continue;
                }
                if let Some(literal) =
                    clauses.iter().find_map(|&id| clause.needless_negation(self.clause(id)))
                {
                    let mut shorter = clause.clone();
                    shorter.negative.retain(|other| *other != literal);
                    clauses[index] = self.intern_clause(shorter);
                    has_changed = true;
                }
            }
            if !has_changed {
                return;
            }
        }
    }
}

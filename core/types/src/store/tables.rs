//! The interned sets of which types are made (§3.3, §11.3), from types down to literals.
//!
//! Invariant: an item's number never changes, and equal sets of constants have equal numbers. Most types
//! have one kind, most unions one clause, and most clauses one literal. These are found by that member's
//! number, without hashing.

use super::budget::Budget;
use super::clause::{Clause, ClauseId};
use super::handle::Type;
use super::kind::Kind;
use super::literal::Literal;
use super::parts::{Mask, Part, Parts, WHOLE};
use super::ranges::RangeTable;
use super::table::{ArrayMap, Table};
use dashu_int::IBig;
use smallvec::{SmallVec, smallvec};

#[derive(Clone)]
pub(crate) struct Tables {
    pub(super) types: Table<Parts>,
    /// For each type, the slots of its parts that are not `NONE`.
    pub(super) masks: Vec<Mask>,
    /// By kind. The constructed kinds share their sets, and so the last map.
    types_of_one_part: [ArrayMap; Kind::Pair as usize + 1],

    pub(crate) integers: RangeTable<IBig>,
    pub(crate) characters: RangeTable<u32>,
    pub(crate) atoms: RangeTable<u64>,

    /// The sets of every constructed kind.
    pub(crate) unions: Table<SmallVec<[ClauseId; 4]>>,
    unions_of_one_clause: ArrayMap,
    pub(super) clauses: Table<Clause>,
    clauses_of_one_literal: ArrayMap,
    pub(super) literals: Table<Literal>,
    /// For each literal, the type that it makes on its own.
    pub(super) literal_types: Vec<Type>,
}

impl Tables {
    /// Tables that hold the sets `NONE` and `WHOLE`, and no type.
    pub(super) fn new() -> Self {
        let mut tables = Self {
            types: Table::new(),
            masks: Vec::new(),
            types_of_one_part: Default::default(),
            integers: RangeTable::new(),
            characters: RangeTable::new(),
            atoms: RangeTable::new(),
            unions: Table::new(),
            unions_of_one_clause: ArrayMap::default(),
            clauses: Table::new(),
            clauses_of_one_literal: ArrayMap::default(),
            literals: Table::new(),
            literal_types: Vec::new(),
        };
        tables.clauses.intern(Clause::default());
        tables.unions.intern(SmallVec::new());
        tables.union_of_clause(ClauseId::TRUE);
        tables
    }

    /// The type that has one part, which is neither `NONE` nor `WHOLE`.
    pub(super) fn type_of_part(&mut self, kind: Kind, part: Part) -> Type {
        let known = &mut self.types_of_one_part[kind.min(Kind::Pair) as usize];
        Type(known.get_or_insert_with(part, || {
            let mut parts = Parts::EMPTY;
            parts[kind] = part;
            self.types.push(parts)
        }))
    }

    /// The clauses must be sorted and distinct.
    pub(crate) fn intern_union(&mut self, clauses: &[ClauseId], budget: &mut Budget) -> Part {
        match *clauses {
            [ClauseId::TRUE, ..] => WHOLE,
            [only] => self.union_of_clause(only),
            _ => self.unions.intern_within(
                SmallVec::from_slice(clauses),
                size_of_val(clauses),
                budget,
            ),
        }
    }

    pub(super) fn union_of_clause(&mut self, id: ClauseId) -> Part {
        self.unions_of_one_clause
            .get_or_insert_with(id.0, || self.unions.push(smallvec![id]))
    }

    pub(super) fn intern_clause(&mut self, clause: Clause, budget: &mut Budget) -> ClauseId {
        let bytes = size_of::<Clause>()
            + size_of_val(&clause.positive[..])
            + size_of_val(&clause.negative[..]);
        budget.charge_steps(bytes / 2);
        ClauseId(match clause.as_literal() {
            Some(only) => self
                .clauses_of_one_literal
                .get_or_insert_with(only.0, || self.clauses.push(clause)),
            None => self.clauses.intern_within(clause, bytes, budget),
        })
    }
}

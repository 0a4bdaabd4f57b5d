//! The arena of types (§3.3, §11.3): each is one interned set per kind.
//!
//! Invariant: in every kind's table, 0 is the empty set and 1 the whole kind. Equal handles mean equal
//! sets; unequal handles mean nothing, except for types made only of constants.

pub(crate) mod budget;
pub(crate) mod clause;
pub(crate) mod handle;
pub(crate) mod kind;
pub(crate) mod knowledge;
pub(crate) mod literal;
pub(crate) mod names;
pub(crate) mod parts;
pub(crate) mod ranges;
pub(crate) mod row;
pub(crate) mod table;

use budget::Budget;
use clause::{Clause, ClauseId};
use dashu_int::IBig;
use handle::Type;
use kind::Kind;
use knowledge::Status;
use literal::{Literal, LiteralId};
use names::{Name, Names};
use parts::{ABSENT_SLOT, NONE, Operation, Parts, WHOLE};
use ranges::RangeTable;
use row::Row;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;
use table::{Shelf, Table};

/// With its literal, clause and union, in tables that are not full.
pub(crate) const BYTES_PER_TYPE: usize = 400;

/// The store that holds types, and what is known about them.
pub struct Types {
    parts: Table<Parts>,
    /// Most types have one kind, most unions one clause, and most clauses one literal. These are found
    /// by that member's number, without hashing. The constructed kinds share their sets, and so a shelf.
    types_of_one_part: [Shelf; Kind::Pair as usize + 1],
    pub(crate) unions_of_one_clause: Shelf,
    pub(crate) clauses_of_one_literal: Shelf,
    /// For each type, a bit per slot of `Parts` that is not `NONE`.
    pub(crate) masks: Vec<u16>,
    /// For each type, whether it was built as one value without functions. Two such types are disjoint.
    singletons: Vec<bool>,
    pub(crate) statuses: Vec<Status>,
    pub(crate) evidence: Vec<Row>,
    pub(crate) names: Names,
    pub(crate) integers: RangeTable<IBig>,
    pub(crate) characters: RangeTable<u32>,
    pub(crate) atoms: RangeTable<u64>,
    pub(crate) literals: Table<Literal>,
    /// For each literal, the type that it makes on its own.
    literal_types: Vec<Type>,
    pub(crate) clauses: Table<Clause>,
    pub(crate) unions: Table<SmallVec<[ClauseId; 4]>>,
    pub(crate) operations: FxHashMap<(Operation, Type, Type), Type>,
    pub(crate) decompositions: FxHashMap<(Kind, u32), Rc<[Row]>>,
    pub(crate) cycles: FxHashMap<Vec<u64>, Rc<[Type]>>,
    pub(crate) sequence: Type,
    pub(crate) string: Type,
    pub(crate) budget: Budget,
}

impl Default for Types {
    fn default() -> Self {
        Self::new()
    }
}

impl Types {
    /// A store that holds only the constants of [`Type`].
    pub fn new() -> Self {
        let mut types = Self {
            parts: Table::new(),
            types_of_one_part: Default::default(),
            unions_of_one_clause: Shelf::default(),
            clauses_of_one_literal: Shelf::default(),
            masks: Vec::new(),
            singletons: Vec::new(),
            statuses: Vec::new(),
            evidence: Vec::new(),
            names: Names::new(),
            integers: RangeTable::new(),
            characters: RangeTable::new(),
            atoms: RangeTable::new(),
            literals: Table::new(),
            literal_types: Vec::new(),
            clauses: Table::new(),
            unions: Table::new(),
            operations: FxHashMap::default(),
            decompositions: FxHashMap::default(),
            cycles: FxHashMap::default(),
            sequence: Type::EMPTY,
            string: Type::EMPTY,
            budget: Budget::unbounded(),
        };
        types.clauses.intern(Clause::default());
        types.unions.intern(SmallVec::new());
        types.union_of_clause(ClauseId::TRUE);
        // In the order of the constants.
        types.intern([NONE; 9]);
        types.intern(std::array::from_fn(|slot| u32::from(slot != ABSENT_SLOT)));
        for whole in 0..=ABSENT_SLOT {
            let parts = std::array::from_fn(|slot| u32::from(slot == whole));
            let number = types.parts.push(parts);
            types.register(number, 1 << whole);
        }
        types.intern([WHOLE; 9]);
        for name in [Name::NIL, Name::TRUE, Name::FALSE] {
            types.atom(name);
        }
        types.union(Type::TRUE, Type::FALSE);
        // The placeholder has no parts, and is in no index: nothing can be interned as it.
        types.parts.push([NONE; 9]);
        types.masks.push(0);
        types.singletons.push(false);
        types.statuses.push(Status::Unknown);
        types.sequence = types.star(Type::ANY);
        types.string = types.star(Type::CHAR);
        types
    }

    pub(crate) fn parts(&self, type_: Type) -> &Parts {
        &self.parts[type_.0]
    }

    pub(crate) fn part(&self, type_: Type, kind: Kind) -> u32 {
        self.parts(type_)[kind as usize]
    }

    pub(crate) fn mask(&self, type_: Type) -> u16 {
        self.masks[type_.0 as usize]
    }

    pub(crate) fn is_singleton(&self, type_: Type) -> bool {
        self.singletons[type_.0 as usize]
    }

    pub(crate) fn intern(&mut self, parts: Parts) -> Type {
        let mask = parts.iter().rev().fold(0, |mask, &part| mask << 1 | u16::from(part != NONE));
        if mask.is_power_of_two() {
            let slot = mask.trailing_zeros() as usize;
            return Kind::ALL.get(slot).map_or(Type::ABSENT, |&kind| self.of_part(kind, parts[slot]));
        }
        let number = self.parts.intern(parts);
        self.register(number, mask)
    }

    pub(crate) fn of_part(&mut self, kind: Kind, part: u32) -> Type {
        match part {
            NONE => Type::EMPTY,
            WHOLE => kind.whole(),
            _ => {
                let number =
                    self.types_of_one_part[kind.min(Kind::Pair) as usize].get_or_insert_with(part, || {
                        let mut parts = [NONE; 9];
                        parts[kind as usize] = part;
                        self.parts.push(parts)
                    });
                self.register(number, kind.bit())
            }
        }
    }

    /// Notes what can be seen of a type at once, if it is new.
    fn register(&mut self, number: u32, mask: u16) -> Type {
        let type_ = Type(number);
        if number as usize == self.masks.len() {
            self.masks.push(mask);
            self.budget.occupy(BYTES_PER_TYPE);
            let is_one_constant = mask & Kind::CONSTRUCTED_MASK == 0
                && (self.is_one_integer(type_)
                    || self.as_character(type_).is_some()
                    || self.as_atom(type_).is_some());
            self.singletons.push(is_one_constant);
            self.statuses.push(Status::at_sight(mask, self.parts(type_)));
        }
        type_
    }

    /// The values of `type_` that are of this kind.
    pub fn restrict(&mut self, type_: Type, kind: Kind) -> Type {
        if self.meets_placeholder(&[type_]) {
            return Type::PLACEHOLDER;
        }
        if self.mask(type_) == kind.bit() { type_ } else { self.of_part(kind, self.part(type_, kind)) }
    }

    pub(crate) fn literal(&self, id: LiteralId) -> &Literal {
        &self.literals[id.0]
    }

    /// Gives a literal its type, if it is new.
    pub(crate) fn register_literal(&mut self, number: u32) -> LiteralId {
        let id = LiteralId(number);
        if number as usize == self.literal_types.len() {
            let clause = self.intern_clause(Clause { positive: smallvec![id], negative: smallvec![] });
            let type_ = self.of_clause(self.literal(id).kind, clause);
            self.literal_types.push(type_);
        }
        id
    }

    pub(crate) fn of_literal(&self, id: LiteralId) -> Type {
        self.literal_types[id.0 as usize]
    }

    /// The type made of one constructor.
    pub(crate) fn construct(&mut self, literal: Literal) -> Type {
        if self.meets_placeholder(&literal.columns) {
            return Type::PLACEHOLDER;
        }
        self.budget.charge(8);
        let kind = literal.kind;
        let required = literal.required_columns();
        if required.contains(&Type::EMPTY) {
            return Type::EMPTY;
        }
        if literal.is_whole_kind() {
            return kind.whole();
        }
        let is_inhabited = required.iter().all(|&column| self.status(column).is_inhabited());
        let is_closed = kind != Kind::Function && (kind != Kind::Record || literal.others() == Type::EMPTY);
        let is_singleton = is_closed && required.iter().all(|&column| self.is_singleton(column));
        let bytes = size_of_val(&literal.labels[..]) + size_of_val(&literal.columns[..]);
        let number = self.literals.intern_within(literal, bytes, &mut self.budget);
        let id = self.register_literal(number);
        let type_ = self.of_literal(id);
        self.singletons[type_.0 as usize] |= is_singleton;
        if is_inhabited && self.status(type_) == Status::Unknown {
            self.statuses[type_.0 as usize] = Status::Constructed(id);
        }
        type_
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
}

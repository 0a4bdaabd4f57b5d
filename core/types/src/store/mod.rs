//! The arena of types (§3.3, §11.3): each is one interned set per kind.
//!
//! Invariant: in every kind's table, 0 is the empty set and 1 the whole kind. Equal handles mean equal
//! sets; unequal handles mean nothing, except for types made only of constants.

pub(crate) mod budget;

use crate::boolean::Operation;
use crate::clauses::{Clause, ClauseId};
use crate::emptiness::Status;
use crate::kinds::Kind;
use crate::kinds::ranges::RangeTable;
use crate::names::{Name, Names};
use crate::rows::Row;
use crate::table::{Shelf, Table};
use budget::Budget;
use dashu_int::IBig;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

/// With its literal, clause and union, in tables that are not full.
pub(crate) const BYTES_PER_TYPE: usize = 400;

pub(crate) type Interner<T> = IndexSet<T, FxBuildHasher>;
pub(crate) type Columns = SmallVec<[Type; 4]>;
pub(crate) type Labels = SmallVec<[Name; 1]>;

/// A set of values. The handle only has meaning in the [`Types`] store that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(pub(crate) u32);

impl Type {
    /// No value.
    pub const EMPTY: Self = Self(0);
    /// Every value.
    pub const ANY: Self = Self(1);
    /// Every integer.
    pub const INT: Self = Kind::Integer.whole();
    /// Every character.
    pub const CHAR: Self = Kind::Character.whole();
    /// Every atom.
    pub const ATOM: Self = Kind::Atom.whole();
    /// Every float.
    pub const FLOAT: Self = Kind::Float.whole();
    /// Every pair.
    pub const PAIR: Self = Kind::Pair.whole();
    /// Every XML element.
    pub const ELEMENT: Self = Kind::Element.whole();
    /// Every record.
    pub const RECORD: Self = Kind::Record.whole();
    /// Every function.
    pub const FUNCTION: Self = Kind::Function.whole();
    /// The mark of a missing field (§9.5), which doubles as a function's type error Ω (§4.2).
    pub(crate) const ABSENT: Self = Self(10);
    /// `ANY` or `ABSENT`.
    pub(crate) const TOP: Self = Self(11);
    /// The empty sequence.
    pub const NIL: Self = Self(12);
    /// `` `true ``.
    pub const TRUE: Self = Self(13);
    /// `` `false ``.
    pub const FALSE: Self = Self(14);
    /// `` `true | `false ``.
    pub const BOOL: Self = Self(15);
    /// Not a set: what an operation gives when the budget cuts it short. See `limits`.
    pub(crate) const PLACEHOLDER: Self = Self(16);

    /// A number that no other handle of the same store has.
    pub fn key(self) -> u32 {
        self.0
    }

    /// Whether the budget ran out while this type was built, so that it stands for no set.
    #[doc(hidden)]
    pub fn is_placeholder(self) -> bool {
        self == Self::PLACEHOLDER
    }
}

pub(crate) const NONE: u32 = 0;
pub(crate) const WHOLE: u32 = 1;
/// The slot of `Parts` that follows the eight kinds.
pub(crate) const ABSENT_SLOT: usize = 8;

/// For each kind, the index of a set in that kind's table.
pub(crate) type Parts = [u32; 9];

/// The slots of `Parts` that a mask names.
pub(crate) fn slots(mut mask: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(slot)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LiteralId(pub(crate) u32);

/// One constructor applied to types: an "atom" of §3.1.
///
/// A record has a column per label, then one for all other fields. A function has a domain and a
/// result, or a single column when it stands for one abstraction with that interface (§5.7.4).
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub(crate) kind: Kind,
    pub(crate) labels: Labels,
    /// Empty while the recursive definition that holds the literal is being solved.
    pub(crate) columns: Columns,
}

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
}

impl Literal {
    /// The columns that must all be inhabited for the literal to be.
    pub(crate) fn required_columns(&self) -> &[Type] {
        match self.kind {
            Kind::Function => &[],
            Kind::Record => &self.columns[..self.labels.len()],
            _ => &self.columns,
        }
    }

    fn is_whole_kind(&self) -> bool {
        match self.kind {
            Kind::Function => false,
            _ => self.labels.is_empty() && self.columns.iter().all(|&column| column == Type::ANY),
        }
    }
}

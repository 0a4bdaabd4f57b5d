//! The store of types (§3.3, §11.3): its parts, and how a new type enters them.
//!
//! Invariant: equal handles mean equal sets. Unequal handles mean nothing, except for types made only of
//! constants.

pub(crate) mod budget;
pub(crate) mod clause;
pub(crate) mod handle;
pub(crate) mod kind;
pub(crate) mod knowledge;
pub(crate) mod literal;
pub(crate) mod memos;
pub(crate) mod names;
pub(crate) mod parts;
pub(crate) mod ranges;
pub(crate) mod recent;
pub(crate) mod row;
pub(crate) mod splits;
pub(crate) mod syntax;
pub(crate) mod table;
pub(crate) mod tables;

use budget::Budget;
use clause::{Clause, ClauseId};
use handle::Type;
use kind::Kind;
use knowledge::{Knowledge, Status};
use literal::{Literal, LiteralId};
use memos::Memos;
use names::{Name, Names};
use parts::{Mask, NONE, Part, Parts, WHOLE};
use smallvec::smallvec;
use splits::{Node, Split, Splits};
use syntax::Writings;
use tables::Tables;

/// With its literal, clause and union, in tables that are not full.
pub(crate) const BYTES_PER_TYPE: usize = 400;

/// The store that holds types, and what is known about them.
#[derive(Clone)]
pub struct Types {
    pub(crate) names: Names,
    pub(crate) tables: Tables,
    pub(crate) splits: Splits,
    pub(crate) knowledge: Knowledge,
    pub(crate) memos: Memos,
    pub(crate) writings: Writings,
    pub(crate) budget: Budget,
    /// `[ Any* ]`.
    pub(crate) sequence: Type,
    /// `[ Char* ]`.
    pub(crate) string: Type,
    /// Whether a function has one arrow (§5.9), which changes the subtyping of arrows.
    pub(crate) has_single_arrows: bool,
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
            names: Names::new(),
            tables: Tables::new(),
            splits: Splits::default(),
            knowledge: Knowledge::default(),
            memos: Memos::default(),
            writings: Writings::default(),
            budget: Budget::unbounded(),
            sequence: Type::PLACEHOLDER,
            string: Type::PLACEHOLDER,
            has_single_arrows: false,
        };
        // In the order of the constants.
        types.intern(Parts::EMPTY);
        types.intern(Parts::whole(Mask::KINDS));
        for mask in Mask::ALL.slots().map(Mask::only) {
            let type_ = Type(types.tables.types.push(Parts::whole(mask)));
            types.register(type_, mask);
        }
        types.intern(Parts::whole(Mask::ALL));
        for name in [Name::NIL, Name::TRUE, Name::FALSE] {
            types.atom(name);
        }
        types.union(Type::TRUE, Type::FALSE);
        // The placeholder has no parts, and is in no index: nothing can be interned as it.
        types.tables.types.push(Parts::EMPTY);
        types.tables.masks.push(Mask::EMPTY);
        types.knowledge.push(Status::Unknown, false);
        types.sequence = types.star(Type::ANY);
        types.string = types.star(Type::CHAR);
        types
    }

    pub(crate) fn parts(&self, type_: Type) -> &Parts {
        &self.tables.types[type_.0]
    }

    pub(crate) fn part(&self, type_: Type, kind: Kind) -> Part {
        self.parts(type_)[kind]
    }

    pub(crate) fn mask(&self, type_: Type) -> Mask {
        self.tables.masks[type_.0 as usize]
    }

    pub(crate) fn clauses_of(&self, type_: Type, kind: Kind) -> &[ClauseId] {
        &self.tables.unions[self.part(type_, kind)]
    }

    pub(crate) fn clause(&self, id: ClauseId) -> &Clause {
        &self.tables.clauses[id.0]
    }

    pub(crate) fn literal(&self, id: LiteralId) -> &Literal {
        &self.tables.literals[id.0]
    }

    pub(crate) fn status(&self, type_: Type) -> Status {
        self.knowledge.status(type_)
    }

    #[doc(hidden)]
    pub fn is_singleton(&self, type_: Type) -> bool {
        self.knowledge.is_singleton(type_)
    }

    #[inline]
    pub(crate) fn split(&self, type_: Type) -> Option<Split> {
        self.splits.node(type_).map(|node| node.split)
    }

    /// The least type that holds this one and has no variable at its top.
    pub(crate) fn leaves(&self, type_: Type) -> Type {
        self.splits.node(type_).map_or(type_, |node| node.leaves)
    }

    pub(crate) fn find_split(&self, split: Split) -> Option<Type> {
        self.splits.find(split)
    }

    /// A new type for a split. It has a value exactly if its `leaves` have.
    pub(crate) fn add_split(&mut self, split: Split, leaves: Type) -> Type {
        let type_ = Type(self.tables.types.push(*self.parts(leaves)));
        self.tables.masks.push(self.mask(leaves));
        self.knowledge.push(self.status(leaves), false);
        self.splits.add(type_, Node { split, leaves });
        self.budget.occupy(BYTES_PER_TYPE / 2);
        self.budget.charge(4);
        type_
    }

    /// Whether the type has a part in this kind and in no other, and no variable at its top.
    pub(crate) fn has_only(&self, type_: Type, kind: Kind) -> bool {
        self.mask(type_) == Mask::only(kind) && self.split(type_).is_none()
    }

    /// Whether the type holds only constants, so that its handle says everything about it.
    pub(crate) fn is_constant(&self, type_: Type) -> bool {
        !self.mask(type_).meets(Mask::CONSTRUCTED)
    }

    pub(crate) fn intern(&mut self, parts: Parts) -> Type {
        let mask = parts.mask();
        if let Some(slot) = mask.as_slot() {
            return slot
                .kind()
                .map_or(Type::ABSENT, |kind| self.of_part(kind, parts[slot]));
        }
        let type_ = Type(self.tables.types.intern(parts));
        self.register(type_, mask)
    }

    pub(crate) fn of_part(&mut self, kind: Kind, part: Part) -> Type {
        match part {
            NONE => Type::EMPTY,
            WHOLE => kind.whole(),
            _ => {
                let type_ = self.tables.type_of_part(kind, part);
                self.register(type_, Mask::only(kind))
            }
        }
    }

    pub(crate) fn of_clause(&mut self, kind: Kind, id: ClauseId) -> Type {
        let part = self.tables.union_of_clause(id);
        self.of_part(kind, part)
    }

    pub(crate) fn of_literal(&self, id: LiteralId) -> Type {
        self.tables.literal_types[id.0 as usize]
    }

    pub(crate) fn intern_clause(&mut self, clause: Clause) -> ClauseId {
        self.tables.intern_clause(clause, &mut self.budget)
    }

    /// Notes what can be seen of a type at once, if it is new.
    fn register(&mut self, type_: Type, mask: Mask) -> Type {
        if type_.0 as usize == self.tables.masks.len() {
            self.tables.masks.push(mask);
            self.budget.occupy(BYTES_PER_TYPE);
            let is_one_constant = self.is_constant(type_)
                && (self.is_one_integer(type_)
                    || self.as_character(type_).is_some()
                    || self.as_atom(type_).is_some());
            self.knowledge
                .push(Status::at_sight(mask, self.parts(type_)), is_one_constant);
        }
        type_
    }

    /// Gives a literal its type, if it is new.
    fn register_literal(&mut self, id: LiteralId) -> LiteralId {
        if id.0 as usize == self.tables.literal_types.len() {
            let clause = self.intern_clause(Clause {
                positive: smallvec![id],
                negative: smallvec![],
            });
            let type_ = self.of_clause(self.literal(id).kind, clause);
            self.tables.literal_types.push(type_);
        }
        id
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
        let is_inhabited = required
            .iter()
            .all(|&column| self.status(column).is_inhabited());
        let is_closed =
            kind != Kind::Function && (kind != Kind::Record || literal.others() == Type::EMPTY);
        let is_singleton = is_closed && required.iter().all(|&column| self.is_singleton(column));
        let bytes = size_of_val(&literal.labels[..]) + size_of_val(&literal.columns[..]);
        let number = self
            .tables
            .literals
            .intern_within(literal, bytes, &mut self.budget);
        let id = self.register_literal(LiteralId(number));
        let type_ = self.of_literal(id);
        if is_singleton {
            self.knowledge.learn_singleton(type_);
        }
        if is_inhabited {
            self.knowledge.learn(type_, Status::Constructed(id));
        }
        type_
    }

    /// A new literal whose columns are not known yet, because they mention it.
    pub(crate) fn begin_literal(&mut self, kind: Kind) -> LiteralId {
        self.budget.charge(8);
        let number = self.tables.literals.push(Literal::unfinished(kind));
        self.register_literal(LiteralId(number))
    }

    pub(crate) fn finish_literal(&mut self, id: LiteralId, literal: Literal) {
        self.tables.literals[id.0] = literal;
        self.tables.literals.publish(id.0);
    }
}

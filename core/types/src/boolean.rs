//! Union, intersection and difference of types, kind by kind (§3.1).
//!
//! Invariant: these never create a literal, so only finitely many types can be reached from a given
//! one. That is the socle of §3.3, on which the termination of every algorithm here rests.

use crate::store::parts::{Mask, NONE, Operation, Part, Parts, Slot, Storage, WHOLE};
use crate::{Exhausted, Kind, Type, Types};
use smallvec::SmallVec;

impl Types {
    /// The values that are in either type.
    pub fn union(&mut self, left: Type, right: Type) -> Type {
        if self.meets_placeholder(&[left, right]) {
            return Type::PLACEHOLDER;
        }
        match (left.min(right), left.max(right)) {
            (Type::EMPTY, other) => other,
            (low, high) => self.combine(Operation::Union, low, high),
        }
    }

    /// The values that are in both types.
    pub fn intersection(&mut self, left: Type, right: Type) -> Type {
        if self.meets_placeholder(&[left, right]) {
            return Type::PLACEHOLDER;
        }
        if !self.mask(left).meets(self.mask(right)) {
            return Type::EMPTY;
        }
        self.combine(Operation::Intersection, left.min(right), left.max(right))
    }

    /// The values of `left` that are not in `right`.
    pub fn difference(&mut self, left: Type, right: Type) -> Type {
        if self.meets_placeholder(&[left, right]) {
            return Type::PLACEHOLDER;
        }
        if !self.mask(left).meets(self.mask(right)) {
            return left;
        }
        self.combine(Operation::Difference, left, right)
    }

    /// The values that are not in the type.
    pub fn complement(&mut self, type_: Type) -> Type {
        self.difference(Type::ANY, type_)
    }

    /// The values of `type_` that are of this kind.
    pub fn restrict(&mut self, type_: Type, kind: Kind) -> Type {
        if self.meets_placeholder(&[type_]) {
            return Type::PLACEHOLDER;
        }
        if self.has_only(type_, kind) {
            type_
        } else if self.split(type_).is_some() {
            self.intersection(type_, kind.whole())
        } else {
            self.of_part(kind, self.part(type_, kind))
        }
    }

    /// The union of many types, in nearly linear time.
    pub fn union_all(&mut self, members: &[Type]) -> Type {
        if self.meets_placeholder(members) {
            return Type::PLACEHOLDER;
        }
        match *members {
            [] => return Type::EMPTY,
            [only] => return only,
            [left, right] => return self.union(left, right),
            _ => self.budget.charge(4),
        }
        if members.iter().any(|&member| self.split(member).is_some()) {
            let (left, right) = members.split_at(members.len() / 2);
            let left = self.union_all(left);
            let right = self.union_all(right);
            return self.union(left, right);
        }
        let mask = members
            .iter()
            .fold(Mask::EMPTY, |mask, &member| mask | self.mask(member));
        let mut parts = Parts::EMPTY;
        for slot in mask.slots() {
            match self.unite_parts(members, slot) {
                Ok(part) => parts[slot] = part,
                Err(Exhausted) => return Type::PLACEHOLDER,
            }
        }
        self.intern(parts)
    }

    fn unite_parts(&mut self, members: &[Type], slot: Slot) -> Result<Part, Exhausted> {
        let mut sets: SmallVec<[Part; 16]> = members
            .iter()
            .map(|&member| self.parts(member)[slot])
            .filter(|&set| set != NONE)
            .collect();
        self.budget.charge_steps(2 * members.len());
        self.budget.sort(&mut sets);
        sets.dedup();
        if let [only] | [only @ WHOLE, ..] = sets[..] {
            return Ok(only);
        }
        match slot.storage() {
            Storage::Integers => self.tables.integers.union_all(&sets, &mut self.budget),
            Storage::Characters => self.tables.characters.union_all(&sets, &mut self.budget),
            Storage::Atoms => self.tables.atoms.union_all(&sets, &mut self.budget),
            Storage::AllOrNothing => Ok(WHOLE),
            Storage::Clauses => self.unite_clauses(&sets),
        }
    }

    /// The intersection of many types.
    pub fn intersection_all(&mut self, members: &[Type]) -> Type {
        match *members {
            [] => Type::ANY,
            _ if self.meets_placeholder(members) => Type::PLACEHOLDER,
            [only] => only,
            // By halves, so that a long intersection does not intern each of its prefixes.
            _ => {
                let (left, right) = members.split_at(members.len() / 2);
                let left = self.intersection_all(left);
                let right = self.intersection_all(right);
                self.intersection(left, right)
            }
        }
    }

    fn combine(&mut self, operation: Operation, left: Type, right: Type) -> Type {
        if self.split(left).is_some() || self.split(right).is_some() {
            return self.combine_splits(operation, left, right);
        }
        let left_parts = *self.parts(left);
        let right_parts = *self.parts(right);
        let mut parts = Parts::EMPTY;
        let mut remaining = Mask::EMPTY;
        for slot in (self.mask(left) | self.mask(right)).slots() {
            match operation.trivial_result(left_parts[slot], right_parts[slot]) {
                Some(part) => parts[slot] = part,
                None => remaining = remaining | Mask::only(slot),
            }
        }
        self.budget.charge(2);
        if remaining == Mask::EMPTY {
            return if parts == left_parts {
                left
            } else {
                self.intern(parts)
            };
        }
        self.budget.charge(1);
        if let Some(&known) = self.memos.operations.get(&(operation, left, right)) {
            return known;
        }
        for slot in remaining.slots() {
            match self.combine_parts(operation, slot, left_parts[slot], right_parts[slot]) {
                Ok(part) => parts[slot] = part,
                Err(Exhausted) => return Type::PLACEHOLDER,
            }
        }
        let result = self.intern(parts);
        self.memos
            .operations
            .insert((operation, left, right), result);
        result
    }

    fn combine_parts(
        &mut self,
        operation: Operation,
        slot: Slot,
        left: Part,
        right: Part,
    ) -> Result<Part, Exhausted> {
        self.spend(12)?;
        let budget = &mut self.budget;
        let part = match (slot.storage(), operation) {
            (Storage::Integers, _) => self.tables.integers.combine(operation, left, right, budget),
            (Storage::Characters, _) => self
                .tables
                .characters
                .combine(operation, left, right, budget),
            (Storage::Atoms, _) => self.tables.atoms.combine(operation, left, right, budget),
            (Storage::AllOrNothing, _) => operation.on_all_or_nothing(left, right),
            (Storage::Clauses, Operation::Union) => self.unite_clauses(&[left, right])?,
            (Storage::Clauses, Operation::Intersection) => self.intersect_clauses(left, right)?,
            (Storage::Clauses, Operation::Difference) => self.subtract_clauses(left, right)?,
        };
        self.budget.check()?;
        Ok(part)
    }
}

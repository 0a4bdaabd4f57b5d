//! Quick, incomplete tests of disjointness and inclusion (§7.3.2, §11.3.2).
//!
//! Invariant: `true` is always right and `false` means "not obviously". They read no hypothesis of the
//! emptiness algorithm, so using them inside it is sound.

use crate::store::clause::{Clause, has};
use crate::store::literal::{FieldColumn, Literal, LiteralId};
use crate::store::parts::{Mask, NONE, Part, Slot, Storage, WHOLE};
use crate::store::recent::{Question, Relation};
use crate::store::splits::Split;
use crate::{Kind, Type, Types};

/// How many pairs of constructors one test may open. This also bounds its recursion.
const FUEL: u32 = 24;
/// A test of fewer steps than this is as quick to run again as to remember.
const STEPS_WORTH_REMEMBERING: u64 = 24;

struct QuickTest<'a> {
    types: &'a Types,
    fuel: u32,
    /// If so, the same test may find more once the literal is finished.
    met_unfinished_literal: bool,
}

impl Types {
    /// Whether the types are disjoint at a glance, without a search. `false` proves nothing.
    pub fn are_plainly_disjoint(&self, left: Type, right: Type) -> bool {
        let question = Question {
            relation: Relation::TypesApart,
            left: left.0,
            right: right.0,
        };
        !self.meets_placeholder(&[left, right])
            && self.quick_test(question, |test| test.types_apart(left, right))
    }

    pub(crate) fn is_plainly_within(&self, small: Type, large: Type) -> bool {
        let question = Question {
            relation: Relation::TypeWithin,
            left: small.0,
            right: large.0,
        };
        self.quick_test(question, |test| test.type_within(small, large))
    }

    pub(crate) fn clauses_are_apart(&self, left: &Clause, right: &Clause) -> bool {
        left.is_apart_from(right, FUEL, &self.budget, |left, right| {
            self.literals_are_apart(left, right)
        })
    }

    pub(crate) fn literals_are_apart(&self, left: LiteralId, right: LiteralId) -> bool {
        let question = Question {
            relation: Relation::LiteralsApart,
            left: left.0,
            right: right.0,
        };
        self.quick_test(question, |test| test.literals_apart(left, right))
    }

    pub(crate) fn literal_is_within(&self, small: LiteralId, large: LiteralId) -> bool {
        let question = Question {
            relation: Relation::LiteralWithin,
            left: small.0,
            right: large.0,
        };
        self.quick_test(question, |test| test.literal_within(small, large))
    }

    /// The remembered answer to a question, or else the one that `run` finds.
    fn quick_test(&self, question: Question, run: impl FnOnce(&mut QuickTest<'_>) -> bool) -> bool {
        if let Some(holds) = self.memos.quick_tests.get(question) {
            self.budget.charge_steps(4);
            return holds;
        }
        self.budget.charge_steps(2);
        let steps_before = self.budget.steps_left();
        let mut test = QuickTest {
            types: self,
            fuel: FUEL,
            met_unfinished_literal: false,
        };
        let holds = run(&mut test);
        let was_costly = steps_before - self.budget.steps_left() >= STEPS_WORTH_REMEMBERING;
        if was_costly && !self.budget.is_spent() && !test.met_unfinished_literal {
            self.memos.quick_tests.insert(question, holds);
        }
        holds
    }
}

impl<'a> QuickTest<'a> {
    fn types_apart(&mut self, left: Type, right: Type) -> bool {
        let types = self.types;
        types.budget.charge_steps(2);
        let shared = types.mask(left) & types.mask(right);
        if shared == Mask::EMPTY {
            return true;
        }
        if left == right || types.is_singleton(left) && types.is_singleton(right) {
            return left != right;
        }
        let left = types.parts(left);
        let right = types.parts(right);
        !types.budget.is_spent()
            && shared
                .slots()
                .all(|slot| self.parts_apart(slot, left[slot], right[slot]))
    }

    /// Neither part is `NONE`.
    fn parts_apart(&mut self, slot: Slot, left: Part, right: Part) -> bool {
        if left == WHOLE || right == WHOLE || left == right {
            return false;
        }
        let types = self.types;
        match slot.storage() {
            Storage::Integers => types
                .tables
                .integers
                .are_disjoint(left, right, &types.budget),
            Storage::Characters => types
                .tables
                .characters
                .are_disjoint(left, right, &types.budget),
            Storage::Atoms => types.tables.atoms.are_disjoint(left, right, &types.budget),
            Storage::AllOrNothing => false,
            Storage::Clauses => types.tables.unions[left].iter().all(|&left| {
                let is_apart = |&right| self.clauses_apart(types.clause(left), types.clause(right));
                types.tables.unions[right].iter().all(is_apart)
            }),
        }
    }

    fn clauses_apart(&mut self, left: &Clause, right: &Clause) -> bool {
        left.is_apart_from(right, self.fuel, &self.types.budget, |left, right| {
            self.literals_apart(left, right)
        })
    }

    /// Both literals, if there is fuel left and both are fully defined.
    fn open(&mut self, left: LiteralId, right: LiteralId) -> Option<(&'a Literal, &'a Literal)> {
        self.types.budget.charge_steps(3);
        self.fuel = self.fuel.checked_sub(1)?;
        let left = self.types.literal(left);
        let right = self.types.literal(right);
        if !left.is_finished() || !right.is_finished() {
            self.met_unfinished_literal = true;
            return None;
        }
        Some((left, right))
    }

    fn literals_apart(&mut self, left: LiteralId, right: LiteralId) -> bool {
        let Some((first, second)) = self.open(left, right).filter(|_| left != right) else {
            return false;
        };
        if first.kind == Kind::Function {
            // Two abstractions are two points, while any two arrows share the functions that never return.
            first.as_abstraction().is_some() && second.as_abstraction().is_some()
        } else if first.kind == Kind::Record {
            first.any_field(second, &self.types.budget, |left, right| {
                self.fields_apart(left, right)
            })
        } else {
            first
                .columns
                .iter()
                .zip(&second.columns)
                .any(|(&left, &right)| self.types_apart(left, right))
        }
    }

    fn fields_apart(&mut self, left: FieldColumn, right: FieldColumn) -> bool {
        use FieldColumn::{Named, Unnamed};
        match (left, right) {
            (Named(left), Named(right)) => self.types_apart(left, right),
            (Named(field), Unnamed(others)) | (Unnamed(others), Named(field)) => {
                !self.types.may_be_absent(field) && self.types_apart(field, others)
            }
            // Both allow the field to be absent.
            (Unnamed(_), Unnamed(_)) => false,
        }
    }

    fn type_within(&mut self, small: Type, large: Type) -> bool {
        self.slots_within(small, large, self.types.mask(small))
    }

    /// Looks only at the slots in `mask`.
    fn slots_within(&mut self, small: Type, large: Type, mask: Mask) -> bool {
        let types = self.types;
        types.budget.charge_steps(2);
        if small == large {
            return true;
        }
        if !mask.is_within(types.mask(large))
            || types.is_singleton(small) && types.is_singleton(large)
        {
            return false;
        }
        if let Some(split) = types.split(large) {
            return self.within_split(small, split);
        }
        let small = types.parts(small);
        let large = types.parts(large);
        !types.budget.is_spent()
            && mask
                .slots()
                .all(|slot| self.part_within(slot, small[slot], large[slot]))
    }

    /// The parts of a split are only an upper bound, so its diagram is followed. Absence has been compared.
    fn within_split(&mut self, small: Type, large: Split) -> bool {
        let Some(fuel) = self.fuel.checked_sub(1) else {
            return false;
        };
        self.fuel = fuel;
        let types = self.types;
        let (inside, outside) = match types.split(small) {
            Some(own) if own.variable == large.variable => (own.inside, own.outside),
            Some(own) if own.variable < large.variable => {
                return [own.inside, own.outside]
                    .into_iter()
                    .all(|half| half == Type::EMPTY || self.within_split(half, large));
            }
            Some(_) | None => (small, small),
        };
        self.slots_within(inside, large.inside, types.mask(inside) & Mask::KINDS)
            && self.slots_within(outside, large.outside, types.mask(outside) & Mask::KINDS)
    }

    fn part_within(&mut self, slot: Slot, small: Part, large: Part) -> bool {
        if small == NONE || large == WHOLE || small == large {
            return true;
        }
        let types = self.types;
        match slot.storage() {
            Storage::Integers => types.tables.integers.is_subset(small, large, &types.budget),
            Storage::Characters => types
                .tables
                .characters
                .is_subset(small, large, &types.budget),
            Storage::Atoms => types.tables.atoms.is_subset(small, large, &types.budget),
            Storage::AllOrNothing => false,
            Storage::Clauses => types.tables.unions[small].iter().all(|small| {
                let large = &types.tables.unions[large];
                let holds_it =
                    |&large| self.clause_within(types.clause(*small), types.clause(large));
                types.budget.charge_searches(1, large.len());
                large.binary_search(small).is_ok() || large.iter().take(FUEL as usize).any(holds_it)
            }),
        }
    }

    fn clause_within(&mut self, small: &Clause, large: &Clause) -> bool {
        let held = &small.positive[..small.positive.len().min(FUEL as usize)];
        let budget = &self.types.budget;
        budget.spend_steps(3).is_ok()
            && large
                .positive
                .iter()
                .all(|&large| held.iter().any(|&small| self.literal_within(small, large)))
            && large.negative.iter().all(|excluded| {
                budget.charge_searches(1, small.negative.len());
                has(&small.negative, excluded)
                    || held
                        .iter()
                        .any(|&small| self.literals_apart(small, *excluded))
            })
    }

    fn literal_within(&mut self, small: LiteralId, large: LiteralId) -> bool {
        if small == large {
            self.types.budget.charge_steps(1);
            return true;
        }
        let Some((small, large)) = self.open(small, large) else {
            return false;
        };
        if small.kind == Kind::Function {
            false
        } else if small.kind == Kind::Record {
            !small.any_field(large, &self.types.budget, |small, large| {
                !self.field_within(small, large)
            })
        } else {
            small
                .columns
                .iter()
                .zip(&large.columns)
                .all(|(&small, &large)| self.type_within(small, large))
        }
    }

    fn field_within(&mut self, small: FieldColumn, large: FieldColumn) -> bool {
        use FieldColumn::{Named, Unnamed};
        match (small, large) {
            (Named(small), Named(large)) | (Unnamed(small), Unnamed(large)) => {
                self.type_within(small, large)
            }
            (Named(field), Unnamed(others)) => {
                self.slots_within(field, others, self.types.mask(field) & Mask::KINDS)
            }
            (Unnamed(others), Named(field)) => {
                self.types.may_be_absent(field) && self.type_within(others, field)
            }
        }
    }
}

//! The same set, without the shavings that substitution and tallying leave.
//!
//! At every depth where there is a variable, equivalent parts become one, members that are empty or covered go, intersections of
//! products are multiplied out, and arrows that follow from the others are dropped. A variable that made no
//! difference then no longer occurs.
//!
//! Invariant: the result is equivalent to the type.

use super::rebuild::{Direction, Rewriting, Treatment};
use crate::store::clause::ClauseId;
use crate::store::parts::NONE;
use crate::{Exhausted, Kind, Type, Types};

/// Parts are compared two by two, so past this many they are left as they are.
const MOST_COMPARED: usize = 48;
/// A clause is multiplied out if that gives no more products than this.
const MOST_ROWS: usize = 3;

#[derive(Default)]
struct Tidying {
    /// No two are equivalent.
    met: Vec<Type>,
    enters_closed: bool,
}

impl Rewriting for Tidying {
    fn treat(
        &mut self,
        types: &mut Types,
        type_: Type,
        _: Direction,
    ) -> Result<Treatment, Exhausted> {
        let is_named = types.splits.instances.contains_key(&type_);
        if (types.is_closed(type_) && !self.enters_closed)
            || types.is_constant(type_)
            || types.is_plain(type_)
            || is_named
            || self.met.len() >= MOST_COMPARED
        {
            return Ok(Treatment::Replace(type_));
        }
        if types.is_empty(type_)? {
            return Ok(Treatment::Replace(Type::EMPTY));
        }
        // A constructor may be equivalent to the union that it is a member of, and must not be defined by it.
        if types.constructor(type_).is_some() {
            return Ok(Treatment::Copy(type_));
        }
        if let Some(split) = types.split(type_) {
            for variable in types.top_variables(type_) {
                let halves = types.halves(type_, variable);
                if !split.may_be_absent && types.are_equivalent(halves.inside, halves.outside)? {
                    return Ok(Treatment::Share(halves.inside));
                }
            }
        }
        for &other in &self.met {
            if types.are_equivalent(type_, other)? {
                return Ok(Treatment::Share(other));
            }
        }
        self.met.push(type_);
        if types.split(type_).is_some() {
            return Ok(Treatment::Copy(type_));
        }
        types.tidy_leaf(type_).map(Treatment::Copy)
    }
}

impl Types {
    /// An equivalent type that is simpler to read and to compute with. It must hold no abstraction.
    #[doc(hidden)]
    pub fn tidy(&mut self, type_: Type) -> Result<Type, Exhausted> {
        self.rebuild(type_, Direction::Up, &mut Tidying::default())
    }

    /// The same, in the parts without variables too, so that a recursion that was unrolled is rolled up again.
    #[doc(hidden)]
    pub fn fold(&mut self, type_: Type) -> Result<Type, Exhausted> {
        let mut tidying = Tidying {
            met: Vec::new(),
            enters_closed: true,
        };
        self.rebuild(type_, Direction::Up, &mut tidying)
    }

    fn tidy_leaf(&mut self, type_: Type) -> Result<Type, Exhausted> {
        let mut constants = *self.parts(type_);
        let mut kept = Vec::new();
        for kind in Kind::CONSTRUCTED {
            let held = self.of_part(kind, std::mem::replace(&mut constants[kind], NONE));
            if self.is_subtype(kind.whole(), held)? {
                kept.push(kind.whole());
                continue;
            }
            let mut members = Vec::new();
            for id in self.clauses_of(held, kind).to_vec() {
                members.extend(self.tidy_clause(kind, id)?);
            }
            self.drop_needless(&mut members, |types, member, others| {
                let others = types.union_all(others);
                types.is_subtype(member, others)
            })?;
            kept.extend(members);
        }
        kept.push(self.intern(constants));
        let union = self.union_all(&kept);
        self.checked(union)
    }

    /// Members whose union is the clause.
    fn tidy_clause(&mut self, kind: Kind, id: ClauseId) -> Result<Vec<Type>, Exhausted> {
        if kind != Kind::Function {
            let mut rows = Vec::new();
            self.add_rows(kind, id, MOST_ROWS + 1, &mut rows)?;
            if rows.len() <= MOST_ROWS && rows.iter().all(|row| row.loose_holes.is_empty()) {
                return Ok(rows.iter().map(|row| self.of_row(row)).collect());
            }
        }
        let clause = self.clause(id).clone();
        let mut factors: Vec<Type> = clause
            .positive
            .iter()
            .map(|&id| self.of_literal(id))
            .collect();
        for &id in &clause.negative {
            factors.push(self.difference(kind.whole(), self.of_literal(id)));
        }
        self.drop_needless(&mut factors, |types, factor, others| {
            let others = types.intersection_all(others);
            let others = types.restrict(others, kind);
            types.is_subtype(others, factor)
        })?;
        let all = self.intersection_all(&factors);
        Ok(vec![self.restrict(all, kind)])
    }

    /// Removes, last first, each member that is needless given those that remain.
    fn drop_needless(
        &mut self,
        members: &mut Vec<Type>,
        is_needless: impl Fn(&mut Self, Type, &[Type]) -> Result<bool, Exhausted>,
    ) -> Result<(), Exhausted> {
        for index in (0..members.len().min(MOST_COMPARED)).rev() {
            let member = members.remove(index);
            if !is_needless(self, member, members)? {
                members.insert(index, member);
            }
        }
        Ok(())
    }
}

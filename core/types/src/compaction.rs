//! Rewrites a long union as a shorter one that holds exactly the same values.
//!
//! Each `if` that may update a record, or append to a sequence, doubles the members of a type. Two laws
//! undo that. A member that another contains is dropped. Members that differ in one place are merged:
//!
//! ```text
//! { id=1 } | { id=1 a=2 }        =  { id=1 a=?2 }
//! ('a', "b") | ('a', "bc")       =  ('a', "b" | "bc")  =  ('a', ('b', [] | "c"))
//! ```
//!
//! The merged place is compacted in turn, which for sequences is the subset construction. It can come back
//! to a union that it has met, so the result is the solution of equations.
//!
//! Invariant: the items of sequences are never merged, only their rests. An iterator is typed once for each
//! type of item (§10.3.5), so `[ 1 ] | [ 2 ]` tells it more than `[ (1 | 2) ]` does.

use crate::store::clause::ClauseId;
use crate::store::literal::{Columns, Labels, LiteralId};
use crate::store::parts::NONE;
use crate::{Equation, Exhausted, Field, Kind, Name, Record, System, Term, Type, Types};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

const PRODUCT_KINDS: [Kind; 3] = [Kind::Pair, Kind::Element, Kind::Record];
/// A union of no more members than this is left as it is.
const MOST_LEFT_ALONE: usize = 4;
/// Looking for a member that contains another is quadratic, so it is skipped in longer unions.
const MOST_COMPARED: usize = 24;
const COMPARISON_ALLOWANCE: u64 = 50_000;
/// Merging can take exponential time. It is given up after this much work, and less with each failure.
const ALLOWANCE: u64 = 8_000_000;

/// One constructor of a union, or several that were merged.
struct Member {
    columns: Columns,
    /// The columns that were merged.
    merged: Vec<usize>,
    /// It stands for the member for as long as nothing is merged.
    original: LiteralId,
}

struct Compactor<'a> {
    types: &'a mut Types,
    system: System,
    /// For each union met, its compact form.
    unknowns: IndexMap<Type, Term, FxBuildHasher>,
}

impl Types {
    /// The same set, with fewer members if it has many.
    #[doc(hidden)]
    pub fn compact(&mut self, type_: Type) -> Type {
        let is_long = |&kind: &Kind| self.clauses_of(type_, kind).len() > MOST_LEFT_ALONE;
        if !PRODUCT_KINDS.iter().any(is_long) || self.split(type_).is_some() {
            return type_;
        }
        if let Some(&known) = self.memos.compactions.get(&type_) {
            return known;
        }
        let needed =
            self.charged_attempt(COMPARISON_ALLOWANCE, |types| types.without_contained(type_));
        let needed = needed.unwrap_or(type_);
        let allowance = ALLOWANCE >> self.memos.failed_compactions.min(16);
        let merged = self.charged_attempt(allowance, |types| Compactor::run(types, needed));
        self.memos.failed_compactions += u32::from(merged.is_none());
        let compact = merged.unwrap_or(needed);
        self.memos
            .compactions
            .extend([(type_, compact), (compact, compact)]);
        compact
    }

    /// The type that has these clauses in one kind, and is otherwise `type_`.
    fn with_clauses(&mut self, type_: Type, kind: Kind, clauses: &[ClauseId]) -> Type {
        let mut parts = *self.parts(type_);
        parts[kind] = if clauses.is_empty() {
            NONE
        } else {
            self.tables.intern_union(clauses, &mut self.budget)
        };
        self.intern(parts)
    }

    fn without_contained(&mut self, mut type_: Type) -> Result<Type, Exhausted> {
        for kind in PRODUCT_KINDS {
            let mut clauses = self.clauses_of(type_, kind).to_vec();
            if clauses.len() < 2 || clauses.len() > MOST_COMPARED {
                continue;
            }
            // Of two equal members the older stays, since it is likelier to have a name.
            for index in (0..clauses.len()).rev() {
                let id = clauses.remove(index);
                if !self.is_within_one(kind, id, &clauses)? {
                    clauses.insert(index, id);
                }
            }
            type_ = self.with_clauses(type_, kind, &clauses);
        }
        Ok(type_)
    }

    fn is_within_one(
        &mut self,
        kind: Kind,
        id: ClauseId,
        others: &[ClauseId],
    ) -> Result<bool, Exhausted> {
        let member = self.of_clause(kind, id);
        for &other in others {
            let other = self.of_clause(kind, other);
            if !self.are_plainly_disjoint(member, other) && self.is_subtype(member, other)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Compactor<'_> {
    fn run(types: &mut Types, root: Type) -> Result<Type, Exhausted> {
        let mut compactor = Compactor {
            types,
            system: System::default(),
            unknowns: IndexMap::default(),
        };
        let wanted = compactor.unknown(root);
        let mut next = 0;
        while let Some((&union, &unknown)) = compactor.unknowns.get_index(next) {
            next += 1;
            let members = compactor.members(union)?;
            compactor.system.define(unknown, Equation::Union(members));
        }
        let compact = compactor.types.solve_unions(&compactor.system, wanted);
        compactor.types.checked(compact)
    }

    fn unknown(&mut self, union: Type) -> Term {
        *self
            .unknowns
            .entry(union)
            .or_insert_with(|| self.system.unknown())
    }

    /// A term for each merged member of a union, and one for all the rest.
    fn members(&mut self, union: Type) -> Result<Vec<Term>, Exhausted> {
        self.types.spend(8)?;
        if self.types.split(union).is_some() {
            return Ok(vec![self.system.known(union)]);
        }
        let mut rest = union;
        let mut terms = Vec::new();
        for kind in PRODUCT_KINDS {
            let clauses = self.types.clauses_of(union, kind).to_vec();
            let literals: Vec<LiteralId> = clauses
                .iter()
                .filter_map(|&id| self.types.clause(id).as_literal())
                .collect();
            if literals.len() < 2 {
                continue;
            }
            let mut labels: Labels = literals
                .iter()
                .flat_map(|&id| &self.types.literal(id).labels)
                .copied()
                .collect();
            self.types.budget.sort(&mut labels);
            labels.dedup();
            let mut untouched = Vec::new();
            for member in self.merged(kind, &literals, &labels)? {
                if member.merged.is_empty() {
                    untouched.push(member.original);
                } else {
                    terms.push(self.constructor(kind, &labels, &member));
                }
            }
            self.types.budget.sort(&mut untouched);
            let is_kept = |id: &ClauseId| {
                self.types
                    .clause(*id)
                    .as_literal()
                    .is_none_or(|own| untouched.binary_search(&own).is_ok())
            };
            let kept: Vec<ClauseId> = clauses.into_iter().filter(is_kept).collect();
            rest = self.types.with_clauses(rest, kind, &kept);
        }
        terms.push(self.system.known(rest));
        Ok(terms)
    }

    /// Merges place by place, until no two members differ in just one.
    fn merged(
        &mut self,
        kind: Kind,
        literals: &[LiteralId],
        labels: &Labels,
    ) -> Result<Vec<Member>, Exhausted> {
        let mut members = Vec::new();
        for &original in literals {
            let mut columns = self.types.sides(original, labels)?;
            if kind == Kind::Record {
                columns.push(self.types.literal(original).others());
            }
            members.push(Member {
                columns,
                merged: Vec::new(),
                original,
            });
        }
        let varies = |&index: &usize| {
            members
                .iter()
                .any(|member| member.columns[index] != members[0].columns[index])
        };
        let varying: Vec<usize> = (0..members[0].columns.len()).filter(varies).collect();
        loop {
            let count = members.len();
            for &index in varying.iter().rev() {
                members = self.merged_at(kind, members, index, &varying)?;
            }
            if members.len() == count {
                return Ok(members);
            }
        }
    }

    fn merged_at(
        &mut self,
        kind: Kind,
        members: Vec<Member>,
        index: usize,
        varying: &[usize],
    ) -> Result<Vec<Member>, Exhausted> {
        self.types.spend(members.len() * (2 + varying.len() / 4))?;
        let mut groups: IndexMap<Columns, Vec<Member>, FxBuildHasher> = IndexMap::default();
        let mut result = Vec::new();
        for member in members {
            if self.may_merge(kind, &member, index) {
                let others = varying.iter().filter(|&&other| other != index);
                groups
                    .entry(others.map(|&other| member.columns[other]).collect())
                    .or_default()
                    .push(member);
            } else {
                result.push(member);
            }
        }
        for mut group in groups.into_values() {
            let sides: Columns = group.iter().map(|member| member.columns[index]).collect();
            let mut member = group.swap_remove(0);
            if !group.is_empty() {
                member.columns[index] = self.types.union_all(&sides);
                member.merged.push(index);
                member
                    .merged
                    .extend(group.into_iter().flat_map(|other| other.merged));
                member.merged.sort_unstable();
                member.merged.dedup();
            }
            result.push(member);
        }
        self.types.spend(0).map(|()| result)
    }

    fn may_merge(&self, kind: Kind, member: &Member, index: usize) -> bool {
        if kind == Kind::Record {
            // The last column is about many fields at once.
            return index + 1 < member.columns.len();
        }
        if kind == Kind::Element {
            // Elements with different tags read better apart.
            return index > 0;
        }
        let rest = member.columns[1];
        index == 1
            || self.types.part(rest, Kind::Pair) == NONE && !self.types.has_atom(rest, Name::NIL)
    }

    fn constructor(&mut self, kind: Kind, labels: &Labels, member: &Member) -> Term {
        let mut fields = Vec::new();
        for (index, &column) in member.columns.iter().enumerate() {
            let Field { type_, is_optional } = self.types.column_field(column);
            let type_ = if member.merged.contains(&index) {
                self.unknown(type_)
            } else {
                self.system.known(type_)
            };
            fields.push(Field { type_, is_optional });
        }
        self.system.add(if kind == Kind::Pair {
            Equation::Pair(fields[0].type_, fields[1].type_)
        } else if kind == Kind::Element {
            Equation::Element(fields[0].type_, fields[1].type_, fields[2].type_)
        } else {
            let others = fields[labels.len()].type_;
            Equation::Record(Record {
                fields: labels.iter().copied().zip(fields).collect(),
                others,
            })
        })
    }
}

//! Writes a union with few members: declared names first, then rows that are merged where they differ
//! in one column, without those that the rest already covers.

use super::describe::Describer;
use super::shape::Shape;
use crate::store::clause::ClauseId;
use crate::store::literal::LiteralId;
use crate::store::parts::WHOLE;
use crate::store::row::Row;
use crate::{Exhausted, Kind, Name, Type};
use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxHashSet;

/// Looking for redundancy is quadratic, so it is skipped in longer lists.
const MOST_COMPARED: usize = 40;

type Outcome<T> = Result<T, Exhausted>;

impl Describer<'_> {
    pub(super) fn simplified_union(&mut self, type_: Type) -> Outcome<Shape> {
        let (named, mut rest) = self.take_names(type_)?;
        let mut structured = Vec::new();
        for kind in Kind::CONSTRUCTED {
            let held = self.types.restrict(rest, kind);
            match kind {
                _ if held == Type::EMPTY => {}
                _ if self.types.part(held, kind) == WHOLE => {
                    structured.push(self.notation.whole_kind(kind))
                }
                Kind::Function => structured.extend(self.functions(held)?),
                Kind::Pair => {
                    let (sequences, pairs) =
                        self.separate_sequences(held, self.types.has_atom(rest, Name::NIL))?;
                    if sequences != Type::EMPTY {
                        let nil = self.types.intersection(rest, Type::NIL);
                        rest = self.types.difference(rest, Type::NIL);
                        let sequences = self.types.union(sequences, nil);
                        structured.extend(self.sequences(sequences)?);
                    }
                    structured.extend(self.products(pairs, kind)?);
                }
                _ => structured.extend(self.products(held, kind)?),
            }
        }
        let members: Vec<Shape> =
            [self.notation.constants(self.types, rest), named, structured].concat();
        Ok(if members.is_empty() {
            self.notation.built_in("Empty")
        } else {
            Shape::union(members)
        })
    }

    /// The declared names that stand for whole members of the union, and what they leave.
    fn take_names(&mut self, type_: Type) -> Outcome<(Vec<Shape>, Type)> {
        let mut pieces = Vec::new();
        for kind in Kind::ALL {
            match kind.is_constant() {
                true => pieces.push(self.types.restrict(type_, kind)),
                false => pieces.extend(
                    self.types
                        .conjunctions(type_, kind)
                        .iter()
                        .map(|line| line.type_),
                ),
            }
        }
        pieces.retain(|&piece| piece != Type::EMPTY);
        if pieces.len() < 2 {
            return Ok((Vec::new(), type_));
        }
        let mut candidates = Vec::new();
        let mut first_names = self.near_names.clone();
        if self.notation.means("String", self.types.any_string()) {
            first_names.push(("String".to_owned(), self.types.any_string()));
        }
        for (order, (name, declared)) in first_names.iter().chain(&self.notation.names).enumerate()
        {
            let types = &mut *self.types;
            let declared = *declared;
            let is_part = declared > Type::BOOL
                && types.as_atom(declared).is_none()
                && !types.are_plainly_disjoint(declared, type_)
                && types.is_subtype(declared, type_)?
                && !types.is_subtype(type_, declared)?;
            if !is_part {
                continue;
            }
            types.spend(pieces.len() / 4)?;
            let mut covered = FxHashSet::default();
            for &piece in &pieces {
                if !types.are_plainly_disjoint(piece, declared)
                    && types.is_subtype(piece, declared)?
                {
                    covered.insert(piece);
                }
            }
            // Naming some of a type's sequences would cut one regular expression in two.
            let pairs = types.restrict(type_, Kind::Pair);
            let cuts_sequences =
                types.has_atom(declared, Name::NIL) && !types.is_subtype(pairs, declared)?;
            let is_telling = types.is_constant(declared)
                || covered.iter().any(|&piece| !types.is_constant(piece));
            if is_telling && !cuts_sequences {
                candidates.push((order, name, covered));
            }
        }
        candidates.sort_by_key(|(_, _, covered)| std::cmp::Reverse(covered.len()));
        candidates.retain(|(_, _, covered)| {
            let count = pieces.len();
            pieces.retain(|piece| !covered.contains(piece));
            pieces.len() < count
        });
        candidates.sort_by_key(|candidate| candidate.0);
        Ok((
            candidates
                .iter()
                .map(|candidate| Shape::name(candidate.1))
                .collect(),
            self.types.union_all(&pieces),
        ))
    }

    fn products(&mut self, type_: Type, kind: Kind) -> Outcome<Vec<Shape>> {
        let mut rows = Vec::new();
        let mut differences = Vec::new();
        for id in self.needed_clauses(type_, kind)? {
            let mut own = Vec::new();
            self.types.add_rows(kind, id, MOST_COMPARED, &mut own)?;
            let is_complete =
                own.len() < MOST_COMPARED && own.iter().all(|row| row.loose_holes.is_empty());
            let own = self.merge_rows(own)?;
            let negative = self.types.clause(id).negative.len();
            let is_over_constants = own.iter().all(|row| {
                row.columns
                    .iter()
                    .all(|&column| self.types.is_constant(column))
            });
            if is_complete && (own.len() <= 1 || is_over_constants && own.len() <= negative + 1) {
                rows.extend(own);
            } else {
                differences.push(self.difference(kind, id)?);
            }
        }
        let mut rows = self.merge_rows(rows)?;
        self.drop_covered_rows(&mut rows)?;
        let mut members = Vec::new();
        for row in &rows {
            let type_ = self.types.of_row(row);
            members.push(match self.declared_name(type_)? {
                Some(name) => name,
                None => self.row_shape(row)?,
            });
        }
        members.extend(differences);
        Ok(members)
    }

    /// A clause as one product less those negated ones that matter.
    fn difference(&mut self, kind: Kind, id: ClauseId) -> Outcome<Shape> {
        let clause = self.types.clause(id).clone();
        let held = self.intersection_of(kind, &clause.positive);
        let negative = self.needed_negations(held, &clause.negative)?;
        if clause.positive.len() < 2 {
            return self.clause_shape(kind, &clause.positive, &negative);
        }
        Ok(self.shape(held)?.without(self.literal_shapes(&negative)?))
    }

    fn functions(&mut self, type_: Type) -> Outcome<Vec<Shape>> {
        let mut widened = Vec::new();
        for line in self.types.conjunctions(type_, Kind::Function) {
            let id = self.types.clauses_of(line.type_, Kind::Function)[0];
            if !self.types.is_empty(line.type_)? {
                widened.push(
                    self.types
                        .interface_in(self.types.clause(id))
                        .unwrap_or(line.type_),
                );
            }
        }
        let widened = self.types.union_all(&widened);
        let mut members = Vec::new();
        for id in self.needed_clauses(widened, Kind::Function)? {
            let clause = self.types.clause(id).clone();
            let mut positive = clause.positive.to_vec();
            self.drop_needless(&mut positive, |this, &arrow, others| {
                let arrow = this.types.of_literal(arrow);
                let others = this.intersection_of(Kind::Function, others);
                this.types.is_subtype(others, arrow)
            })?;
            let held = self.intersection_of(Kind::Function, &positive);
            let negative = self.needed_negations(held, &clause.negative)?;
            let line = self.types.of_clause(Kind::Function, id);
            members.push(self.declared_name(line)?.map_or_else(
                || self.clause_shape(Kind::Function, &positive, &negative),
                Ok,
            )?);
        }
        Ok(members)
    }

    fn intersection_of(&mut self, kind: Kind, literals: &[LiteralId]) -> Type {
        let members: Vec<Type> = literals
            .iter()
            .map(|&id| self.types.of_literal(id))
            .chain([kind.whole()])
            .collect();
        self.types.intersection_all(&members)
    }

    /// Removes, last first, each member that is needless given those that remain.
    fn drop_needless<T: Clone>(
        &mut self,
        members: &mut Vec<T>,
        is_needless: impl Fn(&mut Self, &T, &[T]) -> Outcome<bool>,
    ) -> Outcome<()> {
        for index in (0..if members.len() > MOST_COMPARED {
            0
        } else {
            members.len()
        })
            .rev()
        {
            let member = members.remove(index);
            if !is_needless(self, &member, members)? {
                members.insert(index, member);
            }
        }
        Ok(())
    }

    /// Removes each member whose part of `within` the others already hold.
    fn drop_covered<T: Clone>(
        &mut self,
        members: &mut Vec<T>,
        within: Type,
        type_of: impl Fn(&mut Self, &T) -> Type,
    ) -> Outcome<()> {
        self.drop_needless(members, |this, member, others| {
            let others: Vec<Type> = others.iter().map(|other| type_of(this, other)).collect();
            let member = type_of(this, member);
            let others = this.types.union_all(&others);
            let member = this.types.intersection(member, within);
            this.types.is_subtype(member, others)
        })
    }

    pub(super) fn drop_covered_rows(&mut self, rows: &mut Vec<Row>) -> Outcome<()> {
        if rows.len() < 2 {
            Ok(())
        } else {
            self.drop_covered(rows, Type::ANY, |this, row| this.types.of_row(row))
        }
    }

    fn needed_negations(&mut self, held: Type, negative: &[LiteralId]) -> Outcome<Vec<LiteralId>> {
        let mut negative = negative.to_vec();
        self.drop_covered(&mut negative, held, |this, &id| this.types.of_literal(id))?;
        Ok(negative)
    }

    fn needed_clauses(&mut self, type_: Type, kind: Kind) -> Outcome<Vec<ClauseId>> {
        let mut clauses = self.types.clauses_of(type_, kind).to_vec();
        self.drop_covered(&mut clauses, Type::ANY, |this, &id| {
            this.types.of_clause(kind, id)
        })?;
        Ok(clauses)
    }

    fn merge_rows(&mut self, mut rows: Vec<Row>) -> Outcome<Vec<Row>> {
        if rows.len() < 2 {
            return Ok(rows);
        }
        self.align_labels(&mut rows);
        let width = rows.iter().map(|row| row.columns.len()).max().unwrap_or(0);
        loop {
            let count = rows.len();
            for index in (0..width).rev() {
                let mut groups: IndexMap<_, (Row, Vec<Type>)> = IndexMap::new();
                for row in rows {
                    let mut fixed = Vec::new();
                    for (_, &column) in row
                        .columns
                        .iter()
                        .enumerate()
                        .filter(|&(other, _)| other != index)
                    {
                        fixed.push(self.representative(column)?);
                    }
                    // Elements with different tags read better apart.
                    let tag = (row.kind == Kind::Element).then(|| row.columns[0]);
                    let varying = Vec::from_iter(row.columns.get(index).copied());
                    match groups.entry((fixed, tag, row.labels.clone(), row.others)) {
                        Entry::Occupied(mut group) => group.get_mut().1.extend(varying),
                        Entry::Vacant(group) => drop(group.insert((row, varying))),
                    }
                }
                let merge = |(mut row, varying): (Row, Vec<Type>)| {
                    if let Some(column) = row.columns.get_mut(index) {
                        *column = self.types.union_all(&varying);
                    }
                    row
                };
                rows = groups.into_values().map(merge).collect();
                self.types.spend(rows.len() * width)?;
            }
            if rows.len() == count {
                return Ok(rows);
            }
        }
    }

    /// Gives a few records the same labels, so that `{}` and `{ a=Int }` can merge.
    fn align_labels(&mut self, rows: &mut [Row]) {
        let mut labels: Vec<Name> = rows.iter().flat_map(|row| &row.labels).copied().collect();
        labels.sort_unstable();
        labels.dedup();
        if labels.is_empty() || labels.len() > MOST_COMPARED {
            return;
        }
        for row in rows {
            let unnamed = self.types.union(row.others, Type::ABSENT);
            let column = |label| {
                row.labels
                    .binary_search(label)
                    .map_or(unnamed, |index| row.columns[index])
            };
            row.columns = labels.iter().map(column).collect();
            row.labels = labels[..].into();
        }
    }
}

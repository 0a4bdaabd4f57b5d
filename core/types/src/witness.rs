//! Small, natural members of a type (Lemma 5.11, §11.1).
//!
//! Emptiness leaves evidence for each inhabited type, which already makes a member. A bounded search
//! then looks for a smaller one near the root. Invariant: a row is only chosen over members smaller than
//! itself, so choices never form a cycle.

use crate::store::knowledge::Status;
use crate::store::literal::Labels;
use crate::store::parts::{NONE, WHOLE};
use crate::store::row::Row;
use crate::{Exhausted, Field, Kind, Name, Namespace, Record, Type, Types};
use rustc_hash::{FxHashMap, FxHashSet};

/// Bounds on the search for a smaller member: types opened, rows of each, and work in all.
const TYPES_SEARCHED: usize = 48;
const ROWS_SEARCHED: usize = 24;
const SEARCH_ALLOWANCE: u64 = 10_000;

/// One value, with its equal parts shared: some types have only astronomically large members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Witness(Type);

impl Witness {
    /// The least type that holds the value. A float widens to `Float`.
    pub fn as_type(self) -> Type {
        self.0
    }
}

/// Where a value stands decides which constant looks natural there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Plain,
    Tag,
    Attributes,
    Content,
}

#[derive(Default)]
struct Choices {
    /// The size of each type's best member so far, and its row unless it is evident.
    best: FxHashMap<Type, (u64, Option<Row>)>,
}

impl Types {
    /// A value of the type, unless it is empty.
    pub fn witness(&mut self, type_: Type) -> Result<Option<Witness>, Exhausted> {
        if self.is_empty(type_)? {
            return Ok(None);
        }
        let mut choices = Choices::default();
        choices.learn(self, type_)?;
        // A pair of two constants is small enough.
        if choices.size(type_) > 3
            || choices.size(type_) > 1 && self.part(type_, Kind::Record) != NONE
        {
            choices.improve(self, type_)?;
        }
        let member = choices.build(self, type_)?;
        self.spend(1).map(|()| Some(Witness(member)))
    }

    /// A value of `small` that is not in `large`, unless `small` is a subtype of `large`.
    pub fn counterexample(
        &mut self,
        small: Type,
        large: Type,
    ) -> Result<Option<Witness>, Exhausted> {
        let outside = self.difference(small, large);
        self.witness(outside)
    }

    fn evidence_row(&mut self, type_: Type) -> Option<Row> {
        match self.status(type_) {
            Status::Found(index) => Some(self.knowledge.evidence(index).clone()),
            Status::Constructed(id) if self.literal(id).kind != Kind::Function => {
                Some(self.literal_row(id))
            }
            Status::Constructed(_) => self
                .clauses_of(type_, Kind::Function)
                .first()
                .map(|&id| Row::function(id)),
            _ => None,
        }
    }

    /// The simplest member of a type that holds a constant or a whole kind.
    fn evident_member(&mut self, type_: Type, role: Role) -> Type {
        self.budget.charge(8);
        if self.budget.is_spent() {
            return Type::PLACEHOLDER;
        }
        let no_fields = Record {
            fields: Vec::new(),
            others: Type::EMPTY,
        };
        let is_whole = |types: &Self, kind| types.part(type_, kind) == WHOLE;
        match role {
            _ if self.may_be_absent(type_) => return Type::ABSENT,
            Role::Attributes if is_whole(self, Kind::Record) => return self.record(&no_fields),
            Role::Content if self.has_atom(type_, Name::NIL) => return Type::NIL,
            Role::Tag => {
                if let Some(name) = self.simplest_atom(type_) {
                    return self.atom(name);
                }
            }
            _ => {}
        }
        if let Some(integer) = self.simplest_integer(type_) {
            self.integer(integer)
        } else if let Some(character) = self.simplest_character(type_) {
            self.character(character)
        } else if let Some(name) = self.simplest_atom(type_) {
            let is_listed = !self.has_other_namespaces(type_) && self.has_atom(type_, Name::NIL);
            if is_listed {
                Type::NIL
            } else {
                self.atom(name)
            }
        } else if is_whole(self, Kind::Pair) {
            let zero = self.integer(0.into());
            self.pair(zero, zero)
        } else if is_whole(self, Kind::Record) {
            self.record(&no_fields)
        } else if is_whole(self, Kind::Element) {
            let tag = self.evident_member(Type::ATOM, Role::Tag);
            let attributes = self.record(&no_fields);
            self.element(tag, attributes, Type::NIL)
        } else if is_whole(self, Kind::Function) {
            self.abstraction(Type::FUNCTION)
        } else {
            Type::FLOAT
        }
    }

    /// The member of a row that is made of the given members of its `parts`.
    fn assemble(&mut self, row: &Row, members: &[Type]) -> Type {
        match row.kind {
            Kind::Function => {
                let clause = self.clause(row.arrows).clone();
                let interface = self.interface_in(&clause).unwrap_or_else(|| {
                    if self.has_single_arrows {
                        let [domain, result] = self.as_one_arrow(&self.arrows_of(row.arrows));
                        return self.arrow(domain, result);
                    }
                    let arrows: Vec<Type> = clause
                        .positive
                        .iter()
                        .map(|&id| self.of_literal(id))
                        .collect();
                    let all = self.intersection_all(&arrows);
                    self.intersection(all, Type::FUNCTION)
                });
                self.abstraction(interface)
            }
            Kind::Record => {
                let mut labels: Labels = row.labels.clone();
                let mut number = 0;
                while labels.len() < members.len() {
                    let name = self.numbered_name(Namespace::NONE, number);
                    if row.labels.binary_search(&name).is_err() {
                        labels.push(name);
                    }
                    number += 1;
                }
                let present = labels
                    .iter()
                    .zip(members)
                    .filter(|(_, member)| **member != Type::ABSENT);
                let fields = present
                    .map(|(&label, &member)| (label, Field::required(member)))
                    .collect();
                self.record(&Record {
                    fields,
                    others: Type::EMPTY,
                })
            }
            kind => self.product(kind, members),
        }
    }
}

/// The types whose members make a member of the row: its columns, then each extra field.
fn parts(row: &Row) -> Vec<Type> {
    let mut escapes: Vec<Type> = row.loose_holes.iter().map(|hole| hole.escape).collect();
    escapes.sort_unstable();
    escapes.dedup();
    row.columns.iter().copied().chain(escapes).collect()
}

impl Choices {
    fn size(&self, type_: Type) -> u64 {
        self.best.get(&type_).map_or(u64::MAX, |best| best.0)
    }

    fn row_size(&self, row: &Row) -> u64 {
        // A function does not read back as a type, so anything of modest size is preferred to it.
        let own = if row.kind == Kind::Function { 16 } else { 1 };
        parts(row)
            .into_iter()
            .fold(own, |size: u64, part| size.saturating_add(self.size(part)))
    }

    /// Adopts the evidence for an inhabited type and for all below it.
    fn learn(&mut self, types: &mut Types, root: Type) -> Result<(), Exhausted> {
        let mut pending = vec![root];
        while let Some(&type_) = pending.last() {
            if self.best.contains_key(&type_) {
                pending.pop();
                continue;
            }
            let row = types.evidence_row(type_);
            types.spend(8 + row.as_ref().map_or(0, Row::size))?;
            let height = pending.len();
            pending.extend(
                row.iter()
                    .flat_map(parts)
                    .filter(|part| !self.best.contains_key(part)),
            );
            if pending.len() == height {
                let size = row
                    .as_ref()
                    .map_or(u64::from(!types.may_be_absent(type_)), |row| {
                        self.row_size(row)
                    });
                self.best.insert(type_, (size, row));
            }
        }
        Ok(())
    }

    fn improve(&mut self, types: &mut Types, root: Type) -> Result<(), Exhausted> {
        let mut candidates: Vec<(Type, Row)> = Vec::new();
        let mut unused = 0;
        types.attempt(SEARCH_ALLOWANCE, |types| {
            let mut queue = vec![root];
            let mut seen: FxHashSet<Type> = [root].into_iter().collect();
            for index in 0..TYPES_SEARCHED {
                let Some(&type_) = queue.get(index) else {
                    break;
                };
                let mut rows = Vec::new();
                for kind in [Kind::Pair, Kind::Element, Kind::Record] {
                    for id in types
                        .clauses_of(type_, kind)
                        .to_vec()
                        .into_iter()
                        .take(ROWS_SEARCHED)
                    {
                        types.add_rows(kind, id, ROWS_SEARCHED, &mut rows)?;
                    }
                }
                for row in rows {
                    queue.extend(parts(&row).into_iter().filter(|&part| {
                        types.status(part) != Status::Evident && seen.insert(part)
                    }));
                    candidates.push((type_, row));
                }
            }
            unused = types.budget.units_left();
            Ok(())
        });
        types.spend((SEARCH_ALLOWANCE - unused) as usize)?;
        for part in candidates.iter().flat_map(|(_, row)| parts(row)) {
            self.learn(types, part)?;
        }
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for (type_, row) in candidates.iter().rev() {
                types.spend(2 + row.size())?;
                let size = self.row_size(row);
                if size < self.size(*type_) {
                    self.best.insert(*type_, (size, Some(row.clone())));
                    has_improved = true;
                }
            }
        }
        Ok(())
    }

    fn build(&self, types: &mut Types, root: Type) -> Result<Type, Exhausted> {
        let mut members: FxHashMap<Type, Type> = FxHashMap::default();
        let row_of = |type_| self.best.get(&type_).and_then(|best| best.1.as_ref());
        let mut pending = vec![root];
        while let Some(&type_) = pending.last() {
            if members.contains_key(&type_) {
                pending.pop();
                continue;
            }
            let Some(row) = row_of(type_) else {
                return Ok(types.evident_member(type_, Role::Plain));
            };
            types.spend(4 + row.size())?;
            let parts = parts(row);
            let height = pending.len();
            pending.extend(
                parts
                    .iter()
                    .filter(|&&part| row_of(part).is_some() && !members.contains_key(&part)),
            );
            if pending.len() > height {
                continue;
            }
            let roles = if row.kind == Kind::Element {
                &[Role::Tag, Role::Attributes, Role::Content][..]
            } else {
                &[]
            };
            let member_of = |(index, part): (usize, &Type)| match members.get(part) {
                Some(&member) => member,
                None => {
                    types.evident_member(*part, roles.get(index).copied().unwrap_or(Role::Plain))
                }
            };
            let chosen: Vec<Type> = parts.iter().enumerate().map(member_of).collect();
            members.insert(type_, types.assemble(row, &chosen));
            pending.pop();
        }
        Ok(members[&root])
    }
}

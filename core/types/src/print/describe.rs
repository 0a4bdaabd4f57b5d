//! Chooses a shape for each type: a name, a complement, or a union by kinds.
//!
//! Invariant: only Boolean combinations of the type's own parts are reached, so the walk ends.

use super::notation::Notation;
use super::shape::{LAYOUT_WORK, Others, RecordField, Shape, Shapes};
use super::value;
use crate::store::clause::ClauseId;
use crate::store::literal::LiteralId;
use crate::store::parts::{Mask, NONE, WHOLE};
use crate::store::row::Row;
use crate::store::syntax::{Writing, Written};
use crate::{Exhausted, Kind, Namespace, Record, Type, TypeVariable, Types};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// Only so many types are compared with each other to find the equivalent ones.
const MOST_REPRESENTATIVES: usize = 80;
const MOST_COMPARISON_WORK: u64 = 20_000;

pub(super) struct Describer<'a> {
    pub(super) types: &'a mut Types,
    pub(super) notation: &'a Notation,
    /// Without this, no question is asked and the normal form is shown as it is.
    pub(super) simplifies: bool,
    representatives: Vec<Type>,
    representative_of: FxHashMap<Type, Type>,
    /// Sequence types whose regular expression turned out too long.
    pub(super) irregular: FxHashSet<Type>,
    /// Single pairs that are not sequences.
    improper: FxHashSet<Type>,
    /// The domains of arrows, where a pair is likely to be two parameters.
    pub(super) domains: FxHashSet<Type>,
    /// The writings near the type, by what they denote, and the names among them.
    pub(super) borrowed: FxHashMap<Type, Writing>,
    pub(super) near_names: Vec<(String, Type)>,
    /// The type whose structure was asked for, while that is being chosen. It must not get its name.
    pub(super) unfolded: Option<Type>,
    pub(super) variable_names: FxHashMap<TypeVariable, String>,
}

impl<'a> Describer<'a> {
    pub(super) fn new(types: &'a mut Types, notation: &'a Notation, simplifies: bool) -> Self {
        Self {
            types,
            notation,
            simplifies,
            representatives: Vec::new(),
            representative_of: FxHashMap::default(),
            irregular: FxHashSet::default(),
            improper: FxHashSet::default(),
            domains: FxHashSet::default(),
            borrowed: FxHashMap::default(),
            near_names: Vec::new(),
            unfolded: None,
            variable_names: FxHashMap::default(),
        }
    }

    pub(super) fn run(mut self, root: Written, unfolds: bool) -> Result<Shapes, Exhausted> {
        self.representative(root.type_)?;
        let is_named = unfolds && self.declared_name(root.type_)?.is_some();
        self.unfolded = is_named.then_some(root.type_);
        let root = if is_named {
            self.structure(root.type_)?
        } else {
            Shape::Part(root)
        };
        self.unfolded = None;
        let mut pending = Vec::new();
        root.mentions(&mut pending);
        let mut parts = IndexMap::default();
        while let Some(part) = pending.pop() {
            if !parts.contains_key(&part) {
                let shape = self.shape_of_part(part)?;
                let height = pending.len();
                let length = shape.mentions(&mut pending);
                self.charge_layout(length / 16 + (pending.len() - height) / 4)?;
                parts.insert(part, shape);
            }
        }
        Ok(Shapes {
            root,
            parts,
            is_value: false,
            has_variables: !self.variable_names.is_empty(),
        })
    }

    /// Simplifying has an allowance that keeps the text short, but nothing else bounds the normal form.
    fn charge_layout(&mut self, words: usize) -> Result<(), Exhausted> {
        self.types.spend(if self.simplifies {
            0
        } else {
            words.saturating_mul(LAYOUT_WORK)
        })
    }

    /// One handle for all the equivalent types met, so that a recursive type is not unrolled.
    pub(super) fn representative(&mut self, type_: Type) -> Result<Type, Exhausted> {
        if !self.simplifies || self.types.is_constant(type_) || self.types.is_singleton(type_) {
            return Ok(type_);
        }
        if let Some(&known) = self.representative_of.get(&type_) {
            return Ok(known);
        }
        let mut found = type_;
        if self.representatives.len() < MOST_REPRESENTATIVES {
            for index in 0..self.representatives.len() {
                if self.are_same(type_, self.representatives[index])? {
                    found = self.representatives[index];
                    break;
                }
            }
            self.representatives
                .extend((found == type_).then_some(type_));
        }
        self.representative_of.insert(type_, found);
        Ok(found)
    }

    /// What a constructor mentions for one of its sides.
    pub(super) fn part(&mut self, type_: Type) -> Result<Written, Exhausted> {
        if let Some(&writing) = self.borrowed.get(&type_) {
            return Ok(Written { type_, writing });
        }
        self.representative(type_).map(Written::from)
    }

    pub(super) fn are_same(&mut self, left: Type, right: Type) -> Result<bool, Exhausted> {
        if left == right || !self.simplifies || !self.have_same_constants(left, right) {
            return Ok(left == right);
        }
        // Two deep types can agree for a long way; telling them apart is not worth that much.
        let is_same = !self.types.are_plainly_disjoint(left, right)
            && self.types.attempt(MOST_COMPARISON_WORK, |types| {
                types.are_equivalent(left, right)
            }) == Some(true);
        self.types.spend(8).map(|()| is_same)
    }

    fn have_same_constants(&self, left: Type, right: Type) -> bool {
        let left = self.types.parts(left);
        let right = self.types.parts(right);
        Mask::ALL
            .without(Mask::CONSTRUCTED)
            .slots()
            .all(|slot| left[slot] == right[slot])
    }

    pub(super) fn shape(&mut self, type_: Type) -> Result<Shape, Exhausted> {
        self.declared_name(type_)?
            .map_or_else(|| self.structure(type_), Ok)
    }

    pub(super) fn declared_name(&mut self, type_: Type) -> Result<Option<Shape>, Exhausted> {
        let types = &mut *self.types;
        let is_one_constant = types.is_constant(type_) && types.is_singleton(type_);
        let is_built_in = type_ <= Type::BOOL;
        if is_one_constant || is_built_in || self.simplifies && types.is_empty(type_)? {
            return Ok(None);
        }
        if let Some(unfolded) = self.unfolded
            && self.are_same(type_, unfolded)?
        {
            return Ok(None);
        }
        if self.are_same(type_, self.types.any_string())? {
            return Ok(Some(self.notation.built_in("String")));
        }
        self.types.budget.spend_steps(self.notation.names.len())?;
        let mut names = self.near_names.iter().chain(&self.notation.names);
        if let Some((name, _)) = names.find(|(_, named)| *named == type_) {
            return Ok(Some(Shape::name(name)));
        }
        if let Some(instance) = self.instance(type_)? {
            return Ok(Some(instance));
        }
        if !self.simplifies {
            return Ok(None);
        }
        for (name, declared) in self.near_names.clone().iter().chain(&self.notation.names) {
            if self.are_same(type_, *declared)? {
                return Ok(Some(Shape::name(name)));
            }
        }
        Ok(None)
    }

    pub(super) fn structure(&mut self, type_: Type) -> Result<Shape, Exhausted> {
        if self.types.is_singleton(type_) {
            return value::shape_of(self.types, self.notation, type_, &mut self.improper);
        }
        if self.types.has_top_variable(type_) {
            return self.split_shape(type_);
        }
        let type_ = if self.simplifies {
            self.settle_kinds(type_)?
        } else {
            type_
        };
        let count = |part| {
            Kind::ALL
                .iter()
                .filter(|&&kind| self.types.part(type_, kind) == part)
                .count()
        };
        match type_ {
            Type::EMPTY => Ok(self.notation.built_in("Empty")),
            Type::ANY => Ok(self.notation.built_in("Any")),
            _ if self.simplifies && count(WHOLE) > count(NONE).max(2) => {
                // An abstraction is shown as its interface, which under `\` would lose values.
                let shown = self.types.without_abstractions(type_)?;
                if shown != type_ {
                    return self.shape(shown);
                }
                let missing = self.types.complement(type_);
                Ok(self
                    .notation
                    .built_in("Any")
                    .without(vec![self.shape(missing)?]))
            }
            _ if self.simplifies => self.simplified_union(type_),
            _ => {
                let mut members = self.notation.constants(self.types, type_);
                for kind in Kind::CONSTRUCTED {
                    for id in self.types.clauses_of(type_, kind).to_vec() {
                        members.push(self.plain_clause(kind, id)?);
                    }
                }
                Ok(Shape::union(members))
            }
        }
    }

    /// Makes it plain which kinds are empty and which are whole.
    fn settle_kinds(&mut self, type_: Type) -> Result<Type, Exhausted> {
        let mut parts = *self.types.parts(type_);
        for kind in Kind::CONSTRUCTED.into_iter() {
            let held = self.types.restrict(type_, kind);
            if self.types.is_empty(held)? {
                parts[kind] = NONE;
            } else if self.types.attempt(MOST_COMPARISON_WORK, |types| {
                types.is_subtype(kind.whole(), held)
            }) == Some(true)
            {
                parts[kind] = WHOLE;
            }
        }
        Ok(self.types.intern(parts))
    }

    fn plain_clause(&mut self, kind: Kind, id: ClauseId) -> Result<Shape, Exhausted> {
        let clause = self.types.clause(id).clone();
        if let Some(interface) = (kind == Kind::Function)
            .then(|| self.types.interface_in(&clause))
            .flatten()
        {
            return self.structure(interface);
        }
        self.clause_shape(kind, &clause.positive, &clause.negative)
    }

    pub(super) fn clause_shape(
        &mut self,
        kind: Kind,
        positive: &[LiteralId],
        negative: &[LiteralId],
    ) -> Result<Shape, Exhausted> {
        let held = match self.literal_shapes(positive)? {
            held if held.is_empty() => self.notation.whole_kind(kind),
            held => Shape::intersection(held),
        };
        Ok(held.without(self.literal_shapes(negative)?))
    }

    pub(super) fn literal_shapes(
        &mut self,
        literals: &[LiteralId],
    ) -> Result<Vec<Shape>, Exhausted> {
        self.charge_layout(literals.len())?;
        let mut shapes = Vec::new();
        for &id in literals {
            let type_ = self.types.of_literal(id);
            match (
                self.types.literal(id).kind,
                self.types.literal(id).as_arrow(),
            ) {
                // A single abstraction has no syntax, and leaving its negation out only widens the type.
                (Kind::Function, None) => {}
                _ if let Some(name) = self.declared_name(type_)? => shapes.push(name),
                (Kind::Function, Some([domain, result])) => {
                    let domain = self.part(domain)?;
                    self.domains.insert(domain.type_);
                    shapes.push(Shape::Arrow(domain, self.part(result)?));
                }
                _ if self.types.is_singleton(type_) => shapes.push(self.structure(type_)?),
                (Kind::Pair, _) if self.simplifies => shapes.push(self.simplified_union(type_)?),
                _ => shapes.push(self.row_shape(&self.types.literal_row(id))?),
            }
        }
        Ok(shapes)
    }

    /// The `t` for which the record is `ref t` (§10.6).
    fn reference_content(&mut self, record: &Record) -> Result<Option<Type>, Exhausted> {
        let [get, set] =
            ["get", "set"].map(|label| record.field(self.types.name(Namespace::NONE, label)));
        if !self.simplifies
            || record.fields.len() != 2
            || record.others != Type::EMPTY
            || get.is_optional
            || set.is_optional
        {
            return Ok(None);
        }
        let content = self.types.apply(get.type_, Type::NIL)?;
        let getter = self.types.arrow(Type::NIL, content);
        let setter = self.types.arrow(content, Type::NIL);
        let mut is_like =
            |field: Type, arrow| {
                Ok(field == self.types.abstraction(arrow)
                    || self.types.are_equivalent(field, arrow)?)
            };
        Ok((is_like(get.type_, getter)? && is_like(set.type_, setter)?).then_some(content))
    }

    pub(super) fn row_shape(&mut self, row: &Row) -> Result<Shape, Exhausted> {
        self.charge_layout(row.labels.len())?;
        let mut column = |index: usize| self.part(row.columns[index]);
        match row.kind {
            Kind::Pair => Ok(Shape::Pair(column(0)?, column(1)?)),
            Kind::Element => Ok(Shape::Element([column(0)?, column(1)?, column(2)?])),
            _ => {
                let record = self.types.row_as_record(row);
                if let Some(content) = self.reference_content(&record)? {
                    return self.part(content).map(Shape::Reference);
                }
                let mut fields = Vec::new();
                for &(label, field) in &record.fields {
                    if !(field.is_optional && self.are_same(field.type_, record.others)?) {
                        let label = self.notation.label(self.types, label);
                        let type_ = self.part(field.type_)?;
                        fields.push(RecordField {
                            label,
                            is_optional: field.is_optional,
                            type_,
                        });
                    }
                }
                fields.sort_by(|left, right| left.label.cmp(&right.label));
                let others = Others::of(self.part(record.others)?);
                Ok(Shape::Record { fields, others })
            }
        }
    }
}

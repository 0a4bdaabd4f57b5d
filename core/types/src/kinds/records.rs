//! Records: finitely many fields, and one type for all the others (§9.1, §9.4, §9.5).
//!
//! Invariant: labels are sorted. An optional field's column holds `ABSENT`; the column for the other
//! fields never does, because those are always optional.

use crate::store::literal::{Labels, Literal};
use crate::store::parts::{Mask, Slot};
use crate::store::row::Row;
use crate::{Exhausted, Kind, Name, Type, Types};
use std::collections::BTreeMap;

/// What one place of a value may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field<T = Type> {
    /// Its value, where it has one.
    pub type_: T,
    /// Whether it may be missing.
    pub is_optional: bool,
}

impl<T> Field<T> {
    /// A field that is always there.
    pub fn required(type_: T) -> Self {
        Self {
            type_,
            is_optional: false,
        }
    }

    /// A field that may be missing.
    pub fn optional(type_: T) -> Self {
        Self {
            type_,
            is_optional: true,
        }
    }
}

/// One record type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Record<T = Type> {
    /// The fields that it names, each once.
    pub fields: Vec<(Name, Field<T>)>,
    /// The type of any other field: `Empty` for a closed record, `Any` for an open one.
    pub others: T,
}

impl Record {
    /// What the record may hold under `label`, whether or not it names it.
    pub fn field(&self, label: Name) -> Field {
        self.fields
            .iter()
            .find(|(name, _)| *name == label)
            .map_or(Field::optional(self.others), |named| named.1)
    }
}

/// What the right side of a `+` does with a field that it may lack.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Merging {
    /// On values (§9.4): where the field is missing, the left side's shows.
    Values,
    /// On the text of types and patterns: the right side's description stands, if it names the field.
    Descriptions,
}

impl<T: Copy> Record<T> {
    /// `self + right`, where the right side wins. `union` joins two descriptions of one field.
    #[doc(hidden)]
    pub fn merged(&self, right: &Self, merging: Merging, mut union: impl FnMut(T, T) -> T) -> Self {
        let mut by_label: BTreeMap<Name, [Option<Field<T>>; 2]> = BTreeMap::new();
        for (side, record) in [self, right].into_iter().enumerate() {
            for &(label, field) in &record.fields {
                by_label.entry(label).or_default()[side] = Some(field);
            }
        }
        let mut fields = Vec::with_capacity(by_label.len());
        for (label, [named_left, named_right]) in by_label {
            let kept = named_left.unwrap_or(Field::optional(self.others));
            let winner = named_right.unwrap_or(Field::optional(right.others));
            let field = match merging {
                Merging::Descriptions => named_right.unwrap_or(kept),
                Merging::Values if winner.is_optional => Field {
                    type_: union(kept.type_, winner.type_),
                    ..kept
                },
                Merging::Values => winner,
            };
            fields.push((label, field));
        }
        Self {
            fields,
            others: union(self.others, right.others),
        }
    }
}

impl Types {
    /// The records that fit this description.
    pub fn record(&mut self, record: &Record) -> Type {
        // A repeated label is left out of the literal, so its columns may not show every operand.
        if record
            .fields
            .iter()
            .any(|(_, field)| self.meets_placeholder(&[field.type_]))
        {
            return Type::PLACEHOLDER;
        }
        let literal = self.record_literal(record);
        self.construct(literal)
    }

    /// The records of a type, as a union of record types that are not empty (Theorem 9.5).
    ///
    /// A demand that *some* unnamed field exist cannot be written as a [`Record`] and is left out. This
    /// is the adherence of Definition 9.8, and no single field can tell it from the type itself.
    pub fn records(&mut self, type_: Type) -> Result<Vec<Record>, Exhausted> {
        let records = self
            .rows(type_, Kind::Record)?
            .iter()
            .map(|row| self.row_as_record(row))
            .collect();
        self.budget.check()?;
        Ok(records)
    }

    /// The type of `left + right`, where the right side wins (§9.4).
    pub fn merge(&mut self, left: Type, right: Type) -> Result<Type, Exhausted> {
        let lefts = self.records(left)?;
        let rights = self.records(right)?;
        let mut merged = Vec::new();
        for left in &lefts {
            for right in &rights {
                self.spend(8 + 3 * (left.fields.len() + right.fields.len()))?;
                let record = left.merged(right, Merging::Values, |kept, added| {
                    self.union(kept, added)
                });
                merged.push(self.record(&record));
            }
        }
        let union = self.union_all(&merged);
        let union = self.compact(union);
        self.checked(union)
    }

    /// The records of a type with the field `label` taken out.
    pub fn remove_field(&mut self, type_: Type, label: Name) -> Result<Type, Exhausted> {
        let mut results = Vec::new();
        for mut record in self.records(type_)? {
            self.budget.check()?;
            record.fields.retain(|(name, _)| *name != label);
            record.fields.push((label, Field::optional(Type::EMPTY)));
            results.push(self.record(&record));
        }
        let union = self.union_all(&results);
        self.checked(union)
    }

    /// The records of a type with only the fields that have one of these labels (§9.5).
    pub fn keep_labels(&mut self, type_: Type, labels: &[Name]) -> Result<Type, Exhausted> {
        let mut results = Vec::new();
        for record in self.records(type_)? {
            self.spend(1 + labels.len() * record.fields.len() / 8)?;
            let fields = labels.iter().map(|&label| (label, record.field(label)));
            results.push(self.record(&Record {
                fields: fields.collect(),
                others: Type::EMPTY,
            }));
        }
        let union = self.union_all(&results);
        self.checked(union)
    }

    /// The records of a type with only the fields whose values are in `kept` (§9.5).
    pub fn keep_fields_in(&mut self, type_: Type, kept: Type) -> Result<Type, Exhausted> {
        let mut results = Vec::new();
        for mut record in self.records(type_)? {
            for (_, field) in &mut record.fields {
                field.is_optional |= !self.is_subtype(field.type_, kept)?;
                field.type_ = self.intersection(field.type_, kept);
            }
            record.others = self.intersection(record.others, kept);
            results.push(self.record(&record));
        }
        let union = self.union_all(&results);
        self.checked(union)
    }

    pub(crate) fn record_literal(&mut self, record: &Record) -> Literal {
        let mut fields: Vec<_> = record
            .fields
            .iter()
            .filter(|(_, field)| *field != Field::optional(record.others))
            .collect();
        self.budget.charge(2 + fields.len());
        fields.sort_by_key(|(label, _)| *label);
        fields.dedup_by_key(|(label, _)| *label);
        let labels: Labels = fields.iter().map(|(label, _)| *label).collect();
        let columns = fields
            .iter()
            .map(|(_, field)| self.field_column(*field))
            .chain([record.others])
            .collect();
        Literal {
            kind: Kind::Record,
            labels,
            columns,
        }
    }

    pub(crate) fn row_as_record(&mut self, row: &Row) -> Record {
        self.budget.charge_steps(16 + 4 * row.labels.len());
        let fields = row
            .labels
            .iter()
            .zip(&row.columns)
            .map(|(&label, &column)| (label, self.column_field(column)));
        Record {
            fields: fields.collect(),
            others: row.others,
        }
    }

    pub(crate) fn may_be_absent(&self, column: Type) -> bool {
        self.mask(column).meets(Mask::only(Slot::ABSENT))
    }

    pub(crate) fn field_column(&mut self, field: Field) -> Type {
        if field.is_optional {
            self.union(field.type_, Type::ABSENT)
        } else {
            field.type_
        }
    }

    pub(crate) fn column_field(&mut self, column: Type) -> Field {
        Field {
            type_: self.difference(column, Type::ABSENT),
            is_optional: self.may_be_absent(column),
        }
    }
}

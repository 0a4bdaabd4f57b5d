//! Constructors applied to types: the "atoms" of §3.1.
//!
//! Invariant: labels are sorted and distinct.

use super::budget::Budget;
use super::handle::Type;
use super::kind::Kind;
use super::names::Name;
use smallvec::SmallVec;

pub(crate) type Columns = SmallVec<[Type; 4]>;
pub(crate) type Labels = SmallVec<[Name; 1]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LiteralId(pub(crate) u32);

/// One constructor applied to types: an "atom" of §3.1.
///
/// | Constructor | Columns                                        |
/// | ----------- | ---------------------------------------------- |
/// | pair        | first, second                                  |
/// | element     | tag, attributes, content                       |
/// | record      | one per label, then one for all other fields   |
/// | arrow       | domain, result                                 |
/// | abstraction | its interface: it is a single function, §5.7.4 |
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub(crate) kind: Kind,
    pub(crate) labels: Labels,
    pub(crate) columns: Columns,
}

/// What a record says of one label.
#[derive(Clone, Copy)]
pub(crate) enum FieldColumn {
    /// The column of a label that the record names. It holds `ABSENT` if the field is optional.
    Named(Type),
    /// The type of the record's other fields. They are optional, but this does not hold `ABSENT`.
    Unnamed(Type),
}

impl Literal {
    pub(crate) fn product(kind: Kind, columns: &[Type]) -> Self {
        Self {
            kind,
            labels: Labels::new(),
            columns: Columns::from_slice(columns),
        }
    }

    pub(crate) fn arrow(domain: Type, result: Type) -> Self {
        Self::product(Kind::Function, &[domain, result])
    }

    pub(crate) fn abstraction(interface: Type) -> Self {
        Self::product(Kind::Function, &[interface])
    }

    /// A literal of a recursive definition that is being solved. It has no columns yet.
    pub(crate) fn unfinished(kind: Kind) -> Self {
        Self::product(kind, &[])
    }

    pub(crate) fn is_finished(&self) -> bool {
        !self.columns.is_empty()
    }

    /// The domain and the result, if this is an arrow.
    pub(crate) fn as_arrow(&self) -> Option<[Type; 2]> {
        match (self.kind, &self.columns[..]) {
            (Kind::Function, &[domain, result]) => Some([domain, result]),
            _ => None,
        }
    }

    /// The interface, if this is an abstraction.
    pub(crate) fn as_abstraction(&self) -> Option<Type> {
        match (self.kind, &self.columns[..]) {
            (Kind::Function, &[interface]) => Some(interface),
            _ => None,
        }
    }

    /// The columns that must all be inhabited for the literal to be.
    pub(crate) fn required_columns(&self) -> &[Type] {
        if self.kind == Kind::Function {
            &[]
        } else if self.kind == Kind::Record {
            &self.columns[..self.labels.len()]
        } else {
            &self.columns
        }
    }

    pub(crate) fn is_whole_kind(&self) -> bool {
        self.kind != Kind::Function
            && self.labels.is_empty()
            && self.columns.iter().all(|&column| column == Type::ANY)
    }

    pub(crate) fn field(&self, label: Name) -> FieldColumn {
        match self.labels.binary_search(&label) {
            Ok(index) => FieldColumn::Named(self.columns[index]),
            Err(_) => FieldColumn::Unnamed(self.others()),
        }
    }

    /// The type of a record's unnamed fields.
    pub(crate) fn others(&self) -> Type {
        self.columns[self.labels.len()]
    }

    /// Whether `test` holds of the two records at some label, the unnamed ones included.
    pub(crate) fn any_field(
        &self,
        other: &Self,
        budget: &Budget,
        mut test: impl FnMut(FieldColumn, FieldColumn) -> bool,
    ) -> bool {
        use FieldColumn::{Named, Unnamed};
        if self.labels == other.labels {
            budget.charge_steps(self.labels.len() / 4);
            let named = &self.columns[..self.labels.len()];
            if named
                .iter()
                .zip(&other.columns)
                .any(|(&own, &theirs)| test(Named(own), Named(theirs)))
            {
                return true;
            }
        } else {
            for (&label, &own) in self.labels.iter().zip(&self.columns) {
                budget.charge_searches(1, other.labels.len() / 4);
                if test(Named(own), other.field(label)) {
                    return true;
                }
            }
            for (label, &theirs) in other.labels.iter().zip(&other.columns) {
                budget.charge_searches(1, self.labels.len() / 4);
                if self.labels.binary_search(label).is_err()
                    && test(Unnamed(self.others()), Named(theirs))
                {
                    return true;
                }
            }
        }
        test(Unnamed(self.others()), Unnamed(other.others()))
    }
}

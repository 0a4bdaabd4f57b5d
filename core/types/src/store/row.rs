//! One member of a type that is written as a finite union of products (Theorems 4.36 and 9.5).

use super::clause::ClauseId;
use super::handle::Type;
use super::kind::Kind;
use super::literal::{Columns, Labels, LiteralId};
use smallvec::smallvec;

/// One product, record or clause of arrows.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) kind: Kind,
    pub(crate) columns: Columns,
    /// For a record, the label of each column.
    pub(crate) labels: Labels,
    /// For a record, the type of its unnamed fields.
    pub(crate) others: Type,
    /// For a record, the negated records that are still to be taken out.
    pub(crate) loose_holes: Vec<LooseHole>,
    /// For a function, its clause.
    pub(crate) arrows: ClauseId,
}

impl Row {
    pub(crate) fn whole(kind: Kind, labels: Labels) -> Self {
        let columns = match kind {
            Kind::Pair => smallvec![Type::ANY; 2],
            Kind::Element => smallvec![Type::ANY; 3],
            _ => smallvec![Type::ANY_OR_ABSENT; labels.len()],
        };
        Self {
            kind,
            columns,
            labels,
            others: Type::ANY,
            loose_holes: Vec::new(),
            arrows: ClauseId::TRUE,
        }
    }

    /// How many items a copy takes.
    pub(crate) fn size(&self) -> usize {
        self.columns.len() + self.labels.len() + self.loose_holes.len()
    }

    pub(crate) fn function(arrows: ClauseId) -> Self {
        Self {
            arrows,
            ..Self::whole(Kind::Function, Labels::new())
        }
    }
}

/// A negated record that a value can escape by an unnamed field, if `escape` is inhabited.
#[derive(Clone, Copy)]
pub(crate) struct LooseHole {
    pub(crate) literal: LiteralId,
    pub(crate) escape: Type,
}

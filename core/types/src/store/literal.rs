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
/// A record has a column per label, then one for all other fields. A function has a domain and a
/// result, or a single column when it stands for one abstraction with that interface (§5.7.4).
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub(crate) kind: Kind,
    pub(crate) labels: Labels,
    pub(crate) columns: Columns,
}

impl Literal {
    /// A literal of a recursive definition that is being solved. It has no columns yet.
    pub(crate) fn unfinished(kind: Kind) -> Self {
        Self { kind, labels: Labels::new(), columns: Columns::new() }
    }

    pub(crate) fn is_finished(&self) -> bool {
        !self.columns.is_empty()
    }

    /// The columns that must all be inhabited for the literal to be.
    pub(crate) fn required_columns(&self) -> &[Type] {
        match self.kind {
            Kind::Function => &[],
            Kind::Record => &self.columns[..self.labels.len()],
            _ => &self.columns,
        }
    }

    pub(crate) fn is_whole_kind(&self) -> bool {
        match self.kind {
            Kind::Function => false,
            _ => self.labels.is_empty() && self.columns.iter().all(|&column| column == Type::ANY),
        }
    }

    /// A field's column, or as `Err` the type of the other fields if the record does not name it.
    pub(crate) fn field(&self, label: Name) -> Result<Type, Type> {
        self.labels.binary_search(&label).map(|index| self.columns[index]).map_err(|_| self.others())
    }

    pub(crate) fn others(&self) -> Type {
        self.columns[self.labels.len()]
    }

    /// Whether `test` holds of the two records at some label, the unnamed ones included.
    pub(crate) fn any_field(
        &self,
        other: &Self,
        budget: &Budget,
        mut test: impl FnMut(Result<Type, Type>, Result<Type, Type>) -> bool,
    ) -> bool {
        if self.labels == other.labels {
            budget.charge_steps(self.labels.len() / 4);
            let named = &self.columns[..self.labels.len()];
            if named.iter().zip(&other.columns).any(|(&own, &theirs)| test(Ok(own), Ok(theirs))) {
                return true;
            }
        } else {
            for (&label, &own) in self.labels.iter().zip(&self.columns) {
                budget.charge_searches(1, 2 * other.labels.len());
                if test(Ok(own), other.field(label)) {
                    return true;
                }
            }
            for (label, &theirs) in other.labels.iter().zip(&other.columns) {
                budget.charge_searches(1, 2 * self.labels.len());
                if self.labels.binary_search(label).is_err() && test(Err(self.others()), Ok(theirs)) {
                    return true;
                }
            }
        }
        test(Err(self.others()), Err(other.others()))
    }
}

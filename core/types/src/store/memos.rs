//! Results that are kept only to save time.
//!
//! Invariant: each was computed in full, so none depends on a budget.

use super::handle::Type;
use super::kind::Kind;
use super::parts::{Operation, Part};
use super::recent::RecentAnswers;
use super::row::Row;
use super::splits::{Contents, TypeVariable};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Past this many, results from earlier budgets are forgotten: looking them up would cost more in cache
/// misses than computing again the few that recur.
const REMEMBERED_OPERATIONS: usize = 3_000;

#[derive(Clone, Default)]
pub(crate) struct Memos {
    /// The result of a Boolean operation on two types.
    pub(crate) operations: FxHashMap<(Operation, Type, Type), Type>,
    /// The rows of a union of clauses.
    pub(crate) rows: FxHashMap<(Kind, Part), Rc<[Row]>>,
    /// The solution of a cycle of equations, described up to the names of its unknowns.
    pub(crate) cycles: FxHashMap<Vec<u64>, Rc<[Type]>>,
    pub(crate) quick_tests: RecentAnswers,
    /// What each type mentions.
    pub(crate) contents: FxHashMap<Type, Rc<Contents>>,
    /// For each substitution, what became of the types that it has met. A cycle is then copied only once.
    pub(crate) substitutions: FxHashMap<Vec<(TypeVariable, Type)>, FxHashMap<Type, Type>>,
    /// The compact form of a long union, and how often finding one was given up under this budget.
    pub(crate) compactions: FxHashMap<Type, Type>,
    pub(crate) failed_compactions: u32,
}

impl Memos {
    pub(crate) fn trim(&mut self) {
        if std::mem::take(&mut self.failed_compactions) > 0 {
            self.compactions.clear();
        }
        if self.operations.len() > REMEMBERED_OPERATIONS {
            self.operations.clear();
            self.operations.shrink_to(2 * REMEMBERED_OPERATIONS);
        }
    }
}

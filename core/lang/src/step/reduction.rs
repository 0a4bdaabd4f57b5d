//! A step that was made, and the rule by which it was made.

use super::context::Context;
use crate::operators::{ByLabel, ByType, Iteration};
use crate::patterns::Pattern;
use crate::term::{Term, WrittenType};
use crate::value::Value;
use setwise_types::Name;
use std::rc::Rc;

pub(crate) struct Reduction {
    pub(crate) context: Context,
    pub(crate) redex: Rc<Term>,
    pub(crate) result: Rc<Term>,
    pub(crate) rule: ReductionRule,
    /// How long the output was before it.
    pub(crate) output_start: usize,
}

/// What a redex becomes.
pub(super) struct Contraction {
    pub(super) rule: ReductionRule,
    pub(super) result: Rc<Term>,
}

/// Which branch took a value.
pub(crate) struct BranchTaken {
    pub(crate) pattern: Rc<Pattern>,
    pub(crate) index: usize,
    pub(crate) branch_count: usize,
    pub(crate) subject: Value,
    pub(crate) captures: Vec<Value>,
}

/// A rule, with what its reason needs beyond the redex and the result.
pub(crate) enum ReductionRule {
    /// A global gave way to its value.
    Name,
    Call {
        callee: Rc<Term>,
        taken: BranchTaken,
    },
    Builtin,
    /// A call of a wrapper became one of its function, between checks.
    Unwrap,
    Print {
        text: Rc<Term>,
    },
    Let {
        taken: BranchTaken,
    },
    Match {
        taken: BranchTaken,
    },
    If {
        is_true: bool,
        has_else: bool,
    },
    Connective {
        left: Rc<Term>,
        is_decided: bool,
    },
    Not,
    Arithmetic,
    Merge,
    Compare,
    Concatenate,
    Splice,
    Then,
    Where {
        value: Rc<Term>,
    },
    ByLabel {
        operator: ByLabel,
        label: Name,
    },
    ByType {
        operator: ByType,
        operand: Rc<Term>,
        written: WrittenType,
    },
    Read,
    Write {
        content: Rc<Term>,
    },
    /// `!` or `:=` met a record that `ref` did not make.
    Accessor,
    /// A branch of an iterator took its first item.
    Item {
        iteration: Iteration,
        taken: BranchTaken,
    },
    /// An iterator passed over items that no branch matches.
    Skip {
        iteration: Iteration,
        count: usize,
    },
    /// `xtransform` went into an element.
    Descend,
    /// `map (f, s)` gave its first item to `f`.
    MapItem,
    NoItem {
        iteration: Iteration,
    },
    /// An operation raised an exception.
    Failure,
    CheckFailure {
        operand: Rc<Term>,
        written: WrittenType,
    },
    /// An exception abandoned the expressions around it.
    Unwind {
        frames: usize,
    },
    Catch {
        taken: BranchTaken,
    },
    /// No branch of a `try` matched the exception.
    PassOn,
    NothingToCatch,
}

impl ReductionRule {
    pub(super) fn giving(self, result: Rc<Term>) -> Contraction {
        Contraction { rule: self, result }
    }
}

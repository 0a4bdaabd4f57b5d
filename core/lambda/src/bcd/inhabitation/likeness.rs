//! Whether two terms of the untyped calculus are the same but for the names of their variables.
//!
//! Invariant: "yes" is certain. Terms that are too large to compare count as different.

use crate::term::{Form, Term};

const MOST_PAIRS: usize = 500;

fn have_same_form(left: &Form, right: &Form) -> bool {
    match left {
        Form::Integer(own) => matches!(right, Form::Integer(other) if own == other),
        Form::Variable(own, _) => matches!(right, Form::Variable(other, _) if own == other),
        Form::Binary(own) => matches!(right, Form::Binary(other) if own == other),
        Form::Known(own) => matches!(right, Form::Known(other) if own == other),
        Form::Arbitrary(own) => matches!(right, Form::Arbitrary(other) if own == other),
        Form::Function(..) => matches!(right, Form::Function(..)),
        Form::Let(_) => matches!(right, Form::Let(_)),
        Form::Apply => matches!(right, Form::Apply),
        Form::If => matches!(right, Form::If),
        // A name that has a value was replaced by it, and the rest belong to other runs.
        Form::Global(..)
        | Form::Boolean(_)
        | Form::Recursive(..)
        | Form::Ascribe(_)
        | Form::Cast(_)
        | Form::Watched(_) => false,
    }
}

/// Each pair of parts that is compared costs one of the `steps`.
pub(super) fn are_alike(left: &Term, right: &Term, steps: &mut u64) -> bool {
    let mut pending = vec![[left, right]];
    for _ in 0..MOST_PAIRS {
        let Some(pair) = pending.pop() else {
            return true;
        };
        *steps = steps.saturating_sub(1);
        let [left, right] = pair.map(Term::unnamed);
        if left.address() == right.address() {
            continue;
        }
        if !have_same_form(&left.form, &right.form) {
            return false;
        }
        pending.extend(left.parts.iter().zip(&right.parts).map(<[&Term; 2]>::from));
    }
    false
}

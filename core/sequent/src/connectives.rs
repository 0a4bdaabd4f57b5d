//! The binary connectives of formulas, for the parser and the printer alike.
//!
//! Invariant: each binds more tightly than those before it, and all associate to the right.

use crate::form::Form;

pub(crate) struct Connective {
    pub(crate) form: Form,
    pub(crate) token: &'static str,
    pub(crate) printed: &'static str,
}

pub(crate) const CONNECTIVES: [Connective; 3] = [
    Connective {
        form: Form::Product,
        token: "->",
        printed: "->",
    },
    Connective {
        form: Form::Or,
        token: "\\/",
        printed: "∨",
    },
    Connective {
        form: Form::And,
        token: "/\\",
        printed: "∧",
    },
];

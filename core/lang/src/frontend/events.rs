//! What checking a phrase hands on.

use crate::ids::GlobalId;
use crate::patterns::Pattern;
use crate::source::Location;
use crate::term::Term;
use crate::typed::Accepted;
use setwise_report::{Answer, Diagnostic, Severity};
use setwise_types::{Namespace, Type, Written};
use std::rc::Rc;

pub(crate) enum Event {
    Diagnostic(Diagnostic),
    /// An answer that needs nothing to be run.
    Answer(Answer),
    Job(Job),
    /// A phrase would have computed something, but it has an error or depends on one.
    Skipped,
}

/// Work for an evaluator. Its answers have their types already, and lack only values.
#[expect(
    clippy::large_enum_variant,
    reason = "it is moved once, and never stored"
)]
pub(crate) enum Job {
    Expression {
        at: Location,
        runnable: Runnable,
        answer: Answer,
    },
    Definition(Definition),
    /// A recursive group.
    Functions(Vec<(Named, Runnable)>),
    /// `print_xml` may use this prefix from now on.
    Prefix {
        prefix: String,
        namespace: Namespace,
    },
    Quit,
}

/// `let p = e`.
pub(crate) struct Definition {
    pub(crate) at: Location,
    pub(crate) subject: Runnable,
    pub(crate) pattern: Rc<Pattern>,
    /// The value of the subject is in this type.
    pub(crate) input: Type,
    /// One for each variable of the pattern.
    pub(crate) names: Vec<Named>,
}

pub(crate) struct Named {
    pub(crate) global: GlobalId,
    pub(crate) answer: Answer,
}

pub(crate) enum Runnable {
    Accepted(Accepted),
    /// Only the stepper takes it, and it may get stuck.
    Refused(Rc<Term>),
}

impl Event {
    pub(crate) fn is_error(&self) -> bool {
        matches!(self, Self::Diagnostic(diagnostic) if diagnostic.severity == Severity::Error)
    }
}

impl Runnable {
    pub(crate) fn term(&self) -> &Rc<Term> {
        match self {
            Self::Accepted(accepted) => &accepted.term,
            Self::Refused(term) => term,
        }
    }

    pub(super) fn casts(&self) -> &[crate::casts::CastId] {
        match self {
            Self::Accepted(accepted) => &accepted.casts,
            Self::Refused(_) => &[],
        }
    }

    pub(crate) fn written(&self) -> Written {
        match self {
            Self::Accepted(accepted) => accepted.written,
            Self::Refused(_) => Type::ANY.into(),
        }
    }
}

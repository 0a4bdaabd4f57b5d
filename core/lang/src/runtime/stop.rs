//! The ways in which an evaluation can end without a value.

use crate::problem::Problem;
use crate::source::Location;
use crate::value::Value;
use setwise_types::Exhausted;

pub(crate) enum Stop {
    Raise(Value),
    Exit(u8),
    /// A limit, which a program cannot catch.
    Problem(Problem),
    /// It came to print or write, after an earlier phrase had failed.
    Silenced,
    /// The thesis's Ω.
    Stuck,
}

/// How a phrase failed, and in which expression.
pub(crate) struct Failure {
    pub(crate) stop: Stop,
    pub(crate) at: Location,
}

pub(crate) type Evaluation<T = Value> = Result<T, Stop>;

impl Stop {
    /// An exception like any other, so that a program which has a fallback goes on.
    pub(super) fn raise_text(message: &str) -> Self {
        Self::Raise(Value::string(message))
    }
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Problem(problem)
    }
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Problem(exhausted.into())
    }
}

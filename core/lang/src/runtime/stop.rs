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
    /// After an earlier phrase had failed, it came to print or write. Or it came to read what a phrase
    /// that a limit cut short might have changed.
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

//! What a caller wants done with a program.

/// How far to take each phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Types and questions only.
    Check,
    /// Values too.
    Run,
    /// Values, and every step on the way to each.
    Trace,
}

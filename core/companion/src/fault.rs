//! Errors on their way to becoming diagnostics.

use setwise_report::{BrokenInvariant, Code};

/// Byte offsets in one of the texts that a session was given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Location {
    pub fn contains(self, inner: Self) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub code: Code,
    /// Without one, it is about the whole phrase.
    pub at: Option<Location>,
    pub message: String,
    pub details: Vec<FaultDetail>,
    pub(crate) cause: Cause,
}

#[derive(Clone, Debug)]
pub struct FaultDetail {
    pub label: &'static str,
    pub text: String,
    /// Whether `text` is source text rather than prose.
    pub is_code: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    Program,
    /// It only follows from an earlier fault, and is not to be reported.
    EarlierFault,
    Setwise(BrokenInvariant),
}

pub type Fallible<T> = Result<T, Fault>;

impl Fault {
    pub fn new(code: Code, at: Location, message: impl Into<String>) -> Self {
        Self {
            code,
            at: Some(at),
            message: message.into(),
            details: Vec::new(),
            cause: Cause::Program,
        }
    }

    pub fn limit(name: &str, message: impl Into<String>) -> Self {
        let fault = Self {
            code: Code::Limit,
            at: None,
            message: message.into(),
            details: Vec::new(),
            cause: Cause::Program,
        };
        fault.with("limit", name.to_owned(), false)
    }

    /// The use of a name whose own phrase was refused.
    pub fn broken_name(at: Location) -> Self {
        Self {
            cause: Cause::EarlierFault,
            ..Self::new(Code::Unbound, at, "this name has no meaning")
        }
    }

    /// Something that cannot happen has happened.
    #[track_caller]
    pub fn internal(at: Location, what: &'static str) -> Self {
        let cause = Cause::Setwise(BrokenInvariant::new(what));
        Self {
            cause,
            ..Self::new(Code::Internal, at, format!("internal error: {what}"))
        }
    }

    pub fn with(mut self, label: &'static str, text: String, is_code: bool) -> Self {
        self.details.push(FaultDetail {
            label,
            text,
            is_code,
        });
        self
    }

    pub fn detail(&self, label: &str) -> Option<&str> {
        self.details
            .iter()
            .find(|detail| detail.label == label)
            .map(|detail| detail.text.as_str())
    }
}

//! Errors on their way to becoming diagnostics.

use setwise_report::Code;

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
    /// Empty if it only follows from an earlier fault, and is not to be reported.
    pub message: String,
    /// A label, a text, and whether that is source.
    pub details: Vec<(&'static str, String, bool)>,
}

pub type Fallible<T> = Result<T, Fault>;

impl Fault {
    pub fn new(code: Code, at: Location, message: impl Into<String>) -> Self {
        Self { code, at: Some(at), message: message.into(), details: Vec::new() }
    }

    pub fn limit(name: &str, message: impl Into<String>) -> Self {
        Self {
            code: Code::Limit,
            at: None,
            message: message.into(),
            details: vec![("limit", name.to_owned(), false)],
        }
    }

    pub fn with(mut self, label: &'static str, text: String, is_code: bool) -> Self {
        self.details.push((label, text, is_code));
        self
    }
}

//! Faults in a document or DTD, with their position.

use std::fmt;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    pub line: u32,
    pub column: u32,
    pub message: String,
    /// The name of the limit that was passed, if the input is not at fault otherwise.
    pub limit: Option<&'static str>,
}

/// An error that does not know its position yet.
pub(crate) struct Fault(pub(crate) String, pub(crate) Option<&'static str>);

impl<T: Into<String>> From<T> for Fault {
    fn from(message: T) -> Self {
        Self(message.into(), None)
    }
}

impl Fault {
    pub(crate) fn at(self, text: &str, offset: usize) -> Error {
        let before = &text[..text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        let (line, column) = (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1);
        Error { line: line as u32, column: column as u32, message: self.0, limit: self.1 }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}, column {}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for Error {}

//! Faults in a document or DTD, with their position.

use setwise_report::text::typography;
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
        let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let line_ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = before[line_start..].chars().count() + 1;
        let after = &text[before.len()..];
        let tag = after[..after.floor_char_boundary(400)]
            .split('>')
            .next()
            .unwrap_or_default();
        let hint = typography(tag)
            .filter(|_| self.1.is_none() && !self.0.contains("entity") && !self.0.contains('&'));
        let message = hint.map_or_else(|| self.0.clone(), |hint| format!("{}; {hint}", self.0));
        Error {
            line: line_ends as u32 + 1,
            column: column as u32,
            message,
            limit: self.1,
        }
    }
}

impl Error {
    /// It has no place in the text, and so the line 0.
    pub(crate) fn whole(message: impl Into<String>) -> Self {
        Self {
            line: 0,
            column: 0,
            message: message.into(),
            limit: None,
        }
    }

    pub(crate) fn limit(name: &'static str, message: String) -> Self {
        Self {
            limit: Some(name),
            ..Self::whole(message)
        }
    }

    pub(crate) fn in_file(self, path: &str) -> Self {
        Self {
            limit: self.limit,
            ..Self::whole(format!("in {path}, {self}"))
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line == 0 {
            return formatter.write_str(&self.message);
        }
        write!(
            formatter,
            "line {}, column {}: {}",
            self.line, self.column, self.message
        )
    }
}

impl std::error::Error for Error {}

//! Errors and warnings.

use crate::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

/// What went wrong, for programs to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    Syntax,
    Unbound,
    IllFormed,
    Type,
    NonExhaustive,
    Exception,
    Blame,
    Limit,
    UnusedBranch,
    UnusedCapture,
    EmptyType,
    AlwaysEmpty,
    MayFail,
    /// A fault in Setwise itself: one of its invariants does not hold.
    Internal,
    MixedComparison,
    /// A schema asks for something that validation does not check.
    Unchecked,
    /// A file seems to be in an encoding that it does not declare.
    Encoding,
}

impl Code {
    pub fn severity(self) -> Severity {
        match self {
            Self::UnusedBranch
            | Self::UnusedCapture
            | Self::EmptyType
            | Self::AlwaysEmpty
            | Self::MayFail
            | Self::Unchecked
            | Self::Encoding
            | Self::MixedComparison => Severity::Warning,
            Self::Syntax
            | Self::Unbound
            | Self::IllFormed
            | Self::Type
            | Self::NonExhaustive
            | Self::Exception
            | Self::Blame
            | Self::Limit
            | Self::Internal => Severity::Error,
        }
    }

    /// The code as it appears in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Unbound => "unbound",
            Self::IllFormed => "ill-formed",
            Self::Type => "type",
            Self::NonExhaustive => "non-exhaustive",
            Self::Exception => "exception",
            Self::Blame => "blame",
            Self::Limit => "limit",
            Self::UnusedBranch => "unused-branch",
            Self::UnusedCapture => "unused-capture",
            Self::EmptyType => "empty-type",
            Self::AlwaysEmpty => "always-empty",
            Self::MayFail => "may-fail",
            Self::Internal => "internal",
            Self::MixedComparison => "mixed-comparison",
            Self::Unchecked => "unchecked",
            Self::Encoding => "encoding",
        }
    }
}

const REQUEST_FOR_REPORT: &str =
    "this is a fault in Setwise, not in your program; please report it, with the program";

/// Something that Setwise relies on has turned out false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BrokenInvariant(&'static str);

impl BrokenInvariant {
    /// A debug build stops here, so that no test or fuzzer can pass over it.
    #[cold]
    #[track_caller]
    pub fn new(what: &'static str) -> Self {
        debug_assert!(what.is_empty(), "internal error: {what}");
        Self(what)
    }
}

/// One labelled fact under a diagnostic's first line, such as `expected: Int`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Detail {
    pub label: String,
    pub text: String,
    /// Whether `text` is source text rather than prose.
    pub is_code: bool,
}

/// An edit that mends a diagnostic: `text` takes the place of `span`, which may be empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Fix {
    /// What it does, in a few words.
    pub title: String,
    pub span: Span,
    pub text: String,
}

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    /// The whole explanation: a first line that stands alone, then a line for each of the `details`.
    pub message: String,
    /// A value that shows the fault.
    pub witness: Option<String>,
    pub span: Span,
    pub details: Vec<Detail>,
    /// Present where the cure is certain.
    pub fix: Option<Fix>,
}

impl Fix {
    #[doc(hidden)]
    pub fn new(title: &str, span: Span, text: String) -> Self {
        Self {
            title: title.to_owned(),
            span,
            text,
        }
    }
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, headline: impl Into<String>) -> Self {
        let message = headline.into().replace('\n', " ");
        Self {
            severity: code.severity(),
            code,
            message,
            witness: None,
            span,
            details: Vec::new(),
            fix: None,
        }
    }

    /// The report of a broken invariant, in place of an answer that would have to be made up.
    #[doc(hidden)]
    pub fn internal(span: Span, broken: BrokenInvariant) -> Self {
        Self::panicked(span, broken.0)
    }

    /// The same report for a panic, with its message.
    #[doc(hidden)]
    pub fn panicked(span: Span, message: &str) -> Self {
        let mut diagnostic = Self::new(Code::Internal, span, format!("internal error: {message}"));
        diagnostic.add_detail("hint", REQUEST_FOR_REPORT.to_owned(), false);
        diagnostic
    }

    #[doc(hidden)]
    pub fn set_fix(&mut self, title: String, span: Span, text: String) {
        self.fix = Some(Fix { title, span, text });
    }

    pub fn headline(&self) -> &str {
        self.message.lines().next().unwrap_or_default()
    }

    pub fn add_detail(&mut self, label: &str, text: String, is_code: bool) {
        let indentation = format!("\n{}", " ".repeat(label.chars().count() + 2));
        self.message += &format!("\n{label}: {}", text.replace('\n', &indentation));
        self.details.push(Detail {
            label: label.to_owned(),
            text,
            is_code,
        });
    }
}

//! What a run gives back.

use crate::{Diagnostic, Fix, Severity, Span, Step};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Report {
    /// Whether no diagnostic is an error.
    pub ok: bool,
    /// One for each bound name, expression or question, in order.
    pub results: Vec<Answer>,
    /// What the program printed.
    pub output: String,
    pub diagnostics: Vec<Diagnostic>,
    /// The text of each file that the program wrote, unless it went to a disk.
    pub files: Option<BTreeMap<String, String>>,
    /// The status that the program gave to `exit`.
    pub exit_code: Option<u8>,
}

/// A place where a dynamic value is checked at run time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct InsertedCheck {
    pub span: Span,
    /// What it is checked for.
    #[serde(rename = "type")]
    pub type_: String,
}

impl InsertedCheck {
    #[doc(hidden)]
    pub fn new(span: Span, type_: String) -> Self {
        Self { span, type_ }
    }
}

impl Report {
    pub fn has_errors(&self) -> bool {
        self.diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AnswerKind {
    /// A name that was bound to a value.
    Binding,
    /// A name that was declared as a function.
    Function,
    Expression,
    /// A question that is answered yes or no.
    Verdict,
    /// Any other question.
    Question,
}

/// The result for one name, expression or question.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[non_exhaustive]
pub struct Answer {
    pub span: Span,
    pub kind: AnswerKind,
    pub name: Option<String>,
    /// For a question, what was asked.
    pub question: Option<String>,
    #[serde(rename = "type")]
    pub type_: Option<String>,
    /// A short type that holds all of `type`. Present when that takes more than ten lines.
    pub supertype: Option<String>,
    pub value: Option<String>,
    /// Present when `value` was cut at the limit on its length.
    pub truncated: Option<bool>,
    pub holds: Option<bool>,
    /// A value that refutes the question, or that was asked for.
    pub witness: Option<String>,
    /// With a witness, if the question has type variables: the type for each under which it refutes it.
    pub instance: Option<BTreeMap<String, String>>,
    /// From `#solve`: for each solution, the type of each unknown that it constrains.
    pub solutions: Option<Vec<BTreeMap<String, String>>>,
    /// For a function whose type was inferred: the edit that writes it into the source.
    pub annotation: Option<Fix>,
    /// The checks that `Dyn` calls for in the phrase. A `let` that binds several names gives them to the first.
    pub checks: Option<Vec<InsertedCheck>>,
    /// Prose that goes with the answer.
    pub note: Option<String>,
    /// From `trace`: each reduction of the phrase.
    #[serde(skip_deserializing)]
    pub steps: Option<Vec<Step>>,
}

impl Answer {
    pub fn new(kind: AnswerKind, span: Span) -> Self {
        Self {
            span,
            kind,
            name: None,
            question: None,
            type_: None,
            supertype: None,
            value: None,
            truncated: None,
            holds: None,
            witness: None,
            instance: None,
            annotation: None,
            checks: None,
            solutions: None,
            note: None,
            steps: None,
        }
    }
}

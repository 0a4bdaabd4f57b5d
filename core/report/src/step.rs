//! Reductions as plain data, for any calculus.

use crate::Span;
use serde::Serialize;

/// One reduction, as `trace` reports it.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[non_exhaustive]
pub struct Step {
    pub rule: String,
    /// Why the rule applies, in one line.
    pub reason: String,
    /// The whole term after the step. It reads back as source.
    pub term: String,
    /// Absent if the term has no type.
    #[serde(rename = "type")]
    pub type_: Option<String>,
    /// The part that was rewritten, and what it became.
    pub redex: String,
    pub result: String,
    /// Where the redex came from.
    pub span: Span,
    pub store: Option<Vec<Cell>>,
    /// What the step printed.
    pub output: Option<String>,
}

/// One entry of the store.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct Cell {
    pub name: String,
    pub content: String,
    /// A word for what is special about it now, such as "written".
    pub state: Option<String>,
}

/// A term's text, cut around the part to highlight.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Marked(pub String, pub String, pub String);

impl Marked {
    pub fn text(&self) -> String {
        [&*self.0, &self.1, &self.2].concat()
    }
}

/// How a trace ends.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Ending {
    /// Whether it reached a value.
    pub is_normal: bool,
    pub sentence: String,
}

/// A call that has not yet given its value.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct Call {
    /// The outermost call has the depth 1.
    pub depth: u32,
    pub call: String,
    /// Each as `name = value`.
    pub variables: Vec<String>,
    /// What is left of its body, if it waits for another call.
    pub waiting: Option<String>,
}

/// What a viewer shows at one position of a trace. Position 0 is the term before any step.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Moment {
    pub position: u32,
    /// The furthest position computed so far, and whether the trace ends there.
    pub furthest: u32,
    pub is_complete: bool,
    /// The step that led here.
    pub rule: Option<String>,
    pub reason: Option<String>,
    pub span: Option<Span>,
    /// The term before that step, with the redex marked.
    pub before: Option<Marked>,
    pub type_before: Option<String>,
    /// The term now, with the result marked.
    pub after: Marked,
    #[serde(rename = "type")]
    pub type_: Option<String>,
    pub store: Vec<Cell>,
    /// From the outermost inwards. The middle of a deep stack is left out.
    pub calls: Vec<Call>,
    /// All that the trace has printed up to here.
    pub output: String,
    /// Whether something was left out to keep the terms short.
    pub is_folded: bool,
    pub ending: Option<Ending>,
}

/// A phrase that can be stepped.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Steppable {
    pub span: Span,
    pub text: String,
}

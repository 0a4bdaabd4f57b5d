//! Errors and warnings on their way to becoming diagnostics.

use crate::source::{Location, Sources};
use setwise_report::text::typography;
use setwise_report::{Code, Diagnostic};
use setwise_types::{Exhausted, Type};

pub(crate) type Fallible<T> = Result<T, Problem>;

/// Boxed, so that results stay small in the deeply recursive passes.
#[derive(Clone, Debug)]
pub(crate) struct Problem(Box<Description>);

#[derive(Clone, Debug)]
struct Description {
    code: Code,
    /// `None` blames the whole phrase.
    at: Option<Location>,
    /// Empty for a mere consequence of an error that was already reported.
    headline: String,
    details: Vec<(&'static str, String, bool)>,
    witness: Option<String>,
    /// The subtyping that failed, if that is the fault.
    comparison: Option<[Type; 2]>,
}

impl Problem {
    pub(crate) fn new(code: Code, at: Location, headline: impl Into<String>) -> Self {
        Self::unplaced(code, headline).or_at(at)
    }

    pub(crate) fn unplaced(code: Code, headline: impl Into<String>) -> Self {
        Self(Box::new(Description {
            code,
            at: None,
            headline: headline.into(),
            details: Vec::new(),
            witness: None,
            comparison: None,
        }))
    }

    /// Stops a phrase that depends on a broken one, without a second message.
    pub(crate) fn consequence(at: Location) -> Self {
        Self::new(Code::Unbound, at, "")
    }

    pub(crate) fn or_at(mut self, at: Location) -> Self {
        self.0.at.get_or_insert(at);
        self
    }

    pub(crate) fn with_code(mut self, label: &'static str, text: String) -> Self {
        self.0.details.push((label, text, true));
        self
    }

    pub(crate) fn with_prose(mut self, label: &'static str, text: impl Into<String>) -> Self {
        self.0.details.push((label, text.into(), false));
        self
    }

    pub(crate) fn with_hint(self, text: impl Into<String>) -> Self {
        self.with_prose("hint", text)
    }

    /// The whole witness, for programs. What a reader is shown of it goes in a detail.
    pub(crate) fn with_witness(mut self, witness: String) -> Self {
        self.0.witness = Some(witness);
        self
    }

    pub(crate) fn with_comparison(mut self, small: Type, large: Type) -> Self {
        self.0.comparison = Some([small, large]);
        self
    }

    pub(crate) fn comparison(&self) -> Option<[Type; 2]> {
        self.0.comparison
    }

    pub(crate) fn code(&self) -> Code {
        self.0.code
    }

    pub(crate) fn headline(&self) -> &str {
        &self.0.headline
    }

    pub(crate) fn location(&self) -> Option<Location> {
        self.0.at
    }

    pub(crate) fn into_diagnostic(self, sources: &Sources, phrase: Location) -> Option<Diagnostic> {
        let Description { code, at, headline, mut details, witness, .. } = *self.0;
        if headline.is_empty() {
            return None;
        }
        let at = at.unwrap_or(phrase);
        // A quote that is never closed may have been closed by a curly one, anywhere on its line.
        let suspect =
            if headline.ends_with("never closed") { sources.rest_of_line(at) } else { sources.text(at) };
        let is_misread = matches!(code, Code::Syntax | Code::Unbound)
            && !details.iter().any(|detail| detail.1.contains("(U+"));
        details.extend(is_misread.then(|| typography(suspect)).flatten().map(|hint| ("hint", hint, false)));
        let mut diagnostic = Diagnostic::new(code, sources.span(at), headline);
        details.into_iter().for_each(|(label, text, is_code)| diagnostic.add_detail(label, text, is_code));
        diagnostic.witness = witness;
        Some(diagnostic)
    }
}

impl From<Exhausted> for Problem {
    fn from(_: Exhausted) -> Self {
        Self::unplaced(
            Code::Limit,
            "this needs more work on types than the limit allows, so there is no answer",
        )
        .with_prose("limit", "typeWork")
    }
}

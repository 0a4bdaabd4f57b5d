//! Errors and warnings on their way to becoming diagnostics.

use crate::source::{Location, Sources};
use setwise_report::text::typography;
use setwise_report::{BrokenInvariant, Code, Diagnostic};
use setwise_types::{Exhausted, Written};

/// No more errors than this are reported for one phrase.
pub(crate) const MOST_ERRORS: usize = 100;

pub(crate) type Fallible<T> = Result<T, Problem>;

/// Boxed, so that results stay small in the deeply recursive passes.
#[derive(Clone, Debug)]
pub(crate) struct Problem(Box<Description>);

#[derive(Clone, Debug)]
struct Description {
    code: Code,
    /// `None` blames the whole phrase.
    at: Option<Location>,
    headline: Headline,
    details: Vec<Detail>,
    witness: Option<String>,
    failed_subtyping: Option<FailedSubtyping>,
    suspect: Suspect,
    edit: Option<Edit>,
    /// Whether the phrase was misread because of it, so that its other errors would only mislead.
    is_sole: bool,
}

#[derive(Clone, Debug)]
struct Edit {
    title: String,
    at: Location,
    text: String,
}

#[derive(Clone, Debug)]
enum Headline {
    Text(String),
    Internal(BrokenInvariant),
    /// It follows from an error that was reported already, so it is not shown.
    Consequence,
}

#[derive(Clone, Debug)]
struct Detail {
    label: &'static str,
    text: String,
    is_code: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FailedSubtyping {
    pub(crate) found: Written,
    pub(crate) expected: Written,
}

/// Where to look for a curly quote or another pasted sign that may have caused the error.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Suspect {
    Nowhere,
    MarkedText,
    RestOfLine,
}

impl Problem {
    pub(crate) fn new(code: Code, at: Location, headline: impl Into<String>) -> Self {
        Self::of(code, Headline::Text(headline.into())).or_at(at)
    }

    /// It is given the place of the expression that was being evaluated.
    pub(crate) fn unplaced(code: Code, headline: &str) -> Self {
        Self::of(code, Headline::Text(headline.to_owned()))
    }

    fn of(code: Code, headline: Headline) -> Self {
        let is_about_spelling = matches!(code, Code::Syntax | Code::Unbound);
        Self(Box::new(Description {
            code,
            at: None,
            headline,
            details: Vec::new(),
            witness: None,
            failed_subtyping: None,
            edit: None,
            is_sole: false,
            suspect: if is_about_spelling {
                Suspect::MarkedText
            } else {
                Suspect::Nowhere
            },
        }))
    }

    /// The limit of this name was reached.
    #[cold]
    pub(crate) fn limit(name: &'static str, message: impl Into<String>) -> Self {
        Self::of(Code::Limit, Headline::Text(message.into())).with_prose("limit", name)
    }

    #[cold]
    pub(crate) fn out_of_steps() -> Self {
        Self::limit(
            "steps",
            "this ran for more steps than the limit allows; it may never end",
        )
    }

    #[cold]
    pub(crate) fn out_of_memory(most_bytes: usize) -> Self {
        let megabytes = most_bytes >> 20;
        Self::limit(
            "memory",
            format!("this needs more than the {megabytes} MB of memory that the limit allows"),
        )
    }

    /// A fault in Setwise itself: `what` should not be possible.
    #[cold]
    #[track_caller]
    pub(crate) fn internal(what: &'static str) -> Self {
        Self::of(
            Code::Internal,
            Headline::Internal(BrokenInvariant::new(what)),
        )
    }

    /// Stops what depends on something broken, without a second message.
    pub(crate) fn consequence(at: Location) -> Self {
        Self::of(Code::Unbound, Headline::Consequence).or_at(at)
    }

    pub(crate) fn or_at(mut self, at: Location) -> Self {
        self.0.at.get_or_insert(at);
        self
    }

    pub(crate) fn with_code(mut self, label: &'static str, text: String) -> Self {
        self.0.details.push(Detail {
            label,
            text,
            is_code: true,
        });
        self
    }

    pub(crate) fn with_prose(mut self, label: &'static str, text: impl Into<String>) -> Self {
        self.0.details.push(Detail {
            label,
            text: text.into(),
            is_code: false,
        });
        self
    }

    pub(crate) fn with_hint(self, text: impl Into<String>) -> Self {
        self.with_prose("hint", text)
    }

    /// Offers to put `text` in the place of `at`.
    pub(crate) fn with_fix(
        mut self,
        title: impl Into<String>,
        at: Location,
        text: impl Into<String>,
    ) -> Self {
        self.0.edit = Some(Edit {
            title: title.into(),
            at,
            text: text.into(),
        });
        self
    }

    pub(crate) fn with_replacement(self, at: Location, text: &str) -> Self {
        self.with_fix(format!("Write ‘{}’", text.trim()), at, text)
    }

    /// For a `;` that was meant to end a phrase.
    pub(crate) fn with_phrase_end_hint(self, semicolon: Location) -> Self {
        self.with_hint("a phrase ends with ‘;;’, or with nothing before another ‘let’; one ‘;’ joins two expressions")
            .with_replacement(semicolon, ";;")
            .alone()
    }

    /// For a `/` after `dividend`.
    pub(crate) fn with_division_hint(self, sources: &Sources, dividend: Location) -> Self {
        match sources.sign_after(dividend, "/") {
            Some(slash) => self.with_slash_hint(
                sources.before(slash),
                sources.rest_of_line(slash.at_end()),
                slash,
            ),
            None => self,
        }
    }

    /// `before` and `after` are the texts around the slash.
    pub(crate) fn with_slash_hint(self, before: &str, after: &str, slash: Location) -> Self {
        let is_spaced = before.ends_with(' ') && after.starts_with(' ');
        self.with_hint("to divide, write ‘div’, for integers and floats alike; ‘/’ takes the children of elements")
            .with_replacement(slash, if is_spaced { "div" } else { " div " })
    }

    pub(crate) fn alone(mut self) -> Self {
        self.0.is_sole = true;
        self
    }

    pub(crate) fn is_sole(&self) -> bool {
        self.0.is_sole
    }

    /// The whole witness, for programs. What a reader is shown of it goes in a detail.
    pub(crate) fn with_witness(mut self, witness: String) -> Self {
        self.0.witness = Some(witness);
        self
    }

    pub(crate) fn with_failed_subtyping(mut self, found: Written, expected: Written) -> Self {
        self.0.failed_subtyping = Some(FailedSubtyping { found, expected });
        self
    }

    pub(crate) fn suspecting(mut self, suspect: Suspect) -> Self {
        self.0.suspect = suspect;
        self
    }

    pub(crate) fn failed_subtyping(&self) -> Option<FailedSubtyping> {
        self.0.failed_subtyping
    }

    pub(crate) fn code(&self) -> Code {
        self.0.code
    }

    /// Whether it ends the work on its phrase. After any other error, the rest is still checked.
    pub(crate) fn is_fatal(&self) -> bool {
        matches!(self.0.code, Code::Limit | Code::Internal)
    }

    pub(crate) fn headline(&self) -> &str {
        match &self.0.headline {
            Headline::Text(text) => text,
            Headline::Internal(_) => "there is a fault in Setwise itself",
            Headline::Consequence => "this depends on a definition that has an error",
        }
    }

    pub(crate) fn location(&self) -> Option<Location> {
        self.0.at
    }

    pub(crate) fn into_diagnostic(self, sources: &Sources, phrase: Location) -> Option<Diagnostic> {
        let description = *self.0;
        let at = description.at.unwrap_or(phrase);
        let mut diagnostic = match description.headline {
            Headline::Text(text) => Diagnostic::new(description.code, sources.span(at), text),
            Headline::Internal(broken) => Diagnostic::internal(sources.span(at), broken),
            Headline::Consequence => return None,
        };
        for Detail {
            label,
            text,
            is_code,
        } in description.details
        {
            diagnostic.add_detail(label, text, is_code);
        }
        let pasted_sign = match description.suspect {
            Suspect::Nowhere => None,
            Suspect::MarkedText => typography(sources.text(at)),
            Suspect::RestOfLine => typography(sources.rest_of_line(at)),
        };
        if let Some(hint) = pasted_sign {
            diagnostic.add_detail("hint", hint, false);
        }
        if let Some(Edit { title, at, text }) = description.edit {
            diagnostic.set_fix(title, sources.span(at), text);
        }
        diagnostic.witness = description.witness;
        Some(diagnostic)
    }
}

impl From<Exhausted> for Problem {
    fn from(_: Exhausted) -> Self {
        Self::limit(
            "typeWork",
            "this needs more work on types than the limit allows, so there is no answer",
        )
    }
}

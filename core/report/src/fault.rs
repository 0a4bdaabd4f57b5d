//! What the companion calculi share: their source texts, errors, and the budget for work on types.

use crate::{Code, Diagnostic, LineIndex, Span};
use std::rc::Rc;

const LONGEST_SOURCE: usize = 32 << 20;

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

pub struct Budget(pub u64);

impl Budget {
    pub fn spend(&mut self, work: usize) -> Fallible<()> {
        let exhausted = || Fault::limit("typeWork", "these types need more work than the limit allows");
        self.0 = self.0.checked_sub(work as u64).ok_or_else(exhausted)?;
        Ok(())
    }
}

/// Text on one line, cut to so many characters.
pub fn shortened(text: &str, longest: usize) -> String {
    let line = text.split_whitespace().take(longest).collect::<Vec<_>>().join(" ");
    line.char_indices().nth(longest).map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

/// The texts that a session was given.
#[derive(Default)]
pub struct Texts(Vec<(Rc<str>, LineIndex)>);

impl Texts {
    /// Gives the text and its number. One that is too long counts as empty, with a fault.
    pub fn add(&mut self, source: &str) -> (Rc<str>, u32, Option<Fault>) {
        let fault = (source.len() > LONGEST_SOURCE).then(|| {
            Fault::limit("source", format!("the program is longer than {} MB", LONGEST_SOURCE >> 20))
        });
        let text: Rc<str> = if fault.is_some() { "" } else { source.trim_start_matches('\u{FEFF}') }.into();
        self.0.push((text.clone(), LineIndex::new(&text)));
        (text, self.0.len() as u32 - 1, fault)
    }

    pub fn text(&self, at: Location) -> &str {
        &self.0[at.file as usize].0[at.start as usize..at.end as usize]
    }

    pub fn span(&self, at: Location) -> Span {
        let (text, lines) = &self.0[at.file as usize];
        lines.span(text, at.start as usize, at.end as usize)
    }

    /// Where a span of the latest text lies.
    pub fn locate(&self, span: &Span) -> Option<Location> {
        let (text, lines) = self.0.last()?;
        let offset = |line, column| lines.offset(text, line, column) as u32;
        Some(Location {
            file: self.0.len() as u32 - 1,
            start: offset(span.line, span.column),
            end: offset(span.end_line, span.end_column),
        })
    }

    /// `None` for a fault that only follows from an earlier one.
    pub fn diagnostic(&self, fault: Fault, phrase: Location) -> Option<Diagnostic> {
        let at = fault.at.filter(|&at| at != Location::default()).unwrap_or(phrase);
        let mut diagnostic = Diagnostic::new(
            fault.code,
            self.span(at),
            Some(fault.message).filter(|message| !message.is_empty())?,
        );
        fault
            .details
            .into_iter()
            .for_each(|(label, text, is_code)| diagnostic.add_detail(label, text, is_code));
        Some(diagnostic)
    }
}

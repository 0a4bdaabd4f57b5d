//! Source texts, and the places of faults in them.

use crate::fault::{Cause, Fault, Location};
use setwise_report::text::{typography, with_plain_line_ends};
use setwise_report::{Code, Diagnostic, LineIndex, Span};
use std::rc::Rc;

const LONGEST_SOURCE: usize = 32 << 20;

/// The texts that a session was given.
#[derive(Default)]
pub struct Texts(Vec<(Rc<str>, LineIndex)>);

impl Texts {
    /// Gives the text and its number. One that is too long counts as empty, with a fault.
    pub fn add(&mut self, source: &str) -> (Rc<str>, u32, Option<Fault>) {
        let fault = (source.len() > LONGEST_SOURCE).then(|| {
            Fault::limit(
                "source",
                format!("the program is longer than {} MB", LONGEST_SOURCE >> 20),
            )
        });
        let text: Rc<str> = with_plain_line_ends(if fault.is_some() { "" } else { source }).into();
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
        let at = fault
            .at
            .filter(|&at| at != Location::default())
            .unwrap_or(phrase);
        let mut diagnostic = match fault.cause {
            Cause::Program => Diagnostic::new(fault.code, self.span(at), fault.message),
            Cause::EarlierFault => return None,
            Cause::Setwise(broken) => Diagnostic::internal(self.span(at), broken),
        };
        for detail in fault.details {
            diagnostic.add_detail(detail.label, detail.text, detail.is_code);
        }
        if matches!(fault.code, Code::Syntax | Code::Unbound)
            && let Some(hint) = typography(self.text(at))
        {
            diagnostic.add_detail("hint", hint, false);
        }
        Some(diagnostic)
    }
}

//! The one facade of Setwise: source and options in, a [`Report`] out.
//!
//! Invariant: the command and the WebAssembly module use nothing else, so they give the same answers.
//!
//! ```
//! use setwise_engine::{Files, Mode, Options, Session};
//!
//! let mut session = Session::new(Box::new(Files::default()), &Options::default());
//! let report = session.submit("#check (Int, Bool) <= (Int, `true)", Mode::Run);
//! assert_eq!(report.results[0].holds, Some(false));
//! assert_eq!(report.results[0].witness.as_deref(), Some("(0,`false)"));
//! ```

mod export;
mod files;
mod inspect;
mod options;
mod render;

pub use export::Format;
pub use files::Files;
pub use options::{Calculus, Options};
pub use render::{render_answer, render_diagnostic, render_trace};
pub use setwise_lang::Mode;
pub use setwise_report::{
    Answer, AnswerKind, Cell, Code, Detail, Diagnostic, Host, Limits, Report, Severity, Span, Step,
};
pub use setwise_xml::decode_text;
#[doc(hidden)]
pub use setwise_xml::set_legacy_decoder;

/// A program in one calculus, which can be added to.
pub struct Session<'h>(setwise_lang::Session<'h>);

impl<'h> Session<'h> {
    pub fn new(host: Box<dyn Host + 'h>, options: &Options) -> Self {
        let mut session = match options.calculus {
            Calculus::Cduce => setwise_lang::Session::new(host, options.limits),
        };
        if options.force {
            session.step_refused_phrases();
        }
        Self(session)
    }

    /// Takes some more source text, and reports on that text alone.
    pub fn submit(&mut self, source: &str, mode: Mode) -> Report {
        self.0.submit(source, mode)
    }
}

/// Turns a DTD into type declarations, whose names start with `prefix`. They are the report's `output`.
///
/// The files that its parameter entities name are asked of `host`, as included files are.
pub fn import_dtd(dtd: Vec<u8>, prefix: &str, host: &mut dyn Host) -> Report {
    let mut report = Report::default();
    // Of a URL, only the last part is looked for, beside the DTD.
    let mut load = |location: &str| {
        host.read_source(location.rsplit('/').next().filter(|_| location.contains("://")).unwrap_or(location))
            .ok()
    };
    match setwise_xml::dtd_to_types(dtd, prefix, &mut load) {
        Ok(types) => (report.ok, report.output) = (true, types),
        Err(error) => {
            let span = Span {
                line: error.line,
                column: error.column,
                end_line: error.line,
                end_column: error.column + 1,
                file: None,
            };
            let mut diagnostic = Diagnostic::new(
                if error.limit.is_some() { Code::Limit } else { Code::Syntax },
                span,
                error.message,
            );
            error.limit.into_iter().for_each(|name| diagnostic.add_detail("limit", name.to_owned(), false));
            report.diagnostics.push(diagnostic);
        }
    }
    report
}

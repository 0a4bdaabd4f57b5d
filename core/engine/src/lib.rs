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
mod import;
mod inspect;
mod options;
mod render;

#[doc(hidden)]
pub use export::Format;
pub use files::Files;
pub use import::{import_dtd, import_schema};
pub use options::{Calculus, Options};
pub use render::{render_answer, render_answer_briefly, render_diagnostic, render_trace};
#[doc(hidden)]
pub use setwise_report::foreign;
pub use setwise_report::{
    Answer, AnswerKind, Cell, Code, Detail, Diagnostic, Fix, Host, InsertedCheck, Limits, Mode,
    Report, Severity, Span, Step,
};
#[doc(hidden)]
pub use setwise_xml::code_page_hint;
pub use setwise_xml::decode_text;
#[doc(hidden)]
pub use setwise_xml::set_legacy_decoder;

use setwise_report::CalculusSession;

/// A program in one calculus, which can be added to.
pub struct Session<'h>(Box<dyn CalculusSession + 'h>);

/// Intersection types are CDuce types too, so their other verdict can be had by asking it.
#[cfg(feature = "calculi")]
fn semantic_subtyping(small: &str, large: &str) -> Option<bool> {
    let mut session = setwise_lang::Session::new(Box::new(Files::default()), Limits::default());
    session
        .submit(&format!("#check ({small}) <= ({large})"), Mode::Check)
        .results
        .first()?
        .holds
}

impl<'h> Session<'h> {
    pub fn new(host: Box<dyn Host + 'h>, options: &Options) -> Self {
        let session: Box<dyn CalculusSession + 'h> = match options.calculus {
            Calculus::Cduce => Box::new(setwise_lang::Session::new(host, options.limits)),
            #[cfg(feature = "calculi")]
            Calculus::Bcd | Calculus::Gradual | Calculus::Sequent => {
                return Self::of_companion(host, options, semantic_subtyping);
            }
        };
        Self::with_options(session, options)
    }

    /// A session in one of the other calculi, which asks `semantic_subtyping` for CDuce's verdicts. A build
    /// that calls only this holds no code of CDuce's. The calculus must not be that one.
    #[cfg(feature = "calculi")]
    #[doc(hidden)]
    pub fn of_companion(
        host: Box<dyn Host + 'h>,
        options: &Options,
        semantic_subtyping: fn(&str, &str) -> Option<bool>,
    ) -> Self {
        use setwise_lambda::Language;
        let limits = options.limits;
        let session: Box<dyn CalculusSession + 'h> = if options.calculus == Calculus::Sequent {
            Box::new(setwise_sequent::Session::new(host, limits))
        } else {
            let is_bcd = options.calculus == Calculus::Bcd;
            let language = if is_bcd {
                Language::Bcd
            } else {
                Language::Gradual
            };
            Box::new(setwise_lambda::Session::new(
                host,
                limits,
                language,
                semantic_subtyping,
            ))
        };
        Self::with_options(session, options)
    }

    fn with_options(mut session: Box<dyn CalculusSession + 'h>, options: &Options) -> Self {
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

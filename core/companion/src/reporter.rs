//! The report of one submission, and the frame around reading it that every companion calculus shares.
//!
//! Invariant: the host hears of each answer and diagnostic as it enters the report.

use crate::{Fallible, Fault, Location, Texts};
use setwise_report::{Answer, Host, Limits, Mode, Report};

pub struct Reporter<'h> {
    pub host: Box<dyn Host + 'h>,
    pub texts: Texts,
    report: Report,
    values_cut: u32,
}

/// A session that takes a text phrase by phrase.
pub trait PhraseTaker<'h> {
    fn reporter(&mut self) -> &mut Reporter<'h>;

    /// Reports on each phrase. It fails only if the text cannot be read at all.
    fn take_phrases(&mut self, text: &str, file: u32, mode: Mode) -> Fallible<()>;

    /// Takes some more source text, and reports on that text alone.
    fn report_on(&mut self, source: &str, mode: Mode) -> Report {
        let (text, file, too_long) = self.reporter().texts.add(source);
        let unreadable = self.take_phrases(&text, file, mode).err();
        let reporter = self.reporter();
        if let Some(fault) = too_long.or(unreadable) {
            reporter.complain(
                fault,
                Location {
                    file,
                    start: 0,
                    end: 0,
                },
            );
        }
        reporter.values_cut = 0;
        let mut report = std::mem::take(&mut reporter.report);
        report.ok = !report.has_errors();
        report
    }
}

impl<'h> Reporter<'h> {
    pub fn new(host: Box<dyn Host + 'h>) -> Self {
        Self {
            host,
            texts: Texts::default(),
            report: Report::default(),
            values_cut: 0,
        }
    }

    /// How many bytes of the next value may be printed.
    pub fn room_for_value(&self, limits: &Limits) -> usize {
        limits.next_value_length(self.values_cut)
    }

    pub fn answer(&mut self, answer: Answer) {
        self.values_cut += u32::from(answer.truncated.is_some());
        self.host.on_answer(&answer);
        self.report.results.push(answer);
    }

    pub fn complain(&mut self, fault: Fault, phrase: Location) {
        if let Some(diagnostic) = self.texts.diagnostic(fault, phrase) {
            self.host.on_diagnostic(&diagnostic);
            self.report.diagnostics.push(diagnostic);
        }
    }
}

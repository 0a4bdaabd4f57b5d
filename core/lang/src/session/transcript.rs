//! The report of one submission, as it grows. The host is told of each part as soon as it is known.

use setwise_report::{Answer, Diagnostic, Host, Report};

#[derive(Default)]
pub(super) struct Transcript {
    pub(super) report: Report,
    /// Whether an error was found without running anything.
    pub(super) has_static_error: bool,
    /// How many values were too long to show whole.
    pub(super) values_cut: u32,
}

impl Transcript {
    pub(super) fn add_answer(&mut self, host: &mut dyn Host, answer: Answer) {
        host.on_answer(&answer);
        self.report.results.push(answer);
    }

    pub(super) fn add_diagnostic(&mut self, host: &mut dyn Host, diagnostic: Diagnostic) {
        host.on_diagnostic(&diagnostic);
        self.report.diagnostics.push(diagnostic);
    }

    pub(super) fn has_exited(&self) -> bool {
        self.report.exit_code.is_some()
    }

    pub(super) fn into_report(mut self) -> Report {
        self.report.ok = !self.report.has_errors();
        self.report
    }
}

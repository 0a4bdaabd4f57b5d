//! The end of a run that the engine could not report on itself.
//!
//! Invariant: it ends as any error does, with a diagnostic and the status 1.

use crate::terminal::{complain, print_json};
use setwise_engine::{Diagnostic, Report, Span};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Such a fault has no place of its own.
pub(crate) const START: Span = Span {
    line: 1,
    column: 1,
    end_line: 1,
    end_column: 1,
    file: None,
};

thread_local! {
    /// Only a hook is told where a panic came from.
    static LAST_PANIC: Cell<String> = const { Cell::new(String::new()) };
}

/// Keeps the messages of panics for `guarded`, in place of printing them.
pub(crate) fn keep_panics() {
    std::panic::set_hook(Box::new(|panic| LAST_PANIC.set(panic.to_string())));
}

pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Box<Diagnostic>> {
    // Nothing that the work touched is used after a panic.
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| Box::new(Diagnostic::panicked(START, &LAST_PANIC.take())))
}

/// Shows a diagnostic as all that there is to say, and gives the status.
pub(crate) fn report_alone(diagnostic: Diagnostic, is_json: bool) -> u8 {
    if is_json {
        let mut report = Report::default();
        report.diagnostics.push(diagnostic);
        print_json(&report);
    } else {
        complain(&format!(
            "error[{}]: {}",
            diagnostic.code.as_str(),
            diagnostic.message
        ));
    }
    1
}

#[cfg(test)]
#[allow(clippy::panic, clippy::unwrap_used, reason = "the test needs a panic")]
mod tests {
    use super::{guarded, keep_panics};
    use setwise_engine::Code;

    #[test]
    fn a_panic_is_an_internal_error_with_its_message_and_its_place() {
        keep_panics();
        let outcome = guarded(|| panic!("slot {} is empty", 3));
        drop(std::panic::take_hook());
        let diagnostic = outcome.unwrap_err();
        assert_eq!(diagnostic.code, Code::Internal);
        assert!(diagnostic.headline().contains("crash.rs:"));
        assert!(diagnostic.headline().ends_with("slot 3 is empty"));
        assert!(diagnostic.message.contains("please report it"));
    }
}

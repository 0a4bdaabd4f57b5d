//! The last resort against running out of memory.
//!
//! The engine looks at its memory between steps, and gives a located error. A single step that allocates
//! without end would have the system kill the process in silence, so another thread ends it first.

use crate::crash::{START, report_alone};
use setwise_engine::{Code, Diagnostic, Limits};
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(10);
/// Room for the engine's own check to come first, since growing a list needs the old and the new at once.
const MARGIN: usize = 512 << 20;

pub(crate) fn start(limits: &Limits, is_json: bool) {
    let limit = limits.memory;
    let ceiling = limits.memory.saturating_add(MARGIN.max(limits.memory / 3));
    let watch = move || {
        while crate::ALLOCATOR.allocated() <= ceiling {
            std::thread::sleep(INTERVAL);
        }
        let message = format!(
            "this needs more than the {} MB of memory that the limit allows",
            limit >> 20
        );
        let mut diagnostic = Diagnostic::new(Code::Limit, START, message);
        diagnostic.add_detail("limit", "memory".to_owned(), false);
        std::process::exit(report_alone(diagnostic, is_json).into())
    };
    // Without the thread, everything else still works.
    let _ = std::thread::Builder::new().stack_size(1 << 17).spawn(watch);
}

//! Where the code of lessons and of students runs: no files, no output, and small budgets.

use setwise_engine::{Calculus, Host, Options, Session};

/// Tells how many bytes are allocated.
pub type MemoryGauge = fn() -> usize;

struct Sandbox(MemoryGauge);

impl Host for Sandbox {
    fn read(&mut self, _path: &str) -> Result<Vec<u8>, String> {
        Err("an exercise cannot read files".to_owned())
    }

    fn write(&mut self, _path: &str, _bytes: &[u8]) -> Option<Result<(), String>> {
        Some(Ok(()))
    }

    fn memory_in_use(&self) -> usize {
        self.0()
    }

    fn on_output(&mut self, _text: &str) -> bool {
        true
    }
}

/// The budgets are the same in the page and in the command, so that both give the same marks.
pub(crate) fn new_session(calculus: Calculus, gauge: MemoryGauge) -> Session<'static> {
    let mut options = Options::default();
    options.calculus = calculus;
    let limits = &mut options.limits;
    limits.steps = 10_000_000;
    limits.type_work = 20_000_000;
    limits.nesting = 300;
    limits.integer_bits = 1 << 16;
    limits.value_length = 1 << 16;
    limits.memory = gauge().saturating_add(500 << 20);
    Session::new(Box::new(Sandbox(gauge)), &options)
}

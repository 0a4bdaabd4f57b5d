//! Where the code of lessons and of students runs: no files, no output, and small budgets.
//!
//! The command has the engine beside it. In the page this crate is a module of its own, and reaches the
//! engine through JavaScript. Invariant: the budgets are the same in both, so both give the same marks.

use setwise_engine::{Calculus, Host, Limits, Mode, Options, Report, Session};

/// Something that can start sessions.
pub trait Engine {
    /// `limits.memory` is what the session may add to the memory in use.
    fn open(&self, calculus: Calculus, limits: Limits) -> Box<dyn Sandbox>;
}

pub trait Sandbox {
    /// Checks and runs some more source.
    fn run(&mut self, source: &str) -> Report;

    /// Gives every built-in name, and the notation, the meaning that it had at first.
    fn restore_built_ins(&mut self);
}

pub(crate) fn new_sandbox(engine: &dyn Engine, calculus: Calculus) -> Box<dyn Sandbox> {
    let mut limits = Limits::default();
    limits.steps = 10_000_000;
    limits.type_work = 20_000_000;
    limits.nesting = 300;
    limits.integer_bits = 1 << 16;
    limits.value_length = 1 << 16;
    limits.memory = 500 << 20;
    engine.open(calculus, limits)
}

/// The engine of this process. It holds a function that tells how many bytes are allocated.
#[derive(Clone, Copy)]
pub struct OwnEngine(pub fn() -> usize);

impl Engine for OwnEngine {
    fn open(&self, calculus: Calculus, limits: Limits) -> Box<dyn Sandbox> {
        let mut options = Options::default();
        options.calculus = calculus;
        options.limits = limits;
        options.limits.memory = self.0().saturating_add(limits.memory);
        Box::new(Session::new(Box::new(*self), &options))
    }
}

impl Host for OwnEngine {
    fn read(&mut self, _path: &str) -> Result<Vec<u8>, String> {
        Err("an exercise cannot read files".to_owned())
    }

    fn memory_in_use(&self) -> usize {
        self.0()
    }

    fn on_output(&mut self, _text: &str) -> bool {
        true
    }
}

impl Sandbox for Session<'static> {
    fn run(&mut self, source: &str) -> Report {
        self.submit(source, Mode::Run)
    }

    fn restore_built_ins(&mut self) {
        Session::restore_built_ins(self);
    }
}

//! The budgets of a run. Passing one gives the diagnostic `limit`, never a verdict.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// Calls and items visited while one phrase runs.
    #[cfg_attr(feature = "typescript", ts(type = "number"))]
    pub steps: u64,
    /// Elementary operations on types while one phrase is checked.
    #[cfg_attr(feature = "typescript", ts(type = "number"))]
    pub type_work: u64,
    /// Calls that are waiting for a result.
    pub call_depth: usize,
    /// Levels of nesting in the source. Each takes about a kilobyte of the thread's stack.
    pub nesting: usize,
    /// Bits in one integer.
    pub integer_bits: usize,
    /// Bytes in use, where the host can tell.
    pub memory: usize,
    /// Steps that `trace` reports for one phrase.
    pub trace_steps: usize,
    /// Bytes in one printed value. A longer one is cut and marked `truncated`.
    pub value_length: usize,
}

impl Limits {
    /// Each value that is cut halves the room for the next, so that many huge ones cost little more than one.
    #[doc(hidden)]
    pub fn next_value_length(&self, values_cut: u32) -> usize {
        (self.value_length >> values_cut.min(20)).max(self.value_length.min(1 << 16))
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: 200_000_000,
            type_work: 200_000_000,
            call_depth: 10_000_000,
            nesting: 1000,
            integer_bits: 1 << 24,
            memory: 1500 << 20,
            trace_steps: 200_000,
            value_length: 16 << 20,
        }
    }
}

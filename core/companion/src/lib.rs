//! What the companion calculi share: their source texts, a cursor over tokens, errors, budgets and reports.
//!
//! Invariant: nothing here knows a grammar. The crate is internal, and its API is not promised.

mod budget;
mod fault;
mod reporter;
mod texts;
mod tokens;

pub use budget::{Budget, Meter};
pub use fault::{Fallible, Fault, FaultDetail, Location};
pub use reporter::{PhraseTaker, Reporter};
pub use setwise_report::text::shortened;
pub use texts::Texts;
pub use tokens::{Token, Tokens};

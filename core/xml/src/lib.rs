//! Text decoding, XML reading and DTD import (§10.4). It knows neither values nor types.
//!
//! Invariant: nothing is fetched. An external entity of a document is an error, and a DTD gets its other
//! files only from its caller.
//!
//! This crate is internal: its API is not promised. Use `setwise-engine`.

mod blanks;
mod decode;
mod dtd;
mod entities;
mod error;
mod names;
mod read;

pub use decode::{decode, decode_text, set_legacy_decoder};
pub use dtd::dtd_to_types;
pub use error::Error;
pub use names::is_local_name;
pub use read::{ExpandedName, Sink, StartTag, read};

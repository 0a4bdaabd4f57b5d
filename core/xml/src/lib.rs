//! Text decoding, and the reading of XML, HTML, DTDs and schemas (§10.4). It knows neither values nor types.
//!
//! Invariant: nothing is fetched from a network, and other files come only through an `Outside`.
//!
//! This crate is internal: its API is not promised. Use `setwise-engine`.

mod blanks;
mod catalog;
mod decode;
mod dtd;
mod entities;
mod error;
#[cfg(feature = "readers")]
mod html;
mod names;
mod outside;
mod read;
pub mod schema;
mod spelling;
mod xhtml;

pub use decode::{code_page_hint, decode, decode_html, decode_text, set_legacy_decoder};
pub use dtd::dtd_to_types;
pub use error::Error;
#[cfg(feature = "readers")]
pub use html::read_html;
pub use names::{is_allowed, is_local_name};
pub use outside::{Outside, relative_to};
pub use read::{ExpandedName, Sink, StartTag, read};

/// Whether this build reads HTML, schemas and the files that a document names. The page's starter does not.
pub const HAS_READERS: bool = cfg!(feature = "readers");

#[cfg(not(feature = "readers"))]
pub fn read_html(_: &str, _: &mut impl Sink) -> Result<(), Error> {
    Err(Error::whole("this build of Setwise does not read HTML"))
}

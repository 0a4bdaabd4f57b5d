//! XML Schema 1.0 (§10.4): `sources` gathers a schema's files, `build` makes its `model`, `translate` writes
//! that as CDuce types, and `validate` converts a document into a value of one of them.
//!
//! Invariant: a schema is taken to be correct. Only what would leave its meaning open is refused.

mod build;
mod content;
mod dates;
mod model;
mod patterns;
mod primitives;
mod simple;
mod sources;
mod translate;
mod tree;
mod validate;

pub use dates::write_time;
pub use model::{Component, Datum, QName, Schema};
pub use translate::{Declared, Translation};
pub use validate::{Child, Document, Opened};

use crate::Error;
use crate::outside::Outside;

impl Schema {
    /// Reads the schema whose first file has these bytes. Its others are asked of `outside`.
    pub fn read(bytes: Vec<u8>, outside: &mut Outside<'_>) -> Result<Self, Error> {
        build::schema(&sources::gather(bytes, outside)?)
    }

    pub fn target_namespace(&self) -> &str {
        self.namespaces.first().map_or("", String::as_str)
    }

    /// What the schema asks for and `validate` does not check, as a sentence.
    pub fn unchecked(&self) -> Option<String> {
        let names: Vec<&str> = self.unchecked.iter().map(String::as_str).collect();
        (!names.is_empty()).then(|| format!("validation will not check {}", names.join("; nor ")))
    }
}

//! Document type definitions: `input` expands parameter entities, `parse` reads declarations, and
//! `translate` writes them as CDuce types (§10.4).

mod input;
mod parse;
mod translate;

use crate::decode::decode;
use crate::entities::{Entities, Entity};
use crate::error::{Error, Fault};
use crate::outside::Outside;
use indexmap::IndexMap;
use input::Input;
use setwise_report::text::with_plain_line_ends;
use std::collections::HashMap;

/// A content model. A mixed one is a repeated choice that has `Text` among its members.
enum Particle {
    Text,
    Element(String),
    /// Its members, and `|` or `,`.
    Group(Vec<Particle>, char),
    /// With `?`, `*` or `+`.
    Repeated(Box<Particle>, char),
    Empty,
    Any,
}

pub(crate) struct Attribute {
    pub(crate) name: String,
    /// Whether blanks in its value are tidied, as for every type but CDATA.
    pub(crate) is_tokens: bool,
    pub(crate) default: Option<String>,
    /// The values that it may have. None means any.
    choices: Vec<String>,
    is_required: bool,
}

pub(crate) struct Dtd {
    pub(crate) entities: Entities,
    /// By element, then by name. The first declaration of each wins.
    pub(crate) attributes: IndexMap<String, IndexMap<String, Attribute>>,
    parameters: HashMap<String, Entity>,
    elements: IndexMap<String, Particle>,
}

impl Dtd {
    pub(crate) fn new(input_length: usize) -> Self {
        Self {
            entities: Entities::new(input_length),
            attributes: Default::default(),
            parameters: Default::default(),

            elements: Default::default(),
        }
    }

    /// Reads `<!DOCTYPE … >`, and the files that it names. A fault comes with its offset.
    pub(crate) fn read_doctype(
        &mut self,
        doctype: &str,
        outside: &mut Outside<'_>,
    ) -> Result<(), (Fault, usize)> {
        let mut input = Input::new(self, doctype, outside);
        input.stops_at_gap = true;
        input
            .document_type()
            .map_err(|fault| (input.in_open_file(fault), input.offset()))
    }
}

/// The declarations of CDuce types that stand for a DTD. Each name starts with `prefix`.
///
/// The input may also be a document with an internal subset. `outside` is asked for each file that a
/// parameter entity names; one that it cannot give is skipped, with a comment in the result.
pub fn dtd_to_types(
    bytes: Vec<u8>,
    prefix: &str,
    outside: &mut Outside<'_>,
) -> Result<String, Error> {
    let text = decode(bytes)?;
    let text = with_plain_line_ends(&text);
    let mut dtd = Dtd::new(text.len());
    let mut input = Input::new(&mut dtd, &text, outside);
    input
        .file()
        .map_err(|fault| fault.at(&text, input.offset()))?;
    if dtd.elements.is_empty() {
        let missing = dtd
            .entities
            .missing
            .first()
            .map_or(String::new(), |location| {
                format!("; {location} could not be read")
            });
        return Err(Fault::from(format!("no element is declared{missing}")).at(&text, text.len()));
    }
    Ok(translate::types(&dtd, prefix))
}

//! Entities, and the bound on how much text they may expand to.

use crate::decode::decode;
use crate::error::Fault;
use crate::names::{is_allowed, is_blank};
use crate::outside::{Identifier, Outside, Place};
use crate::xhtml::xhtml_character;
use setwise_report::text::with_plain_line_ends;
use std::collections::HashMap;
use std::rc::Rc;

/// Entities may add this many bytes to any input, or ten times its length if that is more.
const LEAST_ALLOWANCE: usize = 8 << 20;
const DEEPEST_EXPANSION: usize = 40;

const POLICY: &str =
    "only a file in the document's folder or the working folder is, or one that a catalog maps";

#[derive(Clone)]
pub(crate) enum Entity {
    Internal(Rc<str>),
    /// `base` is the file that declares it.
    External {
        identifier: Identifier,
        base: Place,
    },
    Unparsed,
}

pub(crate) struct Entities {
    pub(crate) general: HashMap<String, Entity>,
    /// Whether those of XHTML stand in for a DTD that was not read.
    pub(crate) knows_xhtml: bool,
    /// The files of the DTD that could not be had.
    pub(crate) missing: Vec<String>,
    allowance: usize,
    /// The entities being expanded, outermost first.
    open: Vec<String>,
}

/// The character that `&name;` stands for, if it is numeric or one of the five that are predefined.
pub(crate) fn character(name: &str) -> Result<Option<char>, Fault> {
    let Some(number) = name.strip_prefix('#') else {
        return Ok([
            ("lt", '<'),
            ("gt", '>'),
            ("amp", '&'),
            ("quot", '"'),
            ("apos", '\''),
        ]
        .into_iter()
        .find(|entry| entry.0 == name)
        .map(|entry| entry.1));
    };
    let code = number
        .strip_prefix('x')
        .map_or_else(|| number.parse(), |digits| u32::from_str_radix(digits, 16));
    let character = code
        .ok()
        .and_then(char::from_u32)
        .filter(|&character| is_allowed(character) && !number.contains('+'));
    character
        .map(Some)
        .ok_or_else(|| format!("&{name}; is not a character that XML allows").into())
}

/// The text of an external entity, without its declaration.
pub(crate) fn fetch_text(
    outside: &mut Outside<'_>,
    identifier: &Identifier,
    base: &Place,
) -> Result<Option<(Place, Rc<str>)>, Fault> {
    let Some((place, bytes)) = cfg!(feature = "readers")
        .then(|| outside.fetch(identifier, base))
        .flatten()
    else {
        return Ok(None);
    };
    let text = decode(bytes).map_err(|error| error.in_file(&place.path).message)?;
    // The byte-order mark has gone, so a second one is data.
    let text = format!("\u{FEFF}{text}");
    let text = with_plain_line_ends(&text);
    if let Some(sign) = text.chars().find(|&sign| !is_allowed(sign)) {
        return Err(format!(
            "in {}, XML does not allow the character {}",
            place.path,
            u32::from(sign)
        )
        .into());
    }
    let declaration = text
        .strip_prefix("<?xml")
        .filter(|rest| rest.starts_with(is_blank));
    let body = declaration
        .and_then(|rest| rest.split_once("?>"))
        .map_or(&*text, |split| split.1);
    Ok(Some((place, body.into())))
}

impl Entities {
    pub(crate) fn new(input_length: usize) -> Self {
        Self {
            general: HashMap::new(),
            knows_xhtml: false,
            missing: Vec::new(),
            allowance: LEAST_ALLOWANCE.max(input_length.saturating_mul(10)),
            open: Vec::new(),
        }
    }

    pub(crate) fn charge(&mut self, length: usize) -> Result<(), Fault> {
        let exceeded = || {
            Fault(
                "entities expand to more text than the limit allows".to_owned(),
                Some("entity expansion"),
            )
        };
        self.allowance = self
            .allowance
            .checked_sub(length + 8)
            .ok_or_else(exceeded)?;
        Ok(())
    }

    /// Starts expanding an entity whose text has this length. `leave` ends that.
    pub(crate) fn enter(&mut self, name: &str, length: usize) -> Result<(), Fault> {
        if self.open.iter().any(|outer| outer == name) {
            return Err(format!("the entity {name} refers to itself").into());
        }
        if self.open.len() >= DEEPEST_EXPANSION {
            return Err(Fault(
                format!("entities are nested more than {DEEPEST_EXPANSION} deep"),
                Some("entity expansion"),
            ));
        }
        self.open.push(name.to_owned());
        self.charge(length)
    }

    pub(crate) fn leave(&mut self) {
        self.open.pop();
    }

    /// The end of a message about something that is not declared.
    pub(crate) fn cause(&self) -> String {
        self.missing.first().map_or(String::new(), |location| {
            format!("; it may be in {location}, which was not read")
        })
    }

    /// Enters a general entity, and gives its text. `outside` is `None` in an attribute.
    pub(crate) fn enter_general(
        &mut self,
        name: &str,
        outside: Option<&mut Outside<'_>>,
    ) -> Result<Rc<str>, Fault> {
        let text = match (self.general.get(name), outside) {
            (Some(Entity::Internal(text)), _) => text.clone(),
            (Some(Entity::External { identifier, base }), Some(outside)) => {
                let location = &identifier.system;
                let file = fetch_text(outside, identifier, base)?;
                file.ok_or_else(|| {
                    format!(
                        "the entity &{name}; is external ({location}), and was not read: {POLICY}"
                    )
                })?
                .1
            }
            (Some(Entity::External { .. } | Entity::Unparsed), _) => {
                return Err(
                    format!("the entity &{name}; is external, and cannot stand here").into(),
                );
            }
            (None, _) => match (cfg!(feature = "readers") && self.knows_xhtml)
                .then(|| xhtml_character(name))
                .flatten()
            {
                Some(character) => character.to_string().into(),
                None => {
                    return Err(
                        format!("the entity &{name}; is not declared{}", self.cause()).into(),
                    );
                }
            },
        };
        self.enter(name, text.len()).map(|()| text)
    }

    /// Appends an attribute's value, with its references replaced and its line ends as spaces.
    pub(crate) fn expand_attribute(
        &mut self,
        mut raw: &str,
        value: &mut String,
    ) -> Result<(), Fault> {
        if raw.contains('<') {
            return Err("an attribute's value cannot hold <; write &lt;".into());
        }
        loop {
            let (plain, reference) = raw
                .split_once('&')
                .map_or((raw, None), |(plain, rest)| (plain, Some(rest)));
            value.extend(
                plain
                    .chars()
                    .map(|next| if is_blank(next) { ' ' } else { next }),
            );
            let Some(reference) = reference else {
                return Ok(());
            };
            let name;
            (name, raw) = reference
                .split_once(';')
                .filter(|split| !split.0.contains(' '))
                .ok_or("an & must start a reference; write &amp;")?;
            if let Some(character) = character(name)? {
                value.push(character);
            } else {
                let text = self.enter_general(name, None)?;
                self.expand_attribute(&text, value)?;
                self.leave();
            }
        }
    }
}

//! Entities, and the bound on how much text they may expand to.

use crate::error::Fault;
use crate::names::{is_allowed, is_blank};
use std::collections::HashMap;
use std::rc::Rc;

/// Entities may add this many bytes to any input, or ten times its length if that is more.
const LEAST_ALLOWANCE: usize = 8 << 20;
const DEEPEST_EXPANSION: usize = 40;

#[derive(Clone)]
pub(crate) enum Entity {
    Internal(Rc<str>),
    /// With its system identifier.
    External(String),
}

pub(crate) struct Entities {
    pub(crate) general: HashMap<String, Entity>,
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

impl Entities {
    pub(crate) fn new(input_length: usize) -> Self {
        Self {
            general: HashMap::new(),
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

    /// Enters a general entity, and gives its text.
    pub(crate) fn enter_general(&mut self, name: &str) -> Result<Rc<str>, Fault> {
        match self.general.get(name).cloned() {
            Some(Entity::Internal(text)) => self.enter(name, text.len()).map(|()| text),
            Some(Entity::External(location)) => {
                Err(format!("the entity &{name}; is external ({location}), and those are never fetched")
                    .into())
            }
            None => Err(format!(
                "the entity &{name}; is not declared in the document; an external DTD is never fetched"
            )
            .into()),
        }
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
                let text = self.enter_general(name)?;
                self.expand_attribute(&text, value)?;
                self.leave();
            }
        }
    }
}

//! The text of a DTD, read through its parameter entities.
//!
//! Invariant: an entity is expanded only between tokens or inside an entity's value, as XML requires.

use super::Dtd;
use crate::entities::{Entity, character, fetch_text};
use crate::error::Fault;
use crate::names::{is_blank, is_name_character};
use crate::outside::{Identifier, Outside, Place};
use crate::xhtml::is_xhtml;

use std::rc::Rc;

pub(super) struct Input<'a, 'r> {
    pub(super) dtd: &'a mut Dtd,
    outside: &'a mut Outside<'r>,
    /// In a document, what follows a part that was not read is ignored, since that part might override it.
    pub(super) stops_at_gap: bool,
    has_gap: bool,
    /// The text being read and the offset in it, after those that it interrupts.
    outer: Vec<(Rc<str>, usize)>,
    text: Rc<str>,
    position: usize,
    /// The text of each file that has been read.
    files: Vec<(Rc<str>, Place)>,
}

fn name_length(text: &str) -> usize {
    text.find(|next| next != ':' && !is_name_character(next))
        .unwrap_or(text.len())
}

impl<'a, 'r> Input<'a, 'r> {
    pub(super) fn new(dtd: &'a mut Dtd, text: &str, outside: &'a mut Outside<'r>) -> Self {
        Self {
            dtd,
            outside,
            stops_at_gap: false,
            has_gap: false,
            outer: Vec::new(),
            text: text.into(),
            position: 0,
            files: Vec::new(),
        }
    }

    /// How far the outermost text has been read.
    pub(super) fn offset(&self) -> usize {
        self.outer
            .first()
            .map_or(self.position, |outermost| outermost.1)
    }

    pub(super) fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    pub(super) fn advance(&mut self, length: usize) {
        self.position += length;
    }

    /// Moves to the next token, entering and leaving entities on the way.
    pub(super) fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            self.position = self.text.len()
                - self
                    .rest()
                    .trim_start_matches(|next| is_blank(next) || next == '\u{A0}')
                    .len();
            if let Some(reference) = self
                .rest()
                .strip_prefix('%')
                .filter(|rest| name_length(rest) > 0)
            {
                let name = reference[..name_length(reference)].to_owned();
                if !reference[name.len()..].starts_with(';') {
                    return Err(format!("the reference %{name} must end in ;").into());
                }
                let replacement = self.enter(&name)?;
                self.outer.push((
                    std::mem::replace(&mut self.text, replacement),
                    std::mem::take(&mut self.position) + name.len() + 2,
                ));
            } else if self.rest().is_empty()
                && let Some(outer) = self.outer.pop()
            {
                (self.text, self.position) = outer;
                self.dtd.entities.leave();
            } else {
                return Ok(());
            }
        }
    }

    /// Reads the declarations of another file next.
    pub(super) fn insert_file(&mut self, identifier: Identifier) -> Result<(), Fault> {
        let base = self.place();
        self.dtd
            .parameters
            .insert(String::new(), Entity::External { identifier, base });
        let replacement = self.enter("")?;
        self.outer.push((
            std::mem::replace(&mut self.text, replacement),
            std::mem::take(&mut self.position),
        ));
        Ok(())
    }

    fn enter(&mut self, name: &str) -> Result<Rc<str>, Fault> {
        let text = match self.dtd.parameters.get(name).cloned() {
            Some(Entity::Internal(text)) => text,
            Some(Entity::External { identifier, base }) => self.read_file(&identifier, &base)?,
            None if self.is_ignoring() => "".into(),
            Some(Entity::Unparsed) | None => {
                let cause = self.dtd.entities.cause();
                return Err(format!("the parameter entity %{name}; is not declared{cause}").into());
            }
        };
        self.dtd
            .entities
            .enter(&format!("%{name};"), text.len())
            .map(|()| text)
    }

    fn read_file(&mut self, identifier: &Identifier, base: &Place) -> Result<Rc<str>, Fault> {
        let Some((place, text)) = fetch_text(self.outside, identifier, base)? else {
            self.dtd.entities.knows_xhtml |= is_xhtml(identifier);
            self.has_gap |= !is_xhtml(identifier);
            self.dtd.entities.missing.push(identifier.system.clone());
            return Ok("".into());
        };
        self.files.push((text.clone(), place));
        Ok(text)
    }

    pub(super) fn is_ignoring(&self) -> bool {
        self.stops_at_gap && self.has_gap
    }

    fn open_file(&self) -> Option<&Place> {
        let mut open =
            std::iter::once(&self.text).chain(self.outer.iter().rev().map(|outer| &outer.0));
        let file =
            open.find_map(|text| self.files.iter().rfind(|file| Rc::ptr_eq(&file.0, text)))?;
        Some(&file.1)
    }

    /// The innermost file that is being read.
    pub(super) fn place(&self) -> Place {
        self.open_file()
            .cloned()
            .unwrap_or_else(|| self.outside.start())
    }

    pub(super) fn in_open_file(&self, fault: Fault) -> Fault {
        match self.open_file() {
            Some(place) => Fault(format!("in {}, {}", place.path, fault.0), fault.1),
            None => fault,
        }
    }

    pub(super) fn eat(&mut self, sign: &str) -> Result<bool, Fault> {
        self.skip_blanks()?;
        let is_word = sign.ends_with(|last: char| last.is_ascii_alphabetic());
        let is_there = self
            .rest()
            .strip_prefix(sign)
            .is_some_and(|after| !is_word || name_length(after) == 0);
        self.advance(if is_there { sign.len() } else { 0 });
        Ok(is_there)
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        match self.rest().split_whitespace().next() {
            Some(found @ ("-" | "--" | "O")) => format!("expected {what}, but found {found}; this looks like SGML, and only the DTDs of XML can be read").into(),
            Some(found) => {
                format!("expected {what}, but found {}", &found[..found.floor_char_boundary(24)]).into()
            }
            None => format!("expected {what}, but the text ends").into(),
        }
    }

    pub(super) fn expect(&mut self, sign: &str) -> Result<(), Fault> {
        if self.eat(sign)? {
            Ok(())
        } else {
            Err(self.expected(sign))
        }
    }

    pub(super) fn name(&mut self) -> Result<String, Fault> {
        self.skip_blanks()?;
        let name = self.rest()[..name_length(self.rest())].to_owned();
        self.advance(name.len());
        if name.is_empty() {
            Err(self.expected("a name"))
        } else {
            Ok(name)
        }
    }

    pub(super) fn at_literal(&mut self) -> Result<bool, Fault> {
        self.skip_blanks()
            .map(|()| self.rest().starts_with(['"', '\'']))
    }

    /// Everything up to `end`, which is then passed.
    pub(super) fn until(&mut self, end: &str) -> Result<String, Fault> {
        let before = self
            .rest()
            .split_once(end)
            .ok_or_else(|| format!("this is never closed by {end}"))?
            .0
            .to_owned();
        self.advance(before.len() + end.len());
        Ok(before)
    }

    pub(super) fn literal(&mut self) -> Result<String, Fault> {
        if !self.at_literal()? {
            return Err(self.expected("a value in straight quotes"));
        }
        let quote = self.rest()[..1].to_owned();
        self.advance(1);
        self.until(&quote)
    }

    /// Appends an entity's value, with parameter entities and numeric references replaced.
    pub(super) fn expand_value(&mut self, mut raw: &str, value: &mut String) -> Result<(), Fault> {
        while let Some(start) = raw.find(['%', '&']) {
            value.push_str(&raw[..start]);
            let (sign, after) = raw[start..].split_at(1);
            let length = if let Some(digits) = after.strip_prefix('#') {
                1 + name_length(digits)
            } else {
                name_length(after)
            };
            let name = &after[..length];
            if after.starts_with('#') && sign == "&" && !after[length..].starts_with(';') {
                return Err("a reference to a character must end in ;".into());
            }
            if !after[length..].starts_with(';')
                || name.is_empty()
                || sign == "&" && !name.starts_with('#')
            {
                value.push_str(sign);
                raw = after;
                continue;
            }
            if sign == "&" {
                value.extend(character(name)?);
            } else {
                let replacement = self.enter(name)?;
                self.expand_value(&replacement, value)?;
                self.dtd.entities.leave();
            }
            raw = &after[length + 1..];
        }
        value.push_str(raw);
        Ok(())
    }
}

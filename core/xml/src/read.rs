//! Reads a document into events. quick-xml finds the markup; this module adds what it leaves to its
//! caller: entities, attribute defaults, namespaces, and the checks on names and on the root.

use crate::blanks::with_plain_layout;
use crate::dtd::Dtd;
use crate::entities::character;
use crate::error::{Error, Fault};
use crate::names::{as_tokens, find_control, is_blank, is_local_name};
use crate::outside::Outside;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use setwise_report::text::with_plain_line_ends;
use std::borrow::Cow;

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
const DEEPEST_ELEMENT: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ExpandedName<'a> {
    pub uri: &'a str,
    pub local: &'a str,
}

pub struct StartTag<'a> {
    pub name: ExpandedName<'a>,
    /// Without the `xmlns` ones.
    pub attributes: &'a [(ExpandedName<'a>, Cow<'a, str>)],
    /// The prefixes that this tag declares, each with its URI. The default namespace has an empty one.
    pub declarations: &'a [(String, String)],
    /// Those and the outer ones, innermost last.
    pub in_scope: &'a [(String, String)],
}

/// Receives a document in order.
pub trait Sink {
    /// Returns whether to go on.
    fn start(&mut self, tag: &StartTag<'_>) -> bool;
    /// All the text between two tags, in one piece. `is_meant` says that it is no layout, even if it is blank.
    fn text(&mut self, text: &str, is_meant: bool);
    fn end(&mut self);
}

struct OpenElement {
    /// How many prefixes were in scope before it.
    outer_bindings: usize,
    preserves_blanks: bool,
}

struct Document<'s, 'r, S> {
    sink: &'s mut S,
    outside: &'s mut Outside<'r>,
    dtd: Dtd,
    /// The prefixes in scope.
    bindings: Vec<(String, String)>,
    open: Vec<OpenElement>,
    text: String,
    /// Whether some of that was in CDATA, or a reference to a character.
    is_text_meant: bool,
    has_doctype: bool,
    has_root: bool,
}

/// Sends a document to `sink`, or stops at its first fault. Some that leave no doubt of its meaning are let pass.
pub fn read(text: &str, sink: &mut impl Sink, outside: &mut Outside<'_>) -> Result<(), Error> {
    let text = with_plain_line_ends(text);
    let text = with_plain_layout(&text);
    if let Some(offset) = find_control(&text) {
        return Err(Fault::from(format!(
            "XML does not allow the control character {}",
            text.as_bytes()[offset]
        ))
        .at(&text, offset));
    }
    if let Some(offset) = ['\u{FFFE}', '\u{FFFF}']
        .into_iter()
        .find_map(|sign| text.find(sign))
    {
        return Err(
            Fault::from("XML does not allow the characters U+FFFE and U+FFFF").at(&text, offset),
        );
    }
    let bindings = vec![
        (String::new(), String::new()),
        ("xml".to_owned(), XML_NAMESPACE.to_owned()),
    ];
    let mut document = Document {
        sink,
        dtd: Dtd::new(text.len()),
        bindings,
        open: Vec::new(),
        outside,
        text: String::new(),
        is_text_meant: false,
        has_doctype: false,
        has_root: false,
    };
    document
        .fragment(&text)
        .map_err(|(fault, offset)| fault.at(&text, offset))?;
    if document.has_root {
        Ok(())
    } else {
        Err(Fault::from("the document has no element").at(&text, text.len()))
    }
}

impl<S: Sink> Document<'_, '_, S> {
    /// The document, or the text of an entity. A fault comes with its offset in `text`.
    fn fragment(&mut self, text: &str) -> Result<(), (Fault, usize)> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().check_comments = true;
        let mut last_opened = Vec::new();
        while !self.some_events(text, &mut reader, &mut last_opened)? {}
        Ok(())
    }

    /// Says whether the text has ended. It returns now and then, so that a WebAssembly engine can swap in
    /// optimised code. `last_opened` has the offset of each tag that is still open.
    #[inline(never)]
    fn some_events(
        &mut self,
        text: &str,
        reader: &mut Reader<&[u8]>,
        last_opened: &mut Vec<usize>,
    ) -> Result<bool, (Fault, usize)> {
        for _ in 0..256 {
            let offset = reader.buffer_position() as usize;
            let event = reader
                .read_event()
                .map_err(|error| (describe(&error), reader.error_position() as usize))?;
            let outcome = match event {
                Event::Eof => {
                    let Some(start) = last_opened.pop() else {
                        return Ok(true);
                    };
                    let tag = &text[start + 1..];
                    let name = tag
                        .split_once(|next| is_blank(next) || next == '>')
                        .map_or(tag, |(name, _)| name);
                    return Err((format!("<{name}> is never closed").into(), start));
                }
                Event::Start(tag) => self.start(&tag).map(|()| last_opened.push(offset)),
                Event::Empty(tag) => self.start(&tag).map(|()| self.end()),
                Event::End(_) => {
                    last_opened.pop();
                    self.end();
                    continue;
                }
                Event::Text(run) if self.open.is_empty() && run.chars().all(is_blank) => Ok(()),
                Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) if self.open.is_empty() => {
                    Err("there is text outside the root element".into())
                }
                Event::Text(run) => {
                    self.text.push_str(&run);
                    continue;
                }
                Event::CData(run) => {
                    self.is_text_meant = true;
                    self.text.push_str(&run);
                    continue;
                }
                Event::GeneralRef(name) => self.reference(&name),
                Event::DocType(_) if self.has_root => {
                    Err("the DOCTYPE must come before the root element".into())
                }
                Event::DocType(_) if self.has_doctype => {
                    Err("a document has only one DOCTYPE".into())
                }
                Event::DocType(_) => {
                    self.has_doctype = true;
                    let doctype = &text[offset..reader.buffer_position() as usize];
                    self.dtd
                        .read_doctype(doctype, self.outside)
                        .map_err(|(fault, inner)| (fault, offset + inner))?;
                    Ok(())
                }
                Event::Comment(_) | Event::PI(_) | Event::Decl(_) => Ok(()),
            };
            outcome.map_err(|fault| (fault, offset))?;
        }
        Ok(false)
    }

    fn reference(&mut self, name: &str) -> Result<(), Fault> {
        if let Some(character) = character(name)? {
            self.text.push(character);
            self.is_text_meant = true;
            return Ok(());
        }
        if !name.split(':').all(is_local_name) {
            return Err("an & must start a reference; write &amp;".into());
        }
        let replacement = self.dtd.entities.enter_general(name, Some(self.outside))?;
        let (plain, markup) =
            replacement.split_at(replacement.find(['<', '&']).unwrap_or(replacement.len()));
        self.text.push_str(plain);
        if !markup.is_empty() {
            self.fragment(markup).map_err(|(fault, _)| fault)?;
        }
        self.dtd.entities.leave();
        Ok(())
    }

    fn preserves_blanks(&self) -> bool {
        self.open
            .last()
            .is_some_and(|element| element.preserves_blanks)
    }

    fn flush_text(&mut self) {
        let is_meant = std::mem::take(&mut self.is_text_meant) || self.preserves_blanks();
        if !self.text.is_empty() {
            self.sink.text(&self.text, is_meant);
            self.text.clear();
        }
    }

    fn end(&mut self) {
        self.flush_text();
        if let Some(element) = self.open.pop() {
            self.bindings.truncate(element.outer_bindings);
        }
        self.sink.end();
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<(), Fault> {
        if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) {
            return Err("a document has only one root element".into());
        }
        if self.open.len() >= DEEPEST_ELEMENT {
            return Err(Fault(
                format!("elements are nested more than {DEEPEST_ELEMENT} deep"),
                Some("XML depth"),
            ));
        }
        self.flush_text();
        let name = tag.name().0;
        let outer = self.bindings.len();
        if name.is_empty() {
            return Err("a < must start a tag; write &lt;".into());
        }

        let mut written: Vec<(&str, Cow<'_, str>)> = Vec::new();
        // Repeated names are found below, in less than quadratic time.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|_| {
                format!("the attributes of <{name}> are malformed; each is written name=\"value\"")
            })?;
            let mut value = attribute.value;
            if value
                .bytes()
                .any(|byte| matches!(byte, b'&' | b'<' | b'\n' | b'\t'))
            {
                let mut expanded = String::new();
                self.dtd.entities.expand_attribute(&value, &mut expanded)?;
                value = expanded.into();
            }
            written.push((attribute.key.0, value));
        }
        for declared in self
            .dtd
            .attributes
            .get(name)
            .into_iter()
            .flat_map(|list| list.values())
        {
            match (
                written
                    .iter_mut()
                    .find(|attribute| attribute.0 == declared.name),
                &declared.default,
            ) {
                (Some(attribute), _) if declared.is_tokens => {
                    attribute.1 = as_tokens(&attribute.1).into()
                }
                (None, Some(default)) => {
                    self.dtd.entities.charge(default.len())?;
                    written.push((&declared.name, default.into()));
                }
                _ => {}
            }
        }
        let space = written.iter().find(|attribute| attribute.0 == "xml:space");
        self.open.push(OpenElement {
            outer_bindings: outer,
            preserves_blanks: space.map_or(self.preserves_blanks(), |space| space.1 == "preserve"),
        });
        for (key, uri) in written.extract_if(.., |attribute| {
            attribute.0 == "xmlns" || attribute.0.starts_with("xmlns:")
        }) {
            let is_reserved =
                (key == "xmlns:xml") != (uri == XML_NAMESPACE) || uri == XMLNS_NAMESPACE;
            if key == "xmlns:" || key == "xmlns:xmlns" || is_reserved {
                return Err(format!("{key} cannot be declared").into());
            }
            self.bindings.push((
                key.get(6..).unwrap_or_default().to_owned(),
                uri.into_owned(),
            ));
        }
        if self.bindings.len() > outer + 1 {
            let mut prefixes: Vec<&String> = self.bindings[outer..]
                .iter()
                .map(|binding| &binding.0)
                .collect();
            prefixes.sort_unstable();
            if prefixes.windows(2).any(|pair| pair[0] == pair[1]) {
                return Err(format!("<{name}> declares a namespace prefix twice").into());
            }
        }
        let mut attributes = written
            .into_iter()
            .map(|(key, value)| Ok((expand(&self.bindings, key, false)?, value)))
            .collect::<Result<Vec<_>, Fault>>()?;
        attributes.sort_by_key(|attribute| attribute.0);
        if let Some(pair) = attributes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(format!("<{name}> has the attribute {} twice", pair[0].0.local).into());
        }
        let tag = StartTag {
            name: expand(&self.bindings, name, true)?,
            attributes: &attributes,
            declarations: &self.bindings[outer..],
            in_scope: &self.bindings,
        };
        if self.sink.start(&tag) {
            Ok(())
        } else {
            Err("reading was stopped".into())
        }
    }
}

fn expand<'a>(
    bindings: &'a [(String, String)],
    name: &'a str,
    is_tag: bool,
) -> Result<ExpandedName<'a>, Fault> {
    let (prefix, local) = match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (Some(&name[..colon]), &name[colon + 1..]),
        None => (None, name),
    };
    if !is_local_name(local) || prefix.is_some_and(|prefix| !is_local_name(prefix)) {
        return Err(format!("{name} is not a valid name").into());
    }
    let Some(prefix) = prefix.or(is_tag.then_some("")) else {
        return Ok(ExpandedName { uri: "", local });
    };
    let binding = bindings
        .iter()
        .rev()
        .find(|binding| binding.0 == prefix)
        .filter(|binding| prefix.is_empty() || !binding.1.is_empty());
    binding
        .map(|binding| ExpandedName {
            uri: &binding.1,
            local,
        })
        .ok_or_else(|| format!("the prefix {prefix} is not declared").into())
}

fn describe(error: &quick_xml::Error) -> Fault {
    use quick_xml::errors::IllFormedError;
    match error {
        quick_xml::Error::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            format!("expected </{expected}>, but found </{found}>")
        }
        quick_xml::Error::IllFormed(IllFormedError::UnmatchedEndTag(name)) => {
            format!("</{name}> closes nothing")
        }
        quick_xml::Error::IllFormed(IllFormedError::UnclosedReference) => {
            "an & must start a reference; write &amp;".to_owned()
        }
        quick_xml::Error::IllFormed(fault) => fault.to_string(),
        quick_xml::Error::Syntax(fault) => fault.to_string(),
        other => other.to_string(),
    }
    .into()
}

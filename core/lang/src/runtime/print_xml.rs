//! `print_xml`: an element as XML text, with all its namespaces declared on the root.
//!
//! Invariant: text is escaped and names are checked, so no string can turn into markup. What XML cannot hold raises.

use super::{Evaluation, Runtime, Stop};
use crate::builtins::Encoding;
use crate::predefined::XML_NAMESPACE;
use crate::value::{Element, Piece, Prefixes, Printer, Style, Value};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use setwise_types::{Name, Namespace};
use smallvec::SmallVec;
use std::fmt::Write;
use std::rc::Rc;

struct Writer<'r, 'h> {
    runtime: &'r mut Runtime<'h>,
    encoding: Encoding,
    longest: usize,
    text: String,
    /// The namespace whose tags go without a prefix, once that is decided.
    default: Option<Namespace>,
    /// Cleared when a tag in no namespace turns up under a default one; the text is then written again.
    allows_default: bool,
    prefixes: IndexMap<Namespace, String>,
    /// Each name as it is written, as a tag and as an attribute.
    spellings: FxHashMap<(Name, bool), Rc<str>>,
    root_prefixes: Prefixes,
    /// The prefixes that the values of attributes use. No name may have one for another namespace.
    needed: IndexMap<String, Need>,
    /// Whether a prefix turned out to be needed too late, so that the text is written again.
    must_repeat: bool,
    /// Where the text since the last tag starts.
    run_start: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// It is declared on the root.
    Everywhere(Namespace),
    /// It means several things, and is declared where it is used.
    Locally,
}

const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

impl Runtime<'_> {
    pub(super) fn print_xml(&mut self, value: &Value, encoding: Encoding) -> Evaluation<String> {
        let Value::Element(root) = value else {
            return Err(self.invalid_argument("print_xml"));
        };
        let mut allows_default = true;
        let mut needed = IndexMap::new();
        loop {
            let longest = self.longest_text();
            let root_prefixes = root.prefixes.clone();
            let mut writer = Writer {
                runtime: self,
                encoding,
                longest,
                text: String::new(),
                default: None,
                allows_default,
                prefixes: Default::default(),
                spellings: Default::default(),
                root_prefixes,
                needed,
                must_repeat: false,
                run_start: 0,
            };
            writer.document(root)?;
            if writer.allows_default == allows_default && !writer.must_repeat {
                return Ok(writer.text);
            }
            allows_default = writer.allows_default;
            needed = writer.needed;
        }
    }
}

impl Writer<'_, '_> {
    fn invalid(&mut self) -> Stop {
        self.runtime.invalid_argument("print_xml")
    }

    /// Goes on with the content of the open elements, each of which has its name and what is left of it.
    /// It returns now and then, so that a WebAssembly engine can swap in optimised code.
    #[inline(never)]
    fn some_content(&mut self, open: &mut Vec<(Rc<str>, &Value)>) -> Evaluation<()> {
        for _ in 0..256 {
            let Some((name, content)) = open.last_mut() else {
                break;
            };
            self.runtime.tick()?;
            let rest;
            (rest, *content) = match content.exposed() {
                Value::Pair(pair) if let Value::Element(child) = &pair.0 => {
                    *content = &pair.1;
                    self.keep_blank_run();
                    let (name, rest) = self.start_tag(child)?;
                    open.extend(rest.map(|rest| (name, rest)));
                    continue;
                }
                Value::Atom(Name::NIL) => (None, *content),
                other => self
                    .text_piece(other, false)
                    .map(|after| (Some(after), after))?,
            };
            if rest.is_none() {
                self.keep_blank_run();
                self.text.push_str("</");
                self.text.push_str(name);
                self.text.push('>');
                self.run_start = self.text.len();
                open.pop();
            }
        }
        Ok(())
    }

    fn document(&mut self, root: &Element) -> Evaluation<()> {
        let (name, rest) = self.start_tag(root)?;
        let declarations_at = name.len() + 1;
        let mut open = Vec::from_iter(rest.map(|rest| (name, rest)));
        while !open.is_empty() {
            self.some_content(&mut open)?;
        }
        // As in CDuce, the namespace met last is declared first.
        let body = std::mem::take(&mut self.text);
        let default = self
            .default
            .filter(|&namespace| namespace != Namespace::NONE)
            .map(|namespace| (namespace, String::new()));
        let mut bindings: Vec<(Namespace, String)> = default.into_iter().collect();
        bindings.extend(std::mem::take(&mut self.prefixes).into_iter().rev());
        for (prefix, need) in &self.needed {
            if let Need::Everywhere(namespace) = *need
                && bindings.iter().all(|binding| binding.1 != *prefix)
            {
                bindings.push((namespace, prefix.clone()));
            }
        }
        let is_xmlns =
            |field: &(Name, Value)| self.runtime.program.types.spelling(field.0) == ("", "xmlns");
        if bindings.iter().any(|binding| binding.1.is_empty())
            && matches!(&root.attributes, Value::Record(record) if record.fields().iter().any(is_xmlns))
        {
            return Err(self.invalid());
        }
        for (namespace, prefix) in bindings.into_iter().filter(|binding| binding.1 != "xml") {
            self.declare(&prefix, namespace)?;
        }
        let declarations = std::mem::replace(&mut self.text, body);
        self.text.insert_str(declarations_at, &declarations);
        Ok(())
    }

    fn declare(&mut self, prefix: &str, namespace: Namespace) -> Evaluation<()> {
        let uri = self.runtime.program.types.uri(namespace).to_owned();
        if uri == XMLNS_NAMESPACE || uri == XML_NAMESPACE {
            return Err(self.invalid());
        }
        self.text.extend([
            " xmlns",
            if prefix.is_empty() { "" } else { ":" },
            prefix,
            "=\"",
        ]);
        self.escaped(&uri, true)?;
        self.text.push('"');
        Ok(())
    }

    /// Blanks alone between two tags would be read as layout, unless one is a reference.
    fn keep_blank_run(&mut self) {
        let run = &self.text.as_bytes()[self.run_start..];
        if let Some(&first) = run.first()
            && run.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\n'))
        {
            self.text
                .replace_range(self.run_start..=self.run_start, &format!("&#{first};"));
        }
    }

    /// Sees to the prefixes that the values of an element's attributes use.
    fn declare_needed(
        &mut self,
        element: &Element,
        attributes: &crate::value::Record,
    ) -> Evaluation<()> {
        let Some(table) = &element.prefixes else {
            return Ok(());
        };
        let mut declared = Vec::new();
        for text in attributes
            .fields()
            .iter()
            .filter_map(|field| field.1.to_text(1000))
        {
            let used = text
                .trim()
                .split_once(':')
                .filter(|split| setwise_xml::is_local_name(split.1));
            let Some((prefix, uri)) =
                used.and_then(|(prefix, _)| table.iter().rfind(|binding| binding.0 == prefix))
            else {
                continue;
            };
            if !self.is_writable(prefix)
                || prefix.starts_with("xml")
                || uri.is_empty()
                || declared.contains(&prefix)
            {
                continue;
            }
            declared.push(prefix);
            let namespace = self.runtime.program.types.namespace(uri);
            let is_taken = self
                .prefixes
                .iter()
                .any(|(other, taken)| taken == prefix && *other != namespace);
            let need = self
                .needed
                .entry(prefix.clone())
                .or_insert(Need::Everywhere(namespace));
            self.must_repeat |= is_taken;
            if *need == Need::Locally {
                self.declare(prefix, namespace)?;
            } else if *need != Need::Everywhere(namespace) {
                *need = Need::Locally;
                self.must_repeat = true;
            }
        }
        Ok(())
    }

    fn is_free(&self, prefix: &str, namespace: Namespace) -> bool {
        !self.prefixes.values().any(|taken| taken == prefix)
            && self
                .needed
                .get(prefix)
                .is_none_or(|need| *need == Need::Everywhere(namespace))
    }

    /// Writes a start tag. Returns its name, and its content unless that is empty.
    fn start_tag<'v>(&mut self, element: &'v Element) -> Evaluation<(Rc<str>, Option<&'v Value>)> {
        let (Value::Atom(tag), Value::Record(attributes)) = (&element.tag, &element.attributes)
        else {
            return Err(self.invalid());
        };
        let name = self.spelling(*tag, true)?;
        self.text.push('<');
        self.text.push_str(&name);
        if !attributes.fields().is_empty() {
            self.declare_needed(element, attributes)?;
            self.attributes(attributes)?;
        }
        let is_empty = element.content.is_atom(Name::NIL);
        if is_empty {
            self.text.push('/');
        }
        self.text.push('>');
        self.run_start = self.text.len();
        if self.text.len() > self.longest {
            Err(self.runtime.out_of_memory())
        } else {
            Ok((name, (!is_empty).then_some(&element.content)))
        }
    }

    fn attributes(&mut self, attributes: &crate::value::Record) -> Evaluation<()> {
        // As in CDuce, attributes come in the order in which their names were first met.
        let mut fields: SmallVec<[_; 4]> = attributes.fields().iter().collect();
        fields.sort_by_key(|field| field.0.key() as u32);
        for (label, value) in fields {
            let label = self.spelling(*label, false)?;
            self.text.extend([" ", &label, "=\""]);
            let mut rest = value;
            while !rest.is_atom(Name::NIL) {
                rest = match rest.exposed() {
                    Value::Text(offset, chunk) if chunk.is_cdata => {
                        self.escaped(&chunk.text[*offset as usize..], true)?;
                        &chunk.rest
                    }
                    // What `validate` makes of an `xsi:type`.
                    Value::Atom(name) if label.ends_with(":type") => {
                        let name = self.spelling(*name, name.namespace() == Namespace::NONE)?;
                        self.text.push_str(&name);
                        break;
                    }
                    other => self.text_piece(other, true)?,
                };
            }
            self.text.push('"');
        }
        Ok(())
    }

    /// Writes the first piece of some text, and returns what follows it.
    fn text_piece<'v>(&mut self, value: &'v Value, is_attribute: bool) -> Evaluation<&'v Value> {
        const END: &Value = &Value::NIL;
        let mut pieces = value.pieces();
        match (value, pieces.next()) {
            (Value::Text(_, chunk), Some(Piece::Text(run)))
                if chunk.is_cdata && run.chars().all(|next| self.is_encodable(next)) =>
            {
                self.text
                    .extend(["<![CDATA[", &run.replace("]]>", "]]]]><![CDATA[>"), "]]>"]);
            }
            (_, Some(Piece::Text(run))) => self.escaped(run, is_attribute)?,
            (_, Some(Piece::Item(Value::Char(character)))) => {
                self.escaped(character.encode_utf8(&mut [0; 4]), is_attribute)?
            }
            (_, Some(Piece::Item(item))) => {
                // A list of a schema may hold strings.
                match item.to_text(self.longest).filter(|text| !text.is_empty()) {
                    Some(word) => self.escaped(&word, is_attribute)?,
                    None => self.scalar(item)?,
                }
                // Numbers side by side would run together.
                if matches!(pieces.clone().next(), Some(Piece::Item(next)) if !matches!(next, Value::Char(_) | Value::Element(_)))
                {
                    self.text.push(' ');
                }
            }
            (_, None) => return self.scalar(value).map(|()| END),
        }
        if self.text.len() > self.longest {
            Err(self.runtime.out_of_memory())
        } else {
            Ok(pieces.rest)
        }
    }

    fn scalar(&mut self, value: &Value) -> Evaluation<()> {
        let types = &self.runtime.program.types;
        let notation = &*self.runtime.program.notation;
        match value {
            Value::Atom(name @ (Name::TRUE | Name::FALSE)) => {
                self.text.push_str(types.local(*name))
            }
            Value::Record(_) => {
                let text = self.time(value).ok_or_else(|| self.invalid())?;
                self.text += &text;
            }
            Value::Float(float) if float.is_infinite() => {
                self.text += if *float > 0.0 { "INF" } else { "-INF" }
            }
            Value::Float(float) => drop(write!(self.text, "{float}")),
            Value::Int(_) | Value::Big(_) => {
                self.text += &Printer {
                    types,
                    notation,
                    style: Style::Cduce,
                    longest: usize::MAX,
                }
                .print(value)
                .text
            }
            _ => return Err(self.invalid()),
        }
        Ok(())
    }

    /// The text of a date, a time or a duration, as `validate` gives them.
    fn time(&self, record: &Value) -> Option<String> {
        let types = &self.runtime.program.types;
        let at = |path: &[&str]| {
            path.iter().try_fold(record, |value, label| {
                let Value::Record(record) = value else {
                    return None;
                };
                Some(
                    &record
                        .fields()
                        .iter()
                        .find(|field| types.local(field.0) == *label)?
                        .1,
                )
            })
        };
        let number = |path: &[&str]| match at(path)? {
            Value::Int(number) => Some(*number),
            truth => Some(truth.is_atom(Name::TRUE).into()),
        };
        let Value::Atom(kind) = at(&["time_kind"])? else {
            return None;
        };
        setwise_xml::schema::write_time(types.local(*kind), &number)
    }

    /// Whether it can be written as it is. Text in Latin-1 would not say so, and must keep to ASCII.
    fn is_encodable(&self, character: char) -> bool {
        setwise_xml::is_allowed(character)
            && character != '\r'
            && (self.encoding == Encoding::Utf8 || character.is_ascii())
    }

    fn escaped(&mut self, mut text: &str, is_attribute: bool) -> Evaluation<()> {
        while let Some(plain) = text.bytes().position(|byte| {
            !matches!(byte, b' '..=b'~') || matches!(byte, b'&' | b'<' | b'>' | b'"' | b'%')
        }) {
            self.text.push_str(&text[..plain]);
            let character = text[plain..].chars().next().unwrap_or(' ');
            let would_change = is_attribute && matches!(character, '\t' | '\n');
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '"' => self.text.push_str("&quot;"),
                _ if !setwise_xml::is_allowed(character) => return Err(self.invalid()),
                _ if character != '%' && !would_change && self.is_encodable(character) => {
                    self.text.push(character)
                }
                _ => drop(write!(self.text, "&#{};", u32::from(character))),
            }
            text = &text[plain + character.len_utf8()..];
        }
        self.text.push_str(text);
        Ok(())
    }

    fn spelling(&mut self, name: Name, is_tag: bool) -> Evaluation<Rc<str>> {
        if let Some(known) = self.spellings.get(&(name, is_tag)) {
            return Ok(known.clone());
        }
        let local = self.runtime.program.types.local(name).to_owned();
        let namespace = name.namespace();
        if !self.is_writable(&local) || !is_tag && local == "xmlns" && namespace != Namespace::NONE
        {
            return Err(self.invalid());
        }
        let wants_default = namespace == Namespace::NONE
            || self.allows_default && self.preferred_prefix(namespace, true).as_deref() == Some("");
        let is_bare = if is_tag && wants_default {
            *self.default.get_or_insert(namespace) == namespace
        } else {
            namespace == Namespace::NONE
        };
        self.allows_default &= is_bare || namespace != Namespace::NONE;
        let spelling: Rc<str> = if is_bare || namespace == Namespace::NONE {
            local.into()
        } else {
            format!("{}:{local}", self.prefix(namespace)).into()
        };
        self.spellings.insert((name, is_tag), spelling.clone());
        Ok(spelling)
    }

    fn is_writable(&self, name: &str) -> bool {
        setwise_xml::is_local_name(name) && name.chars().all(|next| self.is_encodable(next))
    }

    /// A prefix from the element itself, else one in scope, else one seen earlier.
    fn preferred_prefix(&self, namespace: Namespace, may_be_empty: bool) -> Option<String> {
        let types = &self.runtime.program.types;
        let notation = &self.runtime.program.notation;
        let own = self
            .root_prefixes
            .iter()
            .flat_map(|table| table.iter())
            .filter(|binding| binding.1 == types.uri(namespace))
            .map(|binding| binding.0.as_str());
        let candidates = own
            .chain((notation.default_namespace == namespace).then_some(""))
            .chain(notation.prefix_of(namespace))
            .chain(
                self.runtime
                    .program
                    .local_prefixes
                    .get(&namespace)
                    .map(String::as_str),
            );
        let is_usable = |prefix: &&str| match *prefix {
            _ if types.uri(namespace) == XML_NAMESPACE => *prefix == "xml",
            "" => may_be_empty,
            "xml" => false,
            _ => *prefix != "xmlns" && self.is_writable(prefix) && self.is_free(prefix, namespace),
        };
        candidates
            .chain(["xml"])
            .chain(
                self.runtime
                    .seen_prefixes
                    .get(&namespace)
                    .map(String::as_str),
            )
            .find(is_usable)
            .map(str::to_owned)
    }

    fn prefix(&mut self, namespace: Namespace) -> &str {
        if !self.prefixes.contains_key(&namespace) {
            let numbered = || {
                (1..)
                    .map(|number| format!("ns{number}"))
                    .find(|prefix| self.is_free(prefix, namespace))
            };
            let prefix = self
                .preferred_prefix(namespace, false)
                .or_else(numbered)
                .unwrap_or_default();
            self.prefixes.insert(namespace, prefix);
        }
        &self.prefixes[&namespace]
    }
}

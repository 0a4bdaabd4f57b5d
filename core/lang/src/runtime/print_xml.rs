//! `print_xml`: an element as XML text, with all its namespaces declared on the root.
//!
//! Invariant: text is escaped and names are checked, so no string can turn into markup.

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
}

impl Runtime<'_> {
    pub(super) fn print_xml(&mut self, value: &Value, encoding: Encoding) -> Evaluation<String> {
        let Value::Element(root) = value else {
            return Err(self.invalid_argument("print_xml"));
        };
        let mut allows_default = true;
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
            };
            writer.document(root)?;
            if writer.allows_default == allows_default {
                return Ok(writer.text);
            }
            allows_default = false;
        }
    }
}

impl Writer<'_, '_> {
    fn invalid(&mut self) -> Stop {
        self.runtime.invalid_argument("print_xml")
    }

    fn document(&mut self, root: &Element) -> Evaluation<()> {
        let (name, mut rest) = self.start_tag(root)?;
        let declarations_at = name.len() + 1;
        let mut open = Vec::from_iter(rest.map(|rest| (name, rest)));
        while let Some((name, content)) = open.last_mut() {
            self.runtime.tick()?;
            (rest, *content) = match content.exposed() {
                Value::Pair(pair) if let Value::Element(child) = &pair.0 => {
                    *content = &pair.1;
                    let (name, rest) = self.start_tag(child)?;
                    open.extend(rest.map(|rest| (name, rest)));
                    continue;
                }
                Value::Atom(Name::NIL) => (None, *content),
                other => self.text_piece(other).map(|after| (Some(after), after))?,
            };
            if rest.is_none() {
                self.text.extend(["</", name, ">"]);
                open.pop();
            }
        }
        // As in CDuce, the namespace met last is declared first.
        let body = std::mem::take(&mut self.text);
        let default = self
            .default
            .filter(|&namespace| namespace != Namespace::NONE)
            .map(|namespace| (namespace, String::new()));
        for (namespace, prefix) in default
            .into_iter()
            .chain(std::mem::take(&mut self.prefixes).into_iter().rev())
            .filter(|binding| binding.1 != "xml")
        {
            self.text.extend([
                " xmlns",
                if prefix.is_empty() { "" } else { ":" },
                &prefix,
                "=\"",
            ]);
            let uri = self.runtime.program.types.uri(namespace).to_owned();
            self.escaped(&uri);
            self.text.push('"');
        }
        let declarations = std::mem::replace(&mut self.text, body);
        self.text.insert_str(declarations_at, &declarations);
        Ok(())
    }

    /// Writes a start tag. Returns its name, and its content unless that is empty.
    fn start_tag<'v>(&mut self, element: &'v Element) -> Evaluation<(Rc<str>, Option<&'v Value>)> {
        let (Value::Atom(tag), Value::Record(attributes)) = (&element.tag, &element.attributes)
        else {
            return Err(self.invalid());
        };
        let name = self.spelling(*tag, true)?;
        self.text.extend(["<", &name]);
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
                        self.escaped(&chunk.text[*offset as usize..]);
                        &chunk.rest
                    }
                    other => self.text_piece(other)?,
                };
            }
            self.text.push('"');
        }
        let is_empty = element.content.is_atom(Name::NIL);
        self.text.push_str(if is_empty { "/>" } else { ">" });
        if self.text.len() > self.longest {
            Err(self.runtime.out_of_memory())
        } else {
            Ok((name, (!is_empty).then_some(&element.content)))
        }
    }

    /// Writes the first piece of some text, and returns what follows it.
    fn text_piece<'v>(&mut self, value: &'v Value) -> Evaluation<&'v Value> {
        const END: &Value = &Value::NIL;
        let mut pieces = value.pieces();
        match (value, pieces.next()) {
            (Value::Text(_, chunk), Some(Piece::Text(run)))
                if chunk.is_cdata && run.chars().all(|next| self.is_encodable(next)) =>
            {
                self.text
                    .extend(["<![CDATA[", &run.replace("]]>", "]]]]><![CDATA[>"), "]]>"]);
            }
            (_, Some(Piece::Text(run))) => self.escaped(run),
            (_, Some(Piece::Item(Value::Char(character)))) => {
                self.escaped(character.encode_utf8(&mut [0; 4]))
            }
            (_, Some(Piece::Item(item))) => {
                self.scalar(item)?;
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

    fn is_encodable(&self, character: char) -> bool {
        (character >= ' ' || matches!(character, '\t' | '\n' | '\r'))
            && (self.encoding == Encoding::Utf8 || character <= 'ÿ')
    }

    fn escaped(&mut self, mut text: &str) {
        while let Some(plain) = text.bytes().position(|byte| {
            !matches!(byte, b' '..=b'~') || matches!(byte, b'&' | b'<' | b'>' | b'"' | b'%')
        }) {
            self.text.push_str(&text[..plain]);
            let character = text[plain..].chars().next().unwrap_or(' ');
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '"' => self.text.push_str("&quot;"),
                _ if character != '%' && self.is_encodable(character) => self.text.push(character),
                _ => drop(write!(self.text, "&#{};", u32::from(character))),
            }
            text = &text[plain + character.len_utf8()..];
        }
        self.text.push_str(text);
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
            .chain(notation.prefix_of(namespace));
        let is_usable = |prefix: &&str| match *prefix {
            "" => may_be_empty,
            "xml" => types.uri(namespace) == XML_NAMESPACE,
            _ => {
                *prefix != "xmlns"
                    && self.is_writable(prefix)
                    && !self.prefixes.values().any(|taken| taken == prefix)
            }
        };
        candidates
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
                    .find(|prefix| !self.prefixes.values().any(|taken| taken == prefix))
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

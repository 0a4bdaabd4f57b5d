//! `load_xml` and `load_html`: from the events of a document to a value (§10.4).

use super::{Evaluation, Runtime, Stop};
use crate::edition::HAS_VIEWS;
use crate::problem::Problem;
use crate::value::{Prefixes, SequenceBuilder, Value};
use rustc_hash::FxHashMap;
use setwise_types::{Name, Namespace};
use setwise_xml::{Error, ExpandedName, Outside, Sink, StartTag};
use std::cell::RefCell;
use std::rc::Rc;

/// Documents repeat their short attribute values, so a few of those are remembered and shared.
const LONGEST_SHARED: usize = 12;
const MOST_SHARED: usize = 1024;

/// An element whose content is being read.
struct OpenElement {
    name: Name,
    attributes: Value,
    /// Those in scope, if they are kept.
    prefixes: Prefixes,
    /// Otherwise those that the values of its attributes use.
    needed: Prefixes,
}

struct Loader<'r, 'c, 'h> {
    /// The reader also asks it for other files, between events.
    runtime: &'r RefCell<&'c mut Runtime<'h>>,
    keeps_blanks: bool,
    contents: SequenceBuilder,
    open: Vec<OpenElement>,
    /// Records of one attribute, and elements with nothing in them.
    shared_attributes: FxHashMap<Name, FxHashMap<Box<str>, Value>>,
    shared_leaves: FxHashMap<Name, Value>,
    stop: Option<Stop>,
}

const IN_LINE: &str = "string:";

impl Runtime<'_> {
    fn document_text(
        &mut self,
        source: &str,
        decode: fn(Vec<u8>) -> Result<String, Error>,
    ) -> Evaluation<Result<String, Error>> {
        Ok(match source.strip_prefix(IN_LINE) {
            Some(text) => Ok(text.to_owned()),
            None if self.is_text(source) => {
                Ok(String::from_utf8_lossy(&self.read(source)?).into_owned())
            }
            None => decode(self.read(source)?),
        })
    }

    pub(super) fn load_xml(&mut self, source: &str, keeps_blanks: bool) -> Evaluation {
        if !HAS_VIEWS {
            return Err(Problem::internal("this build reads no documents").into());
        }
        let document = self.document_text(source, setwise_xml::decode)?;
        let (working_folder, catalogs) = (self.outside.working_folder(), self.outside.catalogs());
        let runtime = RefCell::new(self);
        let mut fatal = None;
        let mut read = |path: &str| {
            let mut runtime = runtime.borrow_mut();
            // The mark says that text is UTF-8 by now, whatever encoding it declares.
            let mark = if runtime.is_text(path) {
                "\u{FEFF}"
            } else {
                ""
            };
            match runtime.read(path) {
                Ok(bytes) => return Some([mark.as_bytes(), &bytes].concat()),
                Err(Stop::Raise(_)) => {}
                Err(stop) => fatal = Some(stop),
            }
            None
        };
        let path = if source.starts_with(IN_LINE) {
            ""
        } else {
            source
        };
        let mut outside = Outside::new(path, working_folder, catalogs, &mut read);
        let mut loader = Loader::new(&runtime, keeps_blanks);
        let outcome = document.and_then(|text| setwise_xml::read(&text, &mut loader, &mut outside));
        loader.stop = fatal.or(loader.stop);
        match loader.finish(source, outcome)?.split_first() {
            Some((root, _)) => Ok(root),
            None => Err(Problem::internal("a document was read that has no root").into()),
        }
    }

    pub(super) fn load_html(&mut self, source: &str) -> Evaluation {
        let document = self.document_text(source, setwise_xml::decode_html)?;
        // The parser's own tree is many times the size of the text.
        self.reserve(
            document
                .as_ref()
                .map_or(0, |text| text.len().saturating_mul(16)),
        )?;
        let runtime = RefCell::new(self);
        let mut loader = Loader::new(&runtime, false);
        let outcome = document.and_then(|text| setwise_xml::read_html(&text, &mut loader));
        loader.finish(source, outcome)
    }
}

/// The bindings that the values of a tag's attributes seem to use, as in `xsi:type="xs:int"`.
fn needed_prefixes(tag: &StartTag<'_>) -> Prefixes {
    let mut needed = Vec::new();
    for (name, value) in tag.attributes {
        let prefix = match value.trim().split_once(':') {
            Some((prefix, local)) if setwise_xml::is_local_name(local) && prefix != "xml" => prefix,
            None if name.local == "type" && !name.uri.is_empty() => "",
            Some(_) | None => continue,
        };
        let binding = tag.in_scope.iter().rfind(|binding| binding.0 == prefix);
        needed.extend(binding.filter(|binding| !binding.1.is_empty()).cloned());
    }
    (!needed.is_empty()).then(|| Rc::new(needed))
}

impl<'r, 'c, 'h> Loader<'r, 'c, 'h> {
    fn new(runtime: &'r RefCell<&'c mut Runtime<'h>>, keeps_blanks: bool) -> Self {
        Self {
            runtime,
            keeps_blanks,
            contents: SequenceBuilder::default(),
            open: Vec::new(),
            shared_attributes: FxHashMap::default(),
            shared_leaves: FxHashMap::default(),
            stop: None,
        }
    }

    /// The sequence of what lies at the top.
    fn finish(mut self, source: &str, outcome: Result<(), Error>) -> Evaluation {
        let name = if source.starts_with(IN_LINE) {
            "the string"
        } else {
            source
        };
        match (self.stop, outcome) {
            (Some(stop), _) => Err(stop),
            (None, Ok(())) => Ok(self.contents.finish(Value::NIL)),
            (None, Err(error)) => Err(match error.limit {
                Some(limited) => {
                    Problem::limit(limited, format!("cannot load {name}: {error}")).into()
                }
                None => Stop::raise_text(&format!("cannot load {name}: {error}")),
            }),
        }
    }

    fn name(&mut self, name: &ExpandedName<'_>) -> Name {
        let types = &mut self.runtime.borrow_mut().program.types;
        let namespace = if name.uri.is_empty() {
            Namespace::NONE
        } else {
            types.namespace(name.uri)
        };
        types.name(namespace, name.local)
    }

    fn attributes(&mut self, tag: &StartTag<'_>) -> Value {
        if let [(name, value)] = tag.attributes
            && value.len() <= LONGEST_SHARED
        {
            let label = self.name(name);
            let shared = self.shared_attributes.entry(label).or_default();
            if let Some(record) = shared.get(&**value) {
                return record.clone();
            }
            let record = Value::record([(label, Value::string(value))]);
            shared.extend(
                (shared.len() < MOST_SHARED).then(|| (Box::from(&**value), record.clone())),
            );
            return record;
        }
        Value::record(
            tag.attributes
                .iter()
                .map(|(name, value)| (self.name(name), Value::string(value))),
        )
    }
}

impl Sink for Loader<'_, '_, '_> {
    fn start(&mut self, tag: &StartTag<'_>) -> bool {
        let mut prefixes = self.open.last().map_or_else(
            || {
                self.runtime
                    .borrow()
                    .program
                    .keeps_prefixes
                    .then(Rc::default)
            },
            |parent| parent.prefixes.clone(),
        );
        for (prefix, uri) in tag.declarations {
            let mut runtime = self.runtime.borrow_mut();
            let namespace = runtime.program.types.namespace(uri);
            runtime
                .seen_prefixes
                .entry(namespace)
                .or_insert_with(|| prefix.clone());
            if let Some(table) = prefixes.as_mut().map(Rc::make_mut) {
                table.retain(|binding| binding.0 != *prefix);
                table.push((prefix.clone(), uri.clone()));
            }
        }
        let element = OpenElement {
            name: self.name(&tag.name),
            attributes: self.attributes(tag),
            needed: if prefixes.is_none() {
                needed_prefixes(tag)
            } else {
                None
            },
            prefixes,
        };
        self.open.push(element);
        self.contents.begin();
        self.stop = self.runtime.borrow_mut().tick().err();
        self.stop.is_none()
    }

    fn text(&mut self, text: &str, is_meant: bool) {
        if is_meant
            || self.keeps_blanks
            || !text
                .bytes()
                .all(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
        {
            self.contents.push_text(text);
        }
    }

    fn end(&mut self) {
        let Some(OpenElement {
            name,
            attributes,
            prefixes,
            needed,
        }) = self.open.pop()
        else {
            return;
        };
        let prefixes = prefixes.or(needed);
        let content = self.contents.finish(Value::NIL);
        let is_leaf = content.is_atom(Name::NIL)
            && prefixes.is_none()
            && matches!(&attributes, Value::Record(record) if record.fields().is_empty());
        let build = || Value::element(Value::Atom(name), attributes, content, prefixes);
        self.contents.push(if is_leaf {
            self.shared_leaves.entry(name).or_insert_with(build).clone()
        } else {
            build()
        });
    }
}

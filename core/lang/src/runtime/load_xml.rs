//! `load_xml`: from the events of a document to a value (§10.4).

use super::{Evaluation, Runtime, Stop};
use crate::problem::Problem;
use crate::value::{Prefixes, SequenceBuilder, Value};
use rustc_hash::FxHashMap;
use setwise_types::{Name, Namespace};
use setwise_xml::{ExpandedName, Sink, StartTag};
use std::rc::Rc;

/// Documents repeat their short attribute values, so a few of those are remembered and shared.
const LONGEST_SHARED: usize = 12;
const MOST_SHARED: usize = 1024;

/// An element whose content is being read.
struct OpenElement {
    name: Name,
    attributes: Value,
    prefixes: Prefixes,
}

struct Loader<'r, 'h> {
    runtime: &'r mut Runtime<'h>,
    contents: SequenceBuilder,
    open: Vec<OpenElement>,
    /// Records of one attribute, and elements with nothing in them.
    shared_attributes: FxHashMap<Name, FxHashMap<Box<str>, Value>>,
    shared_leaves: FxHashMap<Name, Value>,
    stop: Option<Stop>,
}

impl Runtime<'_> {
    pub(super) fn load_xml(&mut self, source: &str) -> Evaluation {
        let (name, document) = match source.strip_prefix("string:") {
            Some(text) => ("the string", Ok(text.to_owned())),
            None if self.is_text(source) => (
                source,
                Ok(String::from_utf8_lossy(&self.read(source)?).into_owned()),
            ),
            None => (source, setwise_xml::decode(self.read(source)?)),
        };
        let mut loader = Loader {
            runtime: self,
            contents: SequenceBuilder::default(),
            open: Vec::new(),
            shared_attributes: FxHashMap::default(),
            shared_leaves: FxHashMap::default(),
            stop: None,
        };
        let outcome = document.and_then(|text| setwise_xml::read(&text, &mut loader));
        match (loader.stop.take(), outcome) {
            (Some(stop), _) => Err(stop),
            (_, Ok(())) => match loader.contents.finish(Value::NIL).split_first() {
                Some((root, _)) => Ok(root),
                None => Err(Problem::internal("a document was read that has no root").into()),
            },
            (_, Err(error)) => Err(match error.limit {
                Some(limited) => {
                    Problem::limit(limited, format!("cannot load {name}: {error}")).into()
                }
                None => Stop::raise_text(&format!("cannot load {name}: {error}")),
            }),
        }
    }
}

impl Loader<'_, '_> {
    fn name(&mut self, name: &ExpandedName<'_>) -> Name {
        let types = &mut self.runtime.program.types;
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

impl Sink for Loader<'_, '_> {
    fn start(&mut self, tag: &StartTag<'_>) -> bool {
        let mut prefixes = self.open.last().map_or_else(
            || self.runtime.program.keeps_prefixes.then(Rc::default),
            |parent| parent.prefixes.clone(),
        );
        for (prefix, uri) in tag.declarations {
            let namespace = self.runtime.program.types.namespace(uri);
            self.runtime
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
            prefixes,
        };
        self.open.push(element);
        self.contents.begin();
        self.stop = self.runtime.tick().err();
        self.stop.is_none()
    }

    fn text(&mut self, text: &str) {
        if !text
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
        }) = self.open.pop()
        else {
            return;
        };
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

//! One file of a schema as a tree, without its annotations.

use super::model::{QName, SCHEMA_NAMESPACE};
use crate::error::Error;
use crate::outside::Outside;
use crate::read::{Sink, StartTag, XML_NAMESPACE, read};
use std::rc::Rc;

const DEEPEST: usize = 100;

pub(super) struct Node {
    pub(super) tag: String,
    attributes: Vec<(String, String)>,
    pub(super) children: Vec<Rc<Node>>,
    /// The prefixes in scope, innermost last.
    prefixes: Rc<Vec<(String, String)>>,
}

#[derive(Default)]
struct Planter {
    open: Vec<Node>,
    /// How many elements are open that are being skipped.
    skipped: usize,
    root: Option<Rc<Node>>,
}

impl Sink for Planter {
    fn start(&mut self, tag: &StartTag<'_>) -> bool {
        if self.skipped > 0 || tag.name.uri != SCHEMA_NAMESPACE || tag.name.local == "annotation" {
            self.skipped += 1;
            return true;
        }
        let mut prefixes = self.open.last().map_or_else(
            || Rc::new(vec![("xml".to_owned(), XML_NAMESPACE.to_owned())]),
            |parent| parent.prefixes.clone(),
        );
        if !tag.declarations.is_empty() {
            Rc::make_mut(&mut prefixes).extend_from_slice(tag.declarations);
        }
        let own = tag
            .attributes
            .iter()
            .filter(|(name, _)| name.uri.is_empty());
        self.open.push(Node {
            tag: tag.name.local.to_owned(),
            attributes: own
                .map(|(name, value)| (name.local.to_owned(), value.to_string()))
                .collect(),
            children: Vec::new(),
            prefixes,
        });
        self.open.len() <= DEEPEST
    }

    fn text(&mut self, _: &str, _: bool) {}

    fn end(&mut self) {
        if self.skipped > 0 {
            self.skipped -= 1;
        } else if let Some(node) = self.open.pop() {
            match self.open.last_mut() {
                Some(parent) => parent.children.push(Rc::new(node)),
                None => self.root = Some(Rc::new(node)),
            }
        }
    }
}

pub(super) fn tree(text: &str) -> Result<Rc<Node>, Error> {
    let mut planter = Planter::default();
    let outcome = read(text, &mut planter, &mut Outside::nothing());
    if planter.open.len() > DEEPEST {
        return Err(Error::limit(
            "nesting",
            format!("the schema is nested more than {DEEPEST} deep"),
        ));
    }
    outcome?;
    let root = planter.root.filter(|root| root.tag == "schema");
    root.ok_or_else(|| {
        Error::whole(format!(
            "the root is not the <schema> of {SCHEMA_NAMESPACE}"
        ))
    })
}

impl Node {
    /// As it was written.
    pub(super) fn raw(&self, name: &str) -> Option<&str> {
        let found = self
            .attributes
            .iter()
            .find(|attribute| attribute.0 == name)?;
        Some(&found.1)
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.raw(name).map(str::trim)
    }

    pub(super) fn is(&self, name: &str) -> bool {
        matches!(self.get(name), Some("true" | "1"))
    }

    /// The first child with one of these tags.
    pub(super) fn child(&self, tags: &[&str]) -> Option<&Rc<Self>> {
        self.children
            .iter()
            .find(|child| tags.contains(&child.tag.as_str()))
    }

    pub(super) fn resolve(&self, written: &str) -> Result<QName, Error> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        match self.prefixes.iter().rfind(|binding| binding.0 == prefix) {
            Some((_, uri)) => Ok(QName::new(uri, local)),
            None if prefix.is_empty() => Ok(QName::new("", local)),
            None => Err(Error::whole(format!(
                "the prefix of {written} is not declared"
            ))),
        }
    }
}

//! Gathers the global definitions of a schema, following `include`, `import` and `redefine`.
//!
//! Invariant: a file is read once for each namespace that it is given.

use super::model::QName;
use super::tree::{Node, tree};
use crate::decode::decode;
use crate::error::Error;
use crate::outside::{Identifier, Outside, Place};
use indexmap::{IndexMap, IndexSet};
use std::collections::HashSet;
use std::rc::Rc;

const MOST_FILES: usize = 1000;
const DEEPEST_FILE: usize = 64;

/// Each has names of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Element,
    Type,
    Attribute,
    Group,
    AttributeGroup,
}

pub(super) struct File {
    pub(super) root: Rc<Node>,
    /// Its own or, if it has none, that of the file that includes it.
    pub(super) target: String,
}

/// A node, with what its references depend on.
#[derive(Clone)]
pub(super) struct Source {
    pub(super) node: Rc<Node>,
    pub(super) file: Rc<File>,
    /// Inside a redefinition, its own name means what it replaces.
    pub(super) replaced: Option<Rc<(Space, QName, Source)>>,
}

#[derive(Default)]
pub(super) struct Sources {
    pub(super) definitions: IndexMap<(Space, QName), Source>,
    pub(super) namespaces: IndexSet<String>,
    /// The files that were named, and could not be had.
    pub(super) missing: Vec<String>,
    seen: HashSet<(String, String)>,
}

impl Space {
    fn of(node: &Node) -> Option<Self> {
        Some(match node.tag.as_str() {
            "element" => Self::Element,
            "simpleType" | "complexType" => Self::Type,
            "attribute" => Self::Attribute,
            "group" => Self::Group,
            "attributeGroup" => Self::AttributeGroup,
            _ => return None,
        })
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Element => "element",
            Self::Type => "type",
            Self::Attribute => "attribute",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
        }
    }
}

impl Source {
    pub(super) fn at(&self, node: &Rc<Node>) -> Self {
        Self {
            node: node.clone(),
            ..self.clone()
        }
    }

    pub(super) fn child(&self, tags: &[&str]) -> Option<Self> {
        self.node.child(tags).map(|child| self.at(child))
    }

    pub(super) fn children(&self) -> impl Iterator<Item = Self> {
        self.node.children.iter().map(|child| self.at(child))
    }

    pub(super) fn resolve(&self, written: &str) -> Result<QName, Error> {
        let mut name = self.node.resolve(written)?;
        if name.uri.is_empty() && self.file.root.get("targetNamespace").is_none() {
            name.uri.clone_from(&self.file.target);
        }
        Ok(name)
    }
}

pub(super) fn gather(bytes: Vec<u8>, outside: &mut Outside<'_>) -> Result<Sources, Error> {
    let mut sources = Sources::default();
    let root = tree(&decode(bytes)?)?;
    let place = outside.start();
    sources.add_file(root, "", &place, outside, 0)?;
    Ok(sources)
}

impl Sources {
    fn add_file(
        &mut self,
        root: Rc<Node>,
        inherited: &str,
        place: &Place,
        outside: &mut Outside<'_>,
        depth: usize,
    ) -> Result<(), Error> {
        let target = root.get("targetNamespace").unwrap_or(inherited).to_owned();
        if !self.seen.insert((place.path.clone(), target.clone())) {
            return Ok(());
        }
        if self.seen.len() > MOST_FILES || depth > DEEPEST_FILE {
            let message = format!(
                "the schema has more than {MOST_FILES} files, or they go more than {DEEPEST_FILE} deep"
            );
            return Err(Error::limit("includes", message));
        }
        self.namespaces.insert(target.clone());
        let file = Rc::new(File {
            root: root.clone(),
            target,
        });
        for node in &root.children {
            match node.tag.as_str() {
                "import" => self.follow(node, "", place, outside, depth)?,
                "include" | "redefine" => {
                    self.follow(node, &file.target, place, outside, depth)?;
                    node.children
                        .iter()
                        .for_each(|child| self.define(child, &file, true));
                }
                _ => self.define(node, &file, false),
            }
        }
        Ok(())
    }

    fn follow(
        &mut self,
        node: &Node,
        inherited: &str,
        from: &Place,
        outside: &mut Outside<'_>,
        depth: usize,
    ) -> Result<(), Error> {
        let Some(location) = node.get("schemaLocation").or(node.get("namespace")) else {
            return Ok(());
        };
        let identifier = Identifier {
            public: None,
            system: location.to_owned(),
        };
        let Some((place, bytes)) = outside.fetch(&identifier, from) else {
            self.missing
                .extend(node.get("schemaLocation").map(str::to_owned));
            return Ok(());
        };
        let root = decode(bytes)
            .and_then(|text| tree(&text))
            .map_err(|error| error.in_file(&place.path))?;
        self.add_file(root, inherited, &place, outside, depth + 1)
    }

    fn define(&mut self, node: &Rc<Node>, file: &Rc<File>, is_redefinition: bool) {
        let Some((space, local)) = Space::of(node).zip(node.get("name")) else {
            return;
        };
        let key = (space, QName::new(&file.target, local));
        let earlier = self.definitions.get(&key).cloned();
        if earlier.is_none() || is_redefinition {
            let replaced = earlier.map(|earlier| Rc::new((space, key.1.clone(), earlier)));
            self.definitions.insert(
                key,
                Source {
                    node: node.clone(),
                    file: file.clone(),
                    replaced,
                },
            );
        }
    }

    /// The definition that a name stands for, as seen from a node.
    pub(super) fn find(&self, space: Space, name: &QName, from: &Source) -> Result<Source, Error> {
        if let Some((own_space, own_name, replaced)) = from.replaced.as_deref()
            && (*own_space, own_name) == (space, name)
        {
            return Ok(replaced.clone());
        }
        self.definitions
            .get(&(space, name.clone()))
            .cloned()
            .ok_or_else(|| {
                let cause = self.missing.first().map_or(String::new(), |location| {
                    format!("; it may be in {location}, which was not read")
                });
                Error::whole(format!(
                    "the {} {} is not defined{cause}",
                    space.noun(),
                    name.local
                ))
            })
    }
}

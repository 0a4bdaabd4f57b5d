//! HTML as a browser reads it, by html5ever. This module gives that a tree to build, and sends the tree to a sink.
//!
//! Invariant: names are in no namespace, and nothing recurses on the depth of the document.

use crate::error::Error;
use crate::read::{ExpandedName, Sink, StartTag};
use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::{StrTendril, TendrilSink};
use html5ever::{Attribute, QualName, local_name, ns};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// The parser looks through its open elements at many tags, so depth costs quadratic time.
const DEEPEST: usize = 2000;
/// Misnested tags make the parser copy elements.
const MOST_NODES_PER_BYTE: usize = 2;
const PIECE: usize = 4096;
/// In these, blanks are content.
const VERBATIM: [&str; 4] = ["pre", "textarea", "script", "style"];

#[derive(Default)]
struct Node {
    /// `None` for text, a comment and the document.
    name: Option<Rc<QualName>>,
    attributes: Vec<Attribute>,
    text: String,
    parent: Option<usize>,
    children: Vec<usize>,
    depth: usize,
}

#[derive(Clone)]
struct Handle {
    index: usize,
    name: Rc<QualName>,
}

struct Tree {
    nodes: RefCell<Vec<Node>>,
    deepest: Cell<usize>,
    nameless: Rc<QualName>,
}

impl Tree {
    fn add(&self, node: Node) -> Handle {
        let name = node.name.clone().unwrap_or_else(|| self.nameless.clone());
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(node);
        Handle {
            index: nodes.len() - 1,
            name,
        }
    }

    fn insert(&self, parent: usize, before: Option<usize>, child: NodeOrText<Handle>) {
        let child = match child {
            NodeOrText::AppendNode(handle) => handle,
            NodeOrText::AppendText(text) => self.add(Node {
                text: text.to_string(),
                ..Node::default()
            }),
        };
        self.remove_from_parent(&child);
        let mut nodes = self.nodes.borrow_mut();
        let siblings = &mut nodes[parent].children;
        let position =
            before.and_then(|before| siblings.iter().rposition(|&other| other == before));
        siblings.insert(position.unwrap_or(siblings.len()), child.index);
        nodes[child.index].parent = Some(parent);
        nodes[child.index].depth = nodes[parent].depth + 1;
        self.deepest
            .set(self.deepest.get().max(nodes[child.index].depth));
    }
}

impl TreeSink for Tree {
    type Handle = Handle;
    type Output = Vec<Node>;
    type ElemName<'a> = &'a QualName;

    fn finish(self) -> Vec<Node> {
        self.nodes.into_inner()
    }

    fn parse_error(&self, _: Cow<'static, str>) {}

    fn get_document(&self) -> Handle {
        Handle {
            index: 0,
            name: self.nameless.clone(),
        }
    }

    fn elem_name<'a>(&'a self, target: &'a Handle) -> &'a QualName {
        &target.name
    }

    fn create_element(
        &self,
        name: QualName,
        attributes: Vec<Attribute>,
        _: ElementFlags,
    ) -> Handle {
        self.add(Node {
            name: Some(Rc::new(name)),
            attributes,
            ..Node::default()
        })
    }

    fn create_comment(&self, _: StrTendril) -> Handle {
        self.add(Node::default())
    }

    fn create_pi(&self, _: StrTendril, _: StrTendril) -> Handle {
        self.add(Node::default())
    }

    fn append(&self, parent: &Handle, child: NodeOrText<Handle>) {
        self.insert(parent.index, None, child);
    }

    fn append_based_on_parent_node(
        &self,
        element: &Handle,
        previous: &Handle,
        child: NodeOrText<Handle>,
    ) {
        let parent = self.nodes.borrow()[element.index].parent;
        self.insert(
            parent.unwrap_or(previous.index),
            parent.map(|_| element.index),
            child,
        );
    }

    fn append_before_sibling(&self, sibling: &Handle, child: NodeOrText<Handle>) {
        self.append_based_on_parent_node(sibling, sibling, child);
    }

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}

    fn get_template_contents(&self, target: &Handle) -> Handle {
        target.clone()
    }

    fn same_node(&self, one: &Handle, other: &Handle) -> bool {
        one.index == other.index
    }

    fn set_quirks_mode(&self, _: QuirksMode) {}

    fn add_attrs_if_missing(&self, target: &Handle, attributes: Vec<Attribute>) {
        let own = &mut self.nodes.borrow_mut()[target.index].attributes;
        for attribute in attributes {
            if own.iter().all(|other| other.name != attribute.name) {
                own.push(attribute);
            }
        }
    }

    fn remove_from_parent(&self, target: &Handle) {
        let mut nodes = self.nodes.borrow_mut();
        if let Some(parent) = nodes[target.index].parent.take()
            && let Some(position) = nodes[parent]
                .children
                .iter()
                .rposition(|&other| other == target.index)
        {
            nodes[parent].children.remove(position);
        }
    }

    fn reparent_children(&self, node: &Handle, parent: &Handle) {
        let mut nodes = self.nodes.borrow_mut();
        for child in std::mem::take(&mut nodes[node.index].children) {
            nodes[child].parent = Some(parent.index);
            nodes[parent.index].children.push(child);
        }
    }
}

fn parse(mut text: &str) -> Result<Vec<Node>, Error> {
    let most_nodes = 1000 + MOST_NODES_PER_BYTE * text.len();
    let tree = Tree {
        nodes: RefCell::new(vec![Node::default()]),
        deepest: Cell::new(0),
        nameless: Rc::new(QualName::new(None, ns!(), local_name!(""))),
    };
    let mut options = html5ever::ParseOpts::default();
    // So that the content of `noscript` is read as elements.
    options.tree_builder.scripting_enabled = false;
    let mut parser = html5ever::parse_document(tree, options);
    while !text.is_empty() {
        let piece;
        (piece, text) = text.split_at(text.floor_char_boundary(PIECE));
        parser.process(piece.into());
        let tree = &parser.tokenizer.sink.sink;
        if tree.deepest.get() > DEEPEST || tree.nodes.borrow().len() > most_nodes {
            let message = format!(
                "elements are nested more than {DEEPEST} deep, or misnested ones are copied without end"
            );
            return Err(Error::limit("HTML depth", message));
        }
    }
    Ok(parser.finish())
}

fn start(node: &Node, name: &QualName, sink: &mut impl Sink) -> bool {
    let mut attributes: Vec<_> = node
        .attributes
        .iter()
        .map(|own| {
            (
                ExpandedName {
                    uri: "",
                    local: &own.name.local,
                },
                Cow::Borrowed(&*own.value),
            )
        })
        .collect();
    attributes.sort_by_key(|own| own.0);
    attributes.dedup_by_key(|own| own.0);
    let name = ExpandedName {
        uri: "",
        local: &name.local,
    };
    sink.start(&StartTag {
        name,
        attributes: &attributes,
        declarations: &[],
        in_scope: &[],
    })
}

/// Sends a document to `sink`. Every text has a meaning as HTML, so only a limit stops it.
pub fn read_html(text: &str, sink: &mut impl Sink) -> Result<(), Error> {
    let nodes = parse(text)?;
    let mut open = vec![(nodes[0].children.iter(), false)];
    let mut text = String::new();
    while let Some((children, is_verbatim)) = open.last_mut() {
        let is_verbatim = *is_verbatim;
        let child = children.next().map(|&index| &nodes[index]);
        if let Some(node @ Node { name: None, .. }) = child {
            text += &node.text;
            continue;
        }
        if !text.is_empty() {
            sink.text(&std::mem::take(&mut text), is_verbatim);
        }
        if let Some(
            node @ Node {
                name: Some(name), ..
            },
        ) = child
        {
            if !start(node, name, sink) {
                return Err(Error::whole("reading was stopped"));
            }
            open.push((
                node.children.iter(),
                is_verbatim || VERBATIM.contains(&&*name.local),
            ));
        } else if open.pop().is_some() && !open.is_empty() {
            sink.end();
        }
    }
    Ok(())
}

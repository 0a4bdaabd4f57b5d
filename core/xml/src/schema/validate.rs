//! Checks a document against a component, and builds it again with its texts converted.
//!
//! Invariant: the work waits on a list, so a document may be of any depth.

use super::content::{Taker, matched};
use super::model::{
    Attributes, Body, Component, Content, Datum, Element, INSTANCE_NAMESPACE, Particle, Preset,
    Processing, QName, Schema, TypeId, Ways,
};
use super::simple::{are_same, quoted};
use crate::names::is_blank;

const MOST_STEPS_SHOWN: usize = 12;

pub enum Child<Node> {
    Text(String),
    Element { name: QName, node: Node },
}

/// An element whose attributes are all text.
pub struct Opened<Node> {
    pub name: QName,
    pub attributes: Vec<(QName, String)>,
    pub children: Vec<Child<Node>>,
    /// What its `xsi:type` names.
    pub type_: Option<QName>,
}

/// Takes values apart, and builds the result in order. Reading gives `None` for a value of another form.
pub trait Document {
    type Node: Clone;
    fn open(&mut self, element: &Self::Node) -> Option<Opened<Self::Node>>;
    fn children(&mut self, sequence: &Self::Node) -> Option<Vec<Child<Self::Node>>>;
    fn attributes(&mut self, record: &Self::Node) -> Option<Vec<(QName, String)>>;
    /// Starts the content of an element.
    fn begin(&mut self);
    /// Ends it. Simple content is one datum, and not a sequence.
    fn end(&mut self, name: &QName, attributes: Vec<(QName, Datum)>, simple: Option<Datum>);
    fn push_text(&mut self, text: &str);
    fn push_copy(&mut self, node: &Self::Node);
    fn push_datum(&mut self, datum: Datum);
    fn push_record(&mut self, fields: Vec<(QName, Datum)>);
}

enum Task<'s, Node> {
    Element {
        node: Node,
        wanted: Wanted<'s>,
        step: String,
    },
    Text(String),
    End {
        name: QName,
        attributes: Vec<(QName, Datum)>,
        simple: Option<Datum>,
    },
    /// Ends a part that is only checked, having been copied.
    EndOfCopy,
}

#[derive(Clone, Copy)]
enum Wanted<'s> {
    Declared(&'s Element),
    /// With any tag.
    OfType(TypeId),
    Wildcard(Processing),
}

struct Validator<'s, D: Document> {
    schema: &'s Schema,
    document: &'s mut D,
    tasks: Vec<Task<'s, D::Node>>,
    path: Vec<String>,
    /// How many copied parts are open.
    copies: usize,
}

fn wrong_form(what: &str) -> String {
    format!("this is not {what}, with text for its leaves")
}

fn only_text<Node>(children: Vec<Child<Node>>) -> Result<String, String> {
    let text = |child| match child {
        Child::Text(text) => Ok(text),
        Child::Element { name, .. } => {
            Err(format!("expected only text, but found <{}>", name.local))
        }
    };
    children.into_iter().map(text).collect()
}

impl Schema {
    /// Pushes the result, or for a group its items. An error says where and why.
    pub fn validate<D: Document>(
        &self,
        component: Component,
        node: &D::Node,
        document: &mut D,
    ) -> Result<(), String> {
        let mut validator = Validator {
            schema: self,
            document,
            tasks: Vec::new(),
            path: Vec::new(),
            copies: 0,
        };
        validator.run(component, node).map_err(|reason| {
            let path = &validator.path;
            let first = path.len().saturating_sub(MOST_STEPS_SHOWN);
            let start = if first > 0 { "..." } else { "" };
            if path.is_empty() {
                reason
            } else {
                format!("at {start}/{}: {reason}", path[first..].join("/"))
            }
        })
    }

    fn convert(&self, type_: TypeId, text: &str) -> Result<Datum, String> {
        match &self.definition(type_).body {
            Body::Simple(simple) => simple.convert(text),
            Body::Any | Body::Complex { .. } => Ok(Datum::Text(text.to_owned())),
        }
    }

    /// The same, where a value may be fixed.
    pub(super) fn convert_preset(
        &self,
        type_: TypeId,
        text: &str,
        preset: Option<&Preset>,
    ) -> Result<Datum, String> {
        let value = self.convert(type_, text)?;
        match preset {
            Some(Preset::Fixed(fixed)) if !are_same(&self.convert(type_, fixed)?, &value) => {
                Err(format!("{} must be {}", quoted(text), quoted(fixed)))
            }
            Some(_) | None => Ok(value),
        }
    }

    fn convert_attributes(
        &self,
        allowed: &Attributes,
        given: Vec<(QName, String)>,
    ) -> Result<Vec<(QName, Datum)>, String> {
        let mut fields = Vec::new();
        for (name, text) in given {
            let within = |reason| format!("in the attribute {}, {reason}", name.local);
            let wildcard = allowed
                .wildcards
                .iter()
                .find(|wildcard| wildcard.allows(&name));
            let value = match (allowed.declared.get(&name), wildcard) {
                (Some(own), _) => self
                    .convert_preset(own.type_, &text, own.preset.as_ref())
                    .map_err(within)?,
                (None, Some(wildcard)) => {
                    match (self.global_attributes.get(&name), wildcard.processing) {
                        (Some(own), Processing::Strict | Processing::Lax) => {
                            self.convert_preset(own.type_, &text, own.preset.as_ref())
                                .map_err(within)?;
                        }
                        (None, Processing::Strict) if self.namespaces.contains(&name.uri) => {
                            return Err(format!("the attribute {} is not declared", name.local));
                        }
                        _ => {}
                    }
                    Datum::Text(text)
                }
                (None, None) => return Err(format!("the attribute {} is not allowed", name.local)),
            };
            fields.push((name, value));
        }
        for (name, own) in &allowed.declared {
            match &own.preset {
                _ if fields.iter().any(|field| field.0 == *name) => {}
                _ if own.is_required => {
                    return Err(format!("the attribute {} is missing", name.local));
                }
                Some(preset) => {
                    fields.push((name.clone(), self.convert(own.type_, preset.text())?))
                }
                None => {}
            }
        }
        Ok(fields)
    }
}

impl<'s, D: Document> Validator<'s, D> {
    fn run(&mut self, component: Component, node: &D::Node) -> Result<(), String> {
        self.start(component, node)?;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Element { node, wanted, step } => self.element(node, wanted, step)?,
                Task::Text(text) if self.copies == 0 => self.document.push_text(&text),
                Task::Text(_) => {}
                Task::End {
                    name,
                    attributes,
                    simple,
                } => {
                    self.path.pop();
                    if self.copies == 0 {
                        self.document.end(&name, attributes, simple);
                    }
                }
                Task::EndOfCopy => self.copies -= 1,
            }
        }
        Ok(())
    }

    fn start(&mut self, component: Component, node: &D::Node) -> Result<(), String> {
        let schema = self.schema;
        let wanted = match component {
            Component::Type(type_) if matches!(schema.definition(type_).body, Body::Simple(_)) => {
                let text = only_text(
                    self.document
                        .children(node)
                        .ok_or_else(|| wrong_form("a string"))?,
                )?;
                self.document.push_datum(schema.convert(type_, &text)?);
                return Ok(());
            }
            Component::Group(index) => {
                let children = self
                    .document
                    .children(node)
                    .ok_or_else(|| wrong_form("a sequence of elements"))?;
                return self.content(&schema.groups[index], false, children);
            }
            Component::AttributeGroup(index) => {
                let given = self
                    .document
                    .attributes(node)
                    .ok_or_else(|| wrong_form("a record"))?;
                self.document.push_record(
                    schema.convert_attributes(&schema.attribute_groups[index], given)?,
                );
                return Ok(());
            }
            Component::Type(type_) => Wanted::OfType(type_),
            Component::Element(id) => {
                let name = self
                    .document
                    .open(node)
                    .ok_or_else(|| wrong_form("an element"))?
                    .name;
                let whole = Particle::once(super::model::Term::Element(id));
                match matched(schema, &whole, &[&name])?
                    .pop()
                    .map(|taken| taken.taker)
                {
                    Some(Taker::Element(own)) => Wanted::Declared(schema.element(own)),
                    Some(Taker::Wildcard(_)) | None => return Err(wrong_form("an element")),
                }
            }
        };
        self.tasks.push(Task::Element {
            node: node.clone(),
            wanted,
            step: String::new(),
        });
        Ok(())
    }

    /// Puts a node in the result as it is. What is done with it next only checks it.
    fn copy(&mut self, node: &D::Node) {
        if self.copies == 0 {
            self.document.push_copy(node);
        }
        self.copies += 1;
        self.tasks.push(Task::EndOfCopy);
    }

    fn element(&mut self, node: D::Node, wanted: Wanted<'s>, step: String) -> Result<(), String> {
        let schema = self.schema;
        if let Wanted::Wildcard(processing) = wanted {
            self.copy(&node);
            if processing == Processing::Skip {
                return Ok(());
            }
        }
        let opened = self
            .document
            .open(&node)
            .ok_or_else(|| wrong_form("an element"))?;
        self.path.push(if step.is_empty() {
            opened.name.local.clone()
        } else {
            step
        });
        let global = schema
            .global_elements
            .get(&opened.name)
            .map(|&id| schema.element(id));
        let (declared, element) = match (wanted, global) {
            (Wanted::Declared(element), _) | (Wanted::Wildcard(_), Some(element)) => {
                (element.type_, Some(element))
            }
            (Wanted::OfType(type_), _) => (type_, None),
            (Wanted::Wildcard(Processing::Strict), None)
                if opened.type_.is_none() && schema.namespaces.contains(&opened.name.uri) =>
            {
                return Err("no such element is declared".to_owned());
            }
            (Wanted::Wildcard(_), None) => (TypeId(0), None),
        };
        if matches!(schema.definition(declared).body, Body::Any) {
            self.copy(&node);
        }
        let actual = self.actual_type(
            &opened,
            declared,
            element.map_or(Ways::default(), |element| element.blocked),
        )?;
        self.typed_element(opened, declared, actual, element)
    }

    fn actual_type(
        &self,
        opened: &Opened<D::Node>,
        declared: TypeId,
        blocked: Ways,
    ) -> Result<TypeId, String> {
        let schema = self.schema;
        let mut actual = declared;
        if let Some(name) = &opened.type_ {
            actual = *schema
                .global_types
                .get(name)
                .ok_or_else(|| format!("its xsi:type {} is not defined", name.local))?;
            let is_union = matches!(&schema.definition(declared).body, Body::Simple(simple) if matches!(simple.variety, super::model::Variety::Union(_)));
            if !is_union && !schema.is_derived(actual, declared, blocked) {
                return Err(format!(
                    "its xsi:type {} may not stand for its declared type",
                    name.local
                ));
            }
        }
        if schema.definition(actual).is_abstract {
            return Err("its type is abstract, so it needs an xsi:type that is not".to_owned());
        }
        Ok(actual)
    }

    fn typed_element(
        &mut self,
        opened: Opened<D::Node>,
        declared: TypeId,
        actual: TypeId,
        element: Option<&Element>,
    ) -> Result<(), String> {
        let schema = self.schema;
        let Opened {
            name,
            attributes: mut given,
            mut children,
            type_,
        } = opened;
        let nil = QName::new(INSTANCE_NAMESPACE, "nil");
        let said_nil = given
            .iter()
            .find(|own| own.0 == nil)
            .map(|own| matches!(own.1.trim(), "true" | "1"));
        given.retain(|own| own.0.uri != INSTANCE_NAMESPACE);
        let body = &schema.definition(actual).body;
        let mut attributes = match body {
            Body::Any => Vec::new(),
            Body::Simple(_) => schema.convert_attributes(&Attributes::default(), given)?,
            Body::Complex { attributes, .. } => schema.convert_attributes(attributes, given)?,
        };
        if let Some(type_) =
            type_.filter(|_| actual != declared && matches!(body, Body::Complex { .. }))
        {
            attributes.push((QName::new(INSTANCE_NAMESPACE, "type"), Datum::Atom(type_)));
        }
        let preset = element.and_then(|element| element.preset.as_ref());
        if said_nil.is_some() && element.is_some_and(|element| !element.is_nillable) {
            return Err("it is not nillable".to_owned());
        }
        if self.copies == 0 {
            self.document.begin();
        }
        if said_nil == Some(true) {
            if !children.is_empty() || matches!(preset, Some(Preset::Fixed(_))) {
                return Err(
                    "it is nil, so it can have neither content nor a fixed value".to_owned(),
                );
            }
            attributes.push((nil, Datum::Truth(true)));
            self.tasks.push(Task::End {
                name,
                attributes,
                simple: None,
            });
            return Ok(());
        }
        if let Some(preset) = preset.filter(|_| children.is_empty()) {
            children.push(Child::Text(preset.text().to_owned()));
        }
        let (text_type, model) = match body {
            Body::Simple(_) => (Some(actual), None),
            Body::Complex {
                content: Content::Text(text),
                ..
            } => (Some(*text), None),
            Body::Complex {
                content: Content::Elements { particle, is_mixed },
                ..
            } => (None, Some((particle, *is_mixed))),
            Body::Any => (None, None),
        };
        if let Some(text_type) = text_type {
            let text = only_text(children)?;
            let mut simple = schema.convert_preset(text_type, &text, preset)?;
            // A narrower simple type is checked, but the value has the form that was declared.
            if matches!(body, Body::Simple(_)) && actual != declared {
                simple = schema.convert(declared, &text)?;
            }
            self.tasks.push(Task::End {
                name,
                attributes,
                simple: Some(simple),
            });
            return Ok(());
        }
        if let Some(Preset::Fixed(fixed)) = preset
            && !matches!(&children[..], [Child::Text(text)] if text == fixed)
        {
            return Err(format!("its content must be {}", quoted(fixed)));
        }
        self.tasks.push(Task::End {
            name,
            attributes,
            simple: None,
        });
        match model {
            Some((particle, is_mixed)) => self.content(particle, is_mixed, children),
            None => {
                for child in children.into_iter().rev() {
                    if let Child::Element { node, .. } = child {
                        self.tasks.push(Task::Element {
                            node,
                            wanted: Wanted::Wildcard(Processing::Lax),
                            step: String::new(),
                        });
                    }
                }
                Ok(())
            }
        }
    }

    fn content(
        &mut self,
        particle: &Particle,
        is_mixed: bool,
        children: Vec<Child<D::Node>>,
    ) -> Result<(), String> {
        let mut names = Vec::new();
        let mut nodes = Vec::new();
        let mut counts = std::collections::HashMap::new();
        for child in &children {
            match child {
                Child::Element { name, node } => {
                    let count = counts
                        .entry(name)
                        .and_modify(|count| *count += 1)
                        .or_insert(1usize);
                    names.push(name);
                    nodes.push((node, *count));
                }
                Child::Text(text) if is_mixed || text.chars().all(is_blank) => {}
                Child::Text(text) => {
                    return Err(format!(
                        "no text is allowed here, but there is {}",
                        quoted(text.trim())
                    ));
                }
            }
        }
        let mut taken = matched(self.schema, particle, &names)?;
        for child in children.iter().rev() {
            match child {
                Child::Text(text) => self
                    .tasks
                    .extend(is_mixed.then(|| Task::Text(text.clone()))),
                Child::Element { .. } => {
                    let own = taken.pop().ok_or("a child was matched by nothing")?;
                    let (name, (node, number)) = (names[own.child], nodes[own.child]);
                    let step = if counts[name] > 1 {
                        format!("{}[{number}]", name.local)
                    } else {
                        String::new()
                    };
                    let wanted = match own.taker {
                        Taker::Element(id) => Wanted::Declared(self.schema.element(id)),
                        Taker::Wildcard(processing) => Wanted::Wildcard(processing),
                    };
                    self.tasks.push(Task::Element {
                        node: node.clone(),
                        wanted,
                        step,
                    });
                }
            }
        }
        Ok(())
    }
}

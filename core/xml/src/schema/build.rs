//! From the definitions of a schema to its components.
//!
//! A type gets its place when it is first named, and its body later. So types may hold each other, and only a
//! base or a group is worked out on the spot.
//!
//! Invariant: no type is its own base, and no group holds itself.

use super::model::{
    Attribute, Attributes, Body, Content, Definition, Element, ElementId, Particle, Preset,
    Processing, QName, SCHEMA_NAMESPACE, Schema, Simple, Term, TypeId, Variety, Ways, Wildcard,
};
use super::primitives::{BUILT_IN, built_in};
use super::sources::{File, Source, Sources, Space};
use super::tree::Node;
use crate::error::Error;
use crate::read::XML_NAMESPACE;
use std::collections::HashMap;
use std::rc::Rc;

/// Groups and bases inside one another, and the particles and attributes of a whole schema.
const DEEPEST: usize = 100;
const MOST_PARTS: usize = 1_000_000;
const ANY_TYPE: TypeId = TypeId(0);
const MODELS: [&str; 4] = ["group", "sequence", "choice", "all"];

/// A file may be included under two namespaces.
type Key = (*const Node, String);

struct Builder<'s> {
    sources: &'s Sources,
    schema: Schema,
    types: HashMap<Key, TypeId>,
    elements: HashMap<Key, ElementId>,
    /// The types whose bodies have not been begun.
    waiting: HashMap<TypeId, Source>,
    open_types: Vec<TypeId>,
    depth: usize,
    parts: usize,
}

fn key(source: &Source) -> Key {
    (Rc::as_ptr(&source.node), source.file.target.clone())
}

fn preset(node: &Node) -> Option<Preset> {
    let fixed = node.raw("fixed").map(|text| Preset::Fixed(text.to_owned()));
    fixed.or(node
        .raw("default")
        .map(|text| Preset::Default(text.to_owned())))
}

fn blocked(source: &Source) -> Ways {
    let written = source
        .node
        .get("block")
        .or(source.file.root.get("blockDefault"))
        .unwrap_or_default();
    let has = |way| written.contains(way) || written == "#all";
    Ways {
        extension: has("extension"),
        restriction: has("restriction"),
        substitution: has("substitution"),
    }
}

/// The name that a declaration gives. A local one may be in no namespace.
fn declared_name(source: &Source, form_default: &str) -> Result<QName, Error> {
    let File { root, target } = &*source.file;
    let local = source.node.get("name");
    let local =
        local.ok_or_else(|| Error::whole(format!("an <{}> has no name", source.node.tag)))?;
    let is_global = root
        .children
        .iter()
        .any(|child| Rc::ptr_eq(child, &source.node));
    let is_qualified = source.node.get("form").or(root.get(form_default)) == Some("qualified");
    Ok(QName::new(
        if is_global || is_qualified {
            target
        } else {
            ""
        },
        local,
    ))
}

fn wildcard(source: &Source) -> Wildcard {
    let target = &source.file.target;
    let (namespaces, is_inverted) = match source.node.get("namespace").unwrap_or("##any") {
        "##any" => (Vec::new(), true),
        "##other" => (vec![String::new(), target.clone()], true),
        list => {
            let uri = |word| match word {
                "##targetNamespace" => target.clone(),
                "##local" => String::new(),
                uri => uri.to_owned(),
            };
            (list.split_whitespace().map(uri).collect(), false)
        }
    };
    let processing = match source.node.get("processContents") {
        Some("skip") => Processing::Skip,
        Some("lax") => Processing::Lax,
        Some(_) | None => Processing::Strict,
    };
    Wildcard {
        namespaces,
        is_inverted,
        processing,
    }
}

pub(super) fn schema(sources: &Sources) -> Result<Schema, Error> {
    let mut builder = Builder {
        sources,
        schema: Schema {
            namespaces: sources.namespaces.clone(),
            ..Schema::default()
        },
        types: HashMap::new(),
        elements: HashMap::new(),
        waiting: HashMap::new(),
        open_types: Vec::new(),
        depth: 0,
        parts: 0,
    };
    builder.add_built_in_types();
    for ((space, name), source) in &sources.definitions {
        builder.add_global(*space, name.clone(), source)?;
    }
    let mut next = 0;
    while next < builder.schema.types.len() {
        builder.complete(TypeId(next))?;
        next += 1;
    }
    builder.add_substitutes()?;
    Ok(builder.schema)
}

impl Builder<'_> {
    fn add_type(&mut self, definition: Definition) -> TypeId {
        self.schema.types.push(definition);
        TypeId(self.schema.types.len() - 1)
    }

    fn add_built_in_types(&mut self) {
        for (local, base) in BUILT_IN {
            let name = QName::new(SCHEMA_NAMESPACE, local);
            let id = self.add_type(Definition {
                name: Some(name.clone()),
                base: self
                    .schema
                    .global_types
                    .get(&QName::new(SCHEMA_NAMESPACE, base))
                    .copied(),
                body: built_in(local).map_or(Body::Any, |simple| Body::Simple(Rc::new(simple))),
                ..Definition::default()
            });
            self.schema.global_types.insert(name, id);
        }
    }

    fn built_in(&self, local: &str) -> Option<TypeId> {
        let id = *self
            .schema
            .global_types
            .get(&QName::new(SCHEMA_NAMESPACE, local))?;
        (id.0 < BUILT_IN.len()).then_some(id)
    }

    fn add_global(&mut self, space: Space, name: QName, source: &Source) -> Result<(), Error> {
        match space {
            Space::Element => {
                let id = self.element(source)?;
                self.schema.global_elements.insert(name, id);
            }
            Space::Type => {
                let id = self.type_of(source);
                self.schema.types[id.0].name = Some(name.clone());
                self.schema.global_types.entry(name).or_insert(id);
            }
            Space::Attribute => {
                let attribute = self.attribute(source)?;
                self.schema.global_attributes.insert(name, attribute);
            }
            Space::Group => {
                let particle = self.model_of(source)?;
                self.schema.groups.insert(name, particle);
            }
            Space::AttributeGroup => {
                let mut attributes = Attributes::default();
                self.add_attributes(source, &mut attributes)?;
                self.schema.attribute_groups.insert(name, attributes);
            }
        }
        Ok(())
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        self.parts += 1;
        if self.depth >= DEEPEST {
            let message = format!(
                "a definition holds itself, or definitions are nested more than {DEEPEST} deep"
            );
            return Err(Error::limit("nesting", message));
        }
        if self.parts > MOST_PARTS {
            return Err(Error::limit(
                "schema",
                format!("the schema unfolds to more than {MOST_PARTS} parts"),
            ));
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    fn referred(&self, space: Space, source: &Source, written: &str) -> Result<Source, Error> {
        self.sources.find(space, &source.resolve(written)?, source)
    }

    /// The place of the type that a node defines.
    fn type_of(&mut self, source: &Source) -> TypeId {
        if let Some(&id) = self.types.get(&key(source)) {
            return id;
        }
        let id = self.add_type(Definition::default());
        self.types.insert(key(source), id);
        self.waiting.insert(id, source.clone());
        id
    }

    fn named_type(&mut self, source: &Source, written: &str) -> Result<TypeId, Error> {
        let name = source.resolve(written)?;
        if let Some(id) = self
            .built_in(&name.local)
            .filter(|_| name.uri == SCHEMA_NAMESPACE)
        {
            if name.local.starts_with("ID") {
                self.schema
                    .unchecked
                    .insert("that each ID is unique and each IDREF refers to one".to_owned());
            }
            return Ok(id);
        }
        let defined = self.sources.find(Space::Type, &name, source)?;
        Ok(self.type_of(&defined))
    }

    /// The type that an attribute of a node names, or that a child of it defines.
    fn given_type(&mut self, source: &Source, attribute: &str) -> Result<Option<TypeId>, Error> {
        // Only the base of a redefinition means what it replaces.
        let seen = Source {
            replaced: source.replaced.clone().filter(|_| attribute == "base"),
            ..source.clone()
        };
        match source.node.get(attribute) {
            Some(written) => self.named_type(&seen, written).map(Some),
            None => Ok(seen
                .child(&["simpleType", "complexType"])
                .map(|inner| self.type_of(&inner))),
        }
    }

    fn complete(&mut self, id: TypeId) -> Result<(), Error> {
        if self.open_types.contains(&id) {
            let name = self
                .schema
                .definition(id)
                .name
                .as_ref()
                .map_or("", |name| &name.local);
            return Err(Error::whole(format!(
                "the type {name} is derived from itself"
            )));
        }
        let Some(source) = self.waiting.remove(&id) else {
            return Ok(());
        };
        self.open_types.push(id);
        let definition = self.nested(|builder| match source.node.tag.as_str() {
            "simpleType" => builder.simple_type(&source),
            _ => builder.complex_type(&source),
        })?;
        self.open_types.pop();
        let name = self.schema.types[id.0].name.take();
        self.schema.types[id.0] = Definition { name, ..definition };
        Ok(())
    }

    /// The simple type of a type's text.
    fn simple(&mut self, id: Option<TypeId>) -> Result<Rc<Simple>, Error> {
        let id = id.ok_or_else(|| Error::whole("a simple type does not say what it is made of"))?;
        self.complete(id)?;
        match self.schema.definition(id).body.clone() {
            Body::Simple(simple) => Ok(simple),
            Body::Complex {
                content: Content::Text(text),
                ..
            } => self.simple(Some(text)),
            Body::Any | Body::Complex { .. } => self.simple(self.built_in("anySimpleType")),
        }
    }

    fn restricted(&mut self, base: Option<TypeId>, restriction: &Source) -> Result<Body, Error> {
        let simple = self
            .simple(base)?
            .restricted(&restriction.node, &mut self.schema.unchecked)?;
        Ok(Body::Simple(Rc::new(simple)))
    }

    fn simple_type(&mut self, source: &Source) -> Result<Definition, Error> {
        let inner = source.child(&["restriction", "list", "union"]);
        let inner =
            inner.ok_or_else(|| Error::whole("a simple type has no restriction, list or union"))?;
        let mut base = self.built_in("anySimpleType");
        let body = match inner.node.tag.as_str() {
            "restriction" => {
                base = self.given_type(&inner, "base")?;
                self.restricted(base, &inner)?
            }
            "list" => {
                let item = self.given_type(&inner, "itemType")?;
                Body::Simple(Rc::new(Simple::of(Variety::List(self.simple(item)?))))
            }
            _ => {
                let mut members = Vec::new();
                for written in inner
                    .node
                    .get("memberTypes")
                    .unwrap_or_default()
                    .split_whitespace()
                {
                    let member = self.named_type(&inner, written)?;
                    members.push(self.simple(Some(member))?);
                }
                for child in inner.children() {
                    let member = self.type_of(&child);
                    members.push(self.simple(Some(member))?);
                }
                let union = Simple::of(Variety::Union(members));
                self.parts += union.size();
                Body::Simple(Rc::new(union))
            }
        };
        Ok(Definition {
            base,
            body,
            ..Definition::default()
        })
    }

    fn complex_type(&mut self, source: &Source) -> Result<Definition, Error> {
        let wrapper = source.child(&["simpleContent", "complexContent"]);
        let derivation = wrapper
            .as_ref()
            .and_then(|wrapper| wrapper.child(&["extension", "restriction"]));
        let own = derivation.as_ref().unwrap_or(source);
        let base = match derivation
            .as_ref()
            .and_then(|derivation| derivation.node.get("base"))
        {
            Some(written) => self.named_type(own, written)?,
            None => ANY_TYPE,
        };
        self.complete(base)?;
        let is_extension = own.node.tag == "extension";
        let (mut attributes, inherited) = match self.schema.definition(base).body.clone() {
            Body::Complex {
                attributes,
                content,
            } => (attributes, Some(content)),
            Body::Any | Body::Simple(_) => (Attributes::default(), None),
        };
        self.parts += attributes.declared.len();
        let inherited_wildcards = std::mem::take(&mut attributes.wildcards);
        self.add_attributes(own, &mut attributes)?;
        attributes
            .wildcards
            .extend(inherited_wildcards.into_iter().filter(|_| is_extension));
        let says_mixed = wrapper
            .as_ref()
            .filter(|wrapper| wrapper.node.get("mixed").is_some());
        let is_mixed = says_mixed.unwrap_or(source).node.is("mixed");
        let is_simple = wrapper.is_some_and(|wrapper| wrapper.node.tag == "simpleContent");
        let content = match inherited {
            Some(Content::Text(text)) if is_extension => Content::Text(text),
            _ if is_simple && is_extension => Content::Text(base),
            _ if is_simple => {
                let narrower = own.child(&["simpleType"]).map(|inner| self.type_of(&inner));
                let body = self.restricted(narrower.or(Some(base)), own)?;
                Content::Text(self.add_type(Definition {
                    body,
                    ..Definition::default()
                }))
            }
            Some(Content::Elements {
                particle,
                is_mixed: was_mixed,
            }) if is_extension => Content::Elements {
                particle: match own.node.child(&MODELS) {
                    Some(_) => {
                        Particle::once(Term::Sequence(Rc::new([particle, self.model_of(own)?])))
                    }
                    None => particle,
                },
                is_mixed: is_mixed || was_mixed,
            },
            Some(_) | None => Content::Elements {
                particle: self.model_of(own)?,
                is_mixed,
            },
        };
        Ok(Definition {
            name: None,
            base: Some(base),
            is_extension,
            is_abstract: source.node.is("abstract"),
            blocked: blocked(source),
            body: Body::Complex {
                attributes,
                content,
            },
        })
    }

    fn attribute(&mut self, source: &Source) -> Result<Attribute, Error> {
        let type_ = self
            .given_type(source, "type")?
            .or(self.built_in("anySimpleType"));
        Ok(Attribute {
            type_: type_.unwrap_or(ANY_TYPE),
            is_required: false,
            preset: preset(&source.node),
        })
    }

    fn add_attributes(&mut self, owner: &Source, attributes: &mut Attributes) -> Result<(), Error> {
        for source in owner.children() {
            match (source.node.tag.as_str(), source.node.get("ref")) {
                ("anyAttribute", _) => {
                    let earlier = attributes.wildcards.pop();
                    attributes
                        .wildcards
                        .push(earlier.iter().fold(wildcard(&source), Wildcard::narrowed));
                }
                ("attributeGroup", Some(written)) => {
                    let group = self.referred(Space::AttributeGroup, &source, written)?;
                    self.nested(|builder| builder.add_attributes(&group, attributes))?;
                }
                ("attribute", written) => {
                    let name = match written {
                        Some(written) => source.resolve(written)?,
                        None => declared_name(&source, "attributeFormDefault")?,
                    };
                    let declaration = match written
                        .map(|_| self.sources.find(Space::Attribute, &name, &source))
                    {
                        // `xml:lang` and its like are text, if their schema is not at hand.
                        Some(Err(_)) if name.uri == XML_NAMESPACE => source.clone(),
                        Some(found) => found?,
                        None => source.clone(),
                    };
                    let mut attribute = self.nested(|builder| builder.attribute(&declaration))?;
                    attribute.preset = preset(&source.node).or(attribute.preset);
                    attribute.is_required = source.node.get("use") == Some("required");
                    if source.node.get("use") == Some("prohibited") {
                        attributes.declared.shift_remove(&name);
                    } else {
                        attributes.declared.insert(name, attribute);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The particle among a node's children, or an empty one.
    fn model_of(&mut self, owner: &Source) -> Result<Particle, Error> {
        owner
            .child(&MODELS)
            .map_or(Ok(Particle::nothing()), |model| self.particle(&model))
    }

    fn particle(&mut self, source: &Source) -> Result<Particle, Error> {
        let count = |name| match source.node.get(name) {
            None => Ok(Some(1)),
            Some("unbounded") => Ok(None),
            Some(digits)
                if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                Ok(Some(digits.parse().unwrap_or(usize::MAX)))
            }
            Some(other) => Err(Error::whole(format!("{name} cannot be {other}"))),
        };
        let term = self.nested(|builder| builder.term(source))?;
        Ok(Particle {
            least: count("minOccurs")?.unwrap_or(usize::MAX),
            most: count("maxOccurs")?,
            term,
        })
    }

    fn term(&mut self, source: &Source) -> Result<Term, Error> {
        let members = |builder: &mut Self| -> Result<Rc<[Particle]>, Error> {
            source
                .children()
                .map(|child| builder.particle(&child))
                .collect()
        };
        Ok(match (source.node.tag.as_str(), source.node.get("ref")) {
            ("element", Some(written)) => {
                Term::Element(self.element(&self.referred(Space::Element, source, written)?)?)
            }
            ("element", None) => Term::Element(self.element(source)?),
            ("group", Some(written)) => {
                self.model_of(&self.referred(Space::Group, source, written)?)?
                    .term
            }
            ("any", _) => Term::Wildcard(wildcard(source)),
            ("sequence", _) => Term::Sequence(members(self)?),
            ("choice", _) => Term::Choice(members(self)?),
            ("all", _) => Term::All(members(self)?),
            (other, _) => {
                return Err(Error::whole(format!(
                    "a content model cannot hold this <{other}>"
                )));
            }
        })
    }

    /// The elements that a global one may stand for.
    fn head(&self, source: &Source) -> Result<Option<Source>, Error> {
        let written = source.node.get("substitutionGroup");
        written
            .map(|written| self.referred(Space::Element, source, written))
            .transpose()
    }

    fn element(&mut self, source: &Source) -> Result<ElementId, Error> {
        if let Some(&id) = self.elements.get(&key(source)) {
            return Ok(id);
        }
        if source.node.child(&["unique", "key", "keyref"]).is_some() {
            self.schema
                .unchecked
                .insert("identity constraints (unique, key and keyref)".to_owned());
        }
        let type_ = match (self.given_type(source, "type")?, self.head(source)?) {
            (Some(type_), _) => type_,
            (None, Some(head)) => {
                let head = self.nested(|builder| builder.element(&head))?;
                self.schema.element(head).type_
            }
            (None, None) => ANY_TYPE,
        };
        let id = ElementId(self.schema.elements.len());
        self.schema.elements.push(Element {
            name: declared_name(source, "elementFormDefault")?,
            type_,
            preset: preset(&source.node),
            is_nillable: source.node.is("nillable"),
            is_abstract: source.node.is("abstract"),
            blocked: blocked(source),
            substitutes: Vec::new(),
        });
        self.elements.insert(key(source), id);
        Ok(id)
    }

    fn add_substitutes(&mut self) -> Result<(), Error> {
        for ((space, _), source) in &self.sources.definitions {
            if *space != Space::Element {
                continue;
            }
            let member = self.element(source)?;
            let mut head = self.head(source)?;
            for _ in 0..DEEPEST {
                let Some(above) = head else { break };
                let id = self.element(&above)?;
                let Element { type_, blocked, .. } = *self.schema.element(id);
                let is_allowed = !blocked.substitution
                    && self
                        .schema
                        .is_derived(self.schema.element(member).type_, type_, blocked);
                if is_allowed
                    && id != member
                    && !self.schema.element(id).substitutes.contains(&member)
                {
                    self.schema.elements[id.0].substitutes.push(member);
                }
                head = self.head(&above)?;
            }
        }
        Ok(())
    }
}

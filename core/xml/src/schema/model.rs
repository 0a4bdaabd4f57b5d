//! The components of a schema, with every reference resolved. Elements and types are known by their position.

use dashu_int::IBig;
use indexmap::{IndexMap, IndexSet};
use std::rc::Rc;

pub(super) const SCHEMA_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub(super) const INSTANCE_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct QName {
    pub uri: String,
    pub local: String,
}

/// What a text means under a simple type.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Text(String),
    Truth(bool),
    Integer(IBig),
    Float(f64),
    Atom(QName),
    List(Vec<Datum>),
    Record(Vec<(&'static str, Datum)>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(pub(super) usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ElementId(pub(super) usize);

/// Something that has a name in a schema, and a type in CDuce.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Component {
    Element(ElementId),
    Type(TypeId),
    Group(usize),
    AttributeGroup(usize),
}

#[derive(Default)]
pub struct Schema {
    /// The target namespaces of its files. The first is its own.
    pub(super) namespaces: IndexSet<String>,
    pub(super) elements: Vec<Element>,
    pub(super) types: Vec<Definition>,
    pub(super) global_elements: IndexMap<QName, ElementId>,
    pub(super) global_types: IndexMap<QName, TypeId>,
    pub(super) global_attributes: IndexMap<QName, Attribute>,
    pub(super) groups: IndexMap<QName, Particle>,
    pub(super) attribute_groups: IndexMap<QName, Attributes>,
    pub(super) unchecked: IndexSet<String>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Preset {
    Default(String),
    Fixed(String),
}

/// Ways to derive a type or to stand for an element.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Ways {
    pub(super) extension: bool,
    pub(super) restriction: bool,
    pub(super) substitution: bool,
}

#[derive(Clone, PartialEq)]
pub(super) struct Element {
    pub(super) name: QName,
    pub(super) type_: TypeId,
    pub(super) preset: Option<Preset>,
    pub(super) is_nillable: bool,
    pub(super) is_abstract: bool,
    pub(super) blocked: Ways,
    /// The others that may stand in its place.
    pub(super) substitutes: Vec<ElementId>,
}

#[derive(Clone, Default)]
pub(super) struct Definition {
    pub(super) name: Option<QName>,
    pub(super) base: Option<TypeId>,
    pub(super) is_extension: bool,
    pub(super) is_abstract: bool,
    pub(super) blocked: Ways,
    pub(super) body: Body,
}

#[derive(Clone, Default)]
pub(super) enum Body {
    /// `anyType`.
    #[default]
    Any,
    Simple(Rc<Simple>),
    Complex {
        attributes: Attributes,
        content: Content,
    },
}

#[derive(Clone)]
pub(super) enum Content {
    Text(TypeId),
    Elements { particle: Particle, is_mixed: bool },
}

#[derive(Clone, Default)]
pub(super) struct Attributes {
    pub(super) declared: IndexMap<QName, Attribute>,
    /// Each of these lets some others through.
    pub(super) wildcards: Vec<Wildcard>,
}

#[derive(Clone)]
pub(super) struct Attribute {
    pub(super) type_: TypeId,
    pub(super) is_required: bool,
    pub(super) preset: Option<Preset>,
}

#[derive(Clone)]
pub(super) struct Particle {
    pub(super) least: usize,
    pub(super) most: Option<usize>,
    pub(super) term: Term,
}

#[derive(Clone)]
pub(super) enum Term {
    Element(ElementId),
    Wildcard(Wildcard),
    Sequence(Rc<[Particle]>),
    Choice(Rc<[Particle]>),
    All(Rc<[Particle]>),
}

#[derive(Clone)]
pub(super) struct Wildcard {
    pub(super) namespaces: Vec<String>,
    /// Whether it takes every namespace but those.
    pub(super) is_inverted: bool,
    pub(super) processing: Processing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Processing {
    Strict,
    Lax,
    Skip,
}

#[derive(Clone)]
pub(super) struct Simple {
    pub(super) variety: Variety,
    pub(super) blanks: Blanks,
    pub(super) facets: Facets,
}

#[derive(Clone)]
pub(super) enum Variety {
    Atomic(Primitive),
    List(Rc<Simple>),
    Union(Vec<Rc<Simple>>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Primitive {
    Text,
    /// A name of XML: with or without colons, or any run of its characters.
    Name,
    LocalName,
    Token,
    Hexadecimal,
    Base64,
    Truth,
    Decimal,
    Float,
    Integer,
    /// By its name in the standard.
    Time(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Blanks {
    Preserve,
    Replace,
    Collapse,
}

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) value: Datum,
    pub(super) text: String,
    pub(super) is_included: bool,
}

#[derive(Clone, Default)]
pub(super) struct Facets {
    pub(super) shortest: Option<usize>,
    pub(super) longest: Option<usize>,
    pub(super) lower: Option<Bound>,
    pub(super) upper: Option<Bound>,
    pub(super) total_digits: Option<usize>,
    pub(super) fraction_digits: Option<usize>,
    /// Each value, with its text.
    pub(super) enumeration: Option<Vec<(Datum, String)>>,
    /// All must match.
    pub(super) patterns: Vec<super::patterns::Pattern>,
}

impl QName {
    pub fn is_type_attribute(&self) -> bool {
        self.uri == INSTANCE_NAMESPACE && self.local == "type"
    }
    pub(super) fn new(uri: &str, local: &str) -> Self {
        Self {
            uri: uri.to_owned(),
            local: local.to_owned(),
        }
    }
}

impl Preset {
    pub(super) fn text(&self) -> &str {
        let (Self::Default(text) | Self::Fixed(text)) = self;
        text
    }
}

impl Wildcard {
    /// It takes what both take, and treats that as this one does.
    pub(super) fn narrowed(mut self, other: &Self) -> Self {
        match (self.is_inverted, other.is_inverted) {
            (true, true) => self.namespaces.extend_from_slice(&other.namespaces),
            (true, false) => {
                return Self {
                    processing: self.processing,
                    ..other.clone().narrowed(&self)
                };
            }
            (false, _) => self
                .namespaces
                .retain(|uri| other.namespaces.contains(uri) != other.is_inverted),
        }
        self
    }
    pub(super) fn allows(&self, name: &QName) -> bool {
        self.namespaces.contains(&name.uri) != self.is_inverted
    }
}

impl Particle {
    pub(super) fn once(term: Term) -> Self {
        Self {
            least: 1,
            most: Some(1),
            term,
        }
    }

    pub(super) fn nothing() -> Self {
        Self::once(Term::Sequence(Rc::new([])))
    }
}

impl Schema {
    pub(super) fn element(&self, id: ElementId) -> &Element {
        &self.elements[id.0]
    }

    pub(super) fn definition(&self, id: TypeId) -> &Definition {
        &self.types[id.0]
    }

    /// The elements that may stand where this one is asked for.
    pub(super) fn stand_ins(&self, id: ElementId) -> impl Iterator<Item = ElementId> {
        let all = [id]
            .into_iter()
            .chain(self.element(id).substitutes.iter().copied());
        all.filter(|&own| !self.element(own).is_abstract)
    }

    /// Whether a type comes from another, by no step that is blocked.
    pub(super) fn is_derived(&self, mut type_: TypeId, base: TypeId, blocked: Ways) -> bool {
        let also = self.definition(base).blocked;
        while type_ != base {
            let own = self.definition(type_);
            let is_blocked = match own.is_extension {
                true => blocked.extension || also.extension,
                false => blocked.restriction || also.restriction,
            };
            match own.base {
                Some(next) if !is_blocked => type_ = next,
                Some(_) | None => return false,
            }
        }
        true
    }
}

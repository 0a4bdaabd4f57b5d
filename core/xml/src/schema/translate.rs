//! Writes a schema as CDuce declarations: a type for each element, and for each thing that has a name.
//!
//! Invariant: the type of a component holds all that `validate` can give for it. Bounds of integers,
//! enumerations and small counts are exact.

use super::dates::{SPANS, layout};
use super::model::{
    Attributes, Body, Bound, Component, Content, Datum, Element, ElementId, INSTANCE_NAMESPACE,
    Particle, Preset, Primitive, QName, SCHEMA_NAMESPACE, Schema, Simple, Term, TypeId, Variety,
    Ways, Wildcard,
};
use crate::error::Error;
use crate::spelling::{TypeNames, filled, quoted, spelling};
use indexmap::IndexMap;
use std::collections::HashMap;

/// A greater count becomes a star.
const MOST_UNROLLED: usize = 16;
const LONGEST_TEXT: usize = 8 << 20;

/// What `X.name` stands for.
pub struct Declared {
    pub name: String,
    pub type_name: String,
    pub component: Component,
}

pub struct Translation {
    pub text: String,
    /// Of two that have one name, the first is meant.
    pub declared: Vec<Declared>,
}

struct Translator<'s> {
    schema: &'s Schema,
    names: HashMap<Component, String>,
    fresh: TypeNames<'s>,
    times: IndexMap<&'static str, String>,
    /// A prefix for each namespace that is used.
    prefixes: IndexMap<String, String>,
    room: usize,
}

fn union(members: Vec<String>) -> String {
    match &members[..] {
        [] => "Empty".to_owned(),
        [only] => only.clone(),
        _ => format!("({})", members.join(" | ")),
    }
}

/// The type of one value, if there is one.
fn constant(datum: &Datum) -> Option<String> {
    match datum {
        Datum::Text(text) => Some(quoted(text)),
        Datum::Truth(truth) => Some(format!("`{truth}")),
        Datum::Integer(integer) => Some(
            format!("({integer})").replace(|sign| "()".contains(sign) && *integer >= 0.into(), ""),
        ),
        Datum::Float(_) | Datum::Atom(_) | Datum::List(_) | Datum::Record(_) => None,
    }
}

fn interval(lower: Option<&Bound>, upper: Option<&Bound>) -> String {
    let end = |bound: Option<&Bound>, inwards: i8| match bound {
        Some(Bound {
            value: Datum::Integer(value),
            is_included,
            ..
        }) => (value + if *is_included { 0 } else { inwards }).to_string(),
        Some(_) | None => "*".to_owned(),
    };
    match (lower, upper) {
        (None, None) => "Int".to_owned(),
        (None, Some(_)) => format!("( *--{})", end(upper, -1)),
        _ => format!(
            "({}--{}{})",
            end(lower, 1),
            end(upper, -1),
            if upper.is_none() { " " } else { "" }
        ),
    }
}

fn time_record(kind: &str) -> String {
    let mut fields = vec![format!("time_kind=`\"\":{kind}")];
    if kind == "duration" || layout(kind).iter().any(|field| field.1 == "year") {
        fields.push("positive=Bool".to_owned());
    }
    if kind == "duration" {
        fields.extend(SPANS.map(|(label, _)| format!("{label}=?Int")));
    } else {
        fields.extend(layout(kind).iter().map(|(_, label)| format!("{label}=Int")));
        fields.push("timezone=?{ positive=Bool hour=Int minute=Int }".to_owned());
    }
    format!("{{ {} }}", fields.join(" "))
}

impl Schema {
    /// The name of each type starts with `prefix`.
    pub fn translate(&self, prefix: &str) -> Result<Translation, Error> {
        let mut translator = Translator {
            schema: self,
            names: HashMap::new(),
            fresh: TypeNames::new(prefix),
            times: IndexMap::new(),
            prefixes: IndexMap::new(),
            room: LONGEST_TEXT,
        };
        let mut declared = Vec::new();
        let mut components = Vec::new();
        let mut globals = self.globals();
        globals.sort_by_key(|(name, _)| self.namespaces.first() != Some(&name.uri));
        for (name, component) in globals {
            let type_name = translator.fresh.name(&name.local);
            translator.names.insert(component, type_name.clone());
            declared.push(Declared {
                name: name.local.clone(),
                type_name,
                component,
            });
            components.push(component);
        }
        components.extend(translator.name_local_elements());
        let mut types = String::new();
        for component in components {
            let body = translator.component(component);
            types += &filled(&format!("type {} = {body}", translator.names[&component]));
            translator.spend(body.len());
        }
        if translator.room == 0 {
            return Err(Error::limit(
                "schema",
                format!("the types would take more than {} MB", LONGEST_TEXT >> 20),
            ));
        }
        let mut text = String::new();
        for (uri, prefix) in &translator.prefixes {
            text += &format!("namespace {prefix} = {}\n", quoted(uri));
        }
        for (kind, name) in &translator.times {
            text += &filled(&format!("type {name} = {}", time_record(kind)));
        }
        Ok(Translation {
            text: text + &types,
            declared,
        })
    }

    fn globals(&self) -> Vec<(&QName, Component)> {
        let elements = self
            .global_elements
            .iter()
            .map(|(name, &id)| (name, Component::Element(id)));
        let own = self.global_types.iter().filter(|(name, _)| {
            name.uri != SCHEMA_NAMESPACE || self.namespaces.contains(SCHEMA_NAMESPACE)
        });
        elements
            .chain(own.map(|(name, &id)| (name, Component::Type(id))))
            .chain(
                self.groups
                    .keys()
                    .enumerate()
                    .map(|(index, name)| (name, Component::Group(index))),
            )
            .chain(
                self.attribute_groups
                    .keys()
                    .enumerate()
                    .map(|(index, name)| (name, Component::AttributeGroup(index))),
            )
            .collect()
    }
}

impl Translator<'_> {
    fn spend(&mut self, length: usize) {
        self.room = self.room.saturating_sub(length);
    }

    /// Local elements that are alike share a name. Gives one of each.
    fn name_local_elements(&mut self) -> Vec<Component> {
        let mut distinct = Vec::new();
        let mut alike: HashMap<(&QName, TypeId), Vec<ElementId>> = HashMap::new();
        for (index, element) in self.schema.elements.iter().enumerate() {
            let component = Component::Element(ElementId(index));
            if self.names.contains_key(&component) {
                continue;
            }
            let earlier = alike.entry((&element.name, element.type_)).or_default();
            let name = match earlier
                .iter()
                .find(|&&other| self.schema.element(other) == element)
            {
                Some(&other) => self.names[&Component::Element(other)].clone(),
                None => {
                    earlier.push(ElementId(index));
                    distinct.push(component);
                    self.fresh.name(&element.name.local)
                }
            };
            self.names.insert(component, name);
        }
        distinct
    }

    /// What comes before the colon of a name in a namespace.
    fn qualifier(&mut self, uri: &str) -> String {
        match uri {
            "" => return quoted(""),
            crate::read::XML_NAMESPACE => return "xml".to_owned(),
            INSTANCE_NAMESPACE => return "xsi".to_owned(),
            _ => {}
        }
        if !self.prefixes.contains_key(uri) {
            let mut words = uri.split(|sign: char| !sign.is_ascii_alphanumeric());
            let word = words
                .rfind(|word| word.starts_with(char::is_alphabetic))
                .unwrap_or("ns");
            let mut prefix = format!("{}_", word.to_lowercase());
            while self.prefixes.values().any(|other| *other == prefix) {
                prefix.push('_');
            }
            self.prefixes.insert(uri.to_owned(), prefix);
        }
        self.prefixes[uri].clone()
    }

    fn tag(&mut self, name: &QName) -> String {
        spelling(Some(&self.qualifier(&name.uri)), &name.local)
    }

    fn label(&mut self, name: &QName) -> String {
        if name.uri.is_empty() {
            spelling(None, &name.local)
        } else {
            self.tag(name)
        }
    }

    fn component(&mut self, component: Component) -> String {
        let schema = self.schema;
        match component {
            Component::Element(id) => {
                let own = schema.element(id);
                let mut members = Vec::new();
                if !own.is_abstract {
                    let tag = self.tag(&own.name);
                    members = self.forms(&tag, own.type_, Some(own));
                }
                let others = schema.stand_ins(id).filter(|&other| other != id);
                // A member's own substitutes may be blocked here, so it cannot go by its name.
                for other in others.map(|other| (other, schema.element(other))) {
                    if other.1.substitutes.is_empty() {
                        members.push(self.names[&Component::Element(other.0)].clone());
                    } else {
                        let tag = self.tag(&other.1.name);
                        members.extend(self.forms(&tag, other.1.type_, Some(other.1)));
                    }
                }
                if members.is_empty() {
                    "Empty".to_owned()
                } else {
                    members.join(" | ")
                }
            }
            Component::Type(id) => match &schema.definition(id).body {
                Body::Simple(simple) => self.simple(simple),
                Body::Any | Body::Complex { .. } => union(self.forms("(Atom)", id, None)),
            },
            Component::Group(index) => {
                format!("[ {} ]", self.particle(&schema.groups[index], false))
            }
            Component::AttributeGroup(index) => {
                format!("{{{} }}", self.fields(&schema.attribute_groups[index], ""))
            }
        }
    }

    /// An element of a type, and of each that `xsi:type` may put in its place.
    fn forms(&mut self, tag: &str, declared: TypeId, element: Option<&Element>) -> Vec<String> {
        let schema = self.schema;
        if matches!(schema.definition(declared).body, Body::Any) {
            return vec![format!("AnyXml & <{tag} ..>_")];
        }
        let blocked = element.map_or(Ways::default(), |element| element.blocked);
        let mut types = vec![(declared, String::new())];
        for (name, &id) in &schema.global_types {
            self.spend(usize::from(id.0 % 16 == 0));
            if id != declared
                && matches!(schema.definition(id).body, Body::Complex { .. })
                && schema.is_derived(id, declared, blocked)
            {
                types.push((id, format!(" xsi:type=`{}", self.tag(name))));
            }
        }
        let preset = element.and_then(|element| element.preset.as_ref());
        let none = Attributes::default();
        let mut forms = Vec::new();
        for (id, said) in types
            .into_iter()
            .filter(|(id, _)| !schema.definition(*id).is_abstract)
        {
            let (attributes, content) = match &schema.definition(id).body {
                Body::Any | Body::Simple(_) => (&none, self.text(id, preset)),
                Body::Complex {
                    attributes,
                    content: Content::Text(text),
                } => (attributes, self.text(*text, preset)),
                Body::Complex {
                    attributes,
                    content: Content::Elements { particle, is_mixed },
                } => {
                    let text = if *is_mixed { "Char* " } else { "" };
                    let items = format!("{text}{}", self.particle(particle, *is_mixed));
                    (
                        attributes,
                        if items.is_empty() {
                            "[]".to_owned()
                        } else {
                            format!("[ {} ]", items.trim_end())
                        },
                    )
                }
            };
            forms.push(format!(
                "<{tag}{}>{content}",
                self.fields(attributes, &said)
            ));
            if element.is_some_and(|element| element.is_nillable) {
                forms.push(format!(
                    "<{tag}{}>[]",
                    self.fields(attributes, &(said + " xsi:nil=`true"))
                ));
            }
        }
        forms
    }

    fn fields(&mut self, attributes: &Attributes, more: &str) -> String {
        let mut text = more.to_owned();
        for (name, own) in &attributes.declared {
            let optional = if own.is_required { "" } else { "?" };
            text += &format!(
                " {}={optional}{}",
                self.label(name),
                self.text(own.type_, own.preset.as_ref())
            );
        }
        text + if attributes.wildcards.is_empty() {
            ""
        } else {
            " .."
        }
    }

    /// The type of a converted text.
    fn text(&mut self, id: TypeId, preset: Option<&Preset>) -> String {
        if let Some(Preset::Fixed(fixed)) = preset
            && let Some(only) = self
                .schema
                .convert_preset(id, fixed, None)
                .ok()
                .as_ref()
                .and_then(constant)
        {
            return only;
        }
        match (
            &self.schema.definition(id).body,
            self.names.get(&Component::Type(id)),
        ) {
            (Body::Simple(_), Some(name)) => name.clone(),
            (Body::Simple(simple), None) => self.simple(simple),
            (Body::Any | Body::Complex { .. }, _) => "String".to_owned(),
        }
    }

    fn simple(&mut self, simple: &Simple) -> String {
        let facets = &simple.facets;
        let values = facets
            .enumeration
            .iter()
            .flatten()
            .map(|(value, _)| constant(value));
        if let Some(constants) = values
            .collect::<Option<Vec<_>>>()
            .filter(|all| !all.is_empty())
        {
            return union(constants);
        }
        match &simple.variety {
            Variety::Atomic(Primitive::Integer) => {
                interval(facets.lower.as_ref(), facets.upper.as_ref())
            }
            Variety::Atomic(Primitive::Truth) => "Bool".to_owned(),
            Variety::Atomic(Primitive::Decimal | Primitive::Float) => "Float".to_owned(),
            Variety::Atomic(Primitive::Hexadecimal | Primitive::Base64) => "Latin1".to_owned(),
            Variety::Atomic(
                Primitive::Text | Primitive::Name | Primitive::LocalName | Primitive::Token,
            ) => "String".to_owned(),
            Variety::Atomic(Primitive::Time(kind)) => self
                .times
                .entry(kind)
                .or_insert_with(|| self.fresh.name(&format!("Xsd_{kind}")))
                .clone(),
            Variety::List(item) => {
                // In brackets, a string would stand for its characters.
                let item = format!("(Any & {})", self.simple(item));
                format!(
                    "[ {} ]",
                    self.repeated(&item, facets.shortest.unwrap_or(0), facets.longest)
                )
            }
            Variety::Union(members) => {
                union(members.iter().map(|member| self.simple(member)).collect())
            }
        }
    }

    fn wildcard(&mut self, wildcard: &Wildcard) -> String {
        let atoms: Vec<String> = wildcard
            .namespaces
            .iter()
            .map(|uri| format!("`{}:*", self.qualifier(uri)))
            .collect();
        match (wildcard.is_inverted, atoms.is_empty()) {
            (true, true) => "AnyXml".to_owned(),
            (false, true) => "Empty".to_owned(),
            (true, false) => format!("(AnyXml \\ <({} ) ..>_)", atoms.join(" | ")),
            (false, false) => format!("(AnyXml & <({} ) ..>_)", atoms.join(" | ")),
        }
    }

    fn repeated(&mut self, item: &str, least: usize, most: Option<usize>) -> String {
        let most = most.filter(|&most| most <= MOST_UNROLLED);
        let least = least.min(MOST_UNROLLED);
        self.spend(item.len() * most.unwrap_or(least).saturating_sub(1));
        if self.room == 0 {
            return String::new();
        }
        let mut parts = vec![item.to_owned(); least];
        match most {
            Some(most) => parts.extend((least..most).map(|_| format!("{item}?"))),
            None => match parts.last_mut() {
                Some(last) => last.push('+'),
                None => parts.push(format!("{item}*")),
            },
        }
        parts.join(" ")
    }

    /// A regular expression, which is empty if the particle holds nothing.
    fn particle(&mut self, particle: &Particle, is_mixed: bool) -> String {
        self.spend(1);
        if self.room == 0 {
            return String::new();
        }
        let is_once = (particle.least, particle.most) == (1, Some(1));
        let leaf = |name: String| {
            if is_mixed {
                format!("({name} Char*)")
            } else {
                name
            }
        };
        let item = match &particle.term {
            Term::Element(id) => leaf(self.names[&Component::Element(*id)].clone()),
            Term::Wildcard(wildcard) => leaf(self.wildcard(wildcard)),
            Term::Sequence(members) | Term::All(members) => {
                let mut parts: Vec<String> = members
                    .iter()
                    .map(|member| self.particle(member, is_mixed))
                    .collect();
                parts.retain(|part| !part.is_empty());
                if is_once || parts.is_empty() {
                    return parts.join(" ");
                }
                format!("({})", parts.join(" "))
            }
            Term::Choice(members) => {
                let mut parts: Vec<String> = members
                    .iter()
                    .map(|member| self.particle(member, is_mixed))
                    .collect();
                parts.retain(|part| !part.is_empty());
                match parts.join(" | ") {
                    _ if members.is_empty() => "Empty".to_owned(),
                    _ if parts.is_empty() => return String::new(),
                    choices if parts.len() < members.len() => format!("(({choices})?)"),
                    choices => format!("({choices})"),
                }
            }
        };
        self.repeated(&item, particle.least, particle.most)
    }
}

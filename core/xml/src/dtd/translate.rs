//! Writes a DTD as CDuce declarations: one type for each element.
//!
//! Invariant: the types hold what `load_xml` gives for a valid document that declares its own namespaces.
//! That may not find the DTD, so an attribute with a default is optional.

use super::{Attribute, Dtd, Particle};
use crate::names::is_local_name;
use crate::spelling::{TypeNames, filled, identifier, quoted, spelling};
use indexmap::IndexMap;
use std::collections::HashSet;
use std::fmt::Write;

/// The two parts of a name that has a prefix. A DTD may also have colons that make none.
fn prefixed(name: &str) -> Option<(&str, &str)> {
    name.split_once(':')
        .filter(|(prefix, local)| is_local_name(prefix) && is_local_name(local))
}

/// A tag, which without a prefix is in the namespace `uri`, or a label.
fn qualified(name: &str, uri: Option<&str>) -> String {
    match prefixed(name) {
        Some((prefix, local)) => spelling(Some(&identifier(prefix)), local),
        None => spelling(uri.map(quoted).as_deref(), name),
    }
}

fn regex(particle: &Particle, names: &IndexMap<&str, String>, is_repeated: bool) -> String {
    match particle {
        Particle::Text => if is_repeated { "Char" } else { "Char*" }.to_owned(),
        Particle::Element(name) => names
            .get(name.as_str())
            .map_or("Empty", String::as_str)
            .to_owned(),
        Particle::Group(members, _)
            if let [only @ (Particle::Text | Particle::Element(_))] = &members[..] =>
        {
            regex(only, names, is_repeated)
        }
        Particle::Group(members, separator) => {
            let members: Vec<String> = members
                .iter()
                .map(|member| regex(member, names, is_repeated && *separator == '|'))
                .collect();
            format!(
                "({})",
                members.join(if *separator == '|' { " | " } else { " " })
            )
        }
        Particle::Repeated(body, sign) => match regex(body, names, *sign == '*') {
            body if body.ends_with('*') => body,
            body => format!("{body}{sign}"),
        },
        Particle::Empty => String::new(),
        Particle::Any => {
            format!(
                "(Char | {})*",
                names
                    .values()
                    .map(String::as_str)
                    .collect::<Vec<_>>()
                    .join(" | ")
            )
        }
    }
}

fn field(attribute: &Attribute) -> String {
    let choices: Vec<String> = attribute
        .choices
        .iter()
        .map(|choice| quoted(choice))
        .collect();
    let type_ = match &choices[..] {
        [] => "String".to_owned(),
        [only] => only.clone(),
        _ => format!("({})", choices.join("|")),
    };
    format!(
        "{}={}{type_}",
        qualified(&attribute.name, None),
        if attribute.is_required { "" } else { "?" }
    )
}

fn is_declaration(name: &str) -> bool {
    name == "xmlns" || name.starts_with("xmlns:")
}

/// The URI of each prefix in use. The default namespace has the empty prefix.
fn namespaces(dtd: &Dtd) -> IndexMap<&str, Option<&str>> {
    let attributes = || dtd.attributes.values().flat_map(IndexMap::values);
    let declared = attributes()
        .filter(|attribute| is_declaration(&attribute.name) && attribute.default.is_some());
    let mut uris: IndexMap<&str, Option<&str>> = IndexMap::new();
    for attribute in declared {
        uris.entry(attribute.name.get(6..).unwrap_or_default())
            .or_insert(attribute.default.as_deref());
    }
    for name in dtd
        .elements
        .keys()
        .chain(attributes().map(|attribute| &attribute.name))
    {
        if let Some((prefix, _)) =
            prefixed(name).filter(|split| !["xml", "xmlns", "xsi", "xsd"].contains(&split.0))
        {
            uris.entry(prefix).or_insert(None);
        }
    }
    uris
}

fn children<'d>(particle: &'d Particle, found: &mut Vec<&'d str>) {
    match particle {
        Particle::Element(name) => found.push(name),
        Particle::Group(members, _) => members.iter().for_each(|member| children(member, found)),
        Particle::Repeated(body, _) => children(body, found),
        _ => {}
    }
}

/// The default namespace at each element: its own, or else that of the nearest one that can hold it.
fn default_namespaces(dtd: &Dtd) -> IndexMap<&str, &str> {
    let own = |name: &String| dtd.attributes.get(name)?.get("xmlns")?.default.as_deref();
    let mut held = Vec::new();
    dtd.elements
        .values()
        .for_each(|content| children(content, &mut held));
    let held: HashSet<&str> = held.into_iter().collect();
    let mut uris: IndexMap<&str, &str> = dtd
        .elements
        .keys()
        .filter_map(|name| Some((name.as_str(), own(name)?)))
        .collect();
    // An outermost element that holds one with a declaration is outside that namespace.
    for (name, content) in dtd
        .elements
        .iter()
        .filter(|element| !held.contains(element.0.as_str()))
    {
        let mut inside = Vec::new();
        children(content, &mut inside);
        if own(name).is_none() && inside.iter().any(|child| uris.contains_key(child)) {
            uris.insert(name, "");
        }
    }
    for index in 0.. {
        let Some((&name, &uri)) = uris.get_index(index) else {
            break;
        };
        let mut inside = Vec::new();
        dtd.elements
            .get(name)
            .into_iter()
            .for_each(|content| children(content, &mut inside));
        for child in inside {
            uris.entry(child).or_insert(uri);
        }
    }
    uris
}

pub(super) fn types(dtd: &Dtd, prefix: &str) -> String {
    let mut text = String::new();
    let uris = namespaces(dtd);
    let mut fresh = TypeNames::new(prefix);
    let name = |element: &'_ String| fresh.name(element);
    let names: IndexMap<&str, String> = dtd
        .elements
        .keys()
        .map(String::as_str)
        .zip(dtd.elements.keys().map(name))
        .collect();
    for location in &dtd.entities.missing {
        let _ = writeln!(
            text,
            "(* {} could not be read, and was skipped. *)",
            quoted(&location.replace(['*', '"'], ""))
        );
    }
    for (prefix, uri) in &uris {
        let _ = match (*prefix, uri) {
            ("", _) => Ok(()),
            (prefix, Some(uri)) => {
                writeln!(text, "namespace {} = {}", identifier(prefix), quoted(uri))
            }
            (prefix, None) => writeln!(
                text,
                "namespace {} = {}  (* the DTD gives no URI: put it here *)",
                identifier(prefix),
                quoted(prefix)
            ),
        };
    }
    let usual = uris.get("").copied().flatten().unwrap_or_default();
    let defaults = default_namespaces(dtd);
    for (element, content) in &dtd.elements {
        let tag = qualified(
            element,
            Some(defaults.get(element.as_str()).unwrap_or(&usual)),
        );
        let attributes = dtd
            .attributes
            .get(element)
            .into_iter()
            .flat_map(IndexMap::values)
            .filter(|attribute| !is_declaration(&attribute.name));
        let fields: String = attributes
            .map(|attribute| format!(" {}", field(attribute)))
            .collect();
        let model = regex(content, &names, false);
        let model = if matches!(content, Particle::Group(..) if model.starts_with('(') && model.ends_with(')'))
        {
            &model[1..model.len() - 1]
        } else {
            &model
        };
        let content = if model.is_empty() {
            "[]".to_owned()
        } else {
            format!("[ {model} ]")
        };
        text += &filled(&format!(
            "type {} = <{tag}{fields}>{content}",
            names[element.as_str()]
        ));
    }
    text
}

//! Names and texts as CDuce spells them, for the declarations that stand for a DTD or a schema.
//!
//! Invariant: a tag always says its namespace, so the declarations mean the same under any default one.

use std::collections::HashSet;

const PREDEFINED: [&str; 18] = [
    "Any",
    "AnyXml",
    "Arrow",
    "Atom",
    "Bool",
    "Byte",
    "Caml_int",
    "Char",
    "Dyn",
    "Empty",
    "Float",
    "Int",
    "Latin1",
    "Namespaces",
    "PCDATA",
    "Pair",
    "Record",
    "String",
];
const WIDTH: usize = 100;

pub(crate) fn quoted(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace('\r', "\\r");
    format!("\"{escaped}\"")
}

/// A tag or a label, after its prefix or its URI in quotes. One that CDuce cannot spell goes in quotes.
pub(crate) fn spelling(qualifier: Option<&str>, local: &str) -> String {
    let is_plain = local.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && local
            .chars()
            .all(|next| next.is_alphanumeric() || "_-.".contains(next))
        && !local.ends_with('-')
        && !["_", "else"].contains(&local);
    let local = if is_plain {
        local.replace('.', "\\.")
    } else {
        quoted(local)
    };
    match qualifier {
        Some(qualifier) => format!("{qualifier}:{local}"),
        None if is_plain => local,
        None => format!("\"\":{local}"),
    }
}

pub(crate) fn identifier(name: &str) -> String {
    let name: String = name
        .chars()
        .map(|next| if next.is_alphanumeric() { next } else { '_' })
        .collect();
    if name.starts_with(char::is_alphabetic) {
        name
    } else {
        format!("X{name}")
    }
}

/// Gives out names that all differ.
pub(crate) struct TypeNames<'p> {
    prefix: &'p str,
    taken: HashSet<String>,
}

impl<'p> TypeNames<'p> {
    pub(crate) fn new(prefix: &'p str) -> Self {
        Self {
            prefix,
            taken: PREDEFINED.map(str::to_owned).into(),
        }
    }

    /// Capitalised, because in a pattern a type named `title` would take the place of a variable.
    pub(crate) fn name(&mut self, element: &str) -> String {
        let mut letters = element.chars();
        let capitalised: String = letters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(letters)
            .collect();
        let stem = identifier(&format!("{}{capitalised}", self.prefix));
        let mut name = stem.clone();
        if self.taken.contains(&name) {
            name.push('_');
        }
        let mut number = 1;
        while !self.taken.insert(name.clone()) {
            number += 1 + number / 64;
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// A declaration on as many lines as it needs. It is never broken inside quotes.
pub(crate) fn filled(declaration: &str) -> String {
    let mut is_quoted = false;
    let mut is_escaped = false;
    let is_gap = |sign: char| {
        is_quoted ^= sign == '"' && !is_escaped;
        is_escaped = sign == '\\' && !is_escaped;
        sign == ' ' && !is_quoted
    };
    let mut text = String::new();
    let mut line_start = 0;
    for word in declaration.split(is_gap) {
        if text.len() - line_start + word.len() >= WIDTH && !text.is_empty() {
            line_start = text.len() + 1;
            text += "\n  ";
        } else if !text.is_empty() {
            text.push(' ');
        }
        text += word;
    }
    text + "\n"
}

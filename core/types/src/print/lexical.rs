//! How names and characters are spelt, so that the language's scanner reads them back.

use super::notation::Notation;
use crate::{Name, Namespace, Types};
use std::fmt::Write;

/// Whether a name may begin with this character.
pub fn is_name_start(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

/// Whether a name may go on with this character.
pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-' | '·' | '\u{300}'..='\u{36F}')
}

/// Writes a character as it appears between two `quote`s.
pub fn escape_into(text: &mut String, character: char, quote: char) {
    let is_invisible = character.is_control()
        || character.is_whitespace() && character != ' '
        || matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}')
        || matches!(character, '\u{D7FC}'..='\u{F8FF}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}' | '\u{E0000}'..);
    match character {
        '\n' => text.push_str("\\n"),
        '\t' => text.push_str("\\t"),
        '\r' => text.push_str("\\r"),
        _ if character == quote || character == '\\' => text.extend(['\\', character]),
        _ if is_invisible => drop(write!(text, "\\{};", u32::from(character))),
        _ => text.push(character),
    }
}

pub(super) fn quoted(characters: impl IntoIterator<Item = char>, quote: char) -> String {
    let mut text = String::from(quote);
    characters
        .into_iter()
        .for_each(|character| escape_into(&mut text, character, quote));
    text.push(quote);
    text
}

/// Inside brackets, a quote opens a run of characters if the next one on its line can close it: `[ 'a '0' ]`
/// starts with an `a` and a space. So the line is broken between a variable and such a quote.
pub(super) fn with_variables_apart(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut depth = 0usize;
    // Where the last variable inside brackets ended, until another quote or the end of its line.
    let mut exposed: Option<usize> = None;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let name = after
            .find(|next| !is_name_character(next))
            .unwrap_or(after.len());
        let is_variable =
            first == '\'' && after.starts_with(char::is_alphabetic) && !is_run(rest, name);
        let length = match first {
            '\'' if is_variable => 1 + name,
            '\'' | '"' => quoted_length(rest, first),
            _ => first.len_utf8(),
        };
        if let Some(quote) = rest[..length].find('\'')
            && let Some(end) = exposed.take()
            && !rest[quote + 1..].starts_with(char::is_alphabetic)
        {
            result.insert(end, '\n');
        }
        result.push_str(&rest[..length]);
        rest = &rest[length..];
        match first {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            '\n' => exposed = None,
            _ if is_variable && depth > 0 => exposed = Some(result.len()),
            _ => {}
        }
    }
    result
}

/// Whether a quote and a name of this length are characters. With variables, those are printed one by one.
fn is_run(text: &str, name: usize) -> bool {
    text[1 + name..].starts_with('\'')
}

/// The length of the literal that `text` starts with, both quotes included.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let end = text[1..].find(|next| {
        let is_end = !is_escaped && next == quote;
        is_escaped = !is_escaped && next == '\\';
        is_end
    });
    end.map_or(text.len(), |end| end + 2)
}

/// A local name with its dots escaped, or in quotes if it is not a name at all.
fn local(name: &str) -> String {
    let is_name = name.starts_with(is_name_start)
        && name != "_"
        && !name.ends_with('-')
        && !name.contains("--")
        && name
            .chars()
            .all(|character| character == '.' || is_name_character(character));
    if is_name {
        name.replace('.', "\\.")
    } else {
        quoted(name.chars(), '"')
    }
}

impl Notation {
    /// What goes before the colon for a namespace: its prefix, or its URI if it has none.
    pub(super) fn qualifier(&self, types: &Types, namespace: Namespace) -> String {
        self.prefix_of(namespace)
            .map_or_else(|| quoted(types.uri(namespace).chars(), '"'), str::to_owned)
    }

    fn qualified(&self, types: &Types, name: Name, implied: Namespace) -> String {
        match local(types.local(name)) {
            local if name.namespace() == implied && !local.starts_with('"') => local,
            local => format!("{}:{local}", self.qualifier(types, name.namespace())),
        }
    }

    /// A name as it is written after `<`.
    pub fn tag(&self, types: &Types, name: Name) -> String {
        self.qualified(types, name, self.default_namespace)
    }

    /// A name as it is written before `=`. The default namespace does not apply.
    pub fn label(&self, types: &Types, name: Name) -> String {
        self.qualified(types, name, Namespace::NONE)
    }

    /// An atom as it is written. `` `nil ``, `` `true `` and `` `false `` ignore the default namespace.
    pub fn atom(&self, types: &Types, name: Name) -> String {
        let is_reserved = matches!(types.local(name), "nil" | "true" | "false");
        match name {
            Name::NIL => "[]".to_owned(),
            _ if is_reserved => format!("`{}", self.label(types, name)),
            _ => format!("`{}", self.tag(types, name)),
        }
    }
}

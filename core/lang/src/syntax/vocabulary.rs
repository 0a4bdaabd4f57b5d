//! The declared names that change how later text is read.
//!
//! `p:x` is one name only if `p` is a prefix. `T (A)` is one type only if `T` takes parameters: otherwise
//! `[ T (A) ]` has two items, and `ref T (e)` a type and an expression.

use super::scanner::{comment_length, name_length, string_on_line};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub(crate) struct Vocabulary {
    pub(crate) prefixes: FxHashSet<String>,
    /// The types whose latest declaration has parameters.
    pub(super) parametric: FxHashSet<String>,
    /// Those that a source declares so anywhere. A recursive group may use them before it gets there.
    pub(super) announced: FxHashSet<String>,
    /// The names that stand for a unit or a schema, each with its path.
    pub(crate) units: BTreeMap<String, String>,
    /// The URI of each prefix that a phrase has declared, and of each schema, by its name here.
    pub(crate) uris: BTreeMap<String, String>,
}

/// The name after `type`, if parameters follow it.
fn parametric_name(after_keyword: &str) -> Option<&str> {
    let text = after_keyword
        .strip_prefix(char::is_whitespace)?
        .trim_start();
    let (name, rest) = text.split_at(name_length(text, false));
    let parameters = rest.trim_start().strip_prefix('(')?.trim_start();
    parameters.starts_with('\'').then_some(name)
}

impl Vocabulary {
    /// Takes over the names of `other` that start with `from`, with `to` in its place.
    pub(crate) fn import(&mut self, other: &Self, from: &str, to: &str) {
        let renamed = |name: &String| Some(format!("{to}{}", name.strip_prefix(from)?));
        let entry = |(name, value): (&String, &String)| Some((renamed(name)?, value.clone()));
        self.parametric
            .extend(other.parametric.iter().filter_map(renamed));
        self.units.extend(other.units.iter().filter_map(entry));
        self.uris.extend(other.uris.iter().filter_map(entry));
    }
    /// Looks through a source before it is read.
    pub(crate) fn announce(&mut self, text: &str) {
        const KEYWORD: &str = "type";
        // Comments and strings are only looked for if something may have to be told from them.
        let mut scanned = 0;
        for (start, _) in text.match_indices(KEYWORD) {
            let Some(name) = parametric_name(&text[start + KEYWORD.len()..]) else {
                continue;
            };
            while scanned < start {
                scanned += match &text.as_bytes()[scanned..] {
                    [b'(', b'*', ..] => comment_length(&text[scanned..]).unwrap_or(text.len()),
                    [b'/', b'*', ..] => text[scanned..].find("*/").unwrap_or(text.len()).max(1),
                    [b'\'', b'"', b'\'', ..] => 3,
                    [b'"', rest @ ..] => 1 + string_on_line(rest).unwrap_or(0),
                    _ => 1,
                };
            }
            if scanned == start {
                self.announced.insert(name.to_owned());
            }
        }
    }
}

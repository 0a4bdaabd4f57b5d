//! The `pattern` facet, for the regular expressions that need no tables of Unicode.

use regex_lite::Regex;

#[derive(Clone)]
pub(super) struct Pattern {
    pub(super) written: String,
    regex: Regex,
}

/// `None` if it uses a class of Unicode, or subtracts one class from another.
fn translated(written: &str) -> Option<String> {
    let mut text = String::new();
    let mut is_in_class = false;
    let mut signs = written.chars();
    while let Some(sign) = signs.next() {
        match (sign, is_in_class) {
            ('\\', _) => match (signs.next()?, is_in_class) {
                ('p' | 'P' | 'w' | 'W' | 'i' | 'I' | 'c' | 'C', _) => return None,
                (escaped, _) => text.extend(['\\', escaped]),
            },
            ('[', true) => return None,
            ('^' | '$', false) | ('&' | '~', true) => text.extend(['\\', sign]),
            ('.', false) => text.push_str("[^\\n\\r]"),
            ('[' | ']', _) => {
                is_in_class = sign == '[';
                text.push(sign);
            }
            _ => text.push(sign),
        }
    }
    Some(text)
}

impl Pattern {
    /// The patterns of one restriction are alternatives.
    pub(super) fn any_of(alternatives: &[&str]) -> Option<Self> {
        let written = alternatives.join("|");
        let regex = Regex::new(&format!("^(?:{})$", translated(&written)?)).ok()?;
        Some(Self { written, regex })
    }

    pub(super) fn matches(&self, text: &str) -> bool {
        self.regex.is_match(text)
    }
}

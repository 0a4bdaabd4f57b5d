//! Text as every language treats it: line ends, blanks, typographic signs, and short quotations.

use std::borrow::Cow;

/// What word processors and PDF files put in place of plain signs: a name, and what to type instead.
const TYPOGRAPHY: [(&str, &str, &str); 12] = [
    ("“”„‟″«»", "a curly quote", "a straight one, \""),
    (
        "‘’‚‛′ʼ",
        "a curly quote",
        "a straight one, ', or a backquote, `",
    ),
    (
        "´",
        "an acute accent",
        "a straight quote, ', or a backquote, `",
    ),
    ("–", "an en dash", "one hyphen or two, - or --"),
    ("—―", "an em dash", "one hyphen or two, - or --"),
    ("−", "a typographic minus", "a hyphen, -"),
    ("‐‑‒", "a typographic hyphen", "a plain one, -"),
    ("\u{AD}", "an invisible soft hyphen", "nothing there"),
    ("…", "an ellipsis", "plain dots"),
    ("∗", "a typographic star", "a plain one, *"),
    ("˜∼", "a typographic tilde", "a plain one, ~"),
    ("ﬀﬁﬂﬃﬄﬅﬆ", "a ligature", "its letters one by one"),
];

/// Names the first typographic sign in some text that could not be read.
pub fn typography(text: &str) -> Option<String> {
    text.chars()
        .filter(|sign| !sign.is_ascii())
        .find_map(|sign| {
            let (_, name, plain) = TYPOGRAPHY.iter().find(|entry| entry.0.contains(sign))?;
            Some(format!(
                "there is {name} (U+{:04X}) here; type {plain}",
                u32::from(sign)
            ))
        })
}

/// Whether a character only separates words. Some that do cannot be seen.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// Text on one line, cut to so many characters.
pub fn shortened(text: &str, longest: usize) -> String {
    let line = text
        .split_whitespace()
        .take(longest)
        .collect::<Vec<_>>()
        .join(" ");
    line.char_indices()
        .nth(longest)
        .map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

/// The text without a byte-order mark, and with `\n` for `\r\n` and `\r`. No line or column changes.
pub fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// A substitution on types, as `'a := Int`, with a separator between its variables.
pub fn bindings(
    substitution: &std::collections::BTreeMap<String, String>,
    separator: &str,
) -> String {
    let each: Vec<String> = substitution
        .iter()
        .map(|(variable, type_)| format!("{variable} := {type_}"))
        .collect();
    each.join(separator)
}

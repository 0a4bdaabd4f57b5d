//! No-break spaces, as they come with a document that was copied from a web page or a PDF file.
//!
//! Invariant: one in a value or in text is data, and stays. No line or column changes.

use std::borrow::Cow;

const NO_BREAK: char = '\u{A0}';

/// Makes plain spaces of those that stand inside a tag, or outside the root.
pub(crate) fn with_plain_layout(text: &str) -> Cow<'_, str> {
    if !text.contains(NO_BREAK) {
        return text.into();
    }
    let mut result = String::with_capacity(text.len());
    let mut rest = text;
    let mut depth = 0usize;

    while !rest.is_empty() {
        let (run, markup) = rest.split_at(rest.find('<').unwrap_or(rest.len()));
        if depth == 0 && run.chars().all(char::is_whitespace) {
            result.push_str(&run.replace(NO_BREAK, " "));
        } else {
            result.push_str(run);
        }
        let sections = [("<!--", "-->"), ("<![CDATA[", "]]>")];
        let length = match sections
            .into_iter()
            .find(|section| markup.starts_with(section.0))
        {
            Some((_, end)) => {
                let length = markup
                    .find(end)
                    .map_or(markup.len(), |offset| offset + end.len());
                result.push_str(&markup[..length]);
                length
            }
            None => copy_tag(markup, &mut result),
        };
        let tag = &markup[..length];
        let has_just_opened = !["</", "<!", "<?"]
            .iter()
            .any(|start| tag.starts_with(start))
            && !tag.ends_with("/>");
        depth = (depth + usize::from(has_just_opened))
            .saturating_sub(usize::from(tag.starts_with("</")));
        rest = &markup[length..];
    }
    result.into()
}

/// Copies one tag, and gives its length. That of a DOCTYPE ends where its declarations begin.
fn copy_tag(markup: &str, result: &mut String) -> usize {
    let mut quote = None;
    for (offset, character) in markup.char_indices() {
        result.push(if character == NO_BREAK && quote.is_none() {
            ' '
        } else {
            character
        });
        match (character, quote) {
            ('>' | '[', None) => return offset + 1,
            ('"' | '\'', None) if !markup.starts_with("<?") => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
    }
    markup.len()
}

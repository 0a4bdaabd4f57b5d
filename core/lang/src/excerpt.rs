//! Shortens text for messages, titles and judgements.

const MOST_LINES: usize = 6;
const LONGEST_LINE: usize = 100;

/// Cuts a long text, so that a message can be taken in at once.
pub(crate) fn abridge(text: String) -> String {
    let by_lines = text
        .match_indices('\n')
        .nth(MOST_LINES - 1)
        .map_or(text.len(), |(end, _)| end);
    let end = by_lines.min(text.floor_char_boundary(MOST_LINES * LONGEST_LINE));
    if end == text.len() {
        text
    } else {
        format!("{} …", &text[..end])
    }
}

/// A text without its line breaks, cut after `longest` bytes.
pub(crate) fn one_line(text: &str, longest: usize) -> String {
    let mut line = String::new();
    for part in text.lines().map(str::trim).filter(|part| !part.is_empty()) {
        if !line.is_empty() && !line.ends_with(',') {
            line.push(' ');
        }
        line.push_str(&part[..part.floor_char_boundary(longest.saturating_add(4))]);
        if line.len() > longest {
            return format!("{}…", &line[..line.floor_char_boundary(longest)]);
        }
    }
    line
}

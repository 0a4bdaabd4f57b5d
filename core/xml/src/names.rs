//! The names and characters that XML 1.0 allows.

fn is_name_start(character: char) -> bool {
    matches!(character,
        'A'..='Z' | 'a'..='z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

pub(crate) fn is_name_character(character: char) -> bool {
    is_name_start(character)
        || matches!(character, '0'..='9' | '-' | '.' | '·' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Whether the text is a name without a prefix.
pub fn is_local_name(text: &str) -> bool {
    let is_plain_word = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_plain_word || text.starts_with(is_name_start) && text.chars().all(is_name_character)
}

/// The offset of the first control character that XML does not allow.
pub(crate) fn find_control(text: &str) -> Option<usize> {
    const ONES: u64 = u64::MAX / 0xFF;
    let is_refused = |&byte: &u8| byte < b' ' && !is_allowed(char::from(byte));
    // Eight bytes at once: subtracting a space from each sets the high bit of any that is below one.
    let has_control = |word: u64| word.wrapping_sub(ONES * 0x20) & !word & (ONES * 0x80) != 0;
    let (words, _) = text.as_bytes().as_chunks();
    let is_clean =
        |word: &&[u8; 8]| !has_control(u64::from_le_bytes(**word)) || !word.iter().any(is_refused);
    let clean = 8 * words.iter().take_while(is_clean).count();
    Some(clean + text.as_bytes()[clean..].iter().position(is_refused)?)
}

pub fn is_allowed(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

pub(crate) fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

/// The value of an attribute whose type is not CDATA, with single spaces between its words.
pub(crate) fn as_tokens(value: &str) -> String {
    value
        .split(' ')
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

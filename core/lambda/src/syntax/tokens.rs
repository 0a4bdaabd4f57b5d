//! Source text as tokens. Each sign has one spelling here, however it was written.

use setwise_companion::Token;

pub(crate) const KEYWORDS: [&str; 9] = [
    "fun", "let", "rec", "in", "if", "then", "else", "true", "false",
];
const SIGNS: [&str; 25] = [
    ";;", "->", "<=", ">=", "==", "(", ")", "{", "}", ",", ".", ":", "&", "~", "?", "#", "+", "-",
    "*", "/", "=", "<", ">", ";", "⊑",
];
const ALIASES: [(&str, &str); 15] = [
    ("λ", "fun"),
    ("\\", "fun"),
    ("|->", "->"),
    ("↦", "->"),
    ("→", "->"),
    ("<:", "<="),
    ("≤", "<="),
    ("≥", ">="),
    ("⊓", "&"),
    ("∧", "&"),
    ("∩", "&"),
    ("∼", "~"),
    ("★", "?"),
    ("×", "*"),
    ("÷", "/"),
];

/// The length of the comment at the start of the text, if it is closed.
fn comment_length(text: &[u8]) -> Option<usize> {
    let mut depth = 1;
    let mut end = 2;
    while depth > 0 {
        (depth, end) = match text.get(end..end + 2)? {
            b"(*" => (depth + 1, end + 2),
            b"*)" => (depth - 1, end + 2),
            _ => (depth, end + 1),
        };
    }
    Some(end)
}

/// The first token of a text that starts with no blank, and its length. A comment is no token.
pub(super) fn first_token(text: &str) -> (Option<Token<'_>>, usize) {
    let run =
        |belongs: fn(char) -> bool| &text[..text.find(|next| !belongs(next)).unwrap_or(text.len())];
    let digits = run(|next| next.is_ascii_digit());
    let word = run(|next| next.is_alphanumeric() && next != 'λ' || matches!(next, '_' | '\''));
    let mut signs = ALIASES.into_iter().chain(SIGNS.map(|sign| (sign, sign)));
    if text.starts_with("(*") {
        comment_length(text.as_bytes()).map_or((Some(Token::OpenComment), text.len()), |length| {
            (None, length)
        })
    } else if !digits.is_empty() {
        (Some(Token::Number(digits)), digits.len())
    } else if !word.is_empty() {
        (
            Some(
                KEYWORDS
                    .into_iter()
                    .find(|keyword| *keyword == word)
                    .map_or(Token::Name(word), Token::Sign),
            ),
            word.len(),
        )
    } else if let Some((spelling, sign)) = signs.find(|sign| text.starts_with(sign.0)) {
        (Some(Token::Sign(sign)), spelling.len())
    } else {
        (Some(Token::Unknown), text.ceil_char_boundary(1))
    }
}

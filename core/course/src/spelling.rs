//! How an answer is written, for the checks `uses` and `avoids`.
//!
//! Invariant: layout, comments and the thesis's signs make no difference, and neither do the lesson's own
//! program or the questions and expressions that a student tries beside the answer.

use setwise_engine::{AnswerKind, Report};

/// The thesis's signs, and what they are taken for.
const SIGNS: [(char, &str); 6] = [
    ('∨', "|"),
    ('∧', "&"),
    ('¬', "~"),
    ('∖', "\\"),
    ('→', "->"),
    ('≤', "<="),
];

struct Token<'t> {
    text: &'t str,
    line: u32,
    column: u32,
}

/// The words and signs of an answer's definitions.
pub(crate) struct Spelling<'t>(Vec<Token<'t>>);

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the comment that starts the text, if one does.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("/*") {
        return Some(text.find("*/").map_or(text.len(), |end| end + 2));
    }
    if !text.starts_with("(*") {
        return None;
    }
    let bytes = text.as_bytes();
    let mut depth = 0;
    let mut offset = 0;
    while offset < bytes.len() {
        match &bytes[offset..] {
            [b'(', b'*', ..] => (depth, offset) = (depth + 1, offset + 2),
            [b'*', b')', ..] if depth == 1 => return Some(offset + 2),
            [b'*', b')', ..] => (depth, offset) = (depth - 1, offset + 2),
            _ => offset += 1,
        }
    }
    Some(text.len())
}

/// The length of the text in quotes that starts the text, if they close.
fn quoted_length(text: &str, quote: char, most_characters: usize) -> Option<usize> {
    let mut characters = text
        .strip_prefix(quote)?
        .char_indices()
        .take(most_characters);
    while let Some((offset, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if character == quote {
            return Some(offset + 2);
        }
    }
    None
}

fn token_length(text: &str) -> usize {
    let word_from = |start: usize| {
        start
            + text[start..]
                .find(|next| !is_in_word(next))
                .unwrap_or(text.len() - start)
    };
    if let Some(length) =
        quoted_length(text, '"', usize::MAX).or_else(|| quoted_length(text, '\'', 3))
    {
        length
    } else if text.starts_with(['`', '\'', '#']) {
        word_from(1)
    } else if ["--", "->", "<=", ";;", "::"]
        .iter()
        .any(|sign| text.starts_with(sign))
    {
        2
    } else {
        word_from(0).max(text.ceil_char_boundary(1))
    }
}

fn tokens(mut rest: &str) -> Vec<Token<'_>> {
    let mut found = Vec::new();
    let (mut line, mut column) = (1, 1);
    while let Some(first) = rest.chars().next() {
        let comment = comment_length(rest);
        let (text, later) = rest.split_at(comment.unwrap_or_else(|| token_length(rest)));
        if comment.is_none() && !first.is_whitespace() {
            let plain = SIGNS.iter().find(|sign| sign.0 == first);
            let text = plain.map_or(text, |sign| sign.1);
            found.push(Token { text, line, column });
        }
        for character in text.chars() {
            (line, column) = if character == '\n' {
                (line + 1, 1)
            } else {
                (line, column + 1)
            };
        }
        rest = later;
    }
    found
}

fn contains(tokens: &[Token<'_>], fragment: &str) -> bool {
    let wanted: Vec<&str> = self::tokens(fragment)
        .iter()
        .map(|token| token.text)
        .collect();
    let is_it = |stretch: &[Token<'_>]| {
        stretch
            .iter()
            .map(|token| token.text)
            .eq(wanted.iter().copied())
    };
    wanted.is_empty() || tokens.windows(wanted.len()).any(is_it)
}

impl<'t> Spelling<'t> {
    /// `report` is that of the answer, which must have plain line ends.
    pub(crate) fn new(answer: &'t str, program: &str, report: &Report) -> Self {
        let is_given: Vec<bool> = answer
            .split('\n')
            .map(|line| program.lines().any(|given| given.trim() == line.trim()))
            .collect();
        let mut trials = report
            .results
            .iter()
            .filter(|result| !matches!(result.kind, AnswerKind::Binding | AnswerKind::Function))
            .map(|result| &result.span)
            .peekable();
        let mut own = tokens(answer);
        own.retain(|token| {
            let place = (token.line, token.column);
            while trials
                .next_if(|span| (span.end_line, span.end_column) <= place)
                .is_some()
            {}
            let is_trial = trials
                .peek()
                .is_some_and(|span| (span.line, span.column) <= place);
            !is_trial && !is_given[token.line as usize - 1]
        });
        Self(own)
    }

    /// Whether any definition has it, so that giving it another name does not help.
    pub(crate) fn has(&self, fragment: &str) -> bool {
        contains(&self.0, fragment)
    }

    /// Whether the last definition of a name has it.
    pub(crate) fn has_in_definition(&self, name: &str, fragment: &str) -> bool {
        let defines = |pair: &[Token<'_>]| {
            matches!(pair[0].text, "type" | "let" | "fun") && pair[1].text == name
        };
        let Some(start) = self.0.windows(2).rposition(defines) else {
            return false;
        };
        let body = &self.0[start + 2..];
        let is_next = |token: &Token<'_>| {
            matches!(token.text, "type" | ";;") || token.text == "let" && token.column == 1
        };
        contains(
            &body[..body.iter().position(is_next).unwrap_or(body.len())],
            fragment,
        )
    }
}

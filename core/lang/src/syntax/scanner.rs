//! Reading signs, keywords and names, and skipping blanks and comments.

use super::Parser;
use super::ast::{Identifier, QualifiedName, Qualifier};
use crate::problem::{Fallible, Problem, Suspect};
use crate::source::Location;
use setwise_report::Code;
use setwise_report::text::is_blank;
use setwise_types::{is_name_character, is_name_start};

/// In alphabetical order. The page's editor takes its list from here.
pub(crate) const KEYWORDS: [&str; 29] = [
    "and",
    "debug",
    "div",
    "else",
    "from",
    "fun",
    "if",
    "in",
    "include",
    "let",
    "map",
    "match",
    "mod",
    "namespace",
    "not",
    "open",
    "or",
    "ref",
    "schema",
    "select",
    "then",
    "transform",
    "try",
    "type",
    "using",
    "validate",
    "where",
    "with",
    "xtransform",
];

pub(crate) fn is_keyword(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_lowercase()) && KEYWORDS.contains(&word)
}

/// A place to come back to.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    pub(super) position: usize,
    previous_end: usize,
    depth: usize,
}

/// The length of the name that `text` starts with. A name never ends in `-`, so `x->y` is an arrow.
pub(super) fn name_length(text: &str, allows_bare_dots: bool) -> usize {
    if !text.starts_with(is_name_start) {
        return 0;
    }
    // Most names are a few letters and digits, before a blank or a bracket.
    let plain = text.bytes().take_while(u8::is_ascii_alphanumeric).count();
    if matches!(
        text.as_bytes().get(plain),
        Some(b' ' | b',' | b')' | b']' | b'\n')
    ) {
        return plain;
    }
    let mut length = 0;
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        match character {
            '-' => {}
            '.' if allows_bare_dots && text[offset + 1..].starts_with(char::is_alphanumeric) => {}
            '\\' if text[offset + 1..].starts_with('.') => {
                length = characters.next().map_or(length, |dot| dot.0 + 1)
            }
            _ if is_name_character(character) => length = offset + character.len_utf8(),
            _ => break,
        }
    }
    length
}

fn unescape(name: &str) -> String {
    if name.contains('\\') {
        name.replace("\\.", ".")
    } else {
        name.to_owned()
    }
}

/// The length of a comment that nests, if it closes. A string inside it may hide a `*)`.
pub(super) fn comment_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut offset = 0;
    let mut depth = 0usize;
    loop {
        match bytes.get(offset..)? {
            [] => return None,
            [b'(', b'*', ..] => {
                offset += 2;
                depth += 1;
            }
            [b'*', b')', ..] if depth == 1 => return Some(offset + 2),
            [b'*', b')', ..] => {
                offset += 2;
                depth -= 1;
            }
            [b'\'', b'"', b'\'', ..] => offset += 3,
            [b'"', rest @ ..] => offset += 1 + string_on_line(rest).unwrap_or(0),
            _ => offset += 1,
        }
    }
}

/// The length of the rest of a string, if it closes on this line. A lone quote in prose does not.
pub(super) fn string_on_line(bytes: &[u8]) -> Option<usize> {
    let mut offset = 0;
    loop {
        match bytes.get(offset)? {
            b'"' => return Some(offset + 1),
            b'\n' => return None,
            byte => offset += 1 + usize::from(*byte == b'\\'),
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// The next byte, or zero at the end.
    pub(super) fn peek(&self) -> u8 {
        self.peek_at(0)
    }

    pub(super) fn peek_at(&self, offset: usize) -> u8 {
        self.text
            .as_bytes()
            .get(self.position + offset)
            .copied()
            .unwrap_or(0)
    }

    pub(super) fn at_end(&self) -> bool {
        self.position == self.text.len()
    }

    /// Ends a token of this length, and moves to the next one.
    pub(super) fn advance(&mut self, length: usize) {
        self.position += length;
        self.previous_end = self.position;
        loop {
            let skipped = match (self.peek(), self.peek_at(1)) {
                (b' ' | b'\t'..=b'\r', _) => Some(1),
                (b'(', b'*') => comment_length(self.rest()),
                (b'/', b'*') => self.rest()[2..].find("*/").map(|end| end + 4),
                (0x80.., _) => match self.rest().chars().next() {
                    Some(blank) if is_blank(blank) => Some(blank.len_utf8()),
                    _ => return,
                },
                _ => return,
            };
            if skipped.is_none() {
                self.open_comment = Some(self.position);
            }
            self.position = skipped.map_or(self.text.len(), |length| self.position + length);
        }
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            position: self.position,
            previous_end: self.previous_end,
            depth: self.depth,
        }
    }

    pub(super) fn rewind(&mut self, checkpoint: Checkpoint) {
        self.position = checkpoint.position;
        self.previous_end = checkpoint.previous_end;
        self.depth = checkpoint.depth;
        self.open_comment = self.open_comment.filter(|&start| start < self.position);
    }

    /// What `test` says of the text ahead, without moving.
    pub(super) fn look_ahead<T>(&mut self, test: impl FnOnce(&mut Self) -> T) -> T {
        let checkpoint = self.checkpoint();
        let result = self.strictly(test);
        self.rewind(checkpoint);
        result
    }

    pub(super) fn at(&self, sign: &str) -> bool {
        self.text.as_bytes()[self.position..].starts_with(sign.as_bytes())
    }

    pub(super) fn eat(&mut self, sign: &str) -> bool {
        let is_there = self.at(sign);
        if is_there {
            self.advance(sign.len());
        }
        is_there
    }

    pub(super) fn eat_any(&mut self, signs: &[&str]) -> bool {
        signs.iter().any(|sign| self.eat(sign))
    }

    /// A single `;`, which is not half of a `;;`.
    pub(super) fn eat_semicolon(&mut self) -> bool {
        !self.at(";;") && self.eat(";")
    }

    pub(super) fn expect(&mut self, sign: &str, purpose: &str) -> Fallible<()> {
        if self.eat(sign) {
            Ok(())
        } else {
            self.lacking(sign, |_| format!("‘{sign}’ {purpose}"))
        }
    }

    /// Reads the bracket that closes the one at `opening`.
    pub(super) fn close(&mut self, sign: &str, opening: usize) -> Fallible<()> {
        if self.eat(sign) {
            return Ok(());
        }
        self.lacking(sign, |parser| {
            let line = parser.text[..opening].matches('\n').count() + 1;
            let opener = &parser.text[opening..=opening];
            format!("‘{sign}’ to close the ‘{opener}’ of line {line}")
        })
    }

    /// The name or keyword ahead, without any prefix.
    pub(super) fn word(&self) -> &'a str {
        &self.rest()[..name_length(self.rest(), false)]
    }

    pub(super) fn at_word(&self, word: &str) -> bool {
        self.at(word) && self.word().len() == word.len()
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.eat(word)
    }

    pub(super) fn expect_word(&mut self, word: &str, purpose: &str) -> Fallible<()> {
        if self.eat_word(word) {
            Ok(())
        } else {
            self.lacking(word, |_| format!("‘{word}’ {purpose}"))
        }
    }

    pub(super) fn at_identifier(&self) -> bool {
        let word = self.word();
        !word.is_empty() && word != "_" && !is_keyword(word)
    }

    pub(super) fn identifier(&mut self, purpose: &str) -> Fallible<Identifier> {
        if !self.at_identifier() {
            return Err(self.expected(purpose));
        }
        Ok(self.name())
    }

    /// Whether a keyword starts its line and may well start a phrase, so that the one before is unfinished.
    pub(super) fn at_likely_phrase(&self) -> bool {
        matches!(
            self.word(),
            "let" | "type" | "namespace" | "include" | "debug"
        ) && self.text[..self.position].ends_with('\n')
    }

    /// A type may be named by any keyword that has no meaning among types: XHTML has `div` and `map`.
    pub(super) fn at_type_name(&self) -> bool {
        match self.word() {
            "" | "_" | "ref" | "where" => false,
            _ => !self.at_likely_phrase(),
        }
    }

    pub(super) fn type_name(&mut self, purpose: &str) -> Fallible<Identifier> {
        if !self.at_type_name() {
            return Err(self.expected(purpose));
        }
        Ok(self.name())
    }

    fn name(&mut self) -> Identifier {
        let start = self.position;
        let length = self.identifier_length();
        let text = unescape(&self.rest()[..length]);
        self.has_name_is |= text == super::IS;
        self.advance(length);
        Identifier {
            at: self.since(start),
            text,
        }
    }

    /// With its prefix, if that has been declared.
    fn identifier_length(&self) -> usize {
        let word = self.word();
        let after_prefix = self.rest()[word.len()..]
            .strip_prefix(':')
            .filter(|_| self.vocabulary.prefixes.contains(word));
        match after_prefix.map(|local| name_length(local, false)) {
            Some(local @ 1..) => word.len() + 1 + local,
            Some(0) | None => word.len(),
        }
    }

    pub(super) fn eat_identifier(&mut self) -> bool {
        let length = self.identifier_length();
        if length > 0 {
            self.advance(length);
        }
        length > 0
    }

    pub(super) fn at_label(&self) -> bool {
        self.peek() == b'"' || !matches!(self.word(), "" | "_")
    }

    /// Reads `prefix:` or `"uri":` if a name or `*` follows at once.
    pub(super) fn qualifier(&mut self) -> Fallible<Qualifier> {
        if self.peek() == b'"' {
            let uri = self.quoted('"')?;
            return self
                .expect(":", "and a name after this URI")
                .map(|()| Qualifier::Uri(uri));
        }
        let length = name_length(self.rest(), true);
        let follows = |next: char| is_name_start(next) || next == '*' || next == '"';
        if length == 0
            || !self.rest()[length..]
                .strip_prefix(':')
                .is_some_and(|local| local.starts_with(follows))
        {
            return Ok(Qualifier::None);
        }
        let prefix = unescape(&self.rest()[..length]);
        self.advance(length + 1);
        Ok(Qualifier::Prefix(prefix))
    }

    /// A tag, atom or label. Keywords are names here.
    pub(super) fn qualified_name(&mut self, purpose: &str) -> Fallible<QualifiedName> {
        let start = self.position;
        let qualifier = self.qualifier()?;
        self.local_name(start, qualifier, true, purpose)
    }

    /// The label after `.`, where a further dot selects again.
    pub(super) fn selected_label(&mut self) -> Fallible<QualifiedName> {
        let start = self.position;
        let is_qualified = self.peek() == b'"' || self.peek_at(self.word().len()) == b':';
        let qualifier = if is_qualified {
            self.qualifier()?
        } else {
            Qualifier::None
        };
        self.local_name(start, qualifier, false, "a label")
    }

    pub(super) fn local_name(
        &mut self,
        start: usize,
        qualifier: Qualifier,
        allows_bare_dots: bool,
        purpose: &str,
    ) -> Fallible<QualifiedName> {
        let local = match name_length(self.rest(), allows_bare_dots) {
            0 if self.peek() == b'"' => self.quoted('"')?,
            0 => return Err(self.expected(purpose)),
            length => {
                let local = unescape(&self.rest()[..length]);
                self.advance(length);
                local
            }
        };
        Ok(QualifiedName {
            at: self.since(start),
            qualifier,
            local,
        })
    }

    pub(super) fn next_bytes(&self, length: usize) -> Location {
        Location {
            file: self.file,
            start: self.position as u32,
            end: (self.position + length) as u32,
        }
    }

    /// Roughly the next token, for pointing at it.
    pub(super) fn next_token(&self) -> Location {
        let rest = self.rest();
        let sign = [
            ";;", "->", "==", "=>", "<=", ">=", "<<", ">>", "::", ":=", "..", "&&", "||",
        ]
        .into_iter()
        .find(|sign| self.at(sign));
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let length = sign
            .map_or(rest.chars().next().map_or(0, char::len_utf8), str::len)
            .max(self.word().len())
            .max(digits);
        // At the end of the text, the place to look is just after the last token.
        let start = if length == 0 {
            self.previous_end
        } else {
            self.position
        };
        Location {
            file: self.file,
            start: start as u32,
            end: (start + length) as u32,
        }
    }

    pub(super) fn error(&self, at: Location, message: impl Into<String>) -> Problem {
        Problem::new(Code::Syntax, at, message)
    }

    /// It may have been closed by a curly quote, anywhere on its line.
    pub(super) fn never_closed(&self, at: Location, what: &str) -> Problem {
        self.error(at, format!("this {what} is never closed"))
            .suspecting(Suspect::RestOfLine)
    }

    pub(super) fn unclosed_comment(&self) -> Option<Problem> {
        let start = self.open_comment?;
        let at = Location {
            file: self.file,
            start: start as u32,
            end: start as u32 + 2,
        };
        let problem = self.never_closed(at, "comment");
        Some(match self.text[start..].starts_with("(*--") {
            true => {
                problem.with_hint("‘(*’ opens a comment; for an interval, leave a space: ‘( *--0)’")
            }
            false => problem,
        })
    }

    pub(super) fn expected(&self, what: &str) -> Problem {
        if let Some(problem) = self.unclosed_comment() {
            return problem;
        }
        let at = self.next_token();
        let found = match &self.text[at.start as usize..at.end as usize] {
            "" => "the end of the text".to_owned(),
            token if is_keyword(token) => format!("the keyword ‘{token}’"),
            token if token.starts_with(char::is_control) => {
                format!("the control character {}", token.escape_unicode())
            }
            token => format!("‘{token}’"),
        };
        let problem = self.error(at, format!("expected {what}, but found {found}"));
        self.with_habit(problem)
    }
}

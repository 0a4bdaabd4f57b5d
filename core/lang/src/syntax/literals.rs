//! Numbers, characters and strings.

use super::Parser;
use super::ast::Literal;
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use setwise_report::Code;
use setwise_types::Integer;

/// Reading a literal takes more than linear time, so its length is bounded.
const MOST_DIGITS: usize = 1_000_000;

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

impl Parser<'_> {
    pub(super) fn at_number(&self) -> bool {
        self.peek_at(usize::from(self.peek() == b'-'))
            .is_ascii_digit()
    }

    fn integer_length(&self) -> usize {
        let sign = usize::from(self.peek() == b'-');
        sign + digits(&self.rest()[sign..])
    }

    pub(super) fn integer(&mut self) -> Fallible<Integer> {
        let start = self.position;
        let text = &self.rest()[..self.integer_length()];
        if text.len() > MOST_DIGITS {
            let message = format!("this integer has more than {MOST_DIGITS} digits");
            return Err(
                Problem::new(Code::Limit, self.next_token(), message).with_prose("limit", "digits")
            );
        }
        let value = text
            .parse::<i64>()
            .map(Integer::from)
            .or_else(|_| text.parse());
        self.advance(text.len());
        value.map_err(|_| self.error(self.since(start), "expected an integer"))
    }

    pub(super) fn at_float(&self) -> bool {
        self.float_length() > self.integer_length()
    }

    fn float_length(&self) -> usize {
        let mut length = self.integer_length();
        if self.peek_at(length) == b'.' && self.peek_at(length + 1) != b'.' {
            length += 1 + digits(&self.rest()[length + 1..]);
        }
        let exponent = length + 1 + usize::from(matches!(self.peek_at(length + 1), b'+' | b'-'));
        if matches!(self.peek_at(length), b'e' | b'E') && self.peek_at(exponent).is_ascii_digit() {
            length = exponent + digits(&self.rest()[exponent..]);
        }
        length
    }

    pub(super) fn number(&mut self) -> Fallible<Literal> {
        if !self.at_float() {
            return self.integer().map(Literal::Integer);
        }
        let start = self.position;
        let text = &self.rest()[..self.float_length()];
        self.advance(text.len());
        text.parse()
            .map(Literal::Float)
            .map_err(|_| self.error(self.since(start), "expected a number"))
    }

    /// The text between two `quote`s, with its escapes resolved.
    pub(super) fn quoted(&mut self, quote: char) -> Fallible<String> {
        let start = self.position;
        let rest = self.rest();
        let mut text = String::new();
        let mut offset = 1;
        while let Some(length) = rest[offset..].find([quote, '\\']) {
            text.push_str(&rest[offset..offset + length]);
            offset += length + 1;
            match rest.as_bytes()[offset - 1] {
                b'\\' => {
                    let (character, length) = self.escape(start + offset)?;
                    text.push(character);
                    offset += length;
                }
                _ => {
                    self.advance(offset);
                    return Ok(text);
                }
            }
        }
        let what = if quote == '"' { "string" } else { "character" };
        Err(self.never_closed(self.next_token(), what))
    }

    /// The character that the text after a backslash stands for, and the length of that text.
    fn escape(&self, position: usize) -> Fallible<(char, usize)> {
        let rest = &self.text[position..];
        let first = rest.chars().next().unwrap_or(' ');
        let at = |length: usize| Location {
            file: self.file,
            start: position as u32 - 1,
            end: (position + length.min(rest.len())) as u32,
        };
        let (radix, prefix) = match first {
            'n' => return Ok(('\n', 1)),
            't' => return Ok(('\t', 1)),
            'r' => return Ok(('\r', 1)),
            '\\' | '\'' | '"' => return Ok((first, 1)),
            'x' => (16, 1),
            '0'..='9' => (10, 0),
            _ => {
                let known =
                    r#"the escapes are \n \t \r \\ \' \", and a code such as \65; or \x41;"#;
                return Err(self
                    .error(at(first.len_utf8()), "this is not an escape")
                    .with_hint(known));
            }
        };
        let end = prefix
            + rest[prefix..]
                .chars()
                .take_while(|digit| digit.is_digit(radix))
                .count();
        if !rest[end..].starts_with(';') {
            return Err(self
                .error(at(end), "a character code must end in ‘;’")
                .with_hint(r"write \65; or \x41;"));
        }
        let character = u32::from_str_radix(&rest[prefix..end], radix)
            .ok()
            .and_then(char::from_u32);
        character
            .map(|character| (character, end + 1))
            .ok_or_else(|| self.error(at(end + 1), "no character has this code"))
    }

    /// `'c'`, outside a sequence.
    pub(super) fn character(&mut self) -> Fallible<char> {
        let start = self.position;
        let name: String = self.rest()[1..]
            .chars()
            .take_while(|next| next.is_alphanumeric())
            .collect();
        if self.at_variable() && !self.is_closed_on_line() {
            let problem = self.never_closed(self.next_token(), "character");
            return Err(problem.with_hint(format!("an atom takes a backquote: `{name}")));
        }
        let text = self.quoted('\'')?;
        let mut characters = text.chars();
        match (characters.next(), characters.next()) {
            (Some(only), None) => Ok(only),
            _ => Err(self
                .error(
                    self.since(start),
                    "single quotes hold exactly one character, except directly inside ‘[ ]’",
                )
                .with_hint("a string takes double quotes")),
        }
    }
}

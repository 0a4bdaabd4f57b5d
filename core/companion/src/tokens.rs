//! A cursor over the tokens of a text. Each calculus says how to recognise one.

use crate::{Fallible, Fault, Location, shortened};
use setwise_report::Code;
use setwise_report::text::is_blank;
use std::ops::Range;

/// Each token takes forty bytes, and its tree many more.
const MOST_TOKENS: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'a> {
    Number(&'a str),
    Name(&'a str),
    /// The name of a context.
    Covariable(&'a str),
    /// A keyword or a sign, in its one spelling, however it was written.
    Sign(&'static str),
    Unknown,
    OpenComment,
    End,
}

pub struct Tokens<'a> {
    text: &'a str,
    file: u32,
    /// The last is `End`.
    all: Vec<(Token<'a>, Range<usize>)>,
    pub position: usize,
}

impl<'a> Tokens<'a> {
    /// `first` gives the token at the start of a text, or `None` for a comment, and its length.
    pub fn read(
        text: &'a str,
        file: u32,
        first: impl Fn(&'a str) -> (Option<Token<'a>>, usize),
    ) -> Fallible<Self> {
        let mut all = Vec::new();
        let mut rest = text.trim_start_matches(is_blank);
        while !rest.is_empty() {
            if all.len() == MOST_TOKENS {
                return Err(Fault::limit(
                    "source",
                    format!("the program has more than {MOST_TOKENS} words and signs"),
                ));
            }
            let (token, length) = first(rest);
            let start = text.len() - rest.len();
            all.extend(token.map(|token| (token, start..start + length)));
            rest = rest[length..].trim_start_matches(is_blank);
        }
        let end = text.trim_end_matches(is_blank).len();
        all.push((Token::End, end..end));
        Ok(Self {
            text,
            file,
            all,
            position: 0,
        })
    }

    pub fn peek(&self) -> Token<'a> {
        self.peek_at(0)
    }

    pub fn peek_at(&self, distance: usize) -> Token<'a> {
        self.all
            .get(self.position + distance)
            .map_or(Token::End, |token| token.0)
    }

    pub fn eat(&mut self, sign: &'static str) -> bool {
        let is_there = self.peek() == Token::Sign(sign);
        self.position += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, sign: &'static str) -> Fallible<()> {
        if self.eat(sign) {
            Ok(())
        } else {
            Err(self.expected(&format!("‘{sign}’")))
        }
    }

    pub fn is_at_line_start(&self) -> bool {
        self.text[..self.all[self.position].1.start].ends_with('\n')
    }

    /// From the token at `first` to the last one read, or that token alone.
    pub fn since(&self, first: usize) -> Location {
        let start = self.all[first].1.start;
        let end = self.all[first.max(self.position.saturating_sub(1))].1.end;
        Location {
            file: self.file,
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let (token, range) = &self.all[self.position];
        let message = match (token, &self.text[range.clone()]) {
            (Token::OpenComment, _) => "this comment is never closed".to_owned(),
            (Token::End, _) => format!("expected {what}, but the text ends"),
            (_, found) if found.starts_with(char::is_control) => {
                format!(
                    "expected {what}, but found the control character {}",
                    found.escape_unicode()
                )
            }
            (_, found) => format!("expected {what}, but found ‘{}’", shortened(found, 24)),
        };
        Fault::new(Code::Syntax, self.since(self.position), message)
    }
}

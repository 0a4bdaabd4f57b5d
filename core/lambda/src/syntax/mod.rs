//! Phrases of both calculi, with names resolved as they are read.
//!
//! Invariant: no term or type is nested deeper than the limit, and after an error reading resumes at the
//! next phrase.

mod terms;
mod tokens;
mod types;

use crate::bcd::{Meet, Model};
use crate::gradual::Semantics;
use crate::session::Language;
use crate::term::{Name, Term};
use setwise_report::Code;
use setwise_report::fault::{Fallible, Fault, Location};
use std::collections::BTreeMap;
use std::ops::Range;
use tokens::Token;

/// For each top-level name: where it was defined, and the term for it unless its phrase was broken.
pub(crate) type Globals = BTreeMap<Name, (Location, Option<Term>)>;

#[derive(Clone)]
pub(crate) enum Question {
    Subtype(Meet, Meet),
    Equivalent(Meet, Meet),
    Consistent(Meet, Meet),
    WellFormed(Meet),
    Member(Term, Meet),
}

pub(crate) enum Phrase {
    /// An expression, or a definition.
    Term(Term),
    Question(Question),
    Model(Model),
    Semantics(Semantics),
}

pub(crate) struct Parsed {
    pub(crate) at: Location,
    /// The name that the phrase defines, even if it is broken.
    pub(crate) name: Option<(Name, Location)>,
    pub(crate) phrase: Fallible<Phrase>,
}

pub(crate) struct Parser<'a> {
    text: &'a str,
    file: u32,
    tokens: Vec<(Token<'a>, Range<usize>)>,
    position: usize,
    language: Language,
    locals: Vec<(Name, Location)>,
    pub(crate) globals: Globals,
    /// Each use of a name, and where that was bound.
    pub(crate) uses: Vec<(Location, Location)>,
    depth: usize,
    nesting_limit: usize,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(
        text: &'a str,
        file: u32,
        language: Language,
        globals: Globals,
        nesting_limit: usize,
    ) -> Self {
        let (tokens, locals, uses) = (tokens::tokens(text), Vec::new(), Vec::new());
        Self { text, file, tokens, position: 0, language, locals, globals, uses, depth: 0, nesting_limit }
    }

    fn peek(&self) -> Token<'a> {
        self.tokens[self.position].0
    }

    fn eat(&mut self, sign: &'static str) -> bool {
        let is_there = self.peek() == Token::Sign(sign);
        self.position += usize::from(is_there);
        is_there
    }

    /// From the token at `first` to the last one read, or that token alone.
    fn since(&self, first: usize) -> Location {
        let (start, end) =
            (self.tokens[first].1.start, self.tokens[first.max(self.position.saturating_sub(1))].1.end);
        Location { file: self.file, start: start as u32, end: end as u32 }
    }

    fn expected(&self, what: &str) -> Fault {
        let message = match &self.tokens[self.position] {
            (Token::OpenComment, _) => "this comment is never closed".to_owned(),
            (Token::End, _) => format!("expected {what}, but the text ends"),
            (_, range) => format!(
                "expected {what}, but found ‘{}’",
                setwise_report::fault::shortened(&self.text[range.clone()], 24)
            ),
        };
        Fault::new(Code::Syntax, self.since(self.position), message)
    }

    fn expect(&mut self, sign: &'static str) -> Fallible<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("‘{sign}’"))) }
    }

    fn name(&mut self, what: &str) -> Fallible<(Name, Location)> {
        let Token::Name(name) = self.peek() else { return Err(self.expected(what)) };
        self.position += 1;
        Ok((name.into(), self.since(self.position - 1)))
    }

    fn check_depth(&self, depth: usize) -> Fallible<()> {
        let fault = || {
            Fault::limit("nesting", format!("this is nested more than {} levels deep", self.nesting_limit))
        };
        if depth <= self.nesting_limit { Ok(()) } else { Err(fault()) }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        self.depth += 1;
        let result = self.check_depth(self.depth).and_then(|()| parse(self));
        self.depth -= 1;
        result
    }

    pub(crate) fn next_phrase(&mut self) -> Option<Parsed> {
        while self.eat(";;") {}
        let (first, mut name) = (Some(self.position).filter(|_| self.peek() != Token::End)?, None);
        self.locals.clear();
        let phrase = self.phrase(&mut name).and_then(|phrase| match self.peek() {
            Token::End | Token::Sign(";;" | "#" | "let") => Ok(phrase),
            _ => Err(self.expected("the end of the phrase")),
        });
        if phrase.is_err() {
            self.position = self.position.max(first + 1);
            while !self.is_at_boundary() {
                self.position += 1;
            }
        }
        Some(Parsed { at: self.since(first), name, phrase })
    }

    fn is_at_boundary(&self) -> bool {
        let (token, range) = &self.tokens[self.position];
        matches!(token, Token::End | Token::Sign(";;" | "#"))
            || *token == Token::Sign("let") && self.text[..range.start].ends_with(['\n', '\r'])
    }

    fn phrase(&mut self, defined: &mut Option<(Name, Location)>) -> Fallible<Phrase> {
        let first = self.position;
        if self.eat("#") {
            return self.directive();
        }
        if !self.eat("let") {
            return self.expression().map(Phrase::Term);
        }
        let is_recursive = self.eat("rec");
        let name = defined.insert(self.name("a name to define")?).clone();
        let value = self.definition(&name, is_recursive)?;
        if self.peek() != Token::Sign("in") {
            return Ok(Phrase::Term(value));
        }
        *defined = None;
        self.let_body(first, name, value).map(Phrase::Term)
    }

    fn choice<T: Copy>(&mut self, options: &[(&str, T)]) -> Fallible<T> {
        let found = options
            .iter()
            .find(|option| matches!(self.peek(), Token::Name(name) if name.eq_ignore_ascii_case(option.0)));
        let names: Vec<&str> = options.iter().map(|option| option.0).collect();
        let chosen = found.ok_or_else(|| self.expected(&format!("one of {}", names.join(", "))))?.1;
        self.position += 1;
        Ok(chosen)
    }

    fn directive(&mut self) -> Fallible<Phrase> {
        if self.language == Language::Gradual {
            self.choice(&[("semantics", ())])?;
            self.eat("fun");
            return self
                .choice(&[
                    ("B", Semantics::Blame),
                    ("C", Semantics::Coercions),
                    ("S", Semantics::SpaceEfficient),
                ])
                .map(Phrase::Semantics);
        }
        Ok(Phrase::Question(
            match self.choice(&["check", "consistent", "wf", "member", "model"].map(|word| (word, word)))? {
                "check" => match self.meet()? {
                    left if self.eat("==") => Question::Equivalent(left, self.meet()?),
                    right if self.eat(">=") => Question::Subtype(self.meet()?, right),
                    left => Question::Subtype(left, self.expect("<=").and_then(|()| self.meet())?),
                },
                "consistent" => {
                    Question::Consistent(self.meet()?, self.expect("~").and_then(|()| self.meet())?)
                }
                "wf" => Question::WellFormed(self.meet()?),
                "member" => {
                    Question::Member(self.expression()?, self.expect(":").and_then(|()| self.meet())?)
                }
                _ => return self.choice(&Model::ALL).map(Phrase::Model),
            },
        ))
    }
}

//! Phrases of both calculi, with names resolved as they are read.
//!
//! Invariant: no term or type is nested deeper than the limit, and after an error reading resumes at the
//! next phrase.

mod directives;
mod terms;
mod tokens;
mod types;

pub(crate) use tokens::KEYWORDS;

use crate::bcd::Model;
use crate::casts::Semantics;
use crate::gradual::Judgement;
use crate::language::Language;
use crate::meet::Meet;
use crate::term::{Name, Term};
use setwise_companion::{Fallible, Fault, Location, Token, Tokens};
use std::collections::BTreeMap;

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
    /// A question about two gradual types.
    Relation(Judgement),
    Guarantee(Term),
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
    tokens: Tokens<'a>,
    language: Language,
    locals: Vec<(Name, Location)>,
    pub(crate) globals: Globals,
    /// Each use of a name, and where that was bound.
    pub(crate) uses: Vec<(Location, Location)>,
    depth: usize,
    nesting_limit: usize,
}

impl<'a> Parser<'a> {
    /// `globals` is left as it was if the text cannot be read at all.
    pub(crate) fn new(
        text: &'a str,
        file: u32,
        language: Language,
        globals: &mut Globals,
        nesting_limit: usize,
    ) -> Fallible<Self> {
        let tokens = Tokens::read(text, file, tokens::first_token)?;
        let locals = Vec::new();
        let uses = Vec::new();
        Ok(Self {
            tokens,
            language,
            locals,
            globals: std::mem::take(globals),
            uses,
            depth: 0,
            nesting_limit,
        })
    }

    fn name(&mut self, what: &str) -> Fallible<(Name, Location)> {
        let Token::Name(name) = self.tokens.peek() else {
            return Err(self.tokens.expected(what));
        };
        self.tokens.position += 1;
        Ok((name.into(), self.tokens.since(self.tokens.position - 1)))
    }

    fn check_depth(&self, depth: usize) -> Fallible<()> {
        let fault = || {
            Fault::limit(
                "nesting",
                format!(
                    "this is nested more than {} levels deep",
                    self.nesting_limit
                ),
            )
        };
        if depth <= self.nesting_limit {
            Ok(())
        } else {
            Err(fault())
        }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        self.depth += 1;
        let result = self.check_depth(self.depth).and_then(|()| parse(self));
        self.depth -= 1;
        result
    }

    pub(crate) fn next_phrase(&mut self) -> Option<Parsed> {
        while self.tokens.eat(";;") {}
        let first = Some(self.tokens.position).filter(|_| self.tokens.peek() != Token::End)?;
        let mut name = None;
        self.locals.clear();
        let phrase = self
            .phrase(&mut name)
            .and_then(|phrase| match self.tokens.peek() {
                Token::End | Token::Sign(";;" | "#" | "let") => Ok(phrase),
                _ => Err(self.tokens.expected("the end of the phrase")),
            });
        if phrase.is_err() {
            self.tokens.position = self.tokens.position.max(first + 1);
            while !self.is_at_boundary() {
                self.tokens.position += 1;
            }
        }
        Some(Parsed {
            at: self.tokens.since(first),
            name,
            phrase,
        })
    }

    fn is_at_boundary(&self) -> bool {
        let token = self.tokens.peek();
        matches!(token, Token::End | Token::Sign(";;" | "#"))
            || token == Token::Sign("let") && self.tokens.is_at_line_start()
    }

    fn phrase(&mut self, defined: &mut Option<(Name, Location)>) -> Fallible<Phrase> {
        let first = self.tokens.position;
        if self.tokens.eat("#") {
            return self.directive();
        }
        if !self.tokens.eat("let") {
            return self.expression().map(Phrase::Term);
        }
        let is_recursive = self.tokens.eat("rec");
        let name = defined.insert(self.name("a name to define")?).clone();
        let value = self.definition(&name, is_recursive)?;
        if self.tokens.peek() != Token::Sign("in") {
            return Ok(Phrase::Term(value));
        }
        *defined = None;
        self.let_body(first, name, value).map(Phrase::Term)
    }
}

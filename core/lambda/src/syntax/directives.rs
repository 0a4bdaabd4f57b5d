//! What follows a `#`: the questions and the settings of both calculi.

use super::{Parser, Phrase, Question};
use crate::bcd::Model;
use crate::casts::Semantics;
use crate::gradual::{Judgement, Relation};
use crate::language::Language;
use setwise_companion::{Fallible, Token};

/// Reads the rest of a directive, after its word.
type Reader<'a> = fn(&mut Parser<'a>) -> Fallible<Phrase>;

impl<'a> Parser<'a> {
    pub(super) fn directive(&mut self) -> Fallible<Phrase> {
        let readers: &[(&str, Reader<'a>)] = match self.language {
            Language::Bcd => &[
                ("check", Self::meet_subtyping),
                ("consistent", Self::meet_consistency),
                ("wf", Self::well_formedness),
                ("member", Self::membership),
                ("model", Self::model),
            ],
            Language::Gradual => &[
                ("check", Self::gradual_subtyping),
                ("consistent", Self::gradual_consistency),
                ("precision", Self::precision),
                ("guarantee", Self::guarantee),
                ("semantics", Self::semantics),
            ],
        };
        self.choice(readers)?(self)
    }

    fn choice<T: Copy>(&mut self, options: &[(&str, T)]) -> Fallible<T> {
        let found = options.iter().find(
            |option| matches!(self.tokens.peek(), Token::Name(name) if name.eq_ignore_ascii_case(option.0)),
        );
        let names: Vec<&str> = options.iter().map(|option| option.0).collect();
        let chosen = found
            .ok_or_else(|| {
                self.tokens
                    .expected(&format!("one of {}", names.join(", ")))
            })?
            .1;
        self.tokens.position += 1;
        Ok(chosen)
    }

    fn meet_subtyping(&mut self) -> Fallible<Phrase> {
        let first = self.meet()?;
        Ok(Phrase::Question(if self.tokens.eat("==") {
            Question::Equivalent(first, self.meet()?)
        } else if self.tokens.eat(">=") {
            Question::Subtype(self.meet()?, first)
        } else {
            self.tokens.expect("<=")?;
            Question::Subtype(first, self.meet()?)
        }))
    }

    fn meet_consistency(&mut self) -> Fallible<Phrase> {
        let left = self.meet()?;
        self.tokens.expect("~")?;
        Ok(Phrase::Question(Question::Consistent(left, self.meet()?)))
    }

    fn well_formedness(&mut self) -> Fallible<Phrase> {
        Ok(Phrase::Question(Question::WellFormed(self.meet()?)))
    }

    fn membership(&mut self) -> Fallible<Phrase> {
        let subject = self.expression()?;
        self.tokens.expect(":")?;
        Ok(Phrase::Question(Question::Member(subject, self.meet()?)))
    }

    fn model(&mut self) -> Fallible<Phrase> {
        self.choice(&Model::ALL).map(Phrase::Model)
    }

    /// Two gradual types, with the sign of a relation between them.
    fn judgement(&mut self, sign: fn(&mut Self) -> Fallible<Relation>) -> Fallible<Phrase> {
        Ok(Phrase::Relation(Judgement {
            left: self.gradual_type()?,
            relation: sign(self)?,
            right: self.gradual_type()?,
        }))
    }

    fn gradual_subtyping(&mut self) -> Fallible<Phrase> {
        self.judgement(|parser| {
            // The scanner gives `<:` as `<=`.
            if !parser.tokens.eat("<=") {
                return Err(parser.tokens.expected("‘<:’, ‘<:+’, ‘<:-’ or ‘<:n’"));
            }
            let relation = match parser.tokens.peek() {
                Token::Sign("+") => Relation::Positive,
                Token::Sign("-") => Relation::Negative,
                Token::Name("n") => Relation::Naive,
                _ => return Ok(Relation::Ordinary),
            };
            parser.tokens.position += 1;
            Ok(relation)
        })
    }

    fn gradual_consistency(&mut self) -> Fallible<Phrase> {
        self.judgement(|parser| parser.tokens.expect("~").map(|()| Relation::Consistency))
    }

    fn precision(&mut self) -> Fallible<Phrase> {
        self.judgement(|parser| {
            if parser.tokens.eat("⊑") || parser.tokens.eat("<=") {
                Ok(Relation::Precision)
            } else {
                Err(parser.tokens.expected("‘<=’ or ‘⊑’"))
            }
        })
    }

    fn guarantee(&mut self) -> Fallible<Phrase> {
        self.expression().map(Phrase::Guarantee)
    }

    fn semantics(&mut self) -> Fallible<Phrase> {
        // The name may be written `λB`.
        self.tokens.eat("fun");
        let names = [
            ("B", Semantics::Blame),
            ("C", Semantics::Coercions),
            ("S", Semantics::SpaceEfficient),
        ];
        self.choice(&names).map(Phrase::Semantics)
    }
}

//! Intersection types with their tables, and gradual types.

use super::Parser;
use crate::gradual_type::Type;
use crate::meet::{Atom, Meet};
use setwise_companion::Fallible;
use setwise_companion::Token;

impl Parser<'_> {
    pub(super) fn meet(&mut self) -> Fallible<Meet> {
        self.nested(|parser| {
            let mut atoms = parser.simple_meet()?;
            while parser.tokens.eat("&") {
                atoms.extend(parser.simple_meet()?);
            }
            Ok(Meet::new(if parser.tokens.eat("->") {
                vec![Atom::Arrow(Meet::new(atoms), parser.meet()?)]
            } else {
                atoms
            }))
        })
    }

    fn simple_meet(&mut self) -> Fallible<Vec<Atom>> {
        if self.tokens.eat("(") {
            return self
                .meet()
                .and_then(|inner| self.tokens.expect(")").map(|()| inner.atoms.to_vec()));
        }
        if !self.tokens.eat("{") {
            return Ok(vec![Atom::Number(
                self.integer("a type: a number, an arrow or a table")?,
            )]);
        }
        if self.tokens.eat("}") {
            return Ok(vec![Atom::EmptyTable]);
        }
        let mut entries = Vec::new();
        while entries.is_empty() || self.tokens.eat(",") {
            match &*self.meet()?.atoms {
                [entry @ Atom::Arrow(..)] => entries.push(entry.clone()),
                _ => return Err(self.tokens.expected("‘↦’ and an output")),
            }
        }
        self.tokens.expect("}").map(|()| entries)
    }

    pub(super) fn gradual_type(&mut self) -> Fallible<Type> {
        self.nested(|parser| {
            let simple = match parser.tokens.peek() {
                Token::Name("Int") => Type::Int,
                Token::Name("Bool") => Type::Bool,
                Token::Sign("?") => Type::Unknown,
                _ if parser.tokens.eat("(") => match parser.gradual_type()? {
                    inner if parser.tokens.peek() == Token::Sign(")") => inner,
                    _ => return Err(parser.tokens.expected("‘)’")),
                },
                _ => {
                    return Err(parser
                        .tokens
                        .expected("a type: ‘Int’, ‘Bool’, ‘?’ or an arrow"));
                }
            };
            parser.tokens.position += 1;
            Ok(if parser.tokens.eat("->") {
                Type::arrow(simple, parser.gradual_type()?)
            } else {
                simple
            })
        })
    }
}

//! Intersection types with their tables, and gradual types.

use super::{Parser, Token};
use crate::bcd::{Atom, Meet};
use crate::gradual::Type;
use setwise_report::fault::Fallible;

impl Parser<'_> {
    pub(super) fn meet(&mut self) -> Fallible<Meet> {
        self.nested(|parser| {
            let mut atoms = parser.simple_meet()?;
            while parser.eat("&") {
                atoms.extend(parser.simple_meet()?);
            }
            Ok(Meet::new(if parser.eat("->") {
                vec![Atom::Arrow(Meet::new(atoms), parser.meet()?)]
            } else {
                atoms
            }))
        })
    }

    fn simple_meet(&mut self) -> Fallible<Vec<Atom>> {
        if self.eat("(") {
            return self.meet().and_then(|inner| self.expect(")").map(|()| inner.atoms.to_vec()));
        }
        if !self.eat("{") {
            return Ok(vec![Atom::Number(self.integer("a type: a number, an arrow or a table")?)]);
        }
        let mut entries = Vec::new();
        while entries.is_empty() || self.eat(",") {
            match &*self.meet()?.atoms {
                [entry @ Atom::Arrow(..)] => entries.push(entry.clone()),
                _ => return Err(self.expected("‘↦’ and an output")),
            }
        }
        self.expect("}").map(|()| entries)
    }

    pub(super) fn gradual_type(&mut self) -> Fallible<Type> {
        self.nested(|parser| {
            let simple = match parser.peek() {
                Token::Name("Int") => Type::Int,
                Token::Name("Bool") => Type::Bool,
                Token::Sign("?") => Type::Unknown,
                _ if parser.eat("(") => match parser.gradual_type()? {
                    inner if parser.peek() == Token::Sign(")") => inner,
                    _ => return Err(parser.expected("‘)’")),
                },
                _ => return Err(parser.expected("a type: ‘Int’, ‘Bool’, ‘?’ or an arrow")),
            };
            parser.position += 1;
            Ok(if parser.eat("->") { Type::arrow(simple, parser.gradual_type()?) } else { simple })
        })
    }
}

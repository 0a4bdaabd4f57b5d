//! Finds where `[]` in a witness is an empty string, from the type that it is a witness of.
//!
//! The places are kept as a writing of the witness, whose only signs are `""`.

use super::notation::Notation;
use super::shape::Shape;
use crate::store::syntax::{Regex, Syntax, Writing, Written, WrittenField};
use crate::{Exhausted, Kind, Place, Type, Types};

const MOST_SEARCHED_PARTS: usize = 60;
const ALLOWANCE: u64 = 100_000;

impl Types {
    /// Whether the sequences of a type are strings, and not just `[]`.
    #[doc(hidden)]
    pub fn is_about_strings(&mut self, type_: Type) -> Result<bool, Exhausted> {
        let pairs = self.restrict(type_, Kind::Pair);
        Ok(pairs != Type::PAIR
            && !self.is_empty(pairs)?
            && self.is_subtype(pairs, self.any_string())?)
    }
}

struct Search<'a> {
    types: &'a mut Types,
    parts_left: usize,
}

pub(super) fn with_empty_strings(types: &mut Types, value: Type, type_: Type) -> Written {
    let search = |types: &mut Types| {
        Search {
            types,
            parts_left: MOST_SEARCHED_PARTS,
        }
        .written(value, type_)
    };
    types.attempt(ALLOWANCE, search).unwrap_or(value.into())
}

impl Search<'_> {
    fn written(&mut self, value: Type, type_: Type) -> Result<Written, Exhausted> {
        let syntax = if value == Type::NIL {
            self.types
                .is_about_strings(type_)?
                .then_some(Syntax::Sign("\"\""))
        } else if type_ == Type::ANY || self.parts_left == 0 {
            None
        } else {
            self.parts_left -= 1;
            self.compound(value, type_)?
        };
        let writing = syntax.map_or(Writing::NONE, |syntax| self.types.write(value, syntax));
        Ok(Written {
            type_: value,
            writing,
        })
    }

    /// `None` if there is no empty string in it.
    fn compound(&mut self, value: Type, type_: Type) -> Result<Option<Syntax>, Exhausted> {
        let kinds = [Kind::Pair, Kind::Element, Kind::Record];
        let Some(kind) = kinds
            .into_iter()
            .find(|&kind| self.types.has_only(value, kind))
        else {
            return Ok(None);
        };
        let Some(literal) = self
            .types
            .clause(self.types.clauses_of(value, kind)[0])
            .as_literal()
        else {
            return Ok(None);
        };
        let literal = self.types.literal(literal).clone();
        let own = literal.required_columns();
        // The first product of the type that the value seems to be in says what its parts are meant to be.
        let clauses = self.types.clauses_of(type_, kind);
        let mut products = clauses
            .iter()
            .filter_map(|&id| self.types.clause(id).positive.first().copied());
        let Some(product) = products.find(|&id| {
            !self
                .types
                .are_plainly_disjoint(value, self.types.of_literal(id))
        }) else {
            return Ok(None);
        };
        let meant = self.types.sides(product, &literal.labels)?;
        let mut parts = Vec::new();
        for (&part, meant) in own.iter().zip(meant) {
            parts.push(self.written(part, meant)?);
        }
        // What ends a sequence is no string of its own, unless it follows one, as in `("a","")`.
        if kind == Kind::Pair
            && own[1] == Type::NIL
            && !self.types.is_subtype(own[0], self.types.any_string())?
        {
            parts[1].writing = Writing::NONE;
        }
        if parts.iter().all(|part| part.writing == Writing::NONE) {
            return Ok(None);
        }
        Ok(Some(match (kind, &parts[..]) {
            (Kind::Pair, &[first, second]) => Syntax::Pair([first, second]),
            (Kind::Element, &[tag, attributes, content]) => {
                Syntax::Element([tag, attributes, content])
            }
            _ => {
                let field = |(&label, value)| WrittenField {
                    label,
                    is_optional: false,
                    value,
                };
                Syntax::Record {
                    fields: literal.labels.iter().zip(parts).map(field).collect(),
                    others: Type::EMPTY.into(),
                }
            }
        }))
    }
}

/// Hands the writing of a value down to the parts of its shape.
pub(super) fn mark_empty_strings(
    types: &Types,
    notation: &Notation,
    shape: &mut Shape,
    writing: Writing,
) {
    let Some(entry) = types.writings.get(writing) else {
        return;
    };
    match (&entry.syntax, &mut *shape) {
        (Syntax::Sign(sign), _) => *shape = Shape::word(sign),
        (Syntax::Element(parts), _) => *shape = Shape::Element(*parts),
        (&Syntax::Pair([first, second]), Shape::Sequence(Regex::Chain(items)))
            if second.type_ != Type::NIL || second.writing == Writing::NONE =>
        {
            items[0] = Regex::Item(first);
            let mut rest = second.writing;
            for item in &mut items[1..] {
                if let Regex::Item(item) = item {
                    item.writing = types.writing_at(rest, Place::First);
                }
                rest = types.writing_at(rest, Place::Second);
            }
        }
        (&Syntax::Pair([first, second]), _) => *shape = Shape::Pair(first, second),
        (
            Syntax::Record {
                fields: written, ..
            },
            Shape::Record { fields, .. },
        ) => {
            for own in written {
                let label = notation.label(types, own.label);
                fields
                    .iter_mut()
                    .filter(|field| field.label == label)
                    .for_each(|field| field.type_ = own.value);
            }
        }
        _ => {}
    }
}

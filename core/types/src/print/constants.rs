//! The shapes of integers, characters and atoms, and of the names that are built in.

use super::lexical::quoted;
use super::notation::Notation;
use super::shape::Shape;
use crate::kinds::atoms::NamespaceSet;
use crate::store::parts::WHOLE;
use crate::{Integer, Kind, Name, Type, Types};

impl Notation {
    /// A built-in name, or another way to write its type if the name has been given a new meaning.
    pub(super) fn built_in(&self, name: &str) -> Shape {
        if !self.redefined.iter().any(|other| other == name) {
            return Shape::word(name);
        }
        Shape::word(match name {
            "Any" => "_",
            "Empty" => "(_ \\ _)",
            "Int" => "( *--*)",
            "Char" => "('\\0;'--'\\1114111;')",
            "Atom" => "`_",
            "Bool" => "(`true | `false)",
            "String" => "[ PCDATA ]",
            "Pair" => "(_,_)",
            "Record" => "{ .. }",
            _ => "((_ \\ _) -> _)",
        })
    }

    pub(super) fn whole_kind(&self, kind: Kind) -> Shape {
        match kind {
            Kind::Integer => self.built_in("Int"),
            Kind::Character => self.built_in("Char"),
            Kind::Atom => self.built_in("Atom"),
            Kind::Float => Shape::word("Float"),
            Kind::Pair => self.built_in("Pair"),
            Kind::Element => Shape::word("<_ (_)>_"),
            Kind::Record => Shape::word("{ .. }"),
            Kind::Function => self.built_in("Arrow"),
        }
    }

    /// The members of a union that holds the constants of `type_`.
    pub(super) fn constants(&self, types: &mut Types, type_: Type) -> Vec<Shape> {
        let mut members = Vec::new();
        for kind in Kind::CONSTANT {
            let held = types.restrict(type_, kind);
            if types.part(held, kind) == WHOLE {
                members.push(self.whole_kind(kind));
            } else if held != Type::EMPTY {
                let missing = types.difference(kind.whole(), held);
                let listed = self.list(types, held, kind);
                let left_out = self.list(types, missing, kind);
                let is_cofinite = if kind == Kind::Atom {
                    types.has_other_namespaces(held)
                } else {
                    left_out.len() < listed.len()
                };
                match is_cofinite {
                    true => {
                        members.push(self.whole_kind(kind).without(vec![Shape::union(left_out)]))
                    }
                    false => members.extend(listed),
                }
            }
        }
        members
    }

    fn list(&self, types: &Types, type_: Type, kind: Kind) -> Vec<Shape> {
        let bound =
            |bound: Option<Integer>| bound.map_or("*".to_owned(), |bound| bound.to_string());
        let interval =
            |(low, high): (Option<Integer>, Option<Integer>)| match low.is_some() && low == high {
                true => Shape::Word(bound(low)),
                false => Shape::Range(format!("{}--{}", bound(low), bound(high))),
            };
        let range = |(first, last)| match first == last {
            true => Shape::Character(first),
            false => Shape::Range(format!(
                "{}--{}",
                quoted([first], '\''),
                quoted([last], '\'')
            )),
        };
        match kind {
            Kind::Integer => types.intervals(type_).into_iter().map(interval).collect(),
            Kind::Character => types
                .character_ranges(type_)
                .into_iter()
                .map(range)
                .collect(),
            _ => types
                .atoms_by_namespace(type_)
                .into_iter()
                .flat_map(|set| self.atoms(types, set))
                .collect(),
        }
    }

    fn atoms(&self, types: &Types, mut set: NamespaceSet) -> Vec<Shape> {
        let mut listed = Vec::new();
        if set.names.contains(&Name::TRUE) && set.names.contains(&Name::FALSE) {
            set.names
                .retain(|&name| name != Name::TRUE && name != Name::FALSE);
            listed.push(self.built_in("Bool"));
        }
        listed.extend(set.names.iter().map(|&name| self.atom_shape(types, name)));
        if !set.is_cofinite {
            return listed;
        }
        let qualifier = if set.namespace == self.default_namespace {
            ".".to_owned()
        } else {
            self.qualifier(types, set.namespace)
        };
        let all = Shape::Atom {
            atom: format!("`{qualifier}:*"),
            tag: format!("{qualifier}:*"),
        };
        vec![if listed.is_empty() {
            all
        } else {
            all.without(vec![Shape::union(listed)])
        }]
    }

    pub(super) fn atom_shape(&self, types: &Types, name: Name) -> Shape {
        Shape::Atom {
            atom: self.atom(types, name),
            tag: self.tag(types, name),
        }
    }
}

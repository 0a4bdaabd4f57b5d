//! Matching as Figure 6.1 defines it, with backtracking and no static type, to count what it visits.
//!
//! Invariant: it is only a yardstick for the automata. No program's result depends on it.

use crate::patterns::{NodeId, Shape};
use crate::program::Program;
use crate::value::Value;
use setwise_types::{Constructor, Field, Place, Type};

/// It recurses on the value, and can take exponential time.
const DEEPEST: usize = 400;
const MOST_VISITS: u32 = 200_000;

struct Counter<'a> {
    program: &'a mut Program,
    visits: u32,
    depth: usize,
}

/// How many nodes are visited until a pattern matches, or `None` if that is too many to count.
pub(crate) fn naive_visits(program: &mut Program, roots: &[NodeId], value: &Value) -> Option<u32> {
    let mut counter = Counter {
        program,
        visits: 1,
        depth: 0,
    };
    counter.find(roots.iter(), true, |counter, &root| {
        counter.matches(root, value)
    })?;
    Some(counter.visits)
}

impl Counter<'_> {
    /// Whether the test gives `wanted` for some item. It stops at the first.
    fn find<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        wanted: bool,
        mut test: impl FnMut(&mut Self, T) -> Option<bool>,
    ) -> Option<bool> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth < DEEPEST)?;
        let found = items
            .into_iter()
            .map(|item| test(self, item))
            .find(|&result| result != Some(!wanted));
        self.depth -= 1;
        found.map_or(Some(false), |result| result.map(|_| true))
    }

    fn all<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        test: impl FnMut(&mut Self, T) -> Option<bool>,
    ) -> Option<bool> {
        self.find(items, false, test).map(|has_failed| !has_failed)
    }

    fn visit(&mut self) -> Option<()> {
        self.visits += 1;
        (self.visits < MOST_VISITS).then_some(())
    }

    fn matches(&mut self, node: NodeId, value: &Value) -> Option<bool> {
        match &self.program.patterns[node].shape {
            Shape::Test => self.is_member(self.program.patterns[node].accepts, value),
            Shape::Capture(_) | Shape::Default(..) => Some(true),
            Shape::Or(nodes) => self.find(nodes.clone(), true, |counter, node| {
                counter.matches(node, value)
            }),
            Shape::And(nodes) => {
                self.all(nodes.clone(), |counter, node| counter.matches(node, value))
            }
            Shape::Parts(parts) => self.all(parts.clone(), |counter, (place, node)| {
                value.part(place).map_or(Some(false), |part| {
                    counter.visit().and_then(|()| counter.matches(node, &part))
                })
            }),
        }
    }

    fn is_member(&mut self, type_: Type, value: &Value) -> Option<bool> {
        let types = &mut self.program.types;
        let kind = value.kind();
        if kind.is_constant() || matches!(value, Value::Function(_)) {
            return value
                .singleton(types)
                .ok()
                .and_then(|singleton| types.is_subtype(singleton, type_).ok());
        }
        let lines = types.conjunctions(type_, kind);
        self.find(lines, true, |counter, line| {
            let literals = line
                .positive
                .iter()
                .map(|&held| (held, true))
                .chain(line.negative.iter().map(|&excluded| (excluded, false)));
            counter.all(literals, |counter, (literal, wanted)| {
                Some(counter.is_built_as(literal, value)? == wanted)
            })
        })
    }

    fn is_built_as(&mut self, literal: Type, value: &Value) -> Option<bool> {
        let required = |places: &[Place], columns: &[Type]| {
            places
                .iter()
                .zip(columns)
                .map(|(&place, &column)| (place, Field::required(column)))
                .collect()
        };
        let fields: Vec<(Place, Field)> = match (self.program.types.constructor(literal)?, value) {
            (Constructor::Pair(columns), _) => required(&[Place::First, Place::Second], &columns),
            (Constructor::Element(columns), _) => {
                required(&[Place::Tag, Place::Attributes, Place::Content], &columns)
            }
            (Constructor::Record(record), Value::Record(own)) => {
                let labels: indexmap::IndexSet<_> = record
                    .fields
                    .iter()
                    .map(|field| field.0)
                    .chain(own.fields().iter().map(|field| field.0))
                    .collect();
                labels
                    .into_iter()
                    .map(|label| (Place::Field(label), record.field(label)))
                    .collect()
            }
            _ => return None,
        };
        self.all(fields, |counter, (place, field)| match value.part(place) {
            None => Some(field.is_optional),
            Some(_) if field.type_ == Type::ANY => Some(true),
            Some(part) => counter
                .visit()
                .and_then(|()| counter.is_member(field.type_, &part)),
        })
    }
}

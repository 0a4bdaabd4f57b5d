//! Between values and their singleton types (§5.4). Shared parts are converted once.

use super::closures::ClosureTypes;
use super::compare::address;
use super::{Callable, Value};
use crate::builtins::Builtin;
use rustc_hash::FxHashMap;
use setwise_types::{Exhausted, Field, Integer, Record, Type, Types, Witness};

#[derive(Clone, Default)]
pub(crate) struct Singletons {
    /// The types of the nodes met so far. It keeps them alive, so that an address is never reused.
    known: FxHashMap<(usize, u32), (Type, Value)>,
    pub(crate) closures: ClosureTypes,
}

const MOST_REMEMBERED: usize = 1 << 18;

impl Value {
    /// The parts on which its type depends.
    fn children(&self, closures: &ClosureTypes) -> Vec<&Self> {
        match self {
            Self::Function(own)
                if let Callable::Closure { function, captured } = &own.body
                    && closures.knows(*function) =>
            {
                captured.iter().collect()
            }
            Self::Pair(pair) => vec![&pair.0, &pair.1],
            Self::Text(_, chunk) => vec![&chunk.rest],
            Self::Element(element) => vec![&element.tag, &element.attributes, &element.content],
            Self::Record(record) => record.fields().iter().map(|field| &field.1).collect(),
            _ => Vec::new(),
        }
    }

    /// The least type of the value.
    pub(crate) fn singleton(&self, types: &mut Types) -> Result<Type, Exhausted> {
        self.remembered_singleton(types, &mut Singletons::default())
    }

    pub(crate) fn remembered_singleton(
        &self,
        types: &mut Types,
        Singletons { known, closures }: &mut Singletons,
    ) -> Result<Type, Exhausted> {
        if known.len() > MOST_REMEMBERED {
            known.clear();
        }
        let mut pending = vec![(self.exposed(), false)];
        let mut done: Vec<Type> = Vec::new();
        while let Some((value, is_ready)) = pending.pop() {
            if let Some(&(type_, _)) = address(value).and_then(|address| known.get(&address)) {
                done.push(type_);
                continue;
            }
            let children = value.children(closures);
            if !is_ready && !children.is_empty() {
                pending.push((value, true));
                pending.extend(
                    children
                        .into_iter()
                        .rev()
                        .map(|child| (child.exposed(), false)),
                );
                continue;
            }
            let parts = done.split_off(done.len() - children.len());
            let type_ = match value {
                Self::Function(own)
                    if let Callable::Closure { function, .. } = own.body
                        && closures.knows(function) =>
                {
                    closures.type_of(types, function, &parts)?
                }
                _ => value.singleton_over(types, &parts),
            };
            types.spend(1)?;
            known.extend(address(value).map(|address| (address, (type_, value.clone()))));
            done.push(type_);
        }
        Ok(done[0])
    }

    fn singleton_over(&self, types: &mut Types, parts: &[Type]) -> Type {
        match self {
            Self::Int(small) => types.integer(Integer::from(*small)),
            Self::Big(big) => types.integer(Integer::clone(big)),
            Self::Char(character) => types.character(*character),
            Self::Atom(name) => types.atom(*name),
            Self::Float(_) => Type::FLOAT,
            Self::Function(function) if types.is_closed(function.interface) => {
                types.abstraction(function.interface)
            }
            Self::Function(function) => function.interface,
            Self::Pair(_) | Self::Lazy(_) => types.pair(parts[0], parts[1]),
            Self::Element(_) => types.element(parts[0], parts[1], parts[2]),
            Self::Text(offset, chunk) => {
                let items: Vec<Type> = chunk.text[*offset as usize..]
                    .chars()
                    .map(|character| types.character(character))
                    .collect();
                types.prepend(&items, parts[0])
            }
            Self::Record(record) => {
                let fields = record
                    .fields()
                    .iter()
                    .zip(parts)
                    .map(|(field, &type_)| (field.0, Field::required(type_)))
                    .collect();
                types.record(&Record {
                    fields,
                    others: Type::EMPTY,
                })
            }
        }
    }

    /// A witness as a value. A function in it has the right interface, but is not to be called.
    pub(crate) fn of_witness(witness: Witness, types: &mut Types) -> Result<Self, Exhausted> {
        let mut values: FxHashMap<Type, Self> = FxHashMap::default();
        let mut pending = vec![witness.as_type()];
        while let Some(&type_) = pending.last() {
            let record = types.records(type_)?.pop();
            let parts: Vec<Type> = match (
                types.pairs(type_)?.pop(),
                types.elements(type_)?.pop(),
                &record,
            ) {
                (Some(parts), ..) => parts.into(),
                (_, Some(parts), _) => parts.into(),
                (.., record) => record
                    .iter()
                    .flat_map(|record| &record.fields)
                    .map(|field| field.1.type_)
                    .collect(),
            };
            let Some(parts) = parts
                .iter()
                .map(|part| values.get(part).cloned())
                .collect::<Option<Vec<Self>>>()
            else {
                pending.extend(parts.into_iter().filter(|part| !values.contains_key(part)));
                continue;
            };
            let value = match (record, &parts[..]) {
                (Some(record), _) => {
                    Self::record(record.fields.iter().map(|field| field.0).zip(parts))
                }
                (_, [first, second]) => Self::pair(first.clone(), second.clone()),
                (_, [tag, attributes, content]) => {
                    Self::element(tag.clone(), attributes.clone(), content.clone(), None)
                }
                _ => Self::leaf_of(type_, types)?,
            };
            values.insert(type_, value);
            pending.pop();
        }
        Ok(values[&witness.as_type()].clone())
    }

    fn leaf_of(type_: Type, types: &mut Types) -> Result<Self, Exhausted> {
        let integer = types
            .intervals(type_)
            .pop()
            .and_then(|interval| interval.0)
            .map(Self::from);
        let character = types
            .character_ranges(type_)
            .pop()
            .map(|range| Self::Char(range.0));
        let function = types.interfaces(type_)?.pop().map(|arrows| {
            let arrows: Vec<Type> = arrows
                .into_iter()
                .map(|[domain, result]| types.arrow(domain, result))
                .chain([Type::FUNCTION])
                .collect();
            Self::function(
                types.intersection_all(&arrows),
                Callable::Builtin {
                    builtin: Builtin::Raise,
                    first: None,
                },
            )
        });
        Ok(integer
            .or(character)
            .or(types.as_atom(type_).map(Self::Atom))
            .or(function)
            .unwrap_or(Self::Float(0.0)))
    }
}

//! How the values of a type look from JavaScript (§11.4). Both conversions and the declarations read it here.
//!
//! The thesis translates the host's types, since a translation the other way cannot respect subtyping. JavaScript
//! has no types, so here the CDuce type directs, and one value may look different under two types: `[]` is
//! `""` as a `String`. Invariant: a look depends on the set of values alone, not on how it was written.

use rustc_hash::FxHashMap;
use setwise_types::{Exhausted, Kind, Name, Namespace, Record, Type, Types};
use std::rc::Rc;

/// The keys of the object that stands for an element.
pub(crate) const ELEMENT_KEYS: [&str; 3] = ["tag", "attributes", "content"];

/// What `[]` becomes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NilLook {
    Text,
    List,
    /// Beside other values and no other sequence, as in ``Int | `nil``.
    Null,
}

/// A type, taken apart once.
pub(crate) struct Look {
    pub(crate) has_nil: bool,
    pub(crate) nil: NilLook,
    /// Whether it has pairs, all of which are strings.
    pub(crate) is_text: bool,
    /// Whether some of its pairs are strings.
    pub(crate) has_text: bool,
    /// Whether characters stand among other items, so that a sequence of them alone is still an array.
    pub(crate) is_mixed: bool,
    pub(crate) pairs: Vec<[Type; 2]>,
    /// What a pair may start with.
    pub(crate) item: Type,
    /// What a sequence of one item may hold.
    pub(crate) last_item: Type,
    pub(crate) records: Vec<RecordCase>,
    pub(crate) elements: Vec<[Type; 3]>,
}

pub(crate) struct RecordCase {
    pub(crate) type_: Type,
    pub(crate) record: Record,
}

impl Look {
    /// Whether several arguments make one of its values.
    pub(crate) fn is_tuple(&self) -> bool {
        !self.pairs.is_empty() && !self.has_nil && !self.is_text
    }
}

#[derive(Clone, Default)]
pub(crate) struct Looks(FxHashMap<Type, Rc<Look>>);

impl Looks {
    pub(crate) fn of(&mut self, types: &mut Types, type_: Type) -> Result<Rc<Look>, Exhausted> {
        if let Some(known) = self.0.get(&type_) {
            return Ok(known.clone());
        }
        let look = Rc::new(look_of(types, type_)?);
        types.spend(0)?;
        self.0.insert(type_, look.clone());
        Ok(look)
    }
}

fn look_of(types: &mut Types, type_: Type) -> Result<Look, Exhausted> {
    let own_pairs = types.restrict(type_, Kind::Pair);
    let sequences = types.intersection(own_pairs, types.any_sequence());
    let has_sequences = !types.is_empty(sequences)?;
    let has_text = !types.are_disjoint(own_pairs, types.any_string())?;
    let nil = if has_text && types.is_subtype(sequences, types.any_string())? {
        NilLook::Text
    } else if has_sequences || types.is_subtype(type_, Type::NIL)? {
        NilLook::List
    } else {
        NilLook::Null
    };

    let other = types.complement(Type::CHAR);
    let without_characters = types.star(other);
    let unmixed = types.union(types.any_string(), without_characters);
    let is_mixed =
        !types.is_subtype(sequences, unmixed)? && !types.is_subtype(types.any_sequence(), type_)?;

    let pairs = types.pairs(type_)?;
    let items: Vec<Type> = pairs.iter().map(|&[item, _]| item).collect();
    let last_items: Vec<Type> = pairs
        .iter()
        .filter(|&&[_, rest]| types.has_atom(rest, Name::NIL))
        .map(|&[item, _]| item)
        .collect();
    let records = types.records(type_)?.into_iter().map(|record| RecordCase {
        type_: types.record(&record),
        record,
    });
    Ok(Look {
        records: records.collect(),
        has_nil: types.has_atom(type_, Name::NIL),
        nil,
        is_text: types.is_about_strings(type_)?,
        has_text,
        is_mixed,
        item: types.union_all(&items),
        last_item: types.union_all(&last_items),
        elements: types.elements(type_)?,
        pairs,
    })
}

/// An atom or a label as a string: `local`, or `{uri}local`.
pub(crate) fn spell(types: &Types, name: Name) -> String {
    match types.spelling(name) {
        ("", local) => local.to_owned(),
        (uri, local) => format!("{{{uri}}}{local}"),
    }
}

/// The inverse of `spell`.
pub(crate) fn name_spelt(types: &mut Types, text: &str) -> Name {
    match text
        .strip_prefix('{')
        .and_then(|rest| rest.rsplit_once('}'))
    {
        Some((uri, local)) if !uri.is_empty() => {
            let namespace = types.namespace(uri);
            types.name(namespace, local)
        }
        Some(_) | None => types.name(Namespace::NONE, text),
    }
}

//! Takes a type apart as it was written or, where it was not, by its normal form.

use super::super::Explainer;
use crate::problem::Fallible;
use setwise_types::{Field, Kind, Name, Place, Syntax, Type, Written};

/// A union is flattened to no more cases than this.
const MOST_CASES: usize = 200;

/// The outermost form of a type that is no union.
pub(super) enum Outline {
    Sequence,
    /// A pair, an element or a record, with the places that it speaks of.
    Product {
        kind: Kind,
        places: Vec<Place>,
    },
    /// An intersection of arrows, each as its domain and its result.
    Arrows(Vec<[Written; 2]>),
    Intersection {
        held: Vec<Written>,
        removed: Vec<Written>,
    },
    /// Constants, or something that is only compared as a whole.
    Other,
}

impl Explainer<'_> {
    pub(super) fn is_within(
        &mut self,
        small: impl Into<Written>,
        large: Written,
    ) -> Fallible<bool> {
        Ok(self
            .program
            .types
            .is_subtype(small.into().type_, large.type_)?)
    }

    /// The members of a union, through names. Any other type is its own one case.
    pub(super) fn cases(&mut self, whole: Written) -> Fallible<Vec<Written>> {
        let mut cases = Vec::new();
        let mut pending = vec![whole];
        while let Some(next) = pending.pop() {
            self.program.types.spend(4)?;
            match self.program.types.syntax_of(next) {
                Some(Syntax::Union(members)) if cases.len() + pending.len() < MOST_CASES => {
                    pending.extend(members.into_iter().rev())
                }
                Some(Syntax::Sources(_)) | None => cases.extend(self.cases_by_kind(next)?),
                Some(_) => cases.push(next),
            }
        }
        Ok(cases)
    }

    fn cases_by_kind(&mut self, whole: Written) -> Fallible<Vec<Written>> {
        let types = &mut self.program.types;
        if types.has_top_variable(whole.type_) {
            return Ok(vec![whole]);
        }
        let has_constructors = Kind::ALL
            .into_iter()
            .any(|kind| !kind.is_constant() && types.restrict(whole.type_, kind) != Type::EMPTY);
        if !has_constructors
            || whole.type_ == Type::ANY
            || types.is_subtype(whole.type_, types.any_sequence())?
        {
            return Ok(vec![whole]);
        }
        let mut pieces = Vec::new();
        let mut rest = whole.type_;
        let pairs = types.restrict(rest, Kind::Pair);
        if pairs != Type::EMPTY && types.is_subtype(pairs, types.any_sequence())? {
            let nil = types.intersection(rest, Type::NIL);
            let sequences = types.union(pairs, nil);
            rest = types.difference(rest, sequences);
            pieces.push(sequences);
        }
        for kind in Kind::ALL {
            if kind.is_constant() {
                pieces.push(types.restrict(rest, kind));
            } else {
                pieces.extend(types.conjunctions(rest, kind).iter().map(|line| line.type_));
            }
        }
        let mut cases = Vec::new();
        for type_ in pieces {
            cases.extend((!types.is_empty(type_)?).then_some(Written { type_, ..whole }));
        }
        Ok(if cases.len() > 1 && cases.len() <= MOST_CASES {
            cases
        } else {
            vec![whole]
        })
    }

    pub(super) fn outline(&mut self, written: Written) -> Fallible<Outline> {
        let types = &mut self.program.types;
        let syntax = types.syntax_of(written);
        if let Some(arrows) = self.arrows(written)? {
            return Ok(Outline::Arrows(arrows));
        }
        let types = &mut self.program.types;
        if let Some(Syntax::Intersection { held, removed }) = syntax {
            return Ok(Outline::Intersection { held, removed });
        }
        if types.has_top_variable(written.type_) {
            return Ok(Outline::Other);
        }
        let is_written_as_pair = matches!(syntax, Some(Syntax::Pair(_)));
        if !is_written_as_pair && types.is_subtype(written.type_, types.any_sequence())? {
            return Ok(Outline::Sequence);
        }
        for kind in [Kind::Pair, Kind::Element, Kind::Record] {
            let lines = types.conjunctions(written.type_, kind);
            if types.restrict(written.type_, kind) == written.type_
                && matches!(&lines[..], [only] if only.negative.is_empty())
            {
                return Ok(Outline::Product {
                    kind,
                    places: self.places(kind, written.type_)?,
                });
            }
        }
        Ok(Outline::Other)
    }

    /// In the order of reading.
    pub(super) fn places(&mut self, kind: Kind, type_: Type) -> Fallible<Vec<Place>> {
        if kind == Kind::Pair {
            return Ok(vec![Place::First, Place::Second]);
        }
        if kind == Kind::Element {
            return Ok(vec![Place::Tag, Place::Attributes, Place::Content]);
        }
        let types = &mut self.program.types;
        let records = types.records(type_)?;
        let mut labels: Vec<Name> = records
            .iter()
            .flat_map(|record| &record.fields)
            .map(|(label, _)| *label)
            .collect();
        labels.sort_by_key(|&label| types.spelling(label));
        labels.dedup();
        Ok(labels.into_iter().map(Place::Field).collect())
    }

    /// The arrows, if the type is an intersection of them, or one function.
    fn arrows(&mut self, written: Written) -> Fallible<Option<Vec<[Written; 2]>>> {
        let types = &mut self.program.types;
        let sides = |syntax| {
            if let Some(Syntax::Arrow { domain, result }) = syntax {
                Some([domain, result])
            } else {
                None
            }
        };
        match types.syntax_of(written) {
            Some(Syntax::Intersection { held, removed }) if removed.is_empty() => {
                return Ok(held
                    .into_iter()
                    .map(|member| sides(types.syntax_of(member)))
                    .collect());
            }
            syntax @ Some(Syntax::Arrow { .. }) => {
                return Ok(sides(syntax).map(|arrow| vec![arrow]));
            }
            Some(_) | None => {}
        }
        let lines = types.conjunctions(written.type_, Kind::Function);
        if types.has_top_variable(written.type_)
            || types.restrict(written.type_, Kind::Function) != written.type_
            || !matches!(&lines[..], [only] if only.negative.is_empty())
        {
            return Ok(None);
        }
        let near = |type_| Written { type_, ..written };
        let interface = types.interfaces(written.type_)?.pop();
        Ok(interface.map(|arrows| arrows.into_iter().map(|sides| sides.map(near)).collect()))
    }

    /// What a type holds at a place.
    pub(super) fn at_place(&mut self, whole: Written, place: Place) -> Fallible<Field<Written>> {
        let types = &mut self.program.types;
        let Field { type_, is_optional } = types.project(whole.type_, place)?;
        Ok(Field {
            type_: Written {
                type_,
                writing: types.writing_at(whole.writing, place),
            },
            is_optional,
        })
    }

    pub(super) fn item_of(&self, sequence: Written, type_: Type) -> Written {
        Written {
            type_,
            writing: self.program.types.writing_of_item(sequence.writing, type_),
        }
    }

    /// `‘<td>’` if the type is about elements of one tag, and otherwise the type.
    pub(super) fn noun(&mut self, written: Written) -> Fallible<String> {
        Ok(match self.tag_of(written.type_)? {
            Some(tag) => format!(
                "‘<{}>’",
                self.program.notation.tag(&self.program.types, tag)
            ),
            None => format!("‘{}’", self.text(written)),
        })
    }

    pub(super) fn tag_of(&mut self, type_: Type) -> Fallible<Option<Name>> {
        let types = &mut self.program.types;
        if types.restrict(type_, Kind::Element) != type_ {
            return Ok(None);
        }
        let tags = types.project(type_, Place::Tag)?.type_;
        Ok(types.as_atom(tags))
    }
}

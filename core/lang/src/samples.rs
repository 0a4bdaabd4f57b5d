//! Many values of a type, from the smallest to some that are fairly large: what `#samples` gives.
//!
//! A value is drawn with an allowance of size, which its parts share. A part with none left is the type's
//! witness, so a draw always ends. Invariant: the same type gives the same values on every machine.

use fastrand::Rng;
use indexmap::IndexSet;
use setwise_types::{Exhausted, Field, Integer, Kind, Record, Type, Types};

const SEED: u64 = 2004;
const GREATEST_SIZE: u32 = 12;
/// For each size: how many values are drawn, and how many new ones are enough.
const DRAWS: usize = 30;
const KEPT: usize = 12;
/// Where a range of characters allows, they come from one of these.
const READABLE: [(char, char); 3] = [('0', '9'), ('a', 'z'), (' ', '~')];

struct Drawing<'t> {
    types: &'t mut Types,
    random: Rng,
}

/// Each value as its singleton type.
pub(crate) fn samples(types: &mut Types, type_: Type) -> Result<Vec<Type>, Exhausted> {
    let mut found = IndexSet::new();
    let mut drawing = Drawing {
        types,
        random: Rng::with_seed(SEED),
    };
    for size in 0..=GREATEST_SIZE {
        let enough = found.len() + KEPT;
        for _ in 0..DRAWS {
            let value = drawing.value(type_, size)?;
            // The cases of a record type leave out any demand that some other field exist.
            if found.len() < enough
                && value != Type::EMPTY
                && drawing.types.is_subtype(value, type_)?
            {
                found.insert(value);
            }
        }
    }
    Ok(found.into_iter().collect())
}

impl Drawing<'_> {
    /// It draws 32 bits, since a `usize` would differ between machines.
    fn choose<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        let last = choices.len().checked_sub(1)?;
        Some(choices[self.random.u32(0..=last as u32) as usize].clone())
    }

    fn smallest(&mut self, type_: Type) -> Result<Type, Exhausted> {
        Ok(self
            .types
            .witness(type_)?
            .map_or(Type::EMPTY, |witness| witness.as_type()))
    }

    fn value(&mut self, type_: Type, size: u32) -> Result<Type, Exhausted> {
        let mut kinds = Vec::new();
        for kind in Kind::ALL {
            let part = self.types.restrict(type_, kind);
            // Or else most sequences would end at once.
            let weight = if kind == Kind::Pair { 1 + size } else { 1 };
            let is_plain = !matches!(kind, Kind::Float | Kind::Function);
            if is_plain && size > 0 && !self.types.is_empty(part)? {
                kinds.extend((0..weight).map(|_| kind));
            }
        }
        let drawn = match self.choose(&kinds) {
            Some(Kind::Integer) => self.integer(type_, size),
            Some(Kind::Character) => self.character(type_),
            Some(Kind::Atom) => Some(self.atom(type_, size)?),
            Some(Kind::Pair) => self.pair(type_, size)?,
            Some(Kind::Element) => self.element(type_, size)?,
            Some(Kind::Record) => self.record(type_, size)?,
            Some(Kind::Float | Kind::Function) | None => None,
        };
        drawn.map_or_else(|| self.smallest(type_), Ok)
    }

    /// Near zero or near an end of an interval, where mistakes tend to be.
    fn integer(&mut self, type_: Type, size: u32) -> Option<Type> {
        let (low, high) = self.choose(&self.types.intervals(type_))?;
        let holds = |value: &Integer| {
            low.as_ref().is_none_or(|low| low <= value)
                && high.as_ref().is_none_or(|high| value <= high)
        };
        let anchors = [Some(Integer::ZERO).filter(holds), low.clone(), high.clone()];
        let anchor = self.choose(&anchors.into_iter().flatten().collect::<Vec<_>>())?;
        let reach = 1 << self.random.u32(1..=size + 1);
        let distance = Integer::from(self.random.i32(-reach..=reach));
        let value = [&anchor + &distance, &anchor - &distance, anchor]
            .into_iter()
            .find(holds)?;
        Some(self.types.integer(value))
    }

    fn character(&mut self, type_: Type) -> Option<Type> {
        let (first, last) = self.choose(&self.types.character_ranges(type_))?;
        let (start, end) = self.choose(&READABLE)?;
        let range = if start.max(first) <= end.min(last) {
            u32::from(start.max(first))..=u32::from(end.min(last))
        } else {
            u32::from(first)..=u32::from(last).min(u32::from(first) + 26)
        };
        let character = char::from_u32(self.random.u32(range))?;
        Some(self.types.character(character))
    }

    fn atom(&mut self, type_: Type, size: u32) -> Result<Type, Exhausted> {
        let mut rest = self.types.restrict(type_, Kind::Atom);
        let mut atoms = Vec::new();
        while atoms.len() <= 2 * size as usize && rest != Type::EMPTY {
            let next = self.smallest(rest)?;
            rest = self.types.difference(rest, next);
            atoms.push(next);
        }
        Ok(self.choose(&atoms).unwrap_or(Type::EMPTY))
    }

    fn pair(&mut self, type_: Type, size: u32) -> Result<Option<Type>, Exhausted> {
        let cases = self.types.pairs(type_)?;
        let Some([first, second]) = self.choose(&cases) else {
            return Ok(None);
        };
        let first = self.value(first, self.share(first, size / 2, size))?;
        let second = self.value(second, self.share(second, size - 1, size))?;
        Ok(Some(self.types.pair(first, second)))
    }

    /// The allowance of a part. A constant has no parts, so it can have that of the whole.
    fn share(&self, part: Type, own: u32, whole: u32) -> u32 {
        let constructed = [Type::PAIR, Type::ELEMENT, Type::RECORD];
        let is_constant = constructed
            .into_iter()
            .all(|kind| self.types.are_plainly_disjoint(part, kind));
        if is_constant { whole } else { own }
    }

    fn element(&mut self, type_: Type, size: u32) -> Result<Option<Type>, Exhausted> {
        let cases = self.types.elements(type_)?;
        let Some([tag, attributes, content]) = self.choose(&cases) else {
            return Ok(None);
        };
        let tag = self.value(tag, self.share(tag, 0, size))?;
        let attributes = self.value(attributes, size / 2)?;
        let content = self.value(content, size - 1)?;
        Ok(Some(self.types.element(tag, attributes, content)))
    }

    fn record(&mut self, type_: Type, size: u32) -> Result<Option<Type>, Exhausted> {
        let cases = self.types.records(type_)?;
        let Some(case) = self.choose(&cases) else {
            return Ok(None);
        };
        let mut fields = Vec::new();
        for (label, field) in case.fields {
            let is_left_out =
                field.is_optional && (self.random.bool() || self.types.is_empty(field.type_)?);
            if !is_left_out {
                let content = self.value(field.type_, self.share(field.type_, size / 2, size))?;
                fields.push((label, Field::required(content)));
            }
        }
        let others = Type::EMPTY;
        Ok(Some(self.types.record(&Record { fields, others })))
    }
}

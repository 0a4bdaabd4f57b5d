//! Making writings, and finding the one for a part of a type.
//!
//! Where a part has no writing of its own, the writing of the whole is given, which then lends its names.

use crate::store::syntax::{Entry, Syntax, Writing, Written};
use crate::{Place, Type, Types};

/// A name is followed through no more other names than this.
const MOST_ALIASES: usize = 16;
/// A computed type remembers no more sources than this.
const MOST_SOURCES: usize = 16;

#[doc(hidden)]
impl Types {
    /// The syntax must denote the type.
    pub fn write(&mut self, type_: Type, syntax: Syntax) -> Writing {
        self.budget.occupy(2 * size_of::<Entry>());
        self.writings.add(Entry { type_, syntax })
    }

    /// Whether so many unrelated things have this type that another's name for it would mislead.
    pub fn is_plain(&self, type_: Type) -> bool {
        type_ <= Type::BOOL
            || type_ == self.any_string()
            || self.is_singleton(type_)
            || self.as_variable(type_).is_some()
    }

    pub fn define_name(&mut self, name: &str, definition: Written) {
        self.writings
            .definitions
            .entry(name.to_owned())
            .or_default()
            .push(definition);
    }

    /// A writing for a type that was computed from others.
    pub fn join_writings(
        &mut self,
        type_: Type,
        sources: impl IntoIterator<Item = Writing>,
    ) -> Writing {
        let mut distinct = smallvec::SmallVec::<[Writing; 4]>::new();
        for source in sources {
            let Some(entry) = self.writings.get(source) else {
                continue;
            };
            if entry.type_ == type_ {
                return source;
            }
            if distinct.len() < MOST_SOURCES && !distinct.contains(&source) {
                distinct.push(source);
            }
        }
        match distinct[..] {
            [] => Writing::NONE,
            [only] => only,
            _ => self.write(type_, Syntax::Sources(distinct.into_vec())),
        }
    }

    /// What a name stands for. Any other writing stands for itself.
    pub fn unfold_writing(&self, mut writing: Writing) -> Writing {
        for _ in 0..MOST_ALIASES {
            let Some(Entry {
                type_,
                syntax: Syntax::Name(name),
            }) = self.writings.get(writing)
            else {
                break;
            };
            let Some(definition) = self.writings.definition(name, *type_) else {
                break;
            };
            writing = definition;
        }
        writing
    }

    fn unfolded_syntax(&self, writing: Writing) -> Option<&Syntax> {
        self.writings
            .get(self.unfold_writing(writing))
            .map(|entry| &entry.syntax)
    }

    /// The outermost form in which a type was written, behind any names.
    pub fn syntax_of(&self, written: Written) -> Option<Syntax> {
        let entry = self.writings.get(self.unfold_writing(written.writing))?;
        (entry.type_ == written.type_).then(|| entry.syntax.clone())
    }

    pub fn writing_at(&self, whole: Writing, place: Place) -> Writing {
        match (self.unfolded_syntax(whole), place) {
            (Some(Syntax::Pair(sides)), Place::First | Place::Second) => {
                sides[place.column()].writing
            }
            (Some(Syntax::Element(sides)), Place::Tag | Place::Attributes | Place::Content) => {
                sides[place.column()].writing
            }
            (Some(Syntax::Record { fields, .. }), Place::Field(label)) => fields
                .iter()
                .find(|field| field.label == label)
                .map_or(whole, |field| field.value.writing),
            _ => whole,
        }
    }

    /// For the items of a sequence that have this type, or the content of a reference.
    pub fn writing_of_item(&self, whole: Writing, item: Type) -> Writing {
        let mut items = Vec::new();
        match self.unfolded_syntax(whole) {
            Some(Syntax::Sequence(regex)) => regex.items(&mut items),
            Some(Syntax::Reference(content)) => items.push(*content),
            _ => {}
        }
        self.budget.charge_steps(items.len());
        items
            .into_iter()
            .find(|own| own.type_ == item)
            .map_or(whole, |own| own.writing)
    }

    /// For the arguments of a function that have this type.
    pub fn writing_of_domain(&self, function: Writing, type_: Type) -> Writing {
        self.writing_of_side(function, 0, type_)
    }

    /// For the results of a function that have this type.
    pub fn writing_of_result(&self, function: Writing, type_: Type) -> Writing {
        self.writing_of_side(function, 1, type_)
    }

    fn writing_of_side(&self, function: Writing, side: usize, type_: Type) -> Writing {
        let side_of = |arrow: Writing| match self.unfolded_syntax(arrow)? {
            &Syntax::Arrow { domain, result } => Some([domain, result][side]),
            _ => None,
        };
        if let Some(Syntax::Intersection { held, .. }) = self.unfolded_syntax(function) {
            self.budget.charge_steps(4 * held.len());
            let sides: Vec<Written> = held
                .iter()
                .filter_map(|arrow| side_of(arrow.writing))
                .collect();
            let only = sides.first().filter(|_| sides.len() == 1);
            return sides
                .iter()
                .find(|own| own.type_ == type_)
                .or(only)
                .map_or(function, |own| own.writing);
        }
        side_of(function).map_or(function, |own| own.writing)
    }
}

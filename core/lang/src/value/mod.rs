//! Values at run time (§11.2): small integers unboxed, strings packed, concatenation lazy.
//!
//! Invariant: the three forms of a pair (`Pair`, `Text`, `Lazy`) cannot be told apart by a program, and
//! nothing that walks a value recurses on its depth.

mod closures;
mod compare;
mod print;
mod release;
mod sequence;
mod singleton;
mod stretch;

pub(crate) use closures::Typing;
pub(crate) use compare::{Incomparable, KINDS_IN_ORDER, compare};
pub(crate) use print::{Description, Fragment, Printed, Printer, Style};
pub(crate) use sequence::{Piece, SequenceBuilder};
pub(crate) use singleton::Singletons;
pub(crate) use stretch::{Run, Stretch};

use crate::builtins::Builtin;
use crate::ids::FunctionId;
use crate::source::Location;
use setwise_report::foreign::HostFunction;
use setwise_types::{Integer, Kind, Name, Place, Type};
use smallvec::SmallVec;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

#[derive(Clone)]
pub(crate) enum Value {
    Int(i64),
    Char(char),
    Atom(Name),
    Float(f64),
    /// Only for integers that do not fit `Int`.
    Big(Rc<Integer>),
    Pair(Rc<Pair>),
    /// The characters of a chunk from this byte offset on, of which there is at least one.
    Text(u32, Rc<Chunk>),
    Lazy(Rc<Concatenation>),
    Element(Rc<Element>),
    Record(Record),
    Function(Rc<Function>),
}

pub(crate) struct Pair(pub(crate) Value, pub(crate) Value);

/// Some characters, and the sequence that follows them.
pub(crate) struct Chunk {
    pub(crate) text: Box<str>,
    pub(crate) rest: Value,
    /// Set by `cdata_of`, for `print_xml`.
    pub(crate) is_cdata: bool,
}

/// `left @ right`, until its first item is needed. `left` is never empty.
pub(crate) struct Concatenation {
    operands: Cell<Option<(Value, Value)>>,
    exposed: OnceCell<Value>,
    pieces: u32,
    /// If it is set, the value is no concatenation but only so many items of `left`: see `stretch`.
    slice_length: Option<std::num::NonZeroU32>,
}

pub(crate) struct Element {
    pub(crate) tag: Value,
    pub(crate) attributes: Value,
    pub(crate) content: Value,
    pub(crate) prefixes: Prefixes,
}

/// The prefixes in scope at an element and their URIs, kept after `namespace on`.
pub(crate) type Prefixes = Option<Rc<Vec<(String, String)>>>;

/// Most elements have no attributes, so the empty record is not allocated.
#[derive(Clone, Default)]
pub(crate) struct Record(Option<Rc<Fields>>);

/// Sorted by label.
#[derive(Clone, Default)]
struct Fields(SmallVec<[(Name, Value); 1]>);

pub(crate) struct Function {
    pub(crate) interface: Type,
    pub(crate) body: Callable,
}

pub(crate) enum Callable {
    /// A function of the program, with the values of its free variables.
    Closure {
        function: FunctionId,
        captured: Box<[Value]>,
    },
    /// A built-in, with its first argument if it takes two and has had one.
    Builtin {
        builtin: Builtin,
        first: Option<Value>,
    },
    Get(Rc<Reference>),
    Set(Rc<Reference>),
    /// A function that has been through the dynamic type.
    Wrapped(Box<Wrapper>),
    Foreign(Box<Foreign>),
}

/// A function of the host language.
pub(crate) struct Foreign {
    pub(crate) function: Rc<dyn HostFunction>,
    /// Each as its domain and its result.
    pub(crate) arrows: Vec<[Type; 2]>,
    pub(crate) domain: Type,
    /// What messages call it.
    pub(crate) name: Rc<str>,
}

#[derive(Clone)]
pub(crate) struct Wrapper {
    pub(crate) inner: Value,
    /// A type of the inner function that has no variable.
    pub(crate) known: Type,
    /// From the innermost outwards.
    pub(crate) layers: Vec<Layer>,
}

/// One check of a function, which is made anew on each call.
#[derive(Clone, PartialEq)]
pub(crate) struct Layer {
    pub(crate) cast: crate::casts::CastId,
    /// What it claims of the function.
    pub(crate) arrows: Type,
    /// The arguments that the function beneath it takes.
    pub(crate) accepted: Type,
}

pub(crate) struct Reference {
    pub(crate) content: RefCell<Value>,
    /// References are numbered from 1 as they are made.
    pub(crate) number: u64,
    /// Where the type of its content was written.
    pub(crate) annotation: Location,
}

impl Default for Value {
    fn default() -> Self {
        Self::NIL
    }
}

impl From<Integer> for Value {
    fn from(integer: Integer) -> Self {
        i64::try_from(&integer).map_or_else(|_| Self::Big(Rc::new(integer)), Self::Int)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Atom(if truth { Name::TRUE } else { Name::FALSE })
    }
}

impl Value {
    pub(crate) const NIL: Self = Self::Atom(Name::NIL);

    pub(crate) fn pair(first: Self, second: Self) -> Self {
        Self::Pair(Rc::new(Pair(first, second)))
    }

    /// `(a, b, c)` is `(a, (b, c))`.
    pub(crate) fn tuple(leading: Vec<Self>, last: Self) -> Self {
        leading
            .into_iter()
            .rfold(last, |rest, first| Self::pair(first, rest))
    }

    pub(crate) fn element(tag: Self, attributes: Self, content: Self, prefixes: Prefixes) -> Self {
        Self::Element(Rc::new(Element {
            tag,
            attributes,
            content,
            prefixes,
        }))
    }

    pub(crate) fn record(fields: impl IntoIterator<Item = (Name, Self)>) -> Self {
        let mut fields: SmallVec<_> = fields.into_iter().collect();
        fields.sort_by_key(|field: &(Name, Self)| field.0);
        Self::Record(Record(
            (!fields.is_empty()).then(|| Rc::new(Fields(fields))),
        ))
    }

    pub(crate) fn function(interface: Type, body: Callable) -> Self {
        Self::Function(Rc::new(Function { interface, body }))
    }

    /// Whether it owns nothing, so that dropping it can be skipped.
    #[inline(always)]
    pub(crate) fn is_immediate(&self) -> bool {
        matches!(
            self,
            Self::Int(_) | Self::Char(_) | Self::Atom(_) | Self::Float(_)
        )
    }

    #[inline]
    pub(crate) fn is_atom(&self, name: Name) -> bool {
        matches!(self, Self::Atom(own) if *own == name)
    }

    pub(crate) fn as_integer(&self) -> Option<Integer> {
        match self {
            Self::Int(small) => Some((*small).into()),
            Self::Big(big) => Some(Integer::clone(big)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Int(_) | Self::Big(_) => Kind::Integer,
            Self::Char(_) => Kind::Character,
            Self::Atom(_) => Kind::Atom,
            Self::Float(_) => Kind::Float,
            Self::Pair(_) | Self::Text(..) | Self::Lazy(_) => Kind::Pair,
            Self::Element(_) => Kind::Element,
            Self::Record(_) => Kind::Record,
            Self::Function(_) => Kind::Function,
        }
    }

    /// The cell, if the value is the record that `ref` made for it.
    pub(crate) fn as_reference(&self) -> Option<&Rc<Reference>> {
        let Self::Record(record) = self else {
            return None;
        };
        let [(_, Self::Function(get)), (_, Self::Function(set))] = record.fields() else {
            return None;
        };
        match (&get.body, &set.body) {
            (Callable::Get(read), Callable::Set(written)) if Rc::ptr_eq(read, written) => {
                Some(read)
            }
            _ => None,
        }
    }

    /// What the value holds at a place, if that is there to be borrowed.
    #[inline(always)]
    pub(crate) fn stored_part(&self, place: Place) -> Option<&Self> {
        match (self, place) {
            (Self::Pair(pair), Place::First) => Some(&pair.0),
            (Self::Pair(pair), Place::Second) => Some(&pair.1),
            (Self::Element(element), Place::Tag) => Some(&element.tag),
            (Self::Element(element), Place::Attributes) => Some(&element.attributes),
            (Self::Element(element), Place::Content) => Some(&element.content),
            (Self::Record(record), Place::Field(label)) => record.get(label),
            _ => None,
        }
    }

    /// What the value holds at a place, if it has that place. A slice is not copied for this.
    pub(crate) fn part(&self, place: Place) -> Option<Self> {
        if let Self::Lazy(lazy) = self
            && let Some((first, length)) = lazy.as_slice()
        {
            return match place {
                Place::First => Some(first.0.clone()),
                Place::Second => Some(stretch::rest_of_slice(&first, length)),
                _ => None,
            };
        }
        match (self.exposed(), place) {
            (Self::Text(offset, chunk), Place::First) => chunk.first(*offset).map(Self::Char),
            (Self::Text(offset, chunk), Place::Second) => Some(Chunk::after_first(chunk, *offset)),
            (exposed, _) => exposed.stored_part(place).cloned(),
        }
    }
}

/// `partition_point`, but a short slice is searched from its start, which is quicker.
#[inline(always)]
pub(crate) fn count_before<T>(sorted: &[T], is_before: impl Fn(&T) -> bool) -> usize {
    const SHORT: usize = 8;
    if sorted.len() > SHORT {
        return sorted.partition_point(is_before);
    }
    sorted.iter().take_while(|item| is_before(item)).count()
}

impl Record {
    pub(crate) fn fields(&self) -> &[(Name, Value)] {
        self.0.as_ref().map_or(&[], |fields| &fields.0)
    }

    /// Adds a field, or replaces it.
    pub(crate) fn set(&mut self, label: Name, value: Value) {
        *self.place_for(label) = value;
    }

    /// A field to write to, which is added if it is missing. The others are copied only if something else holds them.
    #[inline]
    pub(crate) fn place_for(&mut self, label: Name) -> &mut Value {
        let fields = &mut Rc::make_mut(self.0.get_or_insert_default()).0;
        let index = count_before(fields, |field| field.0 < label);
        if fields.get(index).is_none_or(|field| field.0 != label) {
            fields.insert(index, (label, Value::NIL));
        }
        &mut fields[index].1
    }

    #[inline]
    pub(crate) fn get(&self, label: Name) -> Option<&Value> {
        let fields = self.fields();
        let (found, value) = fields.get(count_before(fields, |field| field.0 < label))?;
        (*found == label).then_some(value)
    }

    /// The fields in alphabetical order, which is the order that users see.
    pub(crate) fn sorted(&self, types: &setwise_types::Types) -> SmallVec<[&(Name, Value); 4]> {
        let mut fields: SmallVec<_> = self.fields().iter().collect();
        fields.sort_by_key(|field: &&(Name, Value)| types.spelling(field.0));
        fields
    }
}

//! What the lines of a subtyping proof claim, and the rules that lead from one to the next (§4.4).
//!
//! Types are kept apart in a `Region` rather than combined, because combining would already simplify away
//! what is to be shown.

use crate::problem::Fallible;
use setwise_types::{Constructor, Field, Kind, Name, Place, Type, Types};

/// The values that are in every positive set and in no negative one. An optional set also holds "missing".
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Region {
    pub(super) positive: Vec<Field>,
    pub(super) negative: Vec<Field>,
}

/// Constructors of one kind that a value is in, and those that it is not in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Line {
    pub(super) positive: Vec<Type>,
    pub(super) negative: Vec<Type>,
}

/// A product with a set at each place, less some constructors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Product {
    pub(super) kind: Kind,
    pub(super) columns: Vec<(Place, Region)>,
    /// For a record, what its other fields are in.
    pub(super) others: Vec<Type>,
    pub(super) holes: Vec<Type>,
}

/// For any argument of a set, these arrows allow no outcome in another set. "Missing" is the error Ω.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Calls {
    pub(super) argument: Region,
    pub(super) outcome: Region,
    pub(super) arrows: Vec<[Type; 2]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    /// The only claim that may be false.
    Subtype(Type, Type),
    Empty(Region),
    NoConstant(Kind, Region),
    /// These arrows, less those, hold no function.
    NoFunction(Line),
    Covered(Product),
    NoCall(Calls),
    /// This value, or "missing", is in the region.
    Member(Option<Type>, Region),
    /// The arrows of the line allow this call, which its negated arrow forbids. The result may be Ω.
    Escape(Line, Type, Option<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ProofRule {
    Difference,
    /// With the witness.
    Refutation(Type),
    /// Some set is both asked for and taken away, or is empty.
    Evident,
    Kinds,
    Constants,
    EmptyColumn(usize),
    /// Cuts out this hole.
    Hole(Type),
    /// This negated arrow follows from the others.
    Arrow(Type),
    /// The same without overloading (Lemma 5.39).
    SingleArrow(Type),
    Interface,
    NoArgument,
    NoOutcome,
    /// Splits the arguments by this arrow's domain.
    Domain([Type; 2]),
    /// The value has no parts.
    Leaf,
    /// The value has parts at these places.
    Parts(Vec<Place>),
    Function,
    Call,
}

impl Claim {
    /// The kind of value that it is about, if it is about one.
    pub(super) fn kind(&self) -> Option<Kind> {
        match self {
            Self::NoConstant(kind, _) | Self::Covered(Product { kind, .. }) => Some(*kind),
            Self::NoFunction(_) | Self::NoCall(_) | Self::Escape(..) => Some(Kind::Function),
            Self::Subtype(..) | Self::Empty(_) | Self::Member(..) => None,
        }
    }
}

impl Region {
    pub(super) fn new(positive: Type, negative: Type) -> Self {
        Self {
            positive: vec![Field::required(positive)],
            negative: vec![Field::required(negative)],
        }
    }

    pub(super) fn with(mut self, set: Field, is_positive: bool) -> Self {
        let side = if is_positive {
            &mut self.positive
        } else {
            &mut self.negative
        };
        side.extend((!side.contains(&set)).then_some(set));
        self
    }

    pub(super) fn allows_missing(&self) -> bool {
        self.positive.iter().all(|set| set.is_optional)
            && !self.negative.iter().any(|set| set.is_optional)
    }

    pub(super) fn values(&self, types: &mut Types) -> Type {
        let side = |sets: &[Field]| sets.iter().map(|set| set.type_).collect::<Vec<_>>();
        let held = types.intersection_all(&side(&self.positive));
        let removed = types.union_all(&side(&self.negative));
        types.difference(held, removed)
    }

    pub(super) fn is_empty(&self, types: &mut Types) -> Fallible<bool> {
        let values = self.values(types);
        Ok(!self.allows_missing() && types.is_empty(values)?)
    }

    /// Whether a proof that `other` is empty is one for this too.
    pub(super) fn is_within(&self, other: &Self) -> bool {
        other.positive.iter().all(|set| self.positive.contains(set))
            && other.negative.iter().all(|set| self.negative.contains(set))
    }
}

/// What a constructor holds at a place, as it was built: a projection would be empty if another place were.
pub(super) fn side(types: &mut Types, constructor: Type, place: Place) -> Field {
    match (types.constructor(constructor), place) {
        (Some(Constructor::Record(record)), Place::Field(label)) => record.field(label),
        (
            Some(Constructor::Pair([part, _]) | Constructor::Element([part, ..])),
            Place::First | Place::Tag,
        )
        | (
            Some(Constructor::Pair([_, part]) | Constructor::Element([_, part, _])),
            Place::Second | Place::Attributes,
        )
        | (Some(Constructor::Element([.., part])), _) => Field::required(part),
        _ => Field::required(Type::ANY),
    }
}

pub(super) fn others(types: &mut Types, constructor: Type) -> Type {
    if let Some(Constructor::Record(record)) = types.constructor(constructor) {
        record.others
    } else {
        Type::ANY
    }
}

pub(super) fn labels(types: &mut Types, constructor: Type) -> Vec<Name> {
    if let Some(Constructor::Record(record)) = types.constructor(constructor) {
        record.fields.into_iter().map(|field| field.0).collect()
    } else {
        Vec::new()
    }
}

pub(super) fn arrow(types: &mut Types, constructor: Type) -> Option<[Type; 2]> {
    if let Some(Constructor::Arrow(sides)) = types.constructor(constructor) {
        Some(sides)
    } else {
        None
    }
}

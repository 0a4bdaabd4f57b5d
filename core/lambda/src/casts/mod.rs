//! Casts in λB, λC and λS, after Siek, Thiemann and Wadler, "Blame and Coercion: Together Again for the First Time".
//!
//! Invariant: nothing here knows a term. The steps of a cast are in `machine`.

mod coercion;
mod label;

pub(crate) use coercion::{Coercion, Middle, Normal};
pub(crate) use label::{AT_FAULT, Label};

use crate::gradual_type::Type;
use setwise_companion::Location;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Semantics {
    Blame,
    Coercions,
    SpaceEfficient,
}

#[derive(Clone)]
pub(crate) enum Cast {
    Types(Type, Type, Label),
    Coercion(Coercion),
    Normal(Rc<Normal>),
}

impl Cast {
    pub(crate) fn new(semantics: Semantics, at: Location, source: Type, target: Type) -> Self {
        let label = Label::new(at, &source, &target);
        match semantics {
            Semantics::Blame => Self::Types(source, target, label),
            Semantics::Coercions => Self::Coercion(Coercion::between(&source, &target, &label)),
            Semantics::SpaceEfficient => {
                Self::Normal(Coercion::between(&source, &target, &label).normal().into())
            }
        }
    }

    /// Whether it joins with a cast inside it before anything else happens.
    pub(crate) fn merges(&self) -> bool {
        matches!(self, Self::Normal(_))
    }

    pub(crate) fn tag(&self) -> Option<&Type> {
        match self {
            Self::Types(source, Type::Unknown, _)
                if *source != Type::Unknown && *source == source.ground() =>
            {
                Some(source)
            }
            Self::Coercion(Coercion::Inject(tag)) => Some(tag),
            Self::Normal(normal) => normal.injection.as_ref(),
            Self::Types(..) | Self::Coercion(_) => None,
        }
    }

    /// The casts for the argument and the result, if it is between function types.
    pub(crate) fn around_function(&self) -> Option<[Self; 2]> {
        match self {
            Self::Types(Type::Arrow(from), Type::Arrow(to), label) => Some([
                Self::Types(to[0].clone(), from[0].clone(), label.flipped()),
                Self::Types(from[1].clone(), to[1].clone(), label.clone()),
            ]),
            Self::Coercion(Coercion::Function(sides)) => {
                Some((**sides).clone().map(Self::Coercion))
            }
            Self::Normal(normal) if let Middle::Function(sides) = &normal.middle => {
                Some((**sides).clone().map(|side| Self::Normal(side.into())))
            }
            Self::Types(..) | Self::Coercion(_) | Self::Normal(_) => None,
        }
    }

    /// Whether a value under this cast is still a value.
    pub(crate) fn is_inert(&self, is_on_cast: bool) -> bool {
        (self.tag().is_some() || self.around_function().is_some()) && !(self.merges() && is_on_cast)
    }
}

impl fmt::Display for Cast {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Types(source, target, _) => write!(out, "{source} ⇒ {target}"),
            Self::Coercion(coercion) => coercion.fmt(out),
            Self::Normal(normal) => normal.fmt(out),
        }
    }
}

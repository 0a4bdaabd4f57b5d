//! Casts in λB, λC and λS: which are values, how the others reduce, and who is blamed.

use super::Type;
use super::coercion::{Coercion, Middle, Normal};
use crate::term::{Form, Term, term};
use setwise_companion::{Fallible, Fault, Location};
use setwise_report::Code;
use std::fmt;
use std::rc::Rc;

/// The label of the detail that says which side is blamed.
pub(crate) const AT_FAULT: &str = "at fault";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Semantics {
    Blame,
    Coercions,
    SpaceEfficient,
}

/// The cast that the checker inserted, and whether a failure is the fault of the term inside it.
#[derive(Clone)]
pub(crate) struct Label {
    origin: Rc<(Location, Type, Type)>,
    is_positive: bool,
}

impl Label {
    /// An argument comes from outside, so the blame for it goes the other way.
    pub(super) fn flipped(&self) -> Self {
        Self { is_positive: !self.is_positive, ..self.clone() }
    }

    fn blame(&self, found: &Type, wanted: &Type) -> Fault {
        let (at, source, target) = &*self.origin;
        let kind = |tag: &Type| {
            if let Type::Arrow(_) = tag {
                "a function".to_owned()
            } else {
                format!("a value of type ‘{tag}’")
            }
        };
        let (message, side) = match self.is_positive {
            true => (
                format!("this gave {} where {} was needed", kind(found), kind(wanted)),
                "the expression inside the cast (positive blame)",
            ),
            false => (
                format!("this was given {} where it needs {}", kind(found), kind(wanted)),
                "the context around the cast (negative blame)",
            ),
        };
        Fault::new(Code::Blame, *at, message).with("cast", format!("{source} ⇒ {target}"), true).with(
            AT_FAULT,
            side.to_owned(),
            false,
        )
    }
}

#[derive(Clone)]
pub(crate) enum Cast {
    Types(Type, Type, Label),
    Coercion(Coercion),
    Normal(Rc<Normal>),
}

impl Cast {
    pub(super) fn new(semantics: Semantics, at: Location, source: Type, target: Type) -> Self {
        let label = Label { origin: Rc::new((at, source.clone(), target.clone())), is_positive: true };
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

    fn tag(&self) -> Option<&Type> {
        match self {
            Self::Types(source, Type::Unknown, _)
                if *source != Type::Unknown && *source == source.ground() =>
            {
                Some(source)
            }
            Self::Coercion(Coercion::Inject(tag)) => Some(tag),
            Self::Normal(normal) => normal.injection.as_ref(),
            _ => None,
        }
    }

    /// The casts for the argument and the result, if it is between function types.
    pub(crate) fn around_function(&self) -> Option<[Self; 2]> {
        match self {
            Self::Types(Type::Arrow(from), Type::Arrow(to), label) => Some([
                Self::Types(to[0].clone(), from[0].clone(), label.flipped()),
                Self::Types(from[1].clone(), to[1].clone(), label.clone()),
            ]),
            Self::Coercion(Coercion::Function(sides)) => Some((**sides).clone().map(Self::Coercion)),
            Self::Normal(normal) if let Middle::Function(sides) = &normal.middle => {
                Some((**sides).clone().map(|side| Self::Normal(side.into())))
            }
            _ => None,
        }
    }

    /// Whether a value under this cast is still a value.
    pub(crate) fn is_inert_on(&self, value: &Term) -> bool {
        (self.tag().is_some() || self.around_function().is_some())
            && !(self.merges() && matches!(value.form, Form::Cast(_)))
    }

    /// The step for this cast around a value or, in λS, around another cast.
    pub(crate) fn contract(&self, operand: &Term) -> Fallible<(&'static str, Term)> {
        let cast = |cast: Self, inner: &Term| term(operand.at, Form::Cast(cast), vec![inner.clone()]);
        let inner = if let Form::Cast(inner) = &operand.unnamed().form {
            Some((inner, &operand.unnamed().parts[0]))
        } else {
            None
        };
        let project = |wanted: &Type, label: &Label| match inner
            .and_then(|(inner, value)| Some((inner.tag()?, value)))
        {
            Some((found, value)) if found == wanted => Ok(("collapse", value.clone())),
            found => Err(label.blame(found.map_or(&Type::Unknown, |found| found.0), wanted)),
        };
        Ok(match (self, inner) {
            (Self::Normal(outer), Some((Self::Normal(inner), value))) => {
                ("compose", cast(Self::Normal(inner.then(outer).into()), value))
            }
            (Self::Normal(normal), _) if let Middle::Failure(found, wanted, label) = &normal.middle => {
                return Err(label.blame(found, wanted));
            }
            (Self::Coercion(Coercion::Project(wanted, label)), _) => project(wanted, label)?,
            (Self::Coercion(Coercion::Sequence(parts)), _) => (
                "sequence",
                cast(Self::Coercion(parts[1].clone()), &cast(Self::Coercion(parts[0].clone()), operand)),
            ),
            (Self::Types(Type::Unknown, target, label), _)
                if *target != Type::Unknown && *target == target.ground() =>
            {
                project(target, label)?
            }
            (Self::Types(source, target, label), _) if source != target => {
                let ground = if *source == Type::Unknown { target.ground() } else { source.ground() };
                let first = cast(Self::Types(source.clone(), ground.clone(), label.clone()), operand);
                ("ground", cast(Self::Types(ground, target.clone(), label.clone()), &first))
            }
            _ => ("identity", operand.clone()),
        })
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

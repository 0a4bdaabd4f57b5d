//! The coercions of λC, and their normal forms in λS.
//!
//! Invariant: composing two normal forms gives one no deeper than they are, which bounds the space.

use super::label::Label;
use crate::gradual_type::Type;
use std::fmt;
use std::rc::Rc;

#[derive(Clone)]
pub(crate) enum Coercion {
    Identity,
    /// Puts on a tag, or checks it and takes it off.
    Inject(Type),
    Project(Type, Label),
    Function(Rc<[Coercion; 2]>),
    Sequence(Rc<[Coercion; 2]>),
}

impl Coercion {
    /// The two types must be consistent.
    pub(super) fn between(source: &Type, target: &Type, label: &Label) -> Self {
        let sequence = |first, second| Self::Sequence(Rc::new([first, second]));
        match (source, target) {
            (Type::Arrow(from), Type::Arrow(to)) => Self::Function(Rc::new([
                Self::between(&to[0], &from[0], &label.flipped()),
                Self::between(&from[1], &to[1], label),
            ])),
            _ if source == target => Self::Identity,
            (_, Type::Unknown) if *source == source.ground() => Self::Inject(source.clone()),
            (_, Type::Unknown) => sequence(
                Self::between(source, &source.ground(), label),
                Self::Inject(source.ground()),
            ),
            _ if *target == target.ground() => Self::Project(target.clone(), label.clone()),
            _ => sequence(
                Self::Project(target.ground(), label.clone()),
                Self::between(&target.ground(), target, label),
            ),
        }
    }

    pub(super) fn normal(&self) -> Normal {
        match self {
            Self::Identity => Normal::default(),
            Self::Inject(tag) => Normal {
                injection: Some(tag.clone()),
                ..Normal::default()
            },
            Self::Project(tag, label) => Normal {
                projection: Some((tag.clone(), label.clone())),
                ..Normal::default()
            },
            Self::Function(sides) => Normal {
                middle: Middle::Function(Rc::new([sides[0].normal(), sides[1].normal()])),
                ..Normal::default()
            },
            Self::Sequence(parts) => parts[0].normal().then(&parts[1].normal()),
        }
    }
}

/// At most one check, then a change of a function or a failure, then at most one tag.
#[derive(Clone, Default)]
pub(crate) struct Normal {
    pub(super) projection: Option<(Type, Label)>,
    pub(crate) middle: Middle,
    pub(super) injection: Option<Type>,
}

#[derive(Clone, Default)]
pub(crate) enum Middle {
    #[default]
    Identity,
    Function(Rc<[Normal; 2]>),
    /// The tag that will be found, the one that is wanted, and who is to blame.
    Failure(Type, Type, Label),
}

impl Normal {
    pub(crate) fn then(&self, next: &Self) -> Self {
        let middle = match (
            &self.middle,
            (&self.injection, &next.projection),
            &next.middle,
        ) {
            (Middle::Failure(..), ..) => return self.clone(),
            (_, (Some(found), Some((wanted, label))), _) if found != wanted => {
                Middle::Failure(found.clone(), wanted.clone(), label.clone())
            }
            (Middle::Function(first), _, Middle::Function(second)) => Middle::Function(Rc::new([
                second[0].then(&first[0]),
                first[1].then(&second[1]),
            ])),
            (only, _, Middle::Identity) | (_, _, only) => only.clone(),
        };
        // A tag and its check cancel out. Where only one of them is there, the other side is the identity on `?`.
        let projection = self
            .projection
            .clone()
            .or_else(|| next.projection.clone().filter(|_| self.injection.is_none()));
        let injection = next
            .injection
            .clone()
            .or_else(|| self.injection.clone().filter(|_| next.projection.is_none()));
        Self {
            projection,
            injection: injection.filter(|_| !matches!(middle, Middle::Failure(..))),
            middle,
        }
    }
}

impl Coercion {
    /// As one side of a `→`.
    fn operand(&self) -> String {
        match self {
            Self::Identity | Self::Inject(_) | Self::Project(..) => self.to_string(),
            Self::Function(_) | Self::Sequence(_) => format!("({self})"),
        }
    }
}

impl Normal {
    /// As one side of a `→`.
    fn operand(&self) -> String {
        let is_compound = match self.middle {
            Middle::Identity => self.projection.is_some() && self.injection.is_some(),
            Middle::Function(_) => true,
            Middle::Failure(..) => self.projection.is_some() || self.injection.is_some(),
        };
        if is_compound {
            format!("({self})")
        } else {
            self.to_string()
        }
    }
}

impl fmt::Display for Coercion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Identity => out.write_str("id"),
            Self::Inject(tag) => write!(out, "{}!", tag.operand()),
            Self::Project(tag, _) => write!(out, "{}?", tag.operand()),
            Self::Function(sides) => {
                write!(out, "{} → {}", sides[0].operand(), sides[1].operand())
            }
            Self::Sequence(parts) => write!(out, "{}; {}", parts[0], parts[1]),
        }
    }
}

impl fmt::Display for Normal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let middle = match &self.middle {
            Middle::Identity => {
                (self.projection.is_none() && self.injection.is_none()).then(|| "id".to_owned())
            }
            Middle::Function(sides) => {
                Some(format!("{} → {}", sides[0].operand(), sides[1].operand()))
            }
            Middle::Failure(..) => Some("⊥".to_owned()),
        };
        let check = self
            .projection
            .as_ref()
            .map(|check| check.0.operand() + "?");
        let tag = self.injection.as_ref().map(|tag| tag.operand() + "!");
        out.write_str(
            &[check, middle, tag]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join("; "),
        )
    }
}

//! How a cast that is no value reduces.

use super::Transition;
use crate::casts::{Cast, Coercion, Label, Middle};
use crate::gradual_type::Type;
use crate::print::quote;
use crate::term::{Form, Term, term};
use setwise_companion::{Fallible, Fault};
use setwise_report::Code;

impl Cast {
    /// The step for this cast around a value or, in λS, around another cast.
    pub(crate) fn contract(&self, operand: &Term) -> Fallible<(Transition, Term)> {
        let cast =
            |cast: Self, inner: &Term| term(operand.at, Form::Cast(cast), vec![inner.clone()]);
        let inner = if let Form::Cast(inner) = &operand.unnamed().form {
            Some((inner, &operand.unnamed().parts[0]))
        } else {
            None
        };
        let project = |wanted: &Type, label: &Label| match inner
            .and_then(|(inner, value)| Some((inner.tag()?, value)))
        {
            Some((found, value)) if found == wanted => Ok((Transition::Collapse, value.clone())),
            Some((found, _)) => Err(label.blame(found, wanted)),
            // Only a refused phrase that was run all the same can have made this.
            None => Err(Fault::new(
                Code::Type,
                operand.at,
                format!("this is stuck: ‘{}’ has no tag", quote(operand)),
            )),
        };
        Ok(match (self, inner) {
            (Self::Normal(outer), Some((Self::Normal(inner), value))) => (
                Transition::Compose,
                cast(Self::Normal(inner.then(outer).into()), value),
            ),
            (Self::Normal(normal), _)
                if let Middle::Failure(found, wanted, label) = &normal.middle =>
            {
                return Err(label.blame(found, wanted));
            }
            (Self::Coercion(Coercion::Project(wanted, label)), _) => project(wanted, label)?,
            (Self::Coercion(Coercion::Sequence(parts)), _) => (
                Transition::Sequence,
                cast(
                    Self::Coercion(parts[1].clone()),
                    &cast(Self::Coercion(parts[0].clone()), operand),
                ),
            ),
            (Self::Types(Type::Unknown, target, label), _)
                if *target != Type::Unknown && *target == target.ground() =>
            {
                project(target, label)?
            }
            (Self::Types(source, target, label), _) if source != target => {
                let ground = if *source == Type::Unknown {
                    target.ground()
                } else {
                    source.ground()
                };
                let first = cast(
                    Self::Types(source.clone(), ground.clone(), label.clone()),
                    operand,
                );
                (
                    Transition::Ground,
                    cast(Self::Types(ground, target.clone(), label.clone()), &first),
                )
            }
            _ => (Transition::Identity, operand.clone()),
        })
    }
}

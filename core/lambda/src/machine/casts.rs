//! How a cast that is no value reduces.

use crate::casts::{Cast, Coercion, Label, Middle};
use crate::gradual_type::Type;
use crate::term::{Form, Term, term};
use setwise_companion::Fallible;

impl Cast {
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

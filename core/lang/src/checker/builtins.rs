//! The built-ins whose result has a finer type, where they are applied, than their interface can say.

use super::state::{Checker, Known};
use crate::builtins::{Aggregate, Builtin};
use crate::problem::Fallible;
use crate::term::Term;
use setwise_types::{Name, Type, Types};

impl Checker<'_> {
    /// The type of a call whose argument is in the domain.
    pub(super) fn result_of_call(
        &mut self,
        call: &Term,
        callee: &Term,
        function: Type,
        argument: Type,
    ) -> Fallible<Known> {
        if callee.as_builtin() == Some(Builtin::Flatten) {
            let leaves = |types: &mut Types, nested| {
                types.items(nested).and_then(|inner| types.items(inner))
            };
            let nested = |types: &mut Types, item| {
                let inner = types.star(item);
                types.star(inner)
            };
            let argument = self.shaped(call.at, argument, leaves, nested)?;
            return self.rewrite(argument, |_, item| Ok(Some(item)));
        }
        self.note_builtin_hazard(call, callee, argument)?;
        let promised = self.applied(function, argument)?;
        let Some(Builtin::Aggregate(aggregate)) = callee.as_builtin() else {
            return Ok(Some(promised));
        };
        let keeps_items = matches!(
            aggregate,
            Aggregate::Min | Aggregate::Max | Aggregate::DistinctValues
        );
        let argument = if keeps_items {
            self.shaped(call.at, argument, Types::items, Types::star)?
        } else {
            argument
        };
        let types = self.types();
        Ok(Some(match aggregate {
            Aggregate::Count | Aggregate::Member => promised,
            Aggregate::Min | Aggregate::Max => types.items(argument)?,
            Aggregate::Average => {
                let items = types.items(argument)?;
                let mut kinds = Vec::new();
                for kind in [Type::INT, Type::FLOAT] {
                    kinds.extend((!types.are_disjoint(items, kind)?).then_some(kind));
                }
                types.union_all(&kinds)
            }
            Aggregate::DistinctValues => {
                let item = types.items(argument)?;
                let rest = types.star(item);
                if types.has_atom(argument, Name::NIL) {
                    rest
                } else {
                    types.pair(item, rest)
                }
            }
        }))
    }
}

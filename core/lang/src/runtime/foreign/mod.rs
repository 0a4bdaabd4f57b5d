//! Values at the boundary with a host language (§11.4). `inward` converts the host's, and refuses what does
//! not fit; `outward` converts the program's. `boundary` says how each type looks.
//!
//! Invariant: whatever comes in has been tested against its type, so the program stays well typed.

mod inward;
mod outward;

pub(crate) use inward::Arrival;

use super::{Evaluation, Runtime};
use crate::boundary::Look;
use crate::value::Value;
use setwise_types::Type;
use std::rc::Rc;

/// A function of the program that the host holds.
pub(crate) struct Exported {
    pub(crate) value: Value,
    /// Its interface in each case of its type, as `[domain, result]` arrows without variables.
    pub(crate) interfaces: Vec<Vec<[Type; 2]>>,
    pub(crate) domain: Type,
    /// What messages call it.
    pub(crate) name: Rc<str>,
}

/// What is known of a pair once its first part is.
struct Halves {
    item: Type,
    rest: Type,
}

impl Runtime<'_> {
    pub(crate) fn look(&mut self, type_: Type) -> Evaluation<Rc<Look>> {
        Ok(self.program.looks.of(&mut self.program.types, type_)?)
    }

    /// Whether a value of the type `known` is in `tested`.
    fn holds(&mut self, value: &Value, known: Type, tested: Type) -> Evaluation<bool> {
        if known == tested || tested == Type::ANY {
            return Ok(true);
        }
        let test = self.automata.for_test(known, tested);
        let outcome = self
            .automata
            .run(self.program, test, value.clone(), &mut self.steps)?;
        Ok(outcome == 1)
    }

    /// Counts one part of a value. Data may be long, so it is the steps that bound the work on types.
    fn count_part(&mut self) -> Evaluation<()> {
        if self.steps.is_multiple_of(256) {
            self.renew_budget_on_types();
        }
        self.tick()
    }

    /// `None` if no pair of the type starts with this item, which is in `known`.
    fn halves(&mut self, look: &Look, item: &Value, known: Type) -> Evaluation<Option<Halves>> {
        let mut found: Option<Halves> = None;
        for &[first, second] in &look.pairs {
            if self.holds(item, known, first)? {
                let rest = match &found {
                    Some(earlier) => self.program.types.union(earlier.rest, second),
                    None => second,
                };
                found = Some(Halves { item: first, rest });
            }
        }
        Ok(found)
    }

    /// What some arrows promise together for an argument that is in one of their domains.
    pub(crate) fn result_for(
        &mut self,
        arrows: &[[Type; 2]],
        argument: &Value,
    ) -> Evaluation<Type> {
        if let &[[_, result]] = arrows {
            return Ok(result);
        }
        let mut promised = Type::ANY;
        for &[domain, result] in arrows {
            if self.holds(argument, Type::ANY, domain)? {
                promised = self.program.types.intersection(promised, result);
            }
        }
        Ok(promised)
    }
}

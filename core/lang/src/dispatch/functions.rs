//! Type tests on polymorphic functions, which never guess.
//!
//! A closure knows its interface, but not what its variables have come to stand for. So it is surely in an
//! arrow that its interface is within whatever they are, surely outside one that not even its best instance
//! could be within, and otherwise the test has no answer.

use super::{Automata, StepId};
use crate::problem::Fallible;
use crate::program::Program;
use setwise_types::{Exhausted, Kind, Type, Types};

/// `None` if it depends on the instance.
fn is_member(types: &mut Types, interface: Type, tested: Type) -> Result<Option<bool>, Exhausted> {
    let best = types.lower_bound(interface, |_| true)?;
    let mut verdict = Some(false);
    for line in types.conjunctions(tested, Kind::Function) {
        let mut is_sure = true;
        let mut is_possible = true;
        for arrow in line.positive {
            is_sure &= types.is_subtype(interface, arrow)?;
            is_possible &= types.is_subtype(best, arrow)?;
        }
        for arrow in line.negative {
            is_sure &= !types.is_subtype(best, arrow)?;
            is_possible &= !types.is_subtype(interface, arrow)?;
        }
        if is_sure {
            return Ok(Some(true));
        }
        if is_possible {
            verdict = None;
        }
    }
    Ok(verdict)
}

impl Automata {
    /// The step after learning all that is sure of a function with this open interface, unless nothing is.
    pub(super) fn after_polymorphic(
        &mut self,
        program: &mut Program,
        id: StepId,
        interface: Type,
    ) -> Fallible<Option<StepId>> {
        let plan = &self.plans[id.0 as usize];
        let types = &mut program.types;
        let mut fact = None;
        for &test in &plan.tests {
            let known = fact.unwrap_or(Type::FUNCTION);
            match is_member(types, interface, test)? {
                Some(true) => fact = Some(types.intersection(known, test)),
                Some(false) => fact = Some(types.difference(known, test)),
                None => {}
            }
        }
        let context = plan.context.clone();
        fact.map(|fact| self.successor(program, context, fact))
            .transpose()
    }
}

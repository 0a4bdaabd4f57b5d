//! What an automaton can do with the root of a value alone, along steps that are planned already.

use super::{Source, Step, StepId};
use crate::value::{Value, count_before};

impl Source {
    /// A capture is also asked of values outside its care, which may lack the part. It is then never
    /// used (§8.3.1), so any value will do.
    #[inline]
    pub(super) fn value(&self, whole: &Value, fetched: &[Value]) -> Value {
        match self {
            Self::Whole => whole.clone(),
            Self::Part(place) => whole.part(*place).unwrap_or_default(),
            Self::Constant(value) => value.clone(),
            Self::Fetched(position) => fetched.get(*position as usize).cloned().unwrap_or_default(),
            Self::Pair(parts) => Value::pair(
                parts[0].value(whole, fetched),
                parts[1].value(whole, fetched),
            ),
        }
    }
}

/// What a choice by constant looks up. A big integer has no key and is classified each time.
#[inline]
pub(crate) fn key(value: &Value) -> Option<i64> {
    match value {
        Value::Int(small) => Some(*small),
        Value::Char(character) => Some(i64::from(u32::from(*character))),
        Value::Atom(name) => Some(name.key() as i64),
        Value::Function(function) => Some(i64::from(function.interface.key())),
        _ => None,
    }
}

#[inline]
pub(super) fn lookup(ranges: &[(i64, i64, StepId)], value: &Value) -> Option<StepId> {
    let key = key(value)?;
    ranges
        .get(count_before(ranges, |range| range.1 < key))
        .filter(|range| range.0 <= key)
        .map(|range| range.2)
}

/// The outcome of a state, if it is known without a visit, a capture or any planning.
#[inline(always)]
pub(super) fn immediate_outcome(steps: &[Step], mut id: StepId, value: &Value) -> Option<u32> {
    loop {
        id = match steps.get(id.0 as usize)? {
            Step::ByKind(edges) => edges[value.kind() as usize],
            Step::ByConstant(ranges) => lookup(ranges, value)?,
            Step::Done(outcome, sources) if sources.is_empty() => return Some(*outcome),
            _ => return None,
        };
    }
}

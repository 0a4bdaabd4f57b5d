//! Who is blamed when a cast fails.

use crate::gradual_type::Type;
use setwise_companion::{Fault, Location};
use setwise_report::Code;
use std::rc::Rc;

/// The label of the detail that says which side is blamed.
pub(crate) const AT_FAULT: &str = "at fault";

/// The cast that the checker inserted, and whether a failure is the fault of the term inside it.
#[derive(Clone)]
pub(crate) struct Label {
    origin: Rc<(Location, Type, Type)>,
    is_positive: bool,
}

impl Label {
    pub(super) fn new(at: Location, source: &Type, target: &Type) -> Self {
        Self {
            origin: Rc::new((at, source.clone(), target.clone())),
            is_positive: true,
        }
    }

    /// An argument comes from outside, so the blame for it goes the other way.
    pub(super) fn flipped(&self) -> Self {
        Self {
            is_positive: !self.is_positive,
            ..self.clone()
        }
    }

    pub(crate) fn blame(&self, found: &Type, wanted: &Type) -> Fault {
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
                format!(
                    "this gave {} where {} was needed",
                    kind(found),
                    kind(wanted)
                ),
                "the expression inside the cast (positive blame)",
            ),
            false => (
                format!(
                    "this was given {} where it needs {}",
                    kind(found),
                    kind(wanted)
                ),
                "the context around the cast (negative blame)",
            ),
        };
        Fault::new(Code::Blame, *at, message)
            .with("cast", format!("{source} ⇒ {target}"), true)
            .with(AT_FAULT, side.to_owned(), false)
    }
}

//! The values of the names that phrases bind.

use crate::ids::GlobalId;
use crate::program::Program;
use crate::value::Value;
use setwise_types::Type;

pub(crate) struct Defined {
    pub(crate) value: Value,
    /// Whether the stepper leaves it as a name: a function or a reference whose type says all there is.
    pub(crate) stands_for_itself: bool,
}

/// A global has no value until its phrase has run, and none for good if that failed or was skipped.
#[derive(Default)]
pub(crate) struct Globals(Vec<Option<Defined>>);

impl Globals {
    #[inline]
    pub(crate) fn get(&self, global: GlobalId) -> Option<&Defined> {
        self.0.get(global.0)?.as_ref()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (GlobalId, &Defined)> {
        self.0
            .iter()
            .enumerate()
            .filter_map(|(index, defined)| Some((GlobalId(index), defined.as_ref()?)))
    }

    pub(crate) fn define(&mut self, program: &mut Program, global: GlobalId, value: Value) {
        let declared = program.global(global).type_;
        let stands_for_itself = if let Value::Function(function) = &value {
            program.types.abstraction(function.interface) == declared
                || !program.types.is_closed(declared)
                    && program.types.without_dynamic(declared) == Ok(function.interface)
        } else {
            value.as_reference().is_some()
                && program.types.is_subtype(declared, Type::RECORD) == Ok(true)
        };
        if self.0.len() <= global.0 {
            self.0.resize_with(global.0 + 1, || None);
        }
        self.0[global.0] = Some(Defined {
            value,
            stands_for_itself,
        });
    }
}

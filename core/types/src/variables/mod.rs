//! Types with variables, after Castagna and Xu, "Set-theoretic foundation of parametric polymorphism and
//! subtyping".
//!
//! Picture values whose every node carries a set of variables as labels: `'a` holds those that are labelled
//! `'a` at the root. So a variable can split any type that has a value, even `42`, and a type is empty
//! exactly when every leaf of its diagram is. Emptiness, and with it subtyping, needs no code of its own.
//!
//! Invariant: a subtyping that holds, holds after any substitution.

mod approximation;
mod cleaning;
mod contents;
mod dynamic;
mod instances;
mod lines;
mod polarity;
mod rebuild;
mod substitution;
mod tidying;

pub use dynamic::GradualBounds;
pub use instances::Refutation;
pub use lines::VariableLine;
pub use polarity::Polarity;
pub use substitution::Substitution;

use crate::store::splits::Split;
use crate::{Type, TypeVariable, Types};

/// `small` must be a subtype of `large`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constraint {
    /// The left side.
    pub small: Type,
    /// The right side.
    pub large: Type,
}

impl Types {
    /// A variable that differs from all others. The name, without its quote, is only for printing.
    pub fn new_variable(&mut self, name: &str) -> TypeVariable {
        self.budget.occupy(name.len() + 32);
        self.splits.names.push(name.into());
        TypeVariable(self.splits.names.len() as u32 - 1)
    }

    /// The name that a variable was given.
    pub fn variable_name(&self, variable: TypeVariable) -> &str {
        &self.splits.names[variable.0 as usize]
    }

    /// The type that is just this variable.
    pub fn variable(&mut self, variable: TypeVariable) -> Type {
        self.of_split(Split {
            variable,
            inside: Type::ANY,
            outside: Type::EMPTY,
            may_be_absent: false,
        })
    }

    /// The variable, if the type is that and nothing else.
    pub fn as_variable(&self, type_: Type) -> Option<TypeVariable> {
        let split = self.split(type_)?;
        (split.inside == Type::ANY && split.outside == Type::EMPTY).then_some(split.variable)
    }

    /// Whether a variable stands at the top of the type, outside every constructor.
    ///
    /// Projections, application and the other operators see through such variables: they answer for the
    /// least type without them that holds this one.
    pub fn has_top_variable(&self, type_: Type) -> bool {
        self.split(type_).is_some()
    }
}

//! What a program knows of its type variables and parametric names, as plain data.
//!
//! A variable is of one of three sorts where an expression is checked.
//!
//! - *Rigid*: it belongs to a function or an annotation around the expression, and stands for an unknown type.
//! - *Weak*: it stands for the one type of a cell's content, of which more may be learnt.
//! - *Flexible*: any other. The expression has its type whatever is put for it.

use crate::source::Location;
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_types::{Exhausted, Substitution, Type, TypeVariable, Types};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub(crate) struct ParametricId(u32);

/// `type T('a, 'b) = body`.
#[derive(Clone)]
pub(crate) struct Parametric {
    pub(crate) parameters: Vec<TypeVariable>,
    pub(crate) body: Type,
}

/// Invariant: no weak variable that has been learnt about occurs in what was learnt.
#[derive(Clone, Default)]
pub(crate) struct WeakVariables {
    /// Each with the rigid variables that were in scope where its cell was made. It may depend on no other.
    pub(crate) scopes: FxHashMap<TypeVariable, Rc<[TypeVariable]>>,
    pub(crate) learnt: Substitution,
}

#[derive(Clone, Default)]
pub(crate) struct Generics {
    parametric: Vec<Parametric>,
    shared: FxHashMap<String, TypeVariable>,
    /// Where each variable of a function or an annotation was first written.
    pub(crate) binders: FxHashMap<TypeVariable, Location>,
    /// Those of the functions that may hand out a new cell. At each use, they become weak.
    pub(crate) of_cells: FxHashSet<TypeVariable>,
    pub(crate) weak: Rc<WeakVariables>,
    /// Whether some `ref` has a variable in its type.
    pub(crate) has_open_cells: bool,
}

impl Generics {
    pub(crate) fn add_parametric(&mut self, parametric: Parametric) -> ParametricId {
        self.parametric.push(parametric);
        ParametricId(self.parametric.len() as u32 - 1)
    }

    pub(crate) fn parametric(&self, id: ParametricId) -> &Parametric {
        &self.parametric[id.0 as usize]
    }

    /// Questions and declarations share their variables by name, and so share the work on their types.
    pub(crate) fn shared_variable(&mut self, types: &mut Types, name: &str) -> TypeVariable {
        *self
            .shared
            .entry(name.to_owned())
            .or_insert_with(|| types.new_variable(name))
    }

    /// The variables of a type that were first written at this place.
    pub(crate) fn bound_at(
        &self,
        types: &mut Types,
        type_: Type,
        at: Location,
    ) -> Vec<TypeVariable> {
        let mut variables = types.variables(type_);
        variables.retain(|variable| {
            self.binders
                .get(variable)
                .is_some_and(|&binder| at.contains(binder))
        });
        variables
    }
}

impl WeakVariables {
    /// A type with all that has been learnt since it was computed.
    pub(crate) fn current(&self, types: &mut Types, type_: Type) -> Result<Type, Exhausted> {
        if self.learnt.is_empty() {
            Ok(type_)
        } else {
            types.instantiate(type_, &self.learnt)
        }
    }
}

/// `a`, `b`, … `z`, `a1`, …, less those that are taken.
pub(crate) fn free_names(taken: &[String]) -> impl Iterator<Item = String> {
    let name = |number: usize| {
        let letter = char::from(b'a' + (number % 26) as u8);
        if number < 26 {
            letter.to_string()
        } else {
            format!("{letter}{}", number / 26)
        }
    };
    (0..).map(name).filter(|name| !taken.contains(name))
}

//! Type variables, as one ordered decision diagram above the kinds.
//!
//! A type with a variable at its top is a *split*: one type inside the variable, and one outside it. The
//! leaves of the diagram are the types of the thesis. The parts of a split are those of the union of its
//! leaves, so whatever only needs an upper bound reads a split like any other type.
//!
//! Invariant: variables grow from the root of a diagram down, the two sides of a split differ, and neither
//! holds the mark of a missing field.

use super::handle::Type;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An unknown set of values. It only has meaning in the `Types` store that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeVariable(pub(crate) u32);

/// `(variable & inside) | (outside \ variable)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Split {
    pub(crate) variable: TypeVariable,
    pub(crate) inside: Type,
    pub(crate) outside: Type,
    pub(crate) may_be_absent: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) split: Split,
    /// The union of its leaves.
    pub(crate) leaves: Type,
}

/// What a type mentions, at any depth.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Contents {
    /// Sorted and distinct.
    pub(crate) variables: Vec<TypeVariable>,
    pub(crate) has_abstraction: bool,
}

/// A type that is a parametric name, applied to arguments.
#[derive(Clone)]
pub(crate) struct Instance {
    pub(crate) name: Rc<str>,
    /// The right side of the name's declaration.
    pub(crate) declared: Type,
    pub(crate) arguments: Vec<Type>,
}

#[derive(Clone, Default)]
pub(crate) struct Splits {
    pub(crate) names: Vec<Rc<str>>,
    /// By handle. It ends at the last split, so it stays empty in a store without variables.
    nodes: Vec<Option<Node>>,
    types: FxHashMap<Split, Type>,
    /// `Dyn` and its variable.
    pub(crate) dynamic: Option<(TypeVariable, Type)>,
    /// Only for printing.
    pub(crate) instances: FxHashMap<Type, Instance>,
}

impl Splits {
    #[inline]
    pub(crate) fn node(&self, type_: Type) -> Option<&Node> {
        self.nodes.get(type_.0 as usize)?.as_ref()
    }

    pub(crate) fn is_unused(&self) -> bool {
        self.nodes.is_empty()
    }

    pub(super) fn find(&self, split: Split) -> Option<Type> {
        self.types.get(&split).copied()
    }

    /// The handle must be the latest.
    pub(super) fn add(&mut self, type_: Type, node: Node) {
        self.nodes.resize(type_.0 as usize, None);
        self.nodes.push(Some(node));
        self.types.insert(node.split, type_);
    }
}

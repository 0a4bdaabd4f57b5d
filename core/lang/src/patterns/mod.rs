//! The pattern algebra (§6.1, §9.2), and what types say about patterns.
//!
//! Invariant: nodes are well formed (Definition 6.6), every cycle goes through `Parts`, and a part of a
//! pattern that captures nothing is a single `Test`.

mod captures;
mod factor;

pub(crate) use captures::Input;

use crate::ids::Variable;
use crate::source::Location;
use crate::value::Value;
use rustc_hash::FxHashMap;
use setwise_types::{Place, Type};
use smallvec::SmallVec;

/// The position of a variable among those of its pattern.
pub(crate) type Slot = u32;
pub(crate) type Slots = SmallVec<[Slot; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(crate) u32);

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) shape: Shape,
    /// The values that it matches (Theorem 6.9).
    pub(crate) accepts: Type,
    /// The variables that it binds, sorted.
    pub(crate) slots: Slots,
}

#[derive(Clone)]
pub(crate) enum Shape {
    Test,
    Capture(Slot),
    /// Binds its one variable to a constant, which has this type.
    Default(Value, Type),
    /// The first that matches is taken.
    Or(Vec<NodeId>),
    And(Vec<NodeId>),
    /// A pair, an element or a record. A variable bound in several parts gets the tuple of its captures.
    Parts(Vec<(Place, NodeId)>),
}

/// A whole pattern, as it stands before an arrow.
pub(crate) struct Pattern {
    pub(crate) at: Location,
    pub(crate) root: NodeId,
    pub(crate) accepts: Type,
    /// By slot.
    pub(crate) variables: Vec<Variable>,
    /// The slots that are bound by `x::R`.
    pub(crate) sequence_slots: Slots,
}

#[derive(Clone, Default)]
pub(crate) struct Patterns {
    pub(crate) nodes: Vec<Node>,
    wholeness: FxHashMap<(NodeId, Type, Slot), bool>,
    constants: FxHashMap<(NodeId, Slot), Option<NodeId>>,
    capture_types: FxHashMap<(NodeId, Type, Slot), Type>,
}

impl std::ops::Index<NodeId> for Patterns {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Patterns {
    fn binds(&self, id: NodeId, slot: Slot) -> bool {
        self[id].slots.contains(&slot)
    }

    /// For each alternative of an `Or`, the values of `input` that it is the first to match.
    fn shares(
        &self,
        types: &mut setwise_types::Types,
        alternatives: &[NodeId],
        mut input: Type,
    ) -> Result<Vec<(NodeId, Type)>, setwise_types::Exhausted> {
        let mut shares = Vec::new();
        for &alternative in alternatives {
            let accepts = self[alternative].accepts;
            if types.are_disjoint(input, accepts)? {
                continue;
            }
            if types.is_subtype(input, accepts)? {
                shares.push((alternative, input));
                break;
            }
            shares.push((alternative, types.intersection(input, accepts)));
            input = types.difference(input, accepts);
        }
        Ok(shares)
    }
}

//! Captures that need no work: those that are the whole value, or always one constant (§8.4).

use super::{NodeId, Patterns, Shape, Slot};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use setwise_types::{Exhausted, Place, Type, Types};

impl Patterns {
    /// Whether the variable gets the matched value itself, for every value of `input` (Theorem 8.29).
    /// `input` must be inhabited and accepted by the node.
    pub(crate) fn captures_whole(
        &mut self,
        types: &mut Types,
        root: NodeId,
        input: Type,
        slot: Slot,
    ) -> Result<bool, Exhausted> {
        // It holds unless some reachable question fails. Each question keeps the one that asked it.
        let mut asked: IndexMap<(NodeId, Type), Option<usize>, FxBuildHasher> =
            [((root, input), None)].into_iter().collect();
        let mut next = 0;
        while let Some((&(node, input), _)) = asked.get_index(next) {
            types.spend(4)?;
            let conditions = match self.wholeness.get(&(node, input, slot)) {
                Some(&known) => known.then(Vec::new),
                None => self.conditions(types, node, input, slot)?,
            };
            let Some(conditions) = conditions else {
                let mut failed = Some(next);
                while let Some((&(node, input), &asker)) =
                    failed.and_then(|index| asked.get_index(index))
                {
                    self.wholeness.insert((node, input, slot), false);
                    failed = asker;
                }
                return Ok(false);
            };
            for condition in conditions {
                asked.entry(condition).or_insert(Some(next));
            }
            next += 1;
        }
        self.wholeness.extend(
            asked
                .into_keys()
                .map(|(node, input)| ((node, input, slot), true)),
        );
        Ok(true)
    }

    /// What must hold below a node for it to capture the whole value, or `None` if it cannot.
    fn conditions(
        &self,
        types: &mut Types,
        node: NodeId,
        input: Type,
        slot: Slot,
    ) -> Result<Option<Vec<(NodeId, Type)>>, Exhausted> {
        Ok(match &self[node].shape {
            Shape::Capture(_) => Some(Vec::new()),
            Shape::Default(_, constant) => (types.as_atom(*constant).is_some()
                && types.is_subtype(input, *constant)?)
            .then(Vec::new),
            Shape::Or(alternatives) => Some(self.shares(types, alternatives, input)?),
            Shape::And(members) => members
                .iter()
                .find(|&&member| self.binds(member, slot))
                .map(|&member| vec![(member, input)]),
            Shape::Parts(parts) => match parts[..] {
                [(Place::First, first), (Place::Second, second)]
                    if self.binds(first, slot) && self.binds(second, slot) =>
                {
                    Some(vec![
                        (first, types.project(input, Place::First)?.type_),
                        (second, types.project(input, Place::Second)?.type_),
                    ])
                }
                _ => None,
            },
            Shape::Test => None,
        })
    }

    /// The `Default` node whose constant the variable gets whenever `root` matches, if there is one.
    pub(crate) fn constant_capture(&mut self, root: NodeId, slot: Slot) -> Option<NodeId> {
        if let Some(&known) = self.constants.get(&(root, slot)) {
            return known;
        }
        let found = self.find_constant(root, slot);
        self.constants.insert((root, slot), found);
        found
    }

    fn find_constant(&self, root: NodeId, slot: Slot) -> Option<NodeId> {
        let mut pending = vec![root];
        let mut seen = FxHashSet::default();
        let mut found = None;
        while let Some(node) = pending.pop() {
            let below: Vec<NodeId> = match &self[node].shape {
                Shape::Default(..) if *found.get_or_insert(node) == node => continue,
                Shape::Or(members) | Shape::And(members) => members
                    .iter()
                    .copied()
                    .filter(|&member| self.binds(member, slot))
                    .collect(),
                Shape::Parts(parts) => {
                    match parts
                        .iter()
                        .filter(|part| self.binds(part.1, slot))
                        .collect::<Vec<_>>()[..]
                    {
                        [only] => vec![only.1],
                        _ => return None,
                    }
                }
                Shape::Default(..) | Shape::Test | Shape::Capture(_) => return None,
            };
            pending.extend(below.into_iter().filter(|&member| seen.insert(member)));
        }
        found
    }
}

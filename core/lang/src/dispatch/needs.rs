//! Tries to answer a query from what is known, and lists what stands in the way (Figures 8.2 and 8.4).
//!
//! Invariant: with more knowledge, the needs only shrink. So whatever a later attempt needs from a part
//! was asked for when that part was visited.

use super::{Automata, Context, NO_BRANCH, Query, Source, Test};
use crate::patterns::{NodeId, Shape, Slot, Slots};
use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::value::Value;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use setwise_types::{Place, Type};

/// A later alternative is spared the values of only so many undecided earlier ones: each makes its care
/// longer, and a `match` can have thousands of branches.
const MOST_SUBTRACTED: usize = 8;

/// Choices that consume nothing in between are followed by recursion.
const MOST_NESTED_CHOICES: usize = 300;

type Sources = Vec<(Slot, Source)>;

pub(super) enum Answer {
    Branch(u32, Vec<Source>),
    Part(Vec<bool>, Vec<Source>),
}

pub(super) struct Attempt<'a> {
    pub(super) automata: &'a Automata,
    pub(super) program: &'a mut Program,
    pub(super) context: &'a Context,
    /// The tests on this value that are not settled.
    pub(super) tests: Vec<Test>,
    /// The captures wanted from parts that have not been visited.
    pub(super) captures: IndexMap<(Place, NodeId), (Type, Slots), FxBuildHasher>,
    pub(super) depth: usize,
    /// The results of the query's own tests, if those are settled. The captures may still need others.
    pub(super) settled: Option<Vec<bool>>,
}

impl Attempt<'_> {
    /// The answer, which only counts if no need was noted.
    pub(super) fn answer(&mut self, query: &Query) -> Fallible<Answer> {
        match query {
            Query::Branches(input, roots) => {
                let care = self.narrowed(*input);
                Ok(match self.choose(roots, care, None)? {
                    Some((index, sources)) => Answer::Branch(
                        index as u32,
                        in_order(sources, &self.program.patterns[roots[index]].slots),
                    ),
                    None => Answer::Branch(NO_BRANCH, Vec::new()),
                })
            }
            Query::Part(tests, captures) => {
                let mut results = Vec::new();
                let mut all = Vec::new();
                for test in tests {
                    let care = self.narrowed(test.care);
                    results.push(self.decide(test.accepts, care)?.unwrap_or(false));
                }
                self.settled = self.tests.is_empty().then(|| results.clone());
                for capture in captures {
                    let care = self.narrowed(capture.care);
                    let sources = if self.program.types.is_empty(care)? {
                        Vec::new()
                    } else {
                        self.walk(capture.node, care, &capture.slots)?
                    };
                    all.extend(in_order(sources, &capture.slots));
                }
                Ok(Answer::Part(results, all))
            }
        }
    }

    fn narrowed(&mut self, care: Type) -> Type {
        self.program.types.intersection(care, self.context.known)
    }

    /// The rules (fail) and (succeed); failing both, the test is needed.
    fn decide(&mut self, accepts: Type, care: Type) -> Fallible<Option<bool>> {
        if self.program.types.are_disjoint(care, accepts)? {
            return Ok(Some(false));
        }
        if self.program.types.is_subtype(care, accepts)? {
            return Ok(Some(true));
        }
        self.tests.push(Test { accepts, care });
        Ok(None)
    }

    /// The first alternative that surely matches. Without `wanted`, all its variables are wanted.
    fn choose(
        &mut self,
        alternatives: &[NodeId],
        mut care: Type,
        wanted: Option<&[Slot]>,
    ) -> Fallible<Option<(usize, Sources)>> {
        let mut undecided = 0;
        for (index, &node) in alternatives.iter().enumerate() {
            let accepts = self.program.patterns[node].accepts;
            let verdict = self.decide(accepts, care)?;
            if verdict == Some(false) {
                continue;
            }
            let slots = wanted.map_or_else(
                || self.program.patterns[node].slots.clone(),
                Slots::from_slice,
            );
            if verdict == Some(true) {
                return Ok(Some((index, self.walk(node, care, &slots)?)));
            }
            if !slots.is_empty() {
                let matched = self.program.types.intersection(care, accepts);
                self.walk(node, matched, &slots)?;
            }
            undecided += 1;
            if undecided <= MOST_SUBTRACTED {
                care = self.program.types.difference(care, accepts);
            }
        }
        Ok(None)
    }

    /// Takes out of `slots` those that the rules (factor) settle.
    fn factor(
        &mut self,
        node: NodeId,
        care: Type,
        slots: &[Slot],
        whole: &Source,
        sources: &mut Sources,
    ) -> Fallible<Slots> {
        let Program {
            patterns, types, ..
        } = &mut *self.program;
        let mut open = Slots::new();
        for &slot in slots {
            if !patterns[node].slots.contains(&slot) {
                continue;
            }
            if let Some(default) = patterns.constant_capture(node, slot)
                && let Shape::Default(value, _) = &patterns[default].shape
            {
                sources.push((slot, Source::Constant(value.clone())));
            } else if patterns.captures_whole(types, node, care, slot)? {
                sources.push((slot, whole.clone()));
            } else {
                open.push(slot);
            }
        }
        Ok(open)
    }

    /// The sources of some variables of a node that accepts all of an inhabited `care`.
    fn walk(&mut self, node: NodeId, care: Type, slots: &[Slot]) -> Fallible<Sources> {
        let mut sources = Vec::new();
        let open = self.factor(node, care, slots, &Source::Whole, &mut sources)?;
        if open.is_empty() {
            return Ok(sources);
        }
        if self.depth > MOST_NESTED_CHOICES {
            let message = format!(
                "a pattern here has more than {} choices in a row",
                MOST_NESTED_CHOICES
            );
            return Err(Problem::limit("nesting", message));
        }
        self.depth += 1;
        match &self.program.patterns[node].shape {
            Shape::Or(alternatives) => sources.extend(
                self.choose(&alternatives.clone(), care, Some(&open))?
                    .into_iter()
                    .flat_map(|chosen| chosen.1),
            ),
            Shape::And(members) => {
                for member in members.clone() {
                    sources.extend(self.walk(member, care, &open)?);
                }
            }
            Shape::Parts(parts) => sources.extend(self.parts(&parts.clone(), care, &open)?),
            Shape::Test | Shape::Capture(_) | Shape::Default(..) => {
                return Err(Problem::internal("a plain capture was not factored out"));
            }
        }
        self.depth -= 1;
        Ok(sources)
    }

    /// The rule (prod).
    #[inline(never)]
    fn parts(
        &mut self,
        parts: &[(Place, NodeId)],
        care: Type,
        slots: &[Slot],
    ) -> Fallible<Sources> {
        let mut combined: Sources = Vec::new();
        for &(place, node) in parts.iter().rev() {
            if !slots
                .iter()
                .any(|slot| self.program.patterns[node].slots.contains(slot))
            {
                continue;
            }
            let care = self.program.types.project(care, place)?.type_;
            let mut sources = Vec::new();
            for slot in self.factor(node, care, slots, &Source::Part(place), &mut sources)? {
                sources.push((slot, Source::Fetched(self.fetch(place, node, care, slot))));
            }
            for (slot, source) in sources {
                match combined.iter_mut().find(|later| later.0 == slot) {
                    Some(later) => later.1 = Source::Pair(Box::new([source, later.1.clone()])),
                    None => combined.push((slot, source)),
                }
            }
        }
        Ok(combined)
    }

    /// The rule (fetch), or (daemon) if the part has yet to be visited.
    fn fetch(&mut self, place: Place, node: NodeId, care: Type, slot: Slot) -> u32 {
        if let Some(&(_, state, first)) = self.context.visited.iter().find(|visit| visit.0 == place)
            && let Query::Part(_, captures) = &*self.automata.query(state)
            && let Some(position) = captures
                .iter()
                .flat_map(|capture| capture.slots.iter().map(|&slot| (capture.node, slot)))
                .position(|made| made == (node, slot))
        {
            return first + position as u32;
        }
        let need = self
            .captures
            .entry((place, node))
            .or_insert((care, Slots::new()));
        need.0 = self.program.types.union(need.0, care);
        if let Err(position) = need.1.binary_search(&slot) {
            need.1.insert(position, slot);
        }
        0
    }
}

/// Outside the care of a capture, any value will do.
fn in_order(mut sources: Sources, slots: &[Slot]) -> Vec<Source> {
    let mut take = |slot: &Slot| {
        sources
            .iter()
            .position(|source| source.0 == *slot)
            .map(|index| sources.swap_remove(index).1)
    };
    slots
        .iter()
        .map(|slot| take(slot).unwrap_or(Source::Constant(Value::NIL)))
        .collect()
}

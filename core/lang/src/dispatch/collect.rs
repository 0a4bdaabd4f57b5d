//! Captures along a sequence, collected on the way down instead of on the way back.
//!
//! A visit of the rest of a sequence normally leaves a frame, and each captured item is put in a new pair when
//! that frame is resumed. But often the outcome of the visit is known at a glance, and then so is what the
//! frame would do: pass on a capture of the rest, with or without this item in front. That is noted at once,
//! and the visit needs no frame. Consecutive items then make one stretch, which is never copied pair by pair.
//!
//! # An example
//!
//! Match `[ 1 2 3 ]` against `[ r::_* x ]`. At `1`, the rest is a pair, so `r` is `1` before the `r` of the
//! rest, and `x` is the `x` of the rest. The same goes for `2`, which lengthens the stretch. At `3`, the rest
//! is `[]`, so `r` is `[]` and `x` is `3`. The stretch `1 2` is then put before that `[]`.
//!
//! Invariant: the outcome and the captures are those that frames would have given.

use super::glance::{immediate_outcome, lookup};
use super::{Automata, Source, Step, StepId};
use crate::value::{Run, Stretch, Value};
use setwise_types::{Kind, Place};

/// The collections that are under way, one inside another.
#[derive(Default)]
pub(super) struct Collections {
    open: Vec<Collection>,
    outputs: Vec<Output>,
    /// Each with the index of its output.
    stretches: Vec<(u32, Stretch)>,
}

struct Collection {
    /// How many frames there were when it began. It ends when a state is done with as many.
    depth: usize,
    outcome: u32,
    first_output: usize,
    first_stretch: usize,
}

/// One capture of the state at which a collection began.
struct Output {
    end: End,
    last_stretch: Option<u32>,
}

/// What follows the stretches of an output.
enum End {
    /// This capture of the state that is running.
    Capture(u32),
    Value(Value),
}

/// What a source does with the captures of the rest.
enum Use {
    PassesOn(u32),
    AddsItemTo(u32),
    Ignores,
}

impl Source {
    /// `None` if it is of no form that can be collected.
    #[inline]
    fn use_of_rest(&self) -> Option<Use> {
        match self {
            Self::Fetched(position) => Some(Use::PassesOn(*position)),
            Self::Pair(parts) => match **parts {
                [Self::Part(Place::First), Self::Fetched(position)] => {
                    Some(Use::AddsItemTo(position))
                }
                _ => None,
            },
            Self::Whole | Self::Part(_) | Self::Constant(_) => Some(Use::Ignores),
        }
    }
}

/// A visit of the rest that needs no frame.
#[derive(Clone, Copy)]
pub(super) struct Shortcut<'a> {
    outcome: u32,
    sources: &'a [Source],
}

impl Shortcut<'_> {
    /// If each capture stays in its place, all the items that come back to it can be taken together.
    #[inline]
    pub(super) fn may_repeat(self) -> bool {
        let stays = |(index, source): (usize, &Source)| matches!(source.use_of_rest(), Some(Use::PassesOn(own) | Use::AddsItemTo(own)) if own as usize == index);
        self.sources.iter().enumerate().all(stays)
    }
}

/// The automaton's steps, as far as they are planned.
#[derive(Clone, Copy)]
pub(super) struct Glance<'a>(pub(super) &'a [Step]);

impl<'a> Glance<'a> {
    #[inline]
    pub(super) fn step(self, id: StepId) -> Option<&'a Step> {
        self.0.get(id.0 as usize)
    }

    /// The outcome of a state, if the root of the value settles it. `None` stands for any pair.
    #[inline]
    pub(super) fn outcome(self, mut id: StepId, value: Option<&Value>) -> Option<u32> {
        loop {
            id = match self.step(id)? {
                Step::ByKind(edges) => edges[value.map_or(Kind::Pair, Value::kind) as usize],
                Step::ByConstant(ranges) => lookup(ranges, value?)?,
                Step::Done(outcome, _) => return Some(*outcome),
                Step::Visit { settled, .. } => return *settled,
                Step::Pending | Step::OtherFields { .. } => return None,
            };
        }
    }

    /// `done` is the step that would follow the visit.
    #[inline]
    pub(super) fn shortcut(self, done: StepId) -> Option<Shortcut<'a>> {
        match self.step(done)? {
            Step::Done(outcome, sources)
                if !sources.is_empty()
                    && sources.iter().all(|source| source.use_of_rest().is_some()) =>
            {
                Some(Shortcut {
                    outcome: *outcome,
                    sources,
                })
            }
            _ => None,
        }
    }

    /// The step at which a state arrives on a pair, before it looks at any part.
    #[inline]
    pub(super) fn on_pair(self, entry: StepId) -> StepId {
        match self.step(entry) {
            Some(Step::ByKind(edges)) => edges[Kind::Pair as usize],
            _ => entry,
        }
    }

    /// Whether a pair with this item leads from `start` to `visit`, and no more than a look at it is needed.
    #[inline(always)]
    fn leads(self, start: StepId, item: &Value, visit: StepId) -> bool {
        match self.step(start) {
            _ if start == visit => true,
            Some(Step::Visit {
                place: Place::First,
                entry,
                next,
                ..
            }) => immediate_outcome(self.0, *entry, item)
                .is_some_and(|outcome| next.get(outcome as usize + 1) == Some(&visit)),
            _ => false,
        }
    }
}

impl Automata {
    /// Does the visit `id` of the rest of `value` without a frame, if it can. Gives the rest, on which the visited
    /// state is then to be run. Nothing may have been fetched for `value`, and `depth` frames are waiting.
    #[inline(never)]
    pub(super) fn collect(
        &mut self,
        id: StepId,
        value: &Value,
        depth: usize,
        steps: &mut u64,
    ) -> Option<Value> {
        let glance = Glance(&self.steps);
        let Step::Visit { entry, next, .. } = glance.step(id)? else {
            return None;
        };
        let run = Run::of(value)?;
        let for_pair = glance.outcome(*entry, None);
        let outcome_of_rest = match run.rest_unless_pair() {
            Some(rest) => glance.outcome(*entry, Some(rest))?,
            None => for_pair?,
        };
        let shortcut = glance.shortcut(*next.get(outcome_of_rest as usize + 1)?)?;
        let may_repeat = shortcut.may_repeat();
        let start = glance.on_pair(*entry);
        let (stretch, rest, count) = run.take(
            #[inline(always)]
            |item| may_repeat && glance.leads(start, item, id),
        );
        // With none left, the next visit reports that.
        *steps = steps.saturating_sub(u64::from(count));
        self.collections.note(depth, shortcut, value, &stretch);
        Some(rest)
    }
}

impl Collections {
    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.open.is_empty() {
            *self = Self::default();
        }
    }

    #[inline]
    pub(super) fn note(
        &mut self,
        depth: usize,
        shortcut: Shortcut<'_>,
        value: &Value,
        stretch: &Stretch,
    ) {
        let first_output = match self.open.last() {
            Some(innermost) if innermost.depth == depth => innermost.first_output,
            Some(_) | None => self.begin(depth, shortcut),
        };
        for (index, output) in self.outputs.iter_mut().enumerate().skip(first_output) {
            let End::Capture(position) = output.end else {
                continue;
            };
            let source = &shortcut.sources[position as usize];
            output.end = match source.use_of_rest() {
                Some(Use::PassesOn(position)) => End::Capture(position),
                Some(Use::AddsItemTo(position)) => {
                    let last = output
                        .last_stretch
                        .map(|last| &mut self.stretches[last as usize].1);
                    if !last.is_some_and(|last| last.extend(stretch)) {
                        output.last_stretch = Some(self.stretches.len() as u32);
                        self.stretches.push((index as u32, stretch.clone()));
                    }
                    End::Capture(position)
                }
                Some(Use::Ignores) | None => End::Value(source.value(value, &[])),
            };
        }
    }

    fn begin(&mut self, depth: usize, shortcut: Shortcut<'_>) -> usize {
        let first_output = self.outputs.len();
        self.open.push(Collection {
            depth,
            outcome: shortcut.outcome,
            first_output,
            first_stretch: self.stretches.len(),
        });
        self.outputs
            .extend((0..shortcut.sources.len() as u32).map(|position| Output {
                end: End::Capture(position),
                last_stretch: None,
            }));
        first_output
    }

    /// A state is done, and its captures are those from `base` on. If a collection ends with it, they are
    /// replaced by that collection's, and its outcome is given.
    #[inline]
    pub(super) fn finish(
        &mut self,
        depth: usize,
        captures: &mut Vec<Value>,
        base: usize,
    ) -> Option<u32> {
        let collection = self.open.pop_if(|innermost| innermost.depth == depth)?;
        self.deliver(&collection, captures, base);
        Some(collection.outcome)
    }

    #[inline(never)]
    fn deliver(&mut self, collection: &Collection, captures: &mut Vec<Value>, base: usize) {
        let end = captures.len();
        for output in self.outputs.drain(collection.first_output..) {
            captures.push(match output.end {
                // As for a source, any value will do outside the care of a capture.
                End::Capture(position) => captures[base..end]
                    .get(position as usize)
                    .cloned()
                    .unwrap_or_default(),
                End::Value(value) => value,
            });
        }
        for (output, stretch) in self.stretches.drain(collection.first_stretch..).rev() {
            let capture = &mut captures[end + output as usize - collection.first_output];
            *capture = stretch.before(std::mem::take(capture));
        }
        captures.drain(base..end);
    }
}

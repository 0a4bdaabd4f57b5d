//! Runs an automaton on a value (§8.3.5), with the visits under way on the heap.

use super::glance::{immediate_outcome, key, lookup};
use super::{Automata, Source, Step, StepId, UNDECIDED};

use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::value::Value;
use setwise_types::{Integer, Name, Place, Type};

use std::mem::{replace, take};

/// A long run is made in stages of so many steps, between which a WebAssembly engine can swap in optimised code.
const STAGE: usize = 1024;

/// A value whose part is being visited.
pub(super) struct Frame {
    value: Value,
    step: StepId,
    /// Where its fetched captures start.
    base: u32,
    /// In a pass over a record's other fields, the next one to look at.
    field: u32,
}

impl Frame {
    /// Turns to a part of the value, and gives the frame in which the whole waits at `step`.
    #[inline(always)]
    fn descend(&mut self, step: StepId, part: Value, base: usize) -> Self {
        Self {
            value: replace(&mut self.value, part),
            step,
            base: replace(&mut self.base, base as u32),
            field: take(&mut self.field),
        }
    }
}

#[inline(always)]
fn take_step(steps: &mut u64) -> Fallible<()> {
    *steps = steps.checked_sub(1).ok_or_else(Problem::out_of_steps)?;
    Ok(())
}

/// The first field from `start` on that is not `named`, with its index.
#[inline(never)]
fn other_field(value: &Value, named: &[Name], start: u32) -> Option<(u32, Value)> {
    let Value::Record(record) = value else {
        return None;
    };
    let mut fields = (start..).zip(&record.fields()[start as usize..]);
    let (index, (_, part)) = fields.find(|(_, field)| !named.contains(&field.0))?;
    Some((index, part.clone()))
}

/// Replaces what was fetched for a value, from `base` on, by the captures of its state.
#[inline(never)]
fn replace_captures(captures: &mut Vec<Value>, base: usize, sources: &[Source], value: &Value) {
    let end = captures.len();
    let stays = |(index, source): (usize, &Source)| matches!(*source, Source::Fetched(own) if own as usize == index);
    if sources.len() == end - base && sources.iter().enumerate().all(stays) {
        return;
    }
    for source in sources {
        let captured = source.value(value, &captures[base..end]);
        captures.push(captured);
    }
    if end > base {
        captures.drain(base..end);
    }
}

impl Automata {
    pub(crate) fn is_member(
        &mut self,
        program: &mut Program,
        value: &Value,
        type_: Type,
    ) -> Fallible<bool> {
        let entry = self.for_test(Type::ANY, type_);
        let mut steps = 1 << 24;
        Ok(self.run(program, entry, value.clone(), &mut steps)? == 1)
    }

    /// The outcome for a value. Each part that is visited takes one of `steps`.
    pub(crate) fn run(
        &mut self,
        program: &mut Program,
        entry: StepId,
        value: Value,
        steps: &mut u64,
    ) -> Fallible<u32> {
        self.captures.clear();
        self.collections.clear();
        self.frames.clear();
        // The value is owned, so that a long lazy sequence is freed as it is read.
        let mut current = Frame {
            value,
            step: entry,
            base: 0,
            field: 0,
        };
        loop {
            if let Some(outcome) = self.run_stage(program, &mut current, steps)? {
                return Ok(outcome);
            }
        }
    }

    #[inline(never)]
    fn run_stage(
        &mut self,
        program: &mut Program,
        current: &mut Frame,
        steps: &mut u64,
    ) -> Fallible<Option<u32>> {
        let mut id = current.step;
        for _ in 0..STAGE {
            let value = &current.value;
            let base = current.base as usize;
            id = match &self.steps[id.0 as usize] {
                Step::Pending => self.enter(program, id).map(|()| id)?,
                Step::ByKind(edges) => match edges[value.kind() as usize] {
                    StepId::UNPLANNED => self.after_kind(program, id, value.kind())?,
                    next => next,
                },
                Step::ByConstant(ranges) => match lookup(ranges, value) {
                    Some(next) => next,
                    None => match self.classify(program, id, value)? {
                        Some(next) => next,
                        None => return Ok(Some(UNDECIDED)),
                    },
                },
                &Step::Visit {
                    place,
                    entry,
                    is_tail,
                    ..
                } => {
                    if matches!(place, Place::First)
                        && let &Value::Text(offset, ref chunk) = value
                        && self.captures.len() == base
                        && let Some((rest, next)) = self.run_along_text(
                            id,
                            offset as usize,
                            chunk,
                            self.frames.len(),
                            steps,
                        )
                    {
                        current.value = rest;
                        id = next;
                        continue;
                    }
                    if matches!(place, Place::Second)
                        && !is_tail
                        && self.captures.len() == base
                        && let Some(rest) = self.collect(id, value, self.frames.len(), steps)
                    {
                        take_step(steps)?;
                        current.value = rest;
                        id = entry;
                        continue;
                    }
                    // Only the parts of text and of lazy sequences have to be made.
                    let made;
                    let part = match value.stored_part(place) {
                        Some(stored) => Some(stored),
                        None => {
                            made = value.part(place);
                            made.as_ref()
                        }
                    };
                    let Some(part) = part else {
                        id = self.follow(program, id, 0)?;
                        continue;
                    };
                    take_step(steps)?;
                    if is_tail {
                        current.value = part.clone();
                        entry
                    } else if let Some(outcome) = immediate_outcome(&self.steps, entry, part) {
                        self.follow(program, id, outcome as usize + 1)?
                    } else {
                        let whole = current.descend(id, part.clone(), self.captures.len());
                        self.frames.push(whole);
                        entry
                    }
                }
                Step::OtherFields { named, entry, .. } => {
                    match other_field(value, named, current.field) {
                        None => {
                            current.field = 0;
                            self.follow(program, id, 0)?
                        }
                        Some((index, part)) => {
                            current.field = index + 1;
                            let whole = current.descend(id, part, self.captures.len());
                            self.frames.push(whole);
                            *entry
                        }
                    }
                }
                &Step::Done(outcome, ref sources) => {
                    if !sources.is_empty() || self.captures.len() > base {
                        replace_captures(&mut self.captures, base, sources, value);
                    }
                    let collected =
                        self.collections
                            .finish(self.frames.len(), &mut self.captures, base);
                    let outcome = collected.unwrap_or(outcome);
                    let Some(frame) = self.frames.pop() else {
                        return Ok(Some(outcome));
                    };
                    *current = frame;
                    let next = self.follow(program, current.step, outcome as usize + 1)?;
                    if next != current.step {
                        current.field = 0;
                    }
                    next
                }
            };
        }
        current.step = id;
        Ok(None)
    }

    #[inline]
    pub(super) fn follow(
        &mut self,
        program: &mut Program,
        id: StepId,
        edge: usize,
    ) -> Fallible<StepId> {
        match &self.steps[id.0 as usize] {
            Step::Visit { next, .. } | Step::OtherFields { next, .. }
                if next
                    .get(edge)
                    .is_some_and(|&next| next != StepId::UNPLANNED) =>
            {
                Ok(next[edge])
            }
            _ => self.after_visit(program, id, edge),
        }
    }

    /// Finds the edge for a constant that is new to this step, and remembers it for its neighbours too.
    #[cold]
    fn classify(
        &mut self,
        program: &mut Program,
        id: StepId,
        value: &Value,
    ) -> Fallible<Option<StepId>> {
        let singleton = value.singleton(&mut program.types)?;
        let (class, next) = if program.types.is_closed(singleton) {
            self.after_constant(program, id, singleton)?
        } else if let Some(next) = self.after_polymorphic(program, id, singleton)? {
            (Type::FUNCTION, next)
        } else {
            return Ok(None);
        };
        let (Some(key), Step::ByConstant(ranges)) = (key(value), &mut self.steps[id.0 as usize])
        else {
            return Ok(Some(next));
        };
        let clamp = |bound: Option<Integer>, end: i64| {
            bound.map_or(end, |bound| {
                i64::try_from(&bound).unwrap_or(if bound < Integer::ZERO {
                    i64::MIN
                } else {
                    i64::MAX
                })
            })
        };
        let integers = program
            .types
            .intervals(class)
            .into_iter()
            .map(|(low, high)| (clamp(low, i64::MIN), clamp(high, i64::MAX)));
        let characters = program
            .types
            .character_ranges(class)
            .into_iter()
            .map(|(first, last)| (i64::from(u32::from(first)), i64::from(u32::from(last))));
        let (low, high) = integers
            .chain(characters)
            .find(|&(low, high)| low < high && low <= key && key <= high)
            .unwrap_or((key, key));
        ranges.insert(
            ranges.partition_point(|range| range.1 < key),
            (low, high, next),
        );
        Ok(Some(next))
    }
}

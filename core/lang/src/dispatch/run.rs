//! Runs an automaton on a value (§8.3.5), with the visits under way on the heap.

use super::glance::{immediate_outcome, key, lookup};
use super::{Automata, Step, StepId, UNDECIDED};

use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::value::{Chunk, Value};
use setwise_types::{Integer, Kind, Place, Type};

/// A value whose part is being visited.
pub(super) struct Frame {
    value: Value,
    step: StepId,
    /// Where its fetched captures start.
    base: u32,
    /// In a pass over a record's other fields, the next one to look at.
    field: u32,
}

impl Automata {
    /// Runs down packed text for as long as each character leads straight to a visit of the next one.
    /// Gives what is left and the step for it, if any character was passed.
    fn skip_text(&self, mut id: StepId, value: &Value, steps: &mut u64) -> Option<(Value, StepId)> {
        let Value::Text(offset, chunk) = value else {
            return None;
        };
        let step = |id: StepId| self.steps.get(id.0 as usize);
        let mut end = *offset as usize;
        let mut resume = None;
        for character in chunk.text[end..].chars() {
            let Some(Step::Visit {
                place: Place::First,
                entry,
                next,
                ..
            }) = step(id)
            else {
                break;
            };
            let after = immediate_outcome(&self.steps, *entry, &Value::Char(character))
                .and_then(|outcome| step(*next.get(outcome as usize + 1)?));
            let (
                Some(&Step::Visit {
                    place: Place::Second,
                    entry,
                    is_tail: true,
                    ..
                }),
                2..,
            ) = (after, *steps)
            else {
                break;
            };
            end += character.len_utf8();
            resume = Some(entry);
            *steps -= 2;
            id = if let Some(Step::ByKind(edges)) = step(entry) {
                edges[Kind::Pair as usize]
            } else {
                entry
            };
        }
        resume.map(|entry| (Chunk::from(chunk, end), entry))
    }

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
        mut value: Value,
        steps: &mut u64,
    ) -> Fallible<u32> {
        self.captures.clear();
        self.frames.clear();
        self.collections.clear();
        let mut id = entry;
        let mut base = 0;
        let mut field = 0;
        loop {
            id = match &self.steps[id.0 as usize] {
                Step::Pending => self.enter(program, id).map(|()| id)?,
                Step::ByKind(edges) => match edges[value.kind() as usize] {
                    StepId::UNPLANNED => self.after_kind(program, id, value.kind())?,
                    next => next,
                },
                Step::ByConstant(ranges) => match lookup(ranges, &value) {
                    Some(next) => next,
                    None => match self.classify(program, id, &value)? {
                        Some(next) => next,
                        None => return Ok(UNDECIDED),
                    },
                },
                &Step::Visit {
                    place,
                    entry,
                    is_tail,
                    ..
                } => {
                    if place == Place::First
                        && matches!(value, Value::Text(..))
                        && let Some((rest, next)) = self.skip_text(id, &value, steps)
                    {
                        value = rest;
                        id = next;
                        continue;
                    }
                    if place == Place::Second
                        && !is_tail
                        && self.captures.len() == base
                        && let Some(rest) = self.collect(id, &value, steps)
                    {
                        *steps = steps.checked_sub(1).ok_or_else(Problem::out_of_steps)?;
                        value = rest;
                        id = entry;
                        continue;
                    }
                    let Some(part) = value.part(place) else {
                        id = self.follow(program, id, 0)?;
                        continue;
                    };
                    *steps = steps.checked_sub(1).ok_or_else(Problem::out_of_steps)?;
                    if is_tail {
                        value = part;
                        entry
                    } else if let Some(outcome) = immediate_outcome(&self.steps, entry, &part) {
                        self.follow(program, id, outcome as usize + 1)?
                    } else {
                        self.frames.push(Frame {
                            value: std::mem::replace(&mut value, part),
                            step: id,
                            base: base as u32,
                            field: 0,
                        });
                        base = self.captures.len();
                        entry
                    }
                }
                Step::OtherFields { named, entry, .. } => {
                    let fields = if let Value::Record(record) = &value {
                        record.fields()
                    } else {
                        &[]
                    };
                    match fields
                        .iter()
                        .enumerate()
                        .skip(std::mem::take(&mut field))
                        .find(|(_, field)| !named.contains(&field.0))
                    {
                        None => self.follow(program, id, 0)?,
                        Some((index, (_, part))) => {
                            let part = part.clone();
                            let field = index as u32 + 1;
                            self.frames.push(Frame {
                                value: std::mem::replace(&mut value, part),
                                step: id,
                                base: base as u32,
                                field,
                            });
                            base = self.captures.len();
                            *entry
                        }
                    }
                }
                Step::Done(outcome, sources) => {
                    let outcome = *outcome;
                    let end = self.captures.len();
                    for source in sources {
                        let captured = source.value(&value, &self.captures[base..end]);
                        self.captures.push(captured);
                    }
                    if end > base {
                        self.captures.drain(base..end);
                    }
                    let collected =
                        self.collections
                            .finish(self.frames.len(), &mut self.captures, base);
                    let outcome = collected.unwrap_or(outcome);
                    let Some(frame) = self.frames.pop() else {
                        return Ok(outcome);
                    };
                    value = frame.value;
                    base = frame.base as usize;
                    let next = self.follow(program, frame.step, outcome as usize + 1)?;
                    field = if next == frame.step {
                        frame.field as usize
                    } else {
                        0
                    };
                    next
                }
            };
        }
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

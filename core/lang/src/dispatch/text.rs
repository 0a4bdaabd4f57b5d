//! Runs an automaton along packed text, as a finite automaton on characters.
//!
//! On a character that is followed by another, most steps test it and go on to the rest without a frame: by a
//! tail visit, or by one that `collect` can note. That is a *move*. Those for ASCII are kept in a table.
//!
//! Invariant: a move is made only of edges that are planned, and those never change.

use super::collect::{Collections, Glance};
use super::glance::immediate_outcome;
use super::{Automata, Step, StepId};
use crate::value::{Chunk, Stretch, Value};
use setwise_types::Place;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
struct Move {
    /// The state for the rest.
    entry: StepId,
    /// The step to which that leads if the rest is a pair.
    on_pair: StepId,
    /// Unless it is a tail visit, the `Done` step that says what becomes of the captures.
    collects: Option<StepId>,
    /// Whether several such moves in a row can be noted as one.
    may_repeat: bool,
    /// The steps of the budget that it takes.
    cost: u8,
}

/// The moves from one step.
struct Table {
    /// For each character, the index of its move, or `u8::MAX` until that is known.
    indexes: [u8; 128],
    moves: Vec<Move>,
}

/// The tables, by step.
#[derive(Default)]
pub(super) struct Moves(Vec<Option<Box<Table>>>);

/// Characters that have been collected by the same `Done` step, and are not noted yet.
#[derive(Clone, Copy)]
struct Gathered {
    done: StepId,
    start: usize,
}

fn find_move(glance: Glance<'_>, mut id: StepId, character: char) -> Option<Move> {
    let mut visits = 1;
    if let Step::Visit {
        place: Place::First,
        entry,
        next,
        ..
    } = glance.step(id)?
    {
        let outcome = immediate_outcome(glance.0, *entry, &Value::Char(character))?;
        id = *next.get(outcome as usize + 1)?;
        visits += 1;
    }
    let &Step::Visit {
        place: Place::Second,
        entry,
        ref next,
        is_tail,
        ..
    } = glance.step(id)?
    else {
        return None;
    };
    let mut found = Move {
        entry,
        on_pair: glance.on_pair(entry),
        collects: None,
        may_repeat: true,
        cost: if is_tail { visits } else { 1 },
    };
    if !is_tail {
        let done = *next.get(glance.outcome(entry, None)? as usize + 1)?;
        found.collects = Some(done);
        found.may_repeat = glance.shortcut(done)?.may_repeat();
    }
    (found.on_pair != StepId::UNPLANNED).then_some(found)
}

impl Moves {
    #[inline(always)]
    fn known(&self, id: StepId, byte: u8) -> Option<Move> {
        let table = self.0.get(id.0 as usize)?.as_ref()?;
        let index = *table.indexes.get(byte as usize)?;
        table.moves.get(index as usize).copied()
    }

    /// The move for the first character of a text, and that character's length.
    #[inline(never)]
    fn learn(&mut self, glance: Glance<'_>, id: StepId, text: &str) -> Option<(Move, usize)> {
        let character = text.chars().next()?;
        let found = find_move(glance, id, character)?;
        if character.is_ascii() {
            if self.0.len() <= id.0 as usize {
                self.0.resize_with(id.0 as usize + 1, || None);
            }
            let table = self.0[id.0 as usize].get_or_insert_with(|| {
                Box::new(Table {
                    indexes: [u8::MAX; 128],
                    moves: Vec::new(),
                })
            });
            let index = table.moves.iter().position(|&own| own == found);
            table.indexes[character as usize] = index.unwrap_or(table.moves.len()) as u8;
            table.moves.extend(index.is_none().then_some(found));
        }
        Some((found, character.len_utf8()))
    }
}

impl Gathered {
    #[inline(never)]
    fn note(
        self,
        collections: &mut Collections,
        glance: Glance<'_>,
        depth: usize,
        chunk: &Rc<Chunk>,
        end: usize,
    ) {
        if let Some(shortcut) = glance.shortcut(self.done) {
            let value = Value::Text(self.start as u32, chunk.clone());
            let stretch = Stretch::of_text(chunk, self.start, end);
            collections.note(depth, shortcut, &value, &stretch);
        }
    }
}

impl Automata {
    /// Makes all the moves that it can from the step `id`. Gives what is left and the step for it, if it made any.
    /// Nothing may have been fetched for the text, and `depth` frames are waiting.
    #[inline(never)]
    pub(super) fn run_along_text(
        &mut self,
        mut id: StepId,
        offset: usize,
        chunk: &Rc<Chunk>,
        depth: usize,
        steps: &mut u64,
    ) -> Option<(Value, StepId)> {
        let glance = Glance(&self.steps);
        let text = &*chunk.text;
        let mut at = offset;
        let mut gathered: Option<Gathered> = None;
        let mut steps_left = *steps;
        while steps_left >= 2
            && let Some(&byte) = text.as_bytes().get(at)
            && let Some((found, length)) = match self.moves.known(id, byte) {
                Some(found) => Some((found, 1)),
                None => self.moves.learn(glance, id, &text[at..]),
            }
        {
            let is_last = at + length == text.len();
            if is_last && found.collects.is_some() {
                break;
            }
            if !found.may_repeat || found.collects != gathered.map(|own| own.done) {
                if let Some(own) = gathered {
                    own.note(&mut self.collections, glance, depth, chunk, at);
                }
                gathered = found.collects.map(|done| Gathered { done, start: at });
            }
            steps_left -= u64::from(found.cost);
            at += length;
            id = if is_last { found.entry } else { found.on_pair };
        }
        if let Some(own) = gathered {
            own.note(&mut self.collections, glance, depth, chunk, at);
        }
        *steps = steps_left;
        (at > offset).then(|| (Chunk::from(chunk, at), id))
    }
}

//! Consecutive items of a sequence, which a capture takes without copying them (§11.2).
//!
//! A *slice* is the first so many items of a chain of pairs. It is a lazy value: whatever looks inside gets a
//! copy, made once, but an automaton walks along the chain itself. Invariant: a slice is not empty, and its
//! chain goes from `Pair` to `Pair` for its whole length.

use super::{Chunk, Concatenation, Pair, Value};
use setwise_types::{Kind, Name};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// Fewer items are copied. That is as quick, and keeps nothing else of their sequence alive.
const SHORTEST_SLICE: u32 = 32;

/// The start of a sequence that is not empty, as far as it is stored in one way.
#[derive(Clone)]
pub(crate) enum Run {
    /// `length` is that of a slice. Without it, the chain goes on to its own end.
    Pairs {
        first: Rc<Pair>,
        length: Option<u32>,
    },
    Text {
        offset: u32,
        chunk: Rc<Chunk>,
    },
}

/// The first items of a run.
#[derive(Clone)]
pub(crate) struct Stretch {
    run: Run,
    /// In items, or for text in bytes.
    length: u32,
    /// The place just after it, if that is in the same run.
    end: Option<(usize, u32)>,
}

impl Concatenation {
    /// Its first pair and its length, if it is a slice that has not been copied.
    #[inline]
    pub(super) fn as_slice(&self) -> Option<(Rc<Pair>, u32)> {
        let length = self.slice_length?;
        let operands = self.operands.take();
        let first = match &operands {
            Some((Value::Pair(first), _)) => Some(first.clone()),
            _ => None,
        };
        self.operands.set(operands);
        Some((first?, length.get()))
    }
}

/// The first items of a chain of pairs, copied, and then `rest`.
pub(super) fn copy(first: &Rc<Pair>, length: u32, rest: Value) -> Value {
    if length == 1 {
        return Value::pair(first.0.clone(), rest);
    }
    let pairs = std::iter::successors(Some(first), |pair| match &pair.1 {
        Value::Pair(next) => Some(next),
        _ => None,
    });
    let items: smallvec::SmallVec<[&Value; 8]> =
        pairs.take(length as usize).map(|pair| &pair.0).collect();
    items
        .into_iter()
        .rfold(rest, |rest, item| Value::pair(item.clone(), rest))
}

fn slice(first: &Rc<Pair>, length: u32) -> Value {
    Value::Lazy(Rc::new(Concatenation {
        operands: Cell::new(Some((Value::Pair(first.clone()), Value::NIL))),
        exposed: OnceCell::new(),
        pieces: 1,
        slice_length: std::num::NonZeroU32::new(length),
    }))
}

/// A slice without its first item. It is a slice however short, so that a stretch can go on to its end.
pub(super) fn rest_of_slice(first: &Pair, length: u32) -> Value {
    match &first.1 {
        Value::Pair(next) if length > 1 => slice(next, length - 1),
        _ => Value::NIL,
    }
}

impl Run {
    /// `None` if the value is no pair.
    #[inline]
    pub(crate) fn of(value: &Value) -> Option<Self> {
        if let Value::Lazy(lazy) = value
            && let Some((first, length)) = lazy.as_slice()
        {
            return Some(Self::Pairs {
                first,
                length: Some(length),
            });
        }
        match value.exposed() {
            Value::Pair(first) => Some(Self::Pairs {
                first: first.clone(),
                length: None,
            }),
            Value::Text(offset, chunk) => Some(Self::Text {
                offset: *offset,
                chunk: chunk.clone(),
            }),
            _ => None,
        }
    }

    fn place(&self) -> (usize, u32) {
        match self {
            Self::Pairs { first, .. } => (Rc::as_ptr(first).addr(), 0),
            Self::Text { offset, chunk } => (Rc::as_ptr(chunk).addr(), *offset),
        }
    }

    /// What follows the first item, unless that is a pair.
    #[inline]
    pub(crate) fn rest_unless_pair(&self) -> Option<&Value> {
        let rest = match self {
            Self::Pairs {
                length: Some(1), ..
            } => &Value::NIL,
            Self::Pairs { first, .. } => &first.1,
            Self::Text { offset, chunk } => {
                let end = *offset as usize + chunk.first(*offset).map_or(1, char::len_utf8);
                (end == chunk.text.len()).then_some(&chunk.rest)?
            }
        };
        (rest.kind() != Kind::Pair).then_some(rest)
    }

    /// Takes the first item, and then each that passes `test` and is not the run's last. Gives them, what
    /// follows them, and how many they are.
    #[inline]
    pub(crate) fn take(self, mut test: impl FnMut(&Value) -> bool) -> (Stretch, Value, u32) {
        let (length, count, end, rest) = match &self {
            Self::Pairs { first, length } => {
                let most = length.unwrap_or(u32::MAX);
                let mut last = first;
                let mut count = 1;
                while count + 1 < most
                    && let Value::Pair(next) = &last.1
                    && matches!(next.1, Value::Pair(_))
                    && test(&next.0)
                {
                    last = next;
                    count += 1;
                }
                let end = match &last.1 {
                    Value::Pair(next) => Some((Rc::as_ptr(next).addr(), 0)),
                    _ => None,
                };
                let rest = match length {
                    Some(length) => rest_of_slice(last, length - count + 1),
                    None => last.1.clone(),
                };
                (count, count, end, rest)
            }
            Self::Text { offset, chunk } => {
                let mut end = *offset as usize + chunk.first(*offset).map_or(1, char::len_utf8);
                let mut count = 1;
                while let Some(next) = chunk.first(end as u32)
                    && end + next.len_utf8() < chunk.text.len()
                    && test(&Value::Char(next))
                {
                    end += next.len_utf8();
                    count += 1;
                }
                let place =
                    (end < chunk.text.len()).then(|| (Rc::as_ptr(chunk).addr(), end as u32));
                (end as u32 - offset, count, place, Chunk::from(chunk, end))
            }
        };
        (
            Stretch {
                run: self,
                length,
                end,
            },
            rest,
            count,
        )
    }
}

impl Stretch {
    /// The text between two offsets. More of the chunk must follow it.
    #[inline]
    pub(crate) fn of_text(chunk: &Rc<Chunk>, start: usize, end: usize) -> Self {
        Self {
            run: Run::Text {
                offset: start as u32,
                chunk: chunk.clone(),
            },
            length: (end - start) as u32,
            end: Some((Rc::as_ptr(chunk).addr(), end as u32)),
        }
    }
    /// Makes it longer by `next`, if that follows at once.
    #[inline]
    pub(crate) fn extend(&mut self, next: &Self) -> bool {
        let is_adjacent = self.end == Some(next.run.place());
        if is_adjacent {
            self.length += next.length;
            self.end = next.end;
        }
        is_adjacent
    }

    /// Its items, and then `rest`.
    pub(crate) fn before(&self, rest: Value) -> Value {
        match &self.run {
            Run::Pairs { first, .. }
                if self.length >= SHORTEST_SLICE && rest.is_atom(Name::NIL) =>
            {
                slice(first, self.length)
            }
            Run::Pairs { first, .. } => copy(first, self.length, rest),
            Run::Text { offset, chunk } => Value::text(
                &chunk.text[*offset as usize..][..self.length as usize],
                rest,
            ),
        }
    }
}

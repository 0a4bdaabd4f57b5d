//! Building and walking sequences, with packed text and lazy concatenation (§11.2).

use super::{Chunk, Concatenation, Value};
use crate::operators::Joint;
use setwise_types::Name;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// Exposing a concatenation copies at most this much text, so that it takes constant time.
const LONGEST_COPY: usize = 512;
/// Offsets are 32 bits, so longer text is cut into several chunks.
const LONGEST_CHUNK: usize = 1 << 30;

impl Chunk {
    /// Whether it is cheaper to copy than to link to.
    fn is_short_string(&self, longest: usize) -> bool {
        matches!(self.rest, Value::Atom(_)) && self.text.len() < longest && !self.is_cdata
    }

    #[inline]
    pub(super) fn first(&self, offset: u32) -> Option<char> {
        match *self.text.as_bytes().get(offset as usize)? {
            byte @ ..0x80 => Some(char::from(byte)),
            _ => self.text.get(offset as usize..)?.chars().next(),
        }
    }

    #[inline]
    pub(super) fn after_first(chunk: &Rc<Self>, offset: u32) -> Value {
        Self::from(
            chunk,
            offset as usize + chunk.first(offset).map_or(1, char::len_utf8),
        )
    }

    #[inline]
    pub(crate) fn from(chunk: &Rc<Self>, offset: usize) -> Value {
        if offset < chunk.text.len() {
            Value::Text(offset as u32, chunk.clone())
        } else {
            chunk.rest.clone()
        }
    }
}

impl Concatenation {
    fn expose(&self) -> Value {
        if let Some((first, length)) = self.as_slice() {
            self.operands.take();
            return super::stretch::copy(&first, length, Value::NIL);
        }
        let (mut left, mut right) = self.operands.take().unwrap_or_default();
        loop {
            (left, right) = match &left {
                Value::Pair(pair) => {
                    return Value::pair(pair.0.clone(), Value::lazy(pair.1.clone(), right));
                }
                Value::Text(offset, chunk) => {
                    let end = chunk
                        .text
                        .floor_char_boundary(*offset as usize + LONGEST_COPY);
                    let text = chunk.text[*offset as usize..end].into();
                    let rest = Value::lazy(Chunk::from(chunk, end), right);
                    return Value::Text(
                        0,
                        Rc::new(Chunk {
                            text,
                            rest,
                            is_cdata: chunk.is_cdata,
                        }),
                    );
                }
                Value::Lazy(inner) => match inner.unexposed() {
                    Ok((first, second)) => (first, Value::lazy(second, right)),
                    Err(exposed) => (exposed, right),
                },
                _ => return right,
            };
        }
    }

    /// The operands, or the result if that has been computed.
    fn unexposed(&self) -> Result<(Value, Value), Value> {
        if self.slice_length.is_some() {
            return Err(self.exposed.get_or_init(|| self.expose()).clone());
        }
        let operands = self.operands.take();
        self.operands.set(operands.clone());
        operands.ok_or_else(|| self.exposed.get().cloned().unwrap_or_default())
    }
}

/// One item of a sequence, or a run of characters.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Item(&'a Value),
    Text(&'a str),
}

/// Walks a chain of pairs. Afterwards, `rest` is what ended it.
#[derive(Clone)]
pub(crate) struct Pieces<'a> {
    pub(crate) rest: &'a Value,
}

impl<'a> Iterator for Pieces<'a> {
    type Item = Piece<'a>;

    #[inline]
    fn next(&mut self) -> Option<Piece<'a>> {
        let (piece, rest) = match self.rest.exposed() {
            Value::Pair(pair) => (Piece::Item(&pair.0), &pair.1),
            Value::Text(offset, chunk) => {
                (Piece::Text(&chunk.text[*offset as usize..]), &chunk.rest)
            }
            _ => return None,
        };
        self.rest = rest;
        Some(piece)
    }
}

impl Value {
    /// The same value in a form other than `Lazy`.
    #[inline]
    pub(crate) fn exposed(&self) -> &Self {
        match self {
            Self::Lazy(lazy) => lazy.exposed.get_or_init(|| lazy.expose()),
            _ => self,
        }
    }

    /// The characters of `text`, and then `rest`.
    pub(crate) fn text(text: &str, mut rest: Self) -> Self {
        let mut end = text.len();
        while end > 0 {
            let start = text.ceil_char_boundary(end.saturating_sub(LONGEST_CHUNK));
            rest = Self::Text(
                0,
                Rc::new(Chunk {
                    text: text[start..end].into(),
                    rest,
                    is_cdata: false,
                }),
            );
            end = start;
        }
        rest
    }

    pub(crate) fn string(text: &str) -> Self {
        Self::text(text, Self::NIL)
    }

    /// Like `string`, without a copy.
    pub(crate) fn owned_string(text: String) -> Self {
        match text.len() {
            1..=LONGEST_CHUNK => Self::Text(
                0,
                Rc::new(Chunk {
                    text: text.into(),
                    rest: Self::NIL,
                    is_cdata: false,
                }),
            ),
            _ => Self::string(&text),
        }
    }

    fn lazy(left: Self, right: Self) -> Self {
        match (&left, &right) {
            (Self::Atom(_), _) => right,
            (_, Self::Atom(Name::NIL)) => left,
            _ => Self::Lazy(Rc::new(Concatenation {
                pieces: left.piece_count().saturating_add(right.piece_count()),
                operands: Cell::new(Some((left, right))),
                exposed: OnceCell::new(),
                slice_length: None,
            })),
        }
    }

    /// How many values were joined to make it, counting a shared one each time.
    #[inline]
    pub(crate) fn piece_count(&self) -> u32 {
        if let Self::Lazy(lazy) = self {
            lazy.pieces
        } else {
            1
        }
    }

    /// `left @ right` in constant time. `left` must be a sequence.
    pub(crate) fn concatenate(left: Self, right: Self) -> Self {
        match &left {
            _ if matches!(right, Self::Atom(Name::NIL)) => left,
            Self::Pair(pair) if matches!(pair.1, Self::Atom(_)) => {
                Self::pair(pair.0.clone(), right)
            }
            Self::Text(offset, chunk)
                if chunk.is_short_string(LONGEST_COPY / 2)
                    && let Self::Text(start, next) = &right
                    && next.is_short_string(LONGEST_COPY / 2) =>
            {
                Self::owned_string(
                    [
                        &chunk.text[*offset as usize..],
                        &next.text[*start as usize..],
                    ]
                    .concat(),
                )
            }
            Self::Text(offset, chunk) if chunk.is_short_string(32) => {
                Self::text(&chunk.text[*offset as usize..], right)
            }
            _ => Self::lazy(left, right),
        }
    }

    pub(crate) fn pieces(&self) -> Pieces<'_> {
        Pieces { rest: self }
    }

    pub(crate) fn is_sequence(&self) -> bool {
        let mut pieces = self.pieces();
        pieces.by_ref().for_each(drop);
        pieces.rest.is_atom(Name::NIL)
    }

    /// The characters of a string, or `None` for any other value or a longer one than `longest` bytes.
    pub(crate) fn to_text(&self, longest: usize) -> Option<String> {
        let mut text = String::new();
        let mut pieces = self.pieces();
        for piece in pieces.by_ref() {
            match piece {
                _ if text.len() > longest => return None,
                Piece::Text(run) => text.push_str(run),
                Piece::Item(Self::Char(character)) => text.push(*character),
                Piece::Item(_) => return None,
            }
        }
        pieces.rest.is_atom(Name::NIL).then_some(text)
    }

    pub(crate) fn is_string(&self) -> bool {
        self.pieces()
            .all(|piece| matches!(piece, Piece::Text(_) | Piece::Item(Self::Char(_))))
            && self.is_sequence()
    }

    /// The first item and the rest, if the value is a pair.
    #[inline(always)]
    pub(crate) fn split_first(&self) -> Option<(Self, Self)> {
        match self.exposed() {
            Self::Pair(pair) => Some((pair.0.clone(), pair.1.clone())),
            Self::Text(offset, chunk) => {
                let first = chunk.first(*offset)?;
                Some((
                    Self::Char(first),
                    Chunk::from(chunk, *offset as usize + first.len_utf8()),
                ))
            }
            _ => None,
        }
    }

    pub(crate) fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        let mut builder = SequenceBuilder::default();
        items.into_iter().for_each(|item| builder.push(item));
        builder.finish(Self::NIL)
    }
}

enum Segment {
    Item(Value),
    Sequence(Value),
    /// A stretch of the builder's text that starts here.
    Text(usize),
}

/// Builds sequences from left to right, packing characters. Several can be under way, one inside another.
#[derive(Default)]
pub(crate) struct SequenceBuilder {
    segments: Vec<Segment>,
    text: String,
    /// Where each sequence that is under way starts, apart from the outermost.
    starts: Vec<usize>,
}

impl SequenceBuilder {
    pub(crate) fn begin(&mut self) {
        self.starts.push(self.segments.len());
    }

    pub(crate) fn depth(&self) -> usize {
        self.starts.len()
    }

    /// Drops the sequences that an exception has left unfinished.
    pub(crate) fn abandon_to(&mut self, depth: usize) {
        while self.depth() > depth {
            self.finish(Value::NIL);
        }
    }

    pub(crate) fn push(&mut self, item: Value) {
        match item {
            Value::Char(character) => self.push_text(character.encode_utf8(&mut [0; 4])),
            _ => self.segments.push(Segment::Item(item)),
        }
    }

    pub(crate) fn push_text(&mut self, text: &str) {
        let is_continued = matches!(self.segments.last(), Some(Segment::Text(_)))
            && self.starts.last() != Some(&self.segments.len());
        if !is_continued {
            self.segments.push(Segment::Text(self.text.len()));
        }
        self.text.push_str(text);
    }

    pub(crate) fn splice(&mut self, sequence: Value) {
        match &sequence {
            Value::Atom(_) => {}
            Value::Pair(pair) if matches!(pair.1, Value::Atom(_)) => self.push(pair.0.clone()),
            Value::Text(offset, chunk) if chunk.is_short_string(LONGEST_COPY) => {
                self.push_text(&chunk.text[*offset as usize..]);
            }
            _ => self.segments.push(Segment::Sequence(sequence)),
        }
    }

    /// The value of a sequence literal with these parts.
    pub(crate) fn join(&mut self, parts: impl IntoIterator<Item = (Joint, Value)>) -> Value {
        self.begin();
        for (joint, part) in parts {
            match joint {
                Joint::Item => self.push(part),
                Joint::Splice => self.splice(part),
                Joint::Tail => return self.finish(part),
            }
        }
        self.finish(Value::NIL)
    }

    /// Ends the innermost sequence with `rest`.
    pub(crate) fn finish(&mut self, mut rest: Value) -> Value {
        let start = self.starts.pop().unwrap_or(0);
        for segment in self.segments.drain(start..).rev() {
            rest = match segment {
                Segment::Item(item) => Value::pair(item, rest),
                Segment::Sequence(sequence) => Value::concatenate(sequence, rest),
                Segment::Text(start) => {
                    let text = Value::text(&self.text[start..], rest);
                    self.text.truncate(start);
                    text
                }
            };
        }
        rest
    }
}

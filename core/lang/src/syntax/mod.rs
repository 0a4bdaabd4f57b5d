//! From text to phrases (§10.1–10.3, §10.5, and the syntax of released CDuce).
//!
//! There is no token stream: what a character means depends on where it stands (`a.b`, `x:Int`, `'ab'`,
//! `-1`), so the parser reads characters through `scanner`. Invariant: no tree is deeper than
//! the limit on nesting, so every later pass may recurse on it.

pub(crate) mod ast;
mod data;
mod expressions;
mod functions;
mod habits;
mod literals;
mod names;
mod parameters;
mod patterns;
mod phrases;
mod recovery;
mod regex;
mod scanner;
mod type_test;
mod variables;
mod vocabulary;

pub(crate) use habits::foreign_keyword;
pub(crate) use scanner::{KEYWORDS, is_keyword};

use crate::problem::{Fallible, Problem};
use crate::source::Location;
use rustc_hash::FxHashSet;
use setwise_report::Code;
pub(crate) use type_test::IS;
use variables::Quotes;
pub(crate) use vocabulary::Vocabulary;

pub(crate) struct Parser<'a> {
    text: &'a str,
    file: u32,
    /// The start of the next token: blanks and comments are always skipped already.
    position: usize,
    /// The end of the token before it.
    previous_end: usize,
    /// Where a comment was opened that never closes.
    open_comment: Option<usize>,
    vocabulary: &'a mut Vocabulary,
    is_declaring_type: bool,
    quotes: Quotes,
    depth: usize,
    nesting_limit: usize,
    /// The greatest depth reached within the operand being read, which grows as operators wrap it.
    deepest: usize,
    awaited: Awaited,
    /// Positions where a first reading failed, so that it is not tried again.
    dead_ends: FxHashSet<usize>,
    /// Whether this is the second reading of a broken phrase: see `recovery`.
    is_tolerant: bool,
    /// Whether a name `is` is in scope: see `type_test`.
    has_name_is: bool,
    /// The names that have been read before a dot. Each may be that of a unit.
    pub(crate) qualifiers: std::collections::BTreeSet<String>,
}

/// Where reading stands between two phrases.
#[derive(Clone, Copy)]
pub(crate) struct Bookmark {
    offset: usize,
}

impl Bookmark {
    pub(crate) fn start_of(text: &str) -> Self {
        let first_line = text.find('\n').unwrap_or(text.len());
        Self {
            offset: if text.starts_with("#!") {
                first_line
            } else {
                0
            },
        }
    }
}

/// What an enclosing form is waiting for, where an inner form could also take it.
#[derive(Clone, Copy, PartialEq)]
enum Awaited {
    Nothing,
    With,
    Where,
    /// The next field, after a `;`.
    Field,
    /// The next attribute, or the `>` that ends them.
    Attribute,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(
        text: &'a str,
        file: u32,
        bookmark: Bookmark,
        vocabulary: &'a mut Vocabulary,
        nesting_limit: usize,
    ) -> Self {
        let mut parser = Self {
            text,
            file,
            position: 0,
            previous_end: 0,
            open_comment: None,
            vocabulary,
            qualifiers: Default::default(),
            is_declaring_type: false,
            quotes: Quotes::NoDoubtYet,
            depth: 0,
            nesting_limit,
            deepest: 0,
            awaited: Awaited::Nothing,
            dead_ends: FxHashSet::default(),
            is_tolerant: false,
            has_name_is: false,
        };
        parser.advance(bookmark.offset);
        parser
    }

    /// Reads again a type or a pattern that was once read at this place.
    pub(crate) fn reread(
        program_text: &'a str,
        at: Location,
        vocabulary: &'a mut Vocabulary,
        nesting_limit: usize,
    ) -> Fallible<ast::Pattern> {
        let text = &program_text[..at.end as usize];
        Self::new(
            text,
            at.file,
            Bookmark {
                offset: at.start as usize,
            },
            vocabulary,
            nesting_limit,
        )
        .pattern()
    }

    pub(crate) fn bookmark(&self) -> Bookmark {
        // A comment that never closes is met again, and then reported.
        Bookmark {
            offset: self.open_comment.unwrap_or(self.position),
        }
    }

    /// From `start` to the end of the last token read.
    fn since(&self, start: usize) -> Location {
        Location {
            file: self.file,
            start: start as u32,
            end: self.previous_end.max(start) as u32,
        }
    }

    fn descend(&mut self) -> Fallible<()> {
        self.depth += 1;
        self.reach(self.depth)
    }

    fn reach(&mut self, depth: usize) -> Fallible<()> {
        self.deepest = self.deepest.max(depth);
        if depth <= self.nesting_limit {
            return Ok(());
        }
        let message = format!(
            "this is nested more than {} levels deep",
            self.nesting_limit
        );
        Err(Problem::new(Code::Limit, self.next_token(), message)
            .with_prose("limit", "nesting")
            .with_hint("give a name to an inner part"))
    }

    fn awaiting<T>(
        &mut self,
        awaited: Awaited,
        parse: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let outer = std::mem::replace(&mut self.awaited, awaited);
        let result = parse(self);
        self.awaited = outer;
        result
    }
}

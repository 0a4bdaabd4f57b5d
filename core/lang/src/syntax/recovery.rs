//! What is kept of a phrase that has a syntax error.
//!
//! Such a phrase is read twice. The first reading is strict, and stops at the error to report. The second
//! goes on to where the next phrase seems to start: a part that it cannot read is `Missing`, and a closing
//! sign that it cannot find is taken as read. So `let y = (x + in y` is kept as `let y = (x + ?) in y`.
//!
//! Invariants:
//! - The second reading serves hover and Why. It reports nothing, and never runs.
//! - It does not guess inside a type or a pattern, so no type is shown that was not written.

use super::Parser;
use super::ast::{
    Arrow, Branch, Definition, Expression, Form, Function, Identifier, Interface, Pattern,
    PatternForm, Phrase, PhraseForm, Question,
};
use super::scanner::Checkpoint;
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use setwise_types::is_name_character;

/// At the start of a line, these are taken to begin a phrase.
const PHRASE_STARTS: [&str; 6] = ["let ", "type ", "#", "namespace ", "include ", "debug "];
/// In bytes: the longest phrase that is read again, and the most that is skipped to find a sign.
const LONGEST_SECOND_READING: usize = 100_000;
const LONGEST_SKIP: usize = 2000;

pub(super) fn missing_expression(at: Location) -> Expression {
    Expression {
        at,
        form: Box::new(Form::Missing),
    }
}

fn missing_pattern(at: Location) -> Pattern {
    Pattern {
        at,
        form: PatternForm::Missing,
    }
}

pub(super) fn missing_branch(at: Location) -> Branch {
    Branch {
        pattern: missing_pattern(at),
        body: missing_expression(at),
    }
}

fn missing_interface(at: Location) -> Interface {
    Interface::Declared(vec![Arrow {
        domain: missing_pattern(at),
        result: missing_pattern(at),
    }])
}

/// The offset of the first `sign` that is outside all brackets opened in `text`.
fn find_outside_brackets(text: &str, sign: &str) -> Option<usize> {
    let is_word = sign.starts_with(char::is_alphabetic);
    let mut depth = 0usize;
    for (offset, character) in text.char_indices() {
        if depth == 0
            && let Some(after) = text[offset..].strip_prefix(sign)
        {
            let is_inside_name =
                text[..offset].ends_with(is_name_character) || after.starts_with(is_name_character);
            if !(is_word && is_inside_name) {
                return Some(offset);
            }
        }
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

impl Parser<'_> {
    /// `None` if the second reading cannot read this part. In the first reading, that is an error.
    #[inline]
    pub(super) fn tolerate<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        let depth = self.depth;
        let awaited = self.awaited;
        match read(self) {
            Err(problem) if self.is_tolerant && !problem.is_fatal() => {
                self.depth = depth;
                self.awaited = awaited;
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    #[inline]
    pub(super) fn or_missing(
        &mut self,
        read: impl FnOnce(&mut Self) -> Fallible<Expression>,
    ) -> Fallible<Expression> {
        let start = self.position;
        Ok(self
            .tolerate(read)?
            .unwrap_or_else(|| self.give_up_on(start)))
    }

    #[cold]
    fn give_up_on(&mut self, start: usize) -> Expression {
        // A list of items would otherwise try the same text for ever.
        if self.position == start && self.at_simple() {
            self.advance(self.rest().ceil_char_boundary(1));
        }
        missing_expression(self.since(start))
    }

    #[inline]
    pub(super) fn strictly<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let was_tolerant = std::mem::replace(&mut self.is_tolerant, false);
        let result = read(self);
        self.is_tolerant = was_tolerant;
        result
    }

    /// A sign is not where it must be. The second reading skips to it if it is near, or does without it.
    #[cold]
    pub(super) fn lacking(
        &mut self,
        sign: &str,
        what: impl FnOnce(&Self) -> String,
    ) -> Fallible<()> {
        if !self.is_tolerant {
            return Err(self.expected(&what(self)));
        }
        let near = &self.rest()[..self.rest().floor_char_boundary(LONGEST_SKIP)];
        if let Some(offset) = find_outside_brackets(near, sign) {
            self.advance(offset + sign.len());
        }
        Ok(())
    }

    /// The phrase at `start`, in which the first reading met a problem. Reading resumes after it.
    pub(super) fn broken_phrase(&mut self, start: Checkpoint, problem: Problem) -> Phrase {
        let reached = self.position;
        let is_in_comment = self.open_comment.is_some();
        self.rewind(start);
        let failure = problem
            .location()
            .map_or(start.position, |at| at.start as usize);
        let swallowed = self.swallowed_phrase(failure).filter(|_| !is_in_comment);
        let before_swallowed = |end| self.read_up_to(end, |parser| parser.phrase().err());
        let problem = swallowed.and_then(before_swallowed).unwrap_or(problem);
        let problem = self.with_foreign_keyword_hint(problem);
        let end = self.next_phrase_start(if is_in_comment {
            reached
        } else {
            swallowed.unwrap_or(failure)
        });

        let is_worth_reading =
            !problem.is_fatal() && end - start.position <= LONGEST_SECOND_READING;
        let kept = if is_worth_reading {
            self.second_reading(end, failure)
        } else {
            None
        };
        let form = kept.unwrap_or_else(|| self.look_ahead(Self::declaration_alone));

        self.advance(end - start.position);
        self.previous_end = self.text[..end].trim_end().len();
        Phrase {
            at: self.since(start.position),
            form,
            error: Some(problem),
        }
    }

    /// Reads on as if the text ended at `end`, and comes back.
    fn read_up_to<T>(&mut self, end: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.text;
        self.text = &whole[..whole[..end].trim_end().len().max(self.position)];
        self.dead_ends.clear();
        let result = self.look_ahead(read);
        self.text = whole;
        self.dead_ends.clear();
        result
    }

    /// `failure` is where the first reading stopped.
    fn second_reading(&mut self, end: usize, failure: usize) -> Option<PhraseForm> {
        let form = self.read_up_to(end, |parser| {
            parser.is_tolerant = true;
            parser.phrase()
        });
        match form.ok()? {
            PhraseForm::Function { name, mut function } => {
                if failure < function.header.end as usize {
                    function.interface = missing_interface(function.header);
                }
                Some(PhraseForm::Function { name, function })
            }
            form @ (PhraseForm::Let { .. } | PhraseForm::Expression(_)) => Some(form),
            PhraseForm::Question(Question::TypeOf(expression)) => {
                Some(PhraseForm::Expression(expression))
            }
            PhraseForm::Type { .. }
            | PhraseForm::Namespace(_)
            | PhraseForm::KeepNamespaces(_)
            | PhraseForm::Include(_)
            | PhraseForm::Import(_)
            | PhraseForm::Unit(_)
            | PhraseForm::SingleArrows
            | PhraseForm::Dialect { .. }
            | PhraseForm::Question(_)
            | PhraseForm::Quit
            | PhraseForm::Ignored => None,
        }
    }

    /// Only the name that a phrase would have declared, so that its uses get no errors of their own.
    fn declaration_alone(&mut self) -> PhraseForm {
        let is_type = self.eat_word("type");
        if !is_type && !self.eat_word("let") {
            return PhraseForm::Ignored;
        }
        let says_function = !is_type && (self.eat_word("fun") || self.eat_word("rec"));
        let name = if is_type {
            self.type_name("")
        } else {
            self.identifier("")
        };
        let Ok(name) = name else {
            return PhraseForm::Ignored;
        };
        let after = self.since(self.previous_end);
        if is_type {
            return PhraseForm::Type {
                parameters: Vec::new(),
                definition: Definition {
                    name,
                    body: missing_pattern(after),
                },
            };
        }
        if says_function || self.at("(") || self.at_identifier() {
            let function = Function {
                name: Some(name.clone()),
                variables: Vec::new(),
                header: after,
                interface: missing_interface(after),
                branches: vec![missing_branch(after)],
                parameter_lists: 0,
            };
            return PhraseForm::Function { name, function };
        }
        let Identifier { at, text } = name;
        PhraseForm::Let {
            pattern: Pattern {
                at,
                form: PatternForm::Name(text),
            },
            subject: missing_expression(after),
        }
    }

    /// Where a top-level `let` starts that the unfinished phrase ahead took for a local one.
    fn swallowed_phrase(&mut self, failure: usize) -> Option<usize> {
        let length = self.text.get(self.position..failure)?.rfind("\nlet ")? + 1;
        let is_whole_phrase = self.look_ahead(|ahead| {
            ahead.advance(length);
            ahead.binding().is_ok() && !ahead.at_word("in")
        });
        is_whole_phrase.then_some(self.position + length)
    }

    /// The first place from `failure` on where a phrase ends or seems to start.
    fn next_phrase_start(&self, failure: usize) -> usize {
        let bytes = self.text.as_bytes();
        let resumes = |&offset: &usize| {
            let is_there = |sign: &str| bytes[offset..].starts_with(sign.as_bytes());
            is_there(";;") || bytes[offset - 1] == b'\n' && PHRASE_STARTS.into_iter().any(is_there)
        };
        (failure.max(self.position + 1)..bytes.len())
            .find(resumes)
            .unwrap_or(bytes.len())
    }
}

//! `e is t`. The word is no keyword: it stays a name wherever one of that name is in scope.
//!
//! Parsing comes before names are resolved, so that is judged from the text: by the binders read so far and,
//! for the forms that bind a name after its use, by the binders still to come.

use super::Parser;
use super::ast::{Pattern, PatternForm};
use crate::problem::Fallible;
use setwise_types::is_name_character;

pub(crate) const IS: &str = "is";

/// These are never values, so before one of them the word can only be the operator.
const KINDS: [&str; 8] = [
    "Any", "Atom", "Bool", "Char", "Float", "Int", "Latin1", "String",
];

/// Whether what follows the word shows it to be a name: no type starts so.
fn ends_an_operand(after: &str) -> bool {
    let after = after.trim_start();
    let word = after
        .split(|character| !is_name_character(character))
        .next();
    after.is_empty()
        || after.starts_with(['=', ',', ')', ']', '}', '>', ';', ':', '&', '|', '+', '@'])
        || matches!(
            word,
            Some("in" | "then" | "else" | "with" | "from" | "where" | "and" | "let")
        )
}

/// The text after each occurrence of the word.
fn after_each(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let parts = text
        .match_indices(IS)
        .map(|(start, _)| (&text[..start], &text[start + IS.len()..]));
    parts.filter(|(before, after)| {
        !before.ends_with(is_name_character)
            && !before.ends_with('`')
            && !after.starts_with(is_name_character)
    })
}

/// Whether a `where` or `from` in the text stands outside every bracket that the text opens.
fn has_enclosing_binder(text: &str) -> bool {
    let mut open: usize = 0;
    for (offset, character) in text.char_indices() {
        match character {
            '(' | '[' | '{' => open += 1,
            ')' | ']' | '}' => open = open.saturating_sub(1),
            _ if open == 0
                && ["where", "from"]
                    .iter()
                    .any(|word| text[offset..].starts_with(word)) =>
            {
                return true;
            }
            _ => {}
        }
    }
    false
}

impl Parser<'_> {
    /// Tells the parser that an earlier phrase has declared the name.
    pub(crate) fn knowing_is(mut self, is_declared: bool) -> Self {
        self.has_name_is = is_declared;
        self
    }

    pub(super) fn at_type_test(&self) -> bool {
        if !self.at_word(IS) {
            return false;
        }
        let after = &self.text[self.position + IS.len()..];
        let next_word = after
            .trim_start()
            .split(|character| !is_name_character(character))
            .next();
        if next_word.is_some_and(|word| KINDS.contains(&word)) {
            return true;
        }
        !self.has_name_is && !ends_an_operand(after) && !self.is_bound_later()
    }

    /// By `where` or `from` in this phrase, or as a function of its group.
    fn is_bound_later(&self) -> bool {
        let rest = &self.text[self.position..];
        let phrase = &rest[..rest.find(";;").unwrap_or(rest.len())];
        let phrase = &phrase[..phrase.find("\nlet ").unwrap_or(phrase.len())];
        let in_phrase = after_each(phrase)
            .any(|(before, after)| ends_an_operand(after) && has_enclosing_binder(before));
        in_phrase
            || ["let is (", "let is(", "let fun is (", "let fun is("]
                .iter()
                .any(|header| rest.contains(header))
    }

    /// The type after `is`. It ends before a `|` that starts the next branch of a match.
    pub(super) fn tested_type(&mut self) -> Fallible<Pattern> {
        let start = self.position;
        let mut members = vec![self.union_member()?];
        loop {
            let is_member = |ahead: &mut Self| {
                ahead.eat_bar() && ahead.union_member().is_ok() && !ahead.eat_arrow()
            };
            if !self.look_ahead(is_member) {
                break;
            }
            self.eat_bar();
            members.push(self.union_member()?);
        }
        Ok(match <[Pattern; 1]>::try_from(members) {
            Ok([only]) => only,
            Err(members) => self.finish_pattern(start, PatternForm::Or(members)),
        })
    }
}

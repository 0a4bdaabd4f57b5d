//! What someone probably meant when the next token is not CDuce, and the features that are left out.

use super::Parser;
use crate::problem::{Fallible, Problem, Suspect};
use crate::source::Location;
use setwise_types::is_name_character;

/// A word that starts a definition or a statement in other languages.
pub(crate) struct ForeignKeyword {
    pub(crate) hint: &'static str,
    /// The keyword that can simply take its place.
    pub(crate) replacement: Option<&'static str>,
}

pub(crate) fn foreign_keyword(word: &str) -> Option<ForeignKeyword> {
    let hint = match word {
        "const" | "var" | "val" => {
            return Some(ForeignKeyword {
                hint: "a value is named with ‘let’: ‘let x = 1’",
                replacement: Some("let"),
            });
        }
        "def" | "function" | "fn" | "func" => {
            "a function is defined with ‘let’: ‘let f (x : Int) : Int = x + 1’"
        }
        "lambda" => "a function without a name is written ‘fun (x : Int) : Int = x + 1’",
        "return" => "there is no ‘return’: the value of a function's body is its result",
        "interface" | "class" | "enum" => {
            "a type is declared with ‘type’: ‘type Point = { x=Int y=Int }’"
        }
        _ => return None,
    };
    Some(ForeignKeyword {
        hint,
        replacement: None,
    })
}

const HABITS: [(&str, &str); 20] = [
    (
        "==",
        "equality is written ‘=’; ‘==’ is only for types, after #check",
    ),
    (
        "=>",
        "an arrow is written ‘->’, in a branch or a type; a function is ‘fun (x : Int) : Int = x + 1’",
    ),
    ("<>", "inequality is written ‘!=’"),
    (
        "::",
        "put an item before a sequence with ‘(x, rest)’ or ‘[ x ; rest ]’",
    ),
    ("++", "sequences and strings are joined with ‘@’"),
    ("^", "sequences and strings are joined with ‘@’"),
    ("%", "the remainder is written ‘mod’"),
    ("//", "a comment is written ‘(* … *)’"),
    (
        "</",
        "an element has no closing tag: its content follows the tag, as in ‘<a>[ … ]’",
    ),
    ("...", "an open record ends in two dots: ‘{ a=Int .. }’"),
    (
        "“",
        "this is a curly quote (U+201C); a string takes straight ones: \"text\"",
    ),
    (
        "”",
        "this is a curly quote (U+201D); a string takes straight ones: \"text\"",
    ),
    (
        "‘",
        "this is a curly quote (U+2018); an atom takes a backquote, as in `a, and a character straight quotes, as in 'a'",
    ),
    (
        "’",
        "this is a curly quote (U+2019); a character takes straight quotes, as in 'a', and an atom a backquote, as in `a",
    ),
    (
        "´",
        "this is an acute accent (U+00B4); an atom takes a backquote, as in `a",
    ),
    (
        "–",
        "this is an en dash (U+2013); an interval takes two hyphens, as in 1--9, and a minus sign one",
    ),
    (
        "—",
        "this is an em dash (U+2014); an interval takes two hyphens, as in 1--9",
    ),
    (
        "−",
        "this is a typographic minus (U+2212); write a hyphen, ‘-’",
    ),
    (
        "‐",
        "this is a typographic hyphen (U+2010); write a plain one, ‘-’",
    ),
    (
        "…",
        "this is an ellipsis (U+2026); an open record ends in two dots, ‘..’",
    ),
];

impl Parser<'_> {
    pub(super) fn habit(&self) -> Option<&'static str> {
        let is_there = |sign: &str| {
            self.at(sign)
                || sign == "</" && self.at("/") && self.text[..self.position].ends_with('<')
        };
        HABITS
            .into_iter()
            .find(|(sign, _)| is_there(sign))
            .map(|(_, hint)| hint)
    }

    /// Adds what was probably meant by the next token.
    pub(super) fn with_habit(&self, problem: Problem) -> Problem {
        if let Some(item) = self.array_item() {
            let meant = format!("[ {item}* ]");
            let start = self.position - item.len();
            let whole = Location {
                start: start as u32,
                ..self.next_bytes(2)
            };
            return problem
                .with_hint(format!("a sequence of them is written ‘{meant}’"))
                .with_replacement(whole, &meant);
        }
        if self.at("..") && self.peek_at(2).is_ascii_digit() {
            return problem.with_hint("there is no range of values; in a type or a pattern, an interval is written ‘1--6’");
        }
        match self.habit() {
            Some(hint) => problem.with_hint(hint).suspecting(Suspect::Nowhere),
            None => problem,
        }
    }

    /// The `Int` of `Int[]`, if the brackets are next.
    pub(super) fn array_item(&self) -> Option<&str> {
        let before = &self.text[..self.position];
        let item = &before[before.trim_end_matches(is_name_character).len()..];
        (self.at("[]") && item.starts_with(char::is_alphabetic)).then_some(item)
    }

    /// Refuses `1..6`, of which the first bound starts at `start` and has been read.
    pub(super) fn refuse_dotted_range(&self, start: usize) -> Fallible<()> {
        let Some(after) = self.rest().strip_prefix("..") else {
            return Ok(());
        };
        let high = after.trim_start_matches(['.', '=']);
        if !high.starts_with(|next: char| next.is_ascii_digit() || "*'-".contains(next)) {
            return Ok(());
        }
        let dots = self.next_bytes(self.rest().len() - high.len());
        let high = high
            .split(|next: char| next.is_whitespace() || ")]}>,;|".contains(next))
            .next()
            .unwrap_or(high);
        let low = &self.text[start..self.previous_end];
        let problem = self.error(dots, "an interval takes two hyphens");
        Err(problem
            .with_hint(format!("write ‘{low}--{high}’"))
            .with_replacement(dots, "--"))
    }

    /// For `age?=Int` and `age?: Int`.
    pub(super) fn misplaced_question_mark(&self, label: Location) -> Problem {
        let label = &self.text[label.start as usize..label.end as usize];
        let problem = self.error(
            self.next_token(),
            "the ‘?’ of an optional field comes after the ‘=’",
        );
        let problem = problem.with_hint(format!("write ‘{label}=?’ and then its type"));
        let after = self.rest()[1..].trim_start_matches(' ');
        match after.strip_prefix(['=', ':']) {
            Some(rest) => {
                problem.with_replacement(self.next_bytes(self.rest().len() - rest.len()), "=?")
            }
            None => problem,
        }
    }

    /// For the error of the phrase ahead, if that starts as a definition of another language does.
    pub(super) fn with_foreign_keyword_hint(&mut self, problem: Problem) -> Problem {
        let is_definition =
            self.look_ahead(|ahead| ahead.eat_identifier() && ahead.at_identifier());
        let Some(foreign) =
            foreign_keyword(self.word()).filter(|_| is_definition && !problem.is_fatal())
        else {
            return problem;
        };
        let keyword = self.next_token();
        let problem = self
            .error(keyword, format!("‘{}’ is not a keyword here", self.word()))
            .with_hint(foreign.hint);
        match foreign.replacement {
            Some(replacement) => problem.with_replacement(keyword, replacement),
            None => problem,
        }
    }
}

//! What someone probably meant when the next token is not CDuce, and the features that are left out.

use super::Parser;
use crate::problem::Problem;
use crate::source::Location;

const HABITS: [(&str, &str); 20] = [
    (
        "==",
        "equality is written ‘=’; ‘==’ is only for types, after #check",
    ),
    ("=>", "a branch is written ‘pattern -> expression’"),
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

    pub(super) fn unsupported(&self, at: Location, feature: &str) -> Problem {
        Problem::new(
            setwise_report::Code::IllFormed,
            at,
            format!("{feature} not supported yet"),
        )
    }
}

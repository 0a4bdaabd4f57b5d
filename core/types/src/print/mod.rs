//! Types and witnesses as text that people can read, in CDuce's syntax.
//!
//! `describe` turns each type that is reached into a `Shape`, from its writing if it has one
//! (`as_written`). `peeling` and `elimination` rebuild regular expressions, `naming` chooses what is defined
//! after `where`, and `writer` breaks the lines.
//!
//! Invariant: the text parses back to an equivalent type. When simplifying costs too much, the normal form
//! is printed as it is, and only one of millions of constructors is not printed at all.

mod as_written;
mod constants;
mod describe;
mod elimination;
mod empty_strings;
mod lexical;
mod naming;
mod notation;
mod peeling;
mod regex;
mod sequences;
mod shape;
mod simplify;
mod summary;
mod value;
mod variables;
mod writer;

use crate::{Regex, Type, Types, Witness, Written};
use describe::Describer;
pub use lexical::{escape_into, is_name_character, is_name_start};
pub use notation::Notation;
use summary::{DETAILS, Summariser};
use writer::Precedence;

/// The work that one type may spend on being easier to read.
const ALLOWANCE: u64 = 3_000_000;
/// The work that one type may spend on being printed at all.
const PLAIN_ALLOWANCE: u64 = 150_000_000;
/// What stands for a type that the budget did not allow to compute. It does not parse.
const UNKNOWN: &str = "‹a type too large to compute›";

/// Whether a printed type takes no more than so many lines, counting those that are too long as several.
#[doc(hidden)]
pub fn is_within(text: &str, notation: &Notation, most_lines: usize) -> bool {
    let lines = text
        .lines()
        .map(|line| 1 + line.len() / notation.width.saturating_mul(2).max(1));
    lines.sum::<usize>() <= most_lines
}

impl Types {
    /// A type as text.
    pub fn print(&mut self, type_: Type, notation: &Notation) -> String {
        self.print_with(type_.into(), notation, false, Precedence::Whole)
    }

    /// A type as text that starts from the way it was written.
    #[doc(hidden)]
    pub fn print_written(&mut self, written: Written, notation: &Notation) -> String {
        self.print_with(written, notation, false, Precedence::Whole)
    }

    /// The same, unless it takes more than so many lines or much work. The budget pays for it.
    #[doc(hidden)]
    pub fn print_within(
        &mut self,
        written: Written,
        notation: &Notation,
        most_lines: usize,
    ) -> Option<String> {
        let shapes = self.charged_attempt(ALLOWANCE, |types| {
            types.checked(written.type_)?;
            Describer::new(types, notation, true).run(written, false)
        })?;
        let text = writer::render(&shapes, notation, Precedence::Whole);
        is_within(&text, notation, most_lines).then_some(text)
    }

    /// A supertype that takes no more than so many lines.
    #[doc(hidden)]
    pub fn print_summary(
        &mut self,
        written: Written,
        notation: &Notation,
        most_lines: usize,
    ) -> String {
        let summary = DETAILS.into_iter().find_map(|detail| {
            self.attempt(4 * ALLOWANCE, |types| {
                let type_ = Summariser {
                    types,
                    notation,
                    detail,
                }
                .run(written.type_)?;
                Ok(types.print_within(Written { type_, ..written }, notation, most_lines))
            })?
        });
        summary.unwrap_or_else(|| self.print(Type::ANY, notation))
    }

    /// A type as text that can stand beside any operator.
    #[doc(hidden)]
    pub fn print_operand(&mut self, written: Written, notation: &Notation) -> String {
        self.print_with(written, notation, false, Precedence::Simple)
    }

    /// A regular expression for a type of sequences, unless it would be too long.
    #[doc(hidden)]
    pub fn regex_of(&mut self, sequences: Type, notation: &Notation) -> Option<Regex<Type>> {
        self.attempt(ALLOWANCE, |types| {
            Describer::new(types, notation, true).shortest_regex(sequences)
        })?
    }

    /// A type as text that shows its structure, even if the type as a whole has a declared name.
    pub fn print_unfolded(&mut self, type_: Type, notation: &Notation) -> String {
        self.print_with(type_.into(), notation, true, Precedence::Whole)
    }

    /// A witness as an expression. Unless it holds a function or a float, that is also a type.
    pub fn print_witness(&mut self, witness: Witness, notation: &Notation) -> String {
        self.print_member(witness, Type::ANY, notation)
    }

    /// The same for a witness of `type_`, which shows where `[]` is an empty string.
    #[doc(hidden)]
    pub fn print_member(&mut self, witness: Witness, type_: Type, notation: &Notation) -> String {
        let shapes = self.attempt(PLAIN_ALLOWANCE, |types| {
            value::describe(types, notation, witness.as_type(), type_)
        });
        shapes.map_or_else(
            || UNKNOWN.to_owned(),
            |shapes| writer::render(&shapes, notation, Precedence::Whole),
        )
    }

    fn print_with(
        &mut self,
        written: Written,
        notation: &Notation,
        unfolds: bool,
        context: Precedence,
    ) -> String {
        if self.meets_placeholder(&[written.type_]) {
            return UNKNOWN.to_owned();
        }
        let mut describe = |allowance, simplifies| {
            self.attempt(allowance, |types| {
                Describer::new(types, notation, simplifies).run(written, unfolds)
            })
        };
        let shapes = describe(ALLOWANCE, true).or_else(|| describe(PLAIN_ALLOWANCE, false));
        shapes.map_or_else(
            || UNKNOWN.to_owned(),
            |shapes| writer::render(&shapes, notation, context),
        )
    }
}

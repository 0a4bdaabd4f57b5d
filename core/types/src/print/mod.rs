//! Types and witnesses as text that people can read, in CDuce's syntax.
//!
//! `describe` turns each type that is reached into a `Shape`, `elimination` rebuilds regular
//! expressions, `naming` chooses what is defined after `where`, and `writer` breaks the lines.
//!
//! Invariant: the text parses back to
//! an equivalent type. When simplifying costs too much, the normal form is printed as it is, and
//! only one of millions of constructors is not printed at all.

mod constants;
mod describe;
mod elimination;
mod lexical;
mod naming;
mod notation;
mod regex;
mod sequences;
mod shape;
mod simplify;
mod value;
mod writer;

use crate::{Type, Types, Witness};
use describe::Describer;
pub use lexical::{escape_into, is_name_character, is_name_start};
pub use notation::Notation;
use writer::Precedence;

/// The work that one type may spend on being easier to read.
const ALLOWANCE: u64 = 3_000_000;
/// The work that one type may spend on being printed at all.
const PLAIN_ALLOWANCE: u64 = 150_000_000;
/// What stands for a type that the budget did not allow to compute. It does not parse.
const UNKNOWN: &str = "‹a type too large to compute›";

impl Types {
    /// A type as text.
    pub fn print(&mut self, type_: Type, notation: &Notation) -> String {
        self.print_with(type_, notation, false, Precedence::Whole)
    }

    /// A type as text that can stand beside any operator.
    #[doc(hidden)]
    pub fn print_operand(&mut self, type_: Type, notation: &Notation) -> String {
        self.print_with(type_, notation, false, Precedence::Simple)
    }

    /// A type as text that shows its structure, even if the type as a whole has a declared name.
    pub fn print_unfolded(&mut self, type_: Type, notation: &Notation) -> String {
        self.print_with(type_, notation, true, Precedence::Whole)
    }

    /// A witness as an expression. Unless it holds a function or a float, that is also a type.
    pub fn print_witness(&mut self, witness: Witness, notation: &Notation) -> String {
        let shapes = self.attempt(PLAIN_ALLOWANCE, |types| {
            value::describe(types, notation, witness.as_type())
        });
        shapes.map_or_else(
            || UNKNOWN.to_owned(),
            |shapes| writer::render(&shapes, notation, Precedence::Whole),
        )
    }

    fn print_with(
        &mut self,
        type_: Type,
        notation: &Notation,
        unfolds: bool,
        context: Precedence,
    ) -> String {
        if self.meets_placeholder(&[type_]) {
            return UNKNOWN.to_owned();
        }
        let mut describe = |allowance, simplifies| {
            self.attempt(allowance, |types| {
                Describer::new(types, notation, simplifies).run(type_, unfolds)
            })
        };
        let shapes = describe(ALLOWANCE, true).or_else(|| describe(PLAIN_ALLOWANCE, false));
        shapes.map_or_else(
            || UNKNOWN.to_owned(),
            |shapes| writer::render(&shapes, notation, context),
        )
    }
}

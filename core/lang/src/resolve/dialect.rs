//! What the calculus without overloading (§5.9) refuses.
//!
//! Invariant: under `#dialect single`, no function has two arrows that do not follow from one. The identity
//! would be an `Int -> Int` and a `Bool -> Bool`, hence an `Int | Bool -> Empty`. So whatever could give it
//! both goes as well: type variables, inference and `Dyn`.

use super::Resolver;
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::syntax::ast;
use setwise_report::Code;

impl Resolver<'_> {
    /// `feature` is plural, or a name.
    pub(super) fn refuse_if_single(&self, feature: &str, at: Location) -> Fallible<()> {
        if !self.program.types.has_single_arrows() {
            return Ok(());
        }
        let message = format!("‘#dialect single’ has no {feature}");
        Err(Problem::new(Code::IllFormed, at, message).with_hint(
            "there a function has one arrow, which is written out, as in ‘fun (Int | Bool -> Int | Bool) x -> x’",
        ))
    }

    pub(super) fn check_dialect_of(&self, function: &ast::Function) -> Fallible<()> {
        match &function.interface {
            ast::Interface::Declared(arrows) if arrows.len() == 1 => Ok(()),
            ast::Interface::Declared(_) => {
                self.refuse_if_single("overloaded functions", function.header)
            }
            ast::Interface::Sketched(_) => self.refuse_if_single("inferred types", function.header),
        }
    }
}

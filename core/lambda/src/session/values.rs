//! Final values as source text.
//!
//! A value is shown without its casts. But `(fun x y -> x + 1) true` would then give `fun y -> true + 1`, which
//! has no type. There the casts are kept as ascriptions to `?`, and the gradual guarantee gives that a type.
//!
//! Invariant: a value that is printed in full reads back.

use super::Session;
use crate::gradual::Checker;
use crate::print::Printer;
use crate::syntax::{Globals, Parser, Phrase};
use crate::term::Term;
use setwise_companion::{Budget, Fallible};
use setwise_report::{Answer, Code};

impl Session<'_> {
    pub(super) fn show_value(&self, value: &Term, answer: &mut Answer) {
        let room = self.reporter.room_for_value(&self.limits);
        let mut printer = Printer::new(room, true);
        let mut text = printer.marked(value, Vec::new()).text();
        if printer.has_hidden_casts
            && !printer.has_folded
            && self
                .check_text(&text)
                .is_err_and(|fault| fault.code == Code::Type)
        {
            printer = Printer::with_ascriptions(room);
            text = printer.marked(value, Vec::new()).text();
        }
        answer.value = Some(text);
        answer.truncated = printer.has_folded.then_some(true);
    }

    /// Reads and checks a closed expression. The places in a fault belong to no text of the session.
    fn check_text(&self, text: &str) -> Fallible<()> {
        let mut parser = Parser::new(
            text,
            0,
            self.language,
            &mut Globals::new(),
            self.limits.nesting,
        )?;
        if let Some(parsed) = parser.next_phrase()
            && let Phrase::Term(written) = parsed.phrase?
        {
            Checker::new(self.semantics, Budget(self.limits.type_work), false).infer(&written)?;
        }
        Ok(())
    }
}

//! Why a test that someone wrote did not narrow the expression that is now found wrong.

use super::super::state::Checker;
use crate::excerpt::one_line;
use crate::operators::Prefix;
use crate::problem::Fallible;
use crate::term::{Form, Term};
use setwise_types::Type;

/// So many of the innermost tests are searched, and so many terms of each.
const MOST_TESTS: usize = 8;
const MOST_TERMS: usize = 200;
const LONGEST_QUOTE: usize = 40;

impl Checker<'_> {
    /// `wrong` has some values in `expected`, and others outside it.
    pub(in crate::checker) fn narrowing_hint(
        &mut self,
        wrong: &Term,
        expected: Type,
    ) -> Fallible<Option<String>> {
        let text = self.program.sources.text(wrong.at).to_owned();
        let bare = |text: &str| text.trim_matches(['(', ')', ' ']).to_owned();
        let quoted = one_line(&text, LONGEST_QUOTE);
        for test in self
            .narrowing
            .open_tests
            .clone()
            .iter()
            .rev()
            .take(MOST_TESTS)
        {
            for part in test.subterms().take(MOST_TERMS) {
                let is_same = |term: &Term| bare(self.program.sources.text(term.at)) == bare(&text);
                if is_same(part)
                    && matches!(
                        wrong.form,
                        Form::Prefix {
                            operator: Prefix::Dereference,
                            ..
                        }
                    )
                {
                    return Ok(Some(format!(
                        "a cell may change after it is tested, so read it once: write ‘let v = {quoted} in’, then test and use ‘v’"
                    )));
                }
                if is_same(part) && matches!(wrong.form, Form::Apply { .. }) {
                    return Ok(Some(format!(
                        "a second call may give another value, so call it once: write ‘let v = {quoted} in’, then test and use ‘v’"
                    )));
                }
                if let Form::Apply { callee, argument } = &part.form
                    && is_same(argument)
                    && self.is_plain_predicate(callee)?
                {
                    let name = one_line(self.program.sources.text(callee.at), LONGEST_QUOTE);
                    let wanted = self
                        .program
                        .types
                        .print_operand(expected.into(), &self.program.notation);
                    let wanted = if wanted.len() > LONGEST_QUOTE {
                        "T"
                    } else {
                        &wanted
                    };
                    return Ok(Some(format!(
                        "the type of ‘{name}’ does not say when it gives `true, so the test tells nothing about ‘{quoted}’; declare it with ‘({wanted} -> `true ; Any \\ {wanted} -> `false)’, or test ‘{quoted} is {wanted}’"
                    )));
                }
            }
        }
        Ok(None)
    }

    /// Whether each of its arrows just promises a `Bool`.
    fn is_plain_predicate(&mut self, callee: &Term) -> Fallible<bool> {
        let function = self.narrowing.evidence.type_of(callee);
        let arrows = self.types().interfaces(function)?.concat();
        Ok(!arrows.is_empty() && arrows.iter().all(|&[_, result]| result == Type::BOOL))
    }
}

//! What someone probably meant, for the type errors that come from a slip of syntax, and the edit if it is
//! certain.
//!
//! Invariant: a hint is only given where the text shows the slip that it speaks of.

use super::expectation::{Demand, Expectation, Wanted};
use super::state::Checker;
use crate::operators::{ByType, Iteration};
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::term::{Form, Term};
use setwise_types::{Kind, Type};

/// A pattern for the missing case is only spelt out if it is no longer than this.
const LONGEST_PATTERN: usize = 60;

/// The part that a term ends with, unless it ends with a sign of its own or a parenthesis.
fn open_end(term: &Term) -> Option<&Term> {
    let last = term
        .branches()
        .last()
        .map(|branch| &branch.body)
        .or(term.operands().last().copied())?;
    (last.at.end == term.at.end).then_some(&**last)
}

/// The terms that end where this one does, outermost first.
fn ends(term: &Term) -> impl Iterator<Item = &Term> {
    std::iter::successors(Some(term), |term| open_end(term))
}

/// Whether a `|` after a term would be taken as the start of its next branch.
fn takes_more_branches(term: &Term) -> bool {
    let has_bars = matches!(term.form, Form::Match { .. } | Form::Try { .. })
        || matches!(term.form, Form::Iterate { iteration, .. } if iteration != Iteration::From)
        || matches!(&term.form, Form::Function { function, .. } if function.signature.parameter_lists == 0);
    has_bars && open_end(term).is_some()
}

impl Checker<'_> {
    pub(super) fn with_mismatch_hint(
        &mut self,
        problem: Problem,
        term: &Term,
        found: Type,
        expected: Expectation,
    ) -> Fallible<Problem> {
        let number = self.types().union(Type::INT, Type::FLOAT);
        let is_parents = matches!(
            expected.demand,
            Demand::Operand {
                wanted: Wanted::Parents,
                ..
            }
        );
        if is_parents && self.types().is_subtype(found, number)? {
            return Ok(problem.with_division_hint(&self.program.sources, term.at));
        }
        if expected.demand == Demand::Statement
            && let Some(semicolon) = self.program.sources.sign_after(term.at, ";")
            && self.program.sources.ends_unindented_phrase(semicolon)
        {
            return Ok(problem.with_phrase_end_hint(semicolon));
        }
        if matches!(
            term.form,
            Form::Global { .. } | Form::Local { .. } | Form::Builtin { .. }
        ) && self.types().is_subtype(found, Type::FUNCTION)?
            && self.types().are_disjoint(expected.type_, Type::FUNCTION)?
            && self.program.sources.is_followed_by_operand(term.at)
        {
            let name = self.program.sources.text(term.at);
            return Ok(problem.with_hint(format!(
                "if this is a call, it needs parentheses here: ‘({name} …)’"
            )));
        }
        if !self.types().are_disjoint(found, expected.type_)?
            && let Some(hint) = self.narrowing_hint(term, expected.type_)?
        {
            return Ok(problem.with_hint(hint));
        }
        Ok(match self.hint_from_types(found, expected)? {
            Some(hint) => problem.with_hint(hint),
            None => problem,
        })
    }

    fn hint_from_types(
        &mut self,
        found: Type,
        expected: Expectation,
    ) -> Fallible<Option<&'static str>> {
        let latin1 = self.program.predefined.latin1;
        let types = self.types();
        let string = types.any_string();
        let wanted = if let Demand::Operand { wanted, .. } = expected.demand {
            Some(wanted)
        } else {
            None
        };
        if wanted == Some(Wanted::Summand) && types.is_subtype(found, types.any_sequence())? {
            return Ok(Some("sequences and strings are joined with ‘@’"));
        }
        if expected.demand == Demand::Statement {
            return Ok(Some("to drop a value, write ‘let _ = … in’"));
        }
        let is_argument = matches!(expected.demand, Demand::Argument { .. });
        if is_argument && expected.type_ == latin1 && types.is_subtype(found, string)? {
            return Ok(Some(
                "Latin1 stops at the character 255; the built-ins that end in _utf8 take any string",
            ));
        }
        if types.is_subtype(expected.type_, string)? && types.is_subtype(found, Type::INT)? {
            return Ok(Some("‘string_of’ turns a value into a string"));
        }
        if wanted.is_some() && !types.is_subtype(found, Type::ELEMENT)? {
            return Ok(None);
        }
        let in_brackets = types.pair(found, Type::NIL);
        let lacks_brackets = types.are_disjoint(found, expected.type_)?
            && types.is_subtype(in_brackets, expected.type_)?;
        Ok(lacks_brackets.then_some("a sequence of one item is written in brackets: ‘[ … ]’"))
    }

    /// For something that is given an argument and is no function.
    pub(super) fn with_call_hint(
        &mut self,
        problem: Problem,
        callee: &Term,
        argument: &Term,
    ) -> Problem {
        let sources = &self.program.sources;
        let gap = sources.text(Location {
            start: callee.at.end,
            end: argument.at.start,
            ..callee.at
        });
        if gap.contains('\n') {
            let problem =
                problem.with_hint("if the next line is a new phrase, end this one with ‘;;’");
            return if gap.ends_with('\n') {
                problem.with_fix("Add ‘;;’", callee.at.at_end(), ";;")
            } else {
                problem
            };
        }
        if let Some(magnitude) = sources.text(argument.at).strip_prefix('-') {
            return problem.with_hint(format!(
                "‘-{magnitude}’ is one literal; to subtract, write ‘- {magnitude}’"
            ));
        }
        if let Form::Element { .. } = callee.form
            && let Some(content) =
                ends(callee).find(|part| !matches!(part.form, Form::Element { .. }))
            && matches!(
                content.form,
                Form::Global { .. } | Form::Local { .. } | Form::Builtin { .. }
            )
        {
            let call = content.at.to(argument.at);
            let problem = problem
                .with_hint("a call that is an element's content goes in parentheses: ‘<a>(f x)’");
            return problem.with_fix("Add parentheses", call, format!("({})", sources.text(call)));
        }
        if matches!(callee.form, Form::Apply { .. }) {
            return problem
                .with_hint("there may be too many arguments; a pair is passed as ‘f (a, b)’");
        }
        problem
    }

    /// For the branches of `owner`, which miss the values `left_over`.
    pub(super) fn with_missing_branch(
        &mut self,
        problem: Problem,
        owner: &Term,
        left_over: Type,
        pattern: &str,
    ) -> Fallible<Problem> {
        let Some(last) = owner.branches().last() else {
            return Ok(problem);
        };
        if matches!(&owner.form, Form::Function { function, .. } if function.signature.parameter_lists > 0)
            || matches!(owner.form, Form::Let { .. })
        {
            return Ok(problem);
        }
        if let Some(inner) = ends(&last.body).find(|part| takes_more_branches(part)) {
            return self.with_nesting_hint(problem, last.pattern.at, inner, left_over);
        }
        // A `|` would go on with a type.
        let ends_in_type = |part: &Term| matches!(&part.form, Form::ByType { operator: ByType::Ascribe | ByType::Check, written, .. } if written.at.end == part.at.end);
        if ends(&last.body).any(ends_in_type) {
            return Ok(problem);
        }
        let is_plain = pattern.len() <= LONGEST_PATTERN
            && !pattern.contains('\n')
            && self
                .types()
                .are_disjoint(left_over, Kind::Function.whole())?;
        let pattern = if is_plain { pattern } else { "_" };
        let start = self.program.sources.bar_for_next_branch(last.pattern.at);
        Ok(problem.with_fix(
            format!("Add a branch for ‘{pattern}’"),
            last.body.at.at_end(),
            format!("{start}{pattern} -> raise \"to do\""),
        ))
    }

    /// `inner` has taken all the branches after it. Some of them may have been meant for the form around it.
    fn with_nesting_hint(
        &mut self,
        problem: Problem,
        outer_pattern: Location,
        inner: &Term,
        left_over: Type,
    ) -> Fallible<Problem> {
        let outer = self.program.sources.span(outer_pattern);
        let mut earlier = Type::EMPTY;
        for pair in inner.branches().windows(2) {
            earlier = self.types().union(earlier, pair[0].pattern.accepts);
            let own = &pair[1].pattern;
            let place = self.program.sources.span(own.at);
            let is_aligned = place.line > outer.line && place.column == outer.column;
            let is_shadowed = self.types().is_subtype(own.accepts, earlier)?;
            if (is_aligned || is_shadowed) && !self.types().are_disjoint(own.accepts, left_over)? {
                let meant = inner.at.to(pair[0].body.at);
                let text = format!("({})", self.program.sources.text(meant));
                let problem = problem.with_hint(
                    "the branches after an inner ‘match’ all belong to it; put it in parentheses",
                );
                return Ok(problem.with_fix("Add parentheses", meant, text));
            }
        }
        Ok(problem)
    }
}

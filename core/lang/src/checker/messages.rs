//! The wording of type errors: what was expected, what was found, and a value that shows the gap (§11.1).

use super::expectation::{Demand, Expectation};
use super::state::Checker;
use crate::dispatch::Automata;
use crate::excerpt::abridge;
use crate::misfit::locate;
use crate::patterns::Pattern;
use crate::problem::{Fallible, Problem};
use crate::program::Brief;
use crate::source::Location;
use crate::term::{Arrow, Term};
use crate::value::Value;
use setwise_report::Code;
use setwise_types::{Kind, Name, Syntax, Type, Written};

/// A witness longer than this is hard to compare with a type by eye, so the differing part is pointed out.
const LONGEST_PLAIN_WITNESS: usize = 24;
/// A function that is written in more bytes than this is not quoted.
const LONGEST_CALLEE: usize = 30;

/// What a type is called in a message, as it is and when a supertype stands for it.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub(super) exact: &'static str,
    pub(super) widened: &'static str,
}

pub(super) const EXPECTED: Label = Label {
    exact: "expected",
    widened: "expected a subtype of",
};
pub(super) const FOUND: Label = Label {
    exact: "found",
    widened: "found a subtype of",
};
const NOT_MATCHED: Label = Label {
    exact: "not matched",
    widened: "not matched, among",
};
const EMPTY_STRING: &str = "\"\"";

/// Something whose patterns must cover their input, as an error would mark it.
#[derive(Clone, Copy)]
pub(super) enum Partial {
    Pattern { at: Location },
    Function { header: Location },
    Keyword { keyword: &'static str, at: Location },
}

impl Partial {
    pub(super) fn pattern(pattern: &Pattern) -> Self {
        Self::Pattern { at: pattern.at }
    }

    pub(super) fn keyword(keyword: &'static str, term: &Term, subject: &Term) -> Self {
        Self::Keyword {
            keyword,
            at: term.at.to(subject.at),
        }
    }

    pub(super) fn location(self) -> Location {
        match self {
            Self::Pattern { at } | Self::Function { header: at } | Self::Keyword { at, .. } => at,
        }
    }
}

impl Checker<'_> {
    /// Adds a type to a message. One that is too long is given as a supertype, and its label says so.
    pub(super) fn with_type(
        &mut self,
        problem: Problem,
        label: Label,
        written: Written,
    ) -> Problem {
        match self.program.print_briefly(written) {
            Brief::Exact(text) => problem.with_code(label.exact, text),
            Brief::Supertype(text) => problem.with_code(label.widened, text),
        }
    }

    pub(super) fn headline(&self, demand: Demand) -> String {
        match demand {
            Demand::Argument { callee } => match self.program.sources.text(callee) {
                name if name.len() <= LONGEST_CALLEE && !name.contains(['\n', '(']) => {
                    format!("this does not fit what ‘{name}’ accepts")
                }
                _ => "this does not fit what the function accepts".to_owned(),
            },
            Demand::Result => match self.function_name() {
                Some(name) => format!("this does not fit the result that ‘{name}’ promises"),
                None => "this does not fit the result that the function promises".to_owned(),
            },
            Demand::Annotation => "this does not fit the declared type".to_owned(),
            Demand::Condition => "a condition must be `true or `false".to_owned(),
            Demand::Statement => "what comes before ‘;’ must have the type []".to_owned(),
            Demand::Content => "this does not fit what the reference holds".to_owned(),
            Demand::Operand { sign, wanted } => format!("‘{sign}’ needs {}", wanted.words()),
            Demand::Branch { iteration } => {
                format!(
                    "each branch of ‘{}’ must give a sequence",
                    iteration.keyword()
                )
            }
            Demand::Tag => "this tag is not allowed here".to_owned(),
        }
    }

    /// The name of the innermost function, or of the one that it is a later parameter list of.
    fn function_name(&self) -> Option<&str> {
        let mut signatures = self
            .enclosing
            .iter()
            .rev()
            .map(|enclosing| &enclosing.function.signature)
            .enumerate();
        let (distance, named) = signatures.find(|(_, signature)| signature.name.is_some())?;
        named
            .name
            .as_deref()
            .filter(|_| distance < named.parameter_lists.max(1))
    }

    #[inline(never)]
    pub(super) fn mismatch(
        &mut self,
        term: &Term,
        mut found: Written,
        expected: Expectation,
    ) -> Fallible<Problem> {
        let is_gradual = self.is_gradual(found.type_) || self.is_gradual(expected.type_);
        if !is_gradual && (self.is_unsettled(found.type_) || self.is_unsettled(expected.type_)) {
            return self.no_fitting_instance(term.at, found, expected);
        }
        if found.type_ == Type::NIL && self.program.sources.text(term.at) == EMPTY_STRING {
            found.writing = self.types().write(Type::NIL, Syntax::Sign(EMPTY_STRING));
        }
        let problem = Problem::new(Code::Type, term.at, self.headline(expected.demand));
        let problem = self.naming_apart(&[], |checker| {
            checker.with_types(problem, Some(found), expected.written())
        })?;
        self.with_mismatch_hint(problem, term, found.type_, expected)
    }

    /// Adds the two types, a witness, where in the witness they part, and the arrow being checked.
    fn with_types(
        &mut self,
        problem: Problem,
        found: Option<Written>,
        expected: Written,
    ) -> Fallible<Problem> {
        let mut problem = self.with_type(problem, EXPECTED, expected);
        if let Some(found) = found {
            problem = self.with_type(problem, FOUND, found);
            problem = self.with_witness(problem, found.type_, found, expected)?;
        }
        Ok(self.with_arrows(problem))
    }

    /// `shown` is the type that the message has given already. If it is the witness, that is not repeated.
    fn with_witness(
        &mut self,
        mut problem: Problem,
        shown: Type,
        small: Written,
        large: Written,
    ) -> Fallible<Problem> {
        let found = small.type_;
        let expected = large.type_;
        if self.is_gradual(found) || self.is_gradual(expected) {
            return Ok(self
                .with_gradual_reason(problem, found, expected)?
                .with_failed_subtyping(small, large));
        }
        if !self.types().is_closed(found) || !self.types().is_closed(expected) {
            return Ok(self
                .with_example(problem, found, expected)?
                .with_failed_subtyping(small, large));
        }
        let Some(witness) = self.types().counterexample(found, expected)? else {
            return Ok(problem);
        };
        let text = self
            .program
            .types
            .print_member(witness, found, &self.program.notation);
        if !self.types().is_subtype(shown, witness.as_type())? {
            problem = problem.with_code("for example", abridge(text.clone()));
        }
        let value = Value::of_witness(witness, self.types())?;
        let has_named_parts = matches!(value.kind(), Kind::Element | Kind::Record);
        if (has_named_parts || text.len() > LONGEST_PLAIN_WITNESS)
            && let Some(misfit) = locate(self.program, &mut Automata::default(), &value, expected)?
            && misfit.is_inside
        {
            problem = problem.with_prose("difference", misfit.sentence);
        }
        Ok(problem
            .with_witness(text)
            .with_failed_subtyping(small, large))
    }

    pub(super) fn with_arrows(&mut self, mut problem: Problem) -> Problem {
        for enclosing in self.enclosing.clone() {
            if enclosing.is_overloaded {
                let Arrow {
                    domain,
                    result,
                    writing,
                } = enclosing.arrow;
                let type_ = self.types().arrow(domain, result);
                problem = problem.with_code(
                    "in the arrow",
                    abridge(self.program.print(Written { type_, writing })),
                );
            }
        }
        problem
    }

    #[inline(never)]
    pub(super) fn not_exhaustive(
        &mut self,
        owner: Option<&Term>,
        partial: Partial,
        input: Written,
        accepted: Type,
    ) -> Fallible<Problem> {
        let headline = match partial {
            Partial::Pattern { .. } => "this pattern may fail".to_owned(),
            Partial::Function { .. } => {
                "this function's patterns do not cover its domain".to_owned()
            }
            Partial::Keyword { keyword, .. } => {
                format!("this ‘{keyword}’ does not cover every case")
            }
        };
        let mut left_over = Written {
            type_: self.types().difference(input.type_, accepted),
            ..input
        };
        if self.types().is_subtype(left_over.type_, Type::NIL)?
            && self.types().is_about_strings(input.type_)?
        {
            left_over.writing = self
                .types()
                .write(left_over.type_, Syntax::Sign(EMPTY_STRING));
        }
        let problem = Problem::new(Code::NonExhaustive, partial.location(), headline);
        let problem = self.with_type(problem, NOT_MATCHED, left_over);
        let problem = self.with_witness(problem, left_over.type_, input, accepted.into())?;
        let problem = self.with_arrows(problem);
        let Some(owner) = owner else {
            return Ok(problem);
        };
        let testable = self.types().upper_bound(left_over.type_, |_| true)?;
        let pattern = match self.program.print_briefly(Written {
            type_: testable,
            ..left_over
        }) {
            Brief::Exact(text) => text,
            Brief::Supertype(_) => "_".to_owned(),
        };
        self.with_missing_branch(problem, owner, left_over.type_, &pattern)
    }

    #[inline(never)]
    pub(super) fn not_a_function(
        &mut self,
        callee: &Term,
        found: Written,
        argument: &Term,
    ) -> Fallible<Problem> {
        let problem = Problem::new(
            Code::Type,
            callee.at,
            "this is given an argument, but it is not a function",
        );
        let problem = self.with_types(problem, Some(found), Type::FUNCTION.into())?;
        Ok(self.with_call_hint(problem, callee, argument))
    }

    fn label_text(&self, label: Name) -> String {
        self.program.notation.label(&self.program.types, label)
    }

    #[inline(never)]
    pub(super) fn missing_field(
        &mut self,
        term: &Term,
        found: Written,
        wanted: Type,
        label: Name,
    ) -> Fallible<Problem> {
        let name = self.label_text(label);
        if self.types().are_disjoint(found.type_, wanted)? {
            let problem = Problem::new(
                Code::Type,
                term.at,
                format!("there is no field ‘{name}’ to read"),
            );
            return self.with_types(problem, Some(found), wanted.into());
        }
        let problem = Problem::new(
            Code::Type,
            term.at,
            format!("the field ‘{name}’ may be missing"),
        );
        let problem = self.with_types(problem, Some(found), wanted.into())?;
        Ok(problem.with_hint(format!(
            "a pattern can give it a default: ‘{{ {name}=x else (x := …) .. }}’"
        )))
    }

    #[inline(never)]
    pub(super) fn extra_field(
        &mut self,
        at: Location,
        label: Name,
        record: Option<Written>,
        expected: Written,
    ) -> Fallible<Problem> {
        let message = format!("the field ‘{}’ is not allowed here", self.label_text(label));
        self.with_types(Problem::new(Code::Type, at, message), record, expected)
    }

    #[inline(never)]
    pub(super) fn extra_item(
        &mut self,
        at: Location,
        sequence: Option<Written>,
        expected: Written,
    ) -> Fallible<Problem> {
        self.with_types(
            Problem::new(Code::Type, at, "the sequence should end before this item"),
            sequence,
            expected,
        )
    }
}

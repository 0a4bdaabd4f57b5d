//! The wording of type errors: what was expected, what was found, and a value that shows the gap (§11.1).

use super::{Checker, Goal};
use crate::dispatch::Automata;
use crate::excerpt::abridge;
use crate::legacy::Matching;
use crate::legacy::{Form, Term};
use crate::misfit::locate;
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::value::Value;
use setwise_report::Code;
use setwise_types::{Name, Place, Type};

/// A witness longer than this is hard to compare with a type by eye, so the differing part is pointed out.
const LONGEST_PLAIN_WITNESS: usize = 24;

/// Why a type is expected.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    /// By the function written here.
    Argument(Location),
    Result,
    Annotation,
    Condition,
    Statement,
    Content,
    /// By this operator, which needs this sort of thing.
    Operand(&'static str, &'static str),
    /// By this iterator, of its branches.
    Branch(&'static str),
    Tag,
}

impl Demand {
    pub(super) fn for_part(self, place: Place) -> Self {
        if place == Place::Tag { Self::Tag } else { self }
    }
}

impl Checker<'_> {
    fn shown(&mut self, type_: Type) -> String {
        abridge(self.program.print(type_))
    }

    fn headline(&self, demand: Demand) -> String {
        match demand {
            Demand::Argument(callee) => match self.program.sources.text(callee) {
                name if name.len() <= 30 && !name.contains(['\n', '(']) => {
                    format!("this does not fit what ‘{name}’ accepts")
                }
                _ => "this does not fit what the function accepts".to_owned(),
            },
            Demand::Result => match self
                .enclosing
                .iter()
                .rev()
                .find_map(|(signature, _)| signature.name.as_ref())
                .filter(|_| self.is_in_named_body())
            {
                Some(name) => format!("this does not fit the result that ‘{name}’ promises"),
                None => "this does not fit the result that the function promises".to_owned(),
            },
            Demand::Annotation => "this does not fit the declared type".to_owned(),
            Demand::Condition => "a condition must be `true or `false".to_owned(),
            Demand::Statement => "what comes before ‘;’ must have the type []".to_owned(),
            Demand::Content => "this does not fit what the reference holds".to_owned(),
            Demand::Operand(operator, wanted) => format!("‘{operator}’ needs {wanted}"),
            Demand::Branch(iterator) => format!("each branch of ‘{iterator}’ must give a sequence"),
            Demand::Tag => "this tag is not allowed here".to_owned(),
        }
    }

    /// Whether the innermost function is a named one, or a later parameter list of it.
    fn is_in_named_body(&self) -> bool {
        let Some(named) = self.enclosing.iter().rposition(|(signature, _)| signature.name.is_some()) else {
            return false;
        };
        self.enclosing.len() - named <= self.enclosing[named].0.parameter_lists.max(1)
    }

    pub(super) fn mismatch(&mut self, at: Location, found: Type, goal: Goal) -> Problem {
        let problem =
            self.comparison(Problem::new(Code::Type, at, self.headline(goal.demand)), found, goal.type_);
        match self.hint(found, goal) {
            Ok(Some(hint)) => problem.with_hint(hint),
            _ => problem,
        }
    }

    fn hint(&mut self, found: Type, goal: Goal) -> Fallible<Option<&'static str>> {
        let (latin1, types) = (self.program.predefined.latin1, &mut self.program.types);
        let (string, wrapped) = (types.any_string(), types.pair(found, Type::NIL));
        Ok(Some(match goal.demand {
            Demand::Operand("+", _) if types.is_subtype(found, types.any_sequence())? => {
                "sequences and strings are joined with ‘@’"
            }
            Demand::Operand("/", _) if types.is_subtype(found, Type::INT)? => {
                "integer division is written ‘div’"
            }
            Demand::Statement => "to drop a value, write ‘let _ = … in’",
            Demand::Argument(_) if goal.type_ == latin1 && types.is_subtype(found, string)? => {
                "Latin1 stops at the character 255; the built-ins that end in _utf8 take any string"
            }
            _ if types.is_subtype(goal.type_, string)? && types.is_subtype(found, Type::INT)? => {
                "‘string_of’ turns a value into a string"
            }
            Demand::Operand(..) | Demand::Branch(_)
                if !types.is_subtype(found, Type::ELEMENT)? && !matches!(goal.demand, Demand::Branch(_)) =>
            {
                return Ok(None);
            }
            _ if types.are_disjoint(found, goal.type_)? && types.is_subtype(wrapped, goal.type_)? => {
                "a sequence of one item is written in brackets: ‘[ … ]’"
            }
            _ => return Ok(None),
        }))
    }

    /// Adds the two types, a witness, where in the witness they part, and the arrow being checked.
    pub(super) fn comparison(&mut self, problem: Problem, found: Type, expected: Type) -> Problem {
        let problem =
            problem.with_code("expected", self.shown(expected)).with_code("found", self.shown(found));
        let problem = self.with_witness(problem, found, expected).unwrap_or_else(|limit| limit);
        self.with_arrow(problem)
    }

    fn with_witness(&mut self, problem: Problem, found: Type, expected: Type) -> Fallible<Problem> {
        let Some(witness) = self.types().counterexample(found, expected)? else { return Ok(problem) };
        let text = self.program.types.print_witness(witness, &self.program.notation);
        let shown =
            if problem.code() == Code::Type { found } else { self.types().difference(found, expected) };
        let is_only_value = self.types().is_subtype(shown, witness.as_type())?;
        let mut problem =
            if is_only_value { problem } else { problem.with_code("for example", abridge(text.clone())) };
        if text.len() > LONGEST_PLAIN_WITNESS || text.starts_with(['<', '{']) {
            let value = Value::of_witness(witness, self.types())?;
            if let Some(fault) = locate(self.program, &mut Automata::default(), &value, expected)?
                .filter(|fault| fault.is_inside)
            {
                problem = problem.with_prose("difference", fault.sentence);
            }
        }
        Ok(problem.with_witness(text).with_failed_subtyping(found, expected))
    }

    fn with_arrow(&mut self, mut problem: Problem) -> Problem {
        for (signature, index) in
            self.enclosing.clone().into_iter().filter(|(signature, _)| signature.arrows.len() > 1)
        {
            let [domain, result] = signature.arrows[index];
            let arrow = self.types().arrow(domain, result);
            problem = problem.with_code("in the arrow", self.shown(arrow));
        }
        problem
    }

    /// `term` is `None` for a phrase `let p = e`.
    #[inline(never)]
    pub(super) fn not_exhaustive(
        &mut self,
        term: Option<&Term>,
        at: Location,
        input: Type,
        accepted: Type,
    ) -> Problem {
        let (at, headline) = match term.map(|term| (term, &term.form)) {
            Some((_, Form::Function(signature))) => {
                (signature.header, "this function's patterns do not cover its domain".to_owned())
            }
            Some((term, Form::Matching(Matching::Let))) => {
                (term.branches[0].pattern.at, "this pattern may fail".to_owned())
            }
            Some((term, Form::Matching(matching))) => (
                at.to(term.operands[0].at),
                format!("this ‘{}’ does not cover every case", matching.keyword()),
            ),
            _ => (at, "this pattern may fail".to_owned()),
        };
        let left_over = self.types().difference(input, accepted);
        let problem =
            Problem::new(Code::NonExhaustive, at, headline).with_code("not matched", self.shown(left_over));
        let problem = self.with_witness(problem, input, accepted).unwrap_or_else(|limit| limit);
        self.with_arrow(problem)
    }

    #[inline(never)]
    pub(super) fn not_a_function(&mut self, callee: &Term, found: Type, argument: &Term) -> Problem {
        let problem =
            Problem::new(Code::Type, callee.at, "this is given an argument, but it is not a function");
        let problem = self.comparison(problem, found, Type::FUNCTION);
        let sources = &self.program.sources;
        let gap = sources.text(Location { start: callee.at.end, end: argument.at.start, ..callee.at });
        match sources.text(argument.at).strip_prefix('-') {
            _ if gap.contains('\n') => {
                problem.with_hint("if the next line is a new phrase, end this one with ‘;;’")
            }
            Some(magnitude) => problem
                .with_hint(format!("‘-{magnitude}’ is one literal; to subtract, write ‘- {magnitude}’")),
            None if matches!(callee.form, Form::Apply) => {
                problem.with_hint("there may be too many arguments; a pair is passed as ‘f (a, b)’")
            }
            None => problem,
        }
    }

    #[inline(never)]
    pub(super) fn missing_field(&mut self, term: &Term, found: Type, wanted: Type, label: Name) -> Problem {
        let name = self.program.notation.label(&self.program.types, label);
        let is_sometimes_there = self.types().are_disjoint(found, wanted) == Ok(false);
        let headline = if is_sometimes_there {
            format!("the field ‘{name}’ may be missing")
        } else {
            format!("there is no field ‘{name}’ to read")
        };
        let problem = self.comparison(Problem::new(Code::Type, term.at, headline), found, wanted);
        if is_sometimes_there {
            problem.with_hint(format!("a pattern can give it a default: ‘{{ {name}=x else (x := …) .. }}’"))
        } else {
            problem
        }
    }
}

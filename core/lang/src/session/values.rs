//! The phrases that compute something: expressions, and `let p = e`.

use super::{Mode, Session};
use crate::eval::{Compiler, execute};
use crate::excerpt::abridge;
use crate::explain::Topic;
use crate::legacy::Term;
use crate::operators::ByType;
use crate::problem::{Fallible, Problem};
use crate::program::{Binder, Meaning};
use crate::resolve::Resolver;
use crate::runtime::Stop;
use crate::source::Location;
use crate::syntax::ast::{self};
use crate::typing::{Checker, Facts};
use crate::value::Value;
use setwise_report::{Answer, AnswerKind, Code};
use setwise_types::Type;
use std::rc::Rc;

/// How much of an exception's value a diagnostic carries.
const LONGEST_EXCEPTION: usize = 1 << 16;

impl Session<'_> {
    pub(super) fn checked(
        &mut self,
        expression: &ast::Expression,
        at: Location,
    ) -> Fallible<(Rc<Term>, Type, Facts)> {
        let mut resolver = Resolver::new(&mut self.runtime.program);
        let term = resolver.term(expression)?;
        let term = super::lowered(&mut resolver, &term)?;
        let mut warnings = resolver.warnings;
        self.note_subject(at, Topic::Term(term.clone(), Vec::new()), true);
        let mut checker = Checker::new(&mut self.runtime.program);
        let type_ = match checker.infer(&term) {
            Err(problem) if self.is_lenient => {
                self.complain(problem, at);
                return Ok((term, Type::ANY, Facts::default()));
            }
            outcome => outcome?,
        };
        warnings.extend(checker.warnings(&term));
        let facts = checker.facts;
        self.runtime.program.types.spend(1)?;
        self.warn(warnings, at);
        Ok((term, type_, facts))
    }

    pub(super) fn expression(&mut self, expression: &ast::Expression, at: Location) -> Fallible<()> {
        let (term, type_, facts) = self.checked(expression, at)?;
        let mut answer = self.new_answer(AnswerKind::Expression, at);
        answer.type_ = Some(self.runtime.program.print(type_));
        if let Some(value) = self.evaluate(&term, &facts, at) {
            self.show(&mut answer, &value);
        }
        self.answer(answer);
        Ok(())
    }

    pub(super) fn definition(
        &mut self,
        written: &ast::Pattern,
        subject: &ast::Expression,
        at: Location,
    ) -> Fallible<()> {
        let pattern = Resolver::new(&mut self.runtime.program).pattern(written)?;
        let binders: Vec<Binder> =
            pattern.variables.iter().map(|&variable| self.runtime.program.binder(variable).clone()).collect();
        let checked = self.checked(subject, at);
        // A declared type still holds for later phrases when the value is wrong.
        let input = match (&checked, &*subject.form) {
            (Ok((_, type_, _)), _) => Ok(*type_),
            (
                Err(problem),
                ast::Form::ByType { operator: ByType::Ascribe | ByType::Check, type_: declared, .. },
            ) => {
                self.runtime.renew_budgets();
                Resolver::new(&mut self.runtime.program).type_(declared).map_err(|_| problem.clone())
            }
            (Err(problem), _) => Err(problem.clone()),
        };
        let mut checker = Checker::new(&mut self.runtime.program);
        let captured = input.and_then(|input| match checker.definition(&pattern, input, written.at) {
            Err(_) if self.is_lenient => Ok((Type::ANY, vec![Type::ANY; binders.len()])),
            outcome => Ok((input, outcome?)),
        });
        let warnings = checker.capture_warnings(&pattern);
        let program = &mut self.runtime.program;
        let (input, types) = captured.inspect_err(|_| {
            binders.iter().for_each(|binder| program.declare(&binder.name, Meaning::BrokenValue))
        })?;
        let globals: Vec<usize> = binders
            .iter()
            .zip(types)
            .map(|(binder, type_)| program.add_global(&binder.name, binder.at, type_))
            .collect();
        if let Some(Topic::Term(_, bound)) =
            self.subjects.last_mut().filter(|subject| subject.at == at).map(|subject| &mut subject.topic)
        {
            bound.clone_from(&globals);
        }
        let (term, _, facts) = checked?;
        self.warn(warnings, at);
        if let Some(value) = self.evaluate(&term, &facts, at) {
            let entry = self
                .runtime
                .automata
                .for_branches(if self.is_lenient { Type::ANY } else { input }, [pattern.root]);
            self.runtime
                .dispatch(entry, value)
                .map_err(|stop| self.problem(stop, at).unwrap_or_else(|| Problem::consequence(at)))?;
            let has_effects = self.has_effects(&term);
            for (&global, value) in globals.iter().zip(std::mem::take(&mut self.runtime.automata.captures)) {
                self.runtime.program.globals[global].has_effects = has_effects;
                self.runtime.globals.define(&mut self.runtime.program, crate::ids::GlobalId(global), value);
            }
        }
        globals.into_iter().for_each(|global| self.report_global(AnswerKind::Binding, global, at));
        Ok(())
    }

    pub(super) fn report_global(&mut self, kind: AnswerKind, global: usize, at: Location) {
        let mut answer = self.new_answer(kind, at);
        let value = self.runtime.global(crate::ids::GlobalId(global)).map(|defined| defined.value.clone());
        let global = &self.runtime.program.globals[global];
        let type_ = global.type_;
        answer.name = Some(global.name.clone());
        answer.type_ = Some(self.runtime.program.print(type_));
        if let Some(value) = value {
            self.show(&mut answer, &value);
        }
        self.answer(answer);
    }

    fn show(&mut self, answer: &mut Answer, value: &Value) {
        let crate::value::Printed { text, is_whole, .. } = crate::runtime::print_value(
            &self.runtime.program,
            value,
            self.runtime.limits.next_value_length(self.values_cut),
        );
        self.values_cut += u32::from(!is_whole);
        (answer.value, answer.truncated) = (Some(text), (!is_whole).then_some(true));
    }

    fn has_effects(&self, term: &Term) -> bool {
        let (used, has_effects) = term.uses();
        has_effects || used.into_iter().any(|global| self.runtime.program.globals[global].has_effects)
    }

    /// The value of a checked term, unless it is not to be run or it fails.
    fn evaluate(&mut self, term: &Rc<Term>, facts: &Facts, at: Location) -> Option<Value> {
        let is_ready = term
            .uses()
            .0
            .into_iter()
            .all(|global| self.runtime.global(crate::ids::GlobalId(global)).is_some());
        if self.mode == Mode::Check
            || !is_ready
            || self.pause_at(&term.origin, at)
            || self.has_raised && self.has_effects(term)
        {
            return None;
        }
        self.runtime.renew_budgets();
        self.steps.clear();
        let outcome = if self.uses_stepper() {
            self.reduce(&term.origin)
        } else {
            let routine =
                Compiler::new(&mut self.code, &mut self.runtime.program, &mut self.runtime.automata, facts)
                    .phrase(&term.origin);
            execute(&self.code, &mut self.runtime, routine)
        };
        let crate::runtime::Failure { stop, at: origin } = match outcome {
            Ok(value) => return Some(value),
            Err(failure) => failure,
        };
        self.has_raised = true;
        // A limit is about the whole computation; where it happened to strike means little.
        let place = if matches!(&stop, Stop::Problem(problem) if problem.code() == Code::Limit) {
            at
        } else {
            origin
        };
        let mut problem = self.problem(stop, place)?;
        if !at.contains(place) {
            problem = problem.with_prose(
                "while running",
                format!("the phrase of line {}", self.runtime.program.sources.span(at).line),
            );
        }
        self.complain(problem, at);
        None
    }

    fn problem(&mut self, stop: Stop, at: Location) -> Option<Problem> {
        Some(match stop {
            Stop::Problem(problem) => problem.or_at(at),
            Stop::Stuck => Problem::internal("a checked program got stuck here").or_at(at),
            Stop::Exit(status) => {
                self.report.exit_code = Some(status);
                return None;
            }
            Stop::Raise(value) => {
                let printed =
                    crate::runtime::print_value(&self.runtime.program, &value, LONGEST_EXCEPTION).text;
                let shown = value
                    .to_text(LONGEST_EXCEPTION)
                    .filter(|text| !text.is_empty())
                    .unwrap_or_else(|| printed.clone());
                Problem::new(Code::Exception, at, format!("uncaught exception: {}", abridge(shown)))
                    .with_witness(printed)
            }
        })
    }
}

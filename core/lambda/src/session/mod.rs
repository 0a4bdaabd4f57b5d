//! Takes a program phrase by phrase: parse, check, run, report.
//!
//! Invariant: an error costs only its own phrase, and those that use a name that it failed to define.

mod guarantee;
mod inspection;
mod questions;
mod relations;
mod stepping;
mod values;

use crate::bcd::{Model, tables_used};
use crate::casts::Semantics;
use crate::gradual::{Checker, Judgement};
use crate::gradual_type::Type;
use crate::language::Language;
use crate::machine::{State, Strategy};
use crate::print::Printer;
use crate::syntax::{Globals, Parsed, Parser, Phrase, Question};
use crate::term::{Form, Term, term};
use setwise_companion::{
    Budget, Fallible, Fault, Location, Meter, PhraseTaker, Reporter, shortened,
};
use setwise_report::{Answer, AnswerKind, Code, Host, Limits, Mode, Span};

const LONGEST_QUESTION: usize = 200;
const LONGEST_NOTE: usize = 4000;
/// A step here costs about this many of the steps that the limit counts.
const STEP_COST: u64 = 10;

/// Decides semantic subtyping between two types that are given as text, if it can.
pub type SemanticSubtyping = fn(&str, &str) -> Option<bool>;

/// What can be explained about a phrase, with the directive that was in force there.
enum Topic {
    Term {
        written: Term,
        semantics: Semantics,
        is_refused: bool,
    },
    Question(Question, Model),
    Relation(Judgement),
    Guarantee(Term, Semantics),
}

/// A program that can be added to.
pub struct Session<'h> {
    reporter: Reporter<'h>,
    limits: Limits,
    language: Language,
    semantic_subtyping: SemanticSubtyping,
    globals: Globals,
    uses: Vec<(Location, Location)>,
    model: Model,
    semantics: Semantics,
    has_defined_casts: bool,
    /// Whether phrases that the checker refused are stepped all the same, without casts.
    is_lenient: bool,

    topics: Vec<(Location, Topic)>,
    /// The phrase that a viewer wants to step through and, once it is reached, its trace.
    wanted: Option<Span>,
    trace: Option<stepping::Trace>,
}

impl<'h> PhraseTaker<'h> for Session<'h> {
    fn reporter(&mut self) -> &mut Reporter<'h> {
        &mut self.reporter
    }

    fn take_phrases(&mut self, text: &str, file: u32, mode: Mode) -> Fallible<()> {
        self.topics.clear();
        let mut parser = Parser::new(
            text,
            file,
            self.language,
            &mut self.globals,
            self.limits.nesting,
        )?;
        while let Some(Parsed { at, name, phrase }) =
            parser.next_phrase().filter(|_| self.trace.is_none())
        {
            let defined = phrase.and_then(|phrase| {
                self.phrase(phrase, name.as_ref().map(|name| &*name.0), at, mode)
            });
            let defined = defined
                .map_err(|fault| self.reporter.complain(fault, at))
                .ok()
                .flatten();
            parser
                .globals
                .extend(name.map(|(name, binder)| (name, (binder, defined))));
        }
        self.globals = parser.globals;
        self.uses = parser.uses;
        Ok(())
    }
}

impl<'h> Session<'h> {
    pub fn new(
        host: Box<dyn Host + 'h>,
        limits: Limits,
        language: Language,
        semantic_subtyping: SemanticSubtyping,
    ) -> Self {
        Self {
            reporter: Reporter::new(host),
            limits,
            language,
            semantic_subtyping,
            globals: Globals::new(),
            uses: Vec::new(),
            model: Model::Consistent,
            semantics: Semantics::Blame,
            has_defined_casts: false,
            is_lenient: false,
            topics: Vec::new(),
            wanted: None,
            trace: None,
        }
    }

    pub fn step_refused_phrases(&mut self) {
        self.is_lenient = true;
    }

    fn strategy(&self) -> Strategy {
        Strategy {
            is_by_name: false,
            has_booleans: self.language == Language::Gradual,
            limits: self.limits,
        }
    }

    /// Gives the term for the name that the phrase defines.
    fn phrase(
        &mut self,
        phrase: Phrase,
        name: Option<&str>,
        at: Location,
        mode: Mode,
    ) -> Fallible<Option<Term>> {
        match phrase {
            Phrase::Model(model) => self.model = model,
            Phrase::Semantics(semantics)
                if self.has_defined_casts && semantics != self.semantics =>
            {
                return Err(Fault::new(
                    Code::IllFormed,
                    at,
                    "an earlier definition has casts of another calculus; put this directive before it",
                ));
            }
            Phrase::Semantics(semantics) => self.semantics = semantics,
            Phrase::Question(question) => self.question(question, at)?,
            Phrase::Relation(judgement) => self.relate(judgement, at)?,
            Phrase::Guarantee(expression) => self.guarantee(expression, at)?,
            Phrase::Term(written) => return self.expression(written, name, at, mode),
        }
        Ok(None)
    }

    fn expression(
        &mut self,
        written: Term,
        name: Option<&str>,
        at: Location,
        mode: Mode,
    ) -> Fallible<Option<Term>> {
        let mut checker = Checker::new(self.semantics, Budget(self.limits.type_work), false);
        let typed = (self.language == Language::Gradual)
            .then(|| checker.infer(&written))
            .transpose();
        self.topics.push((
            at,
            Topic::Term {
                written: written.clone(),
                semantics: self.semantics,
                is_refused: typed.is_err(),
            },
        ));
        let (start, type_) = match typed {
            Ok(Some((start, type_))) => (start, Some(type_)),
            Err(fault) if !self.is_lenient => return Err(fault),
            Err(fault) => {
                self.reporter.complain(fault, at);
                (written.clone(), None)
            }
            Ok(None) => (written.clone(), None),
        };
        self.has_defined_casts |= name.is_some() && checker.casts > 0;
        let kind = if name.is_some() {
            AnswerKind::Binding
        } else {
            AnswerKind::Expression
        };
        let mut answer = Answer::new(kind, self.reporter.texts.span(at));
        answer.name = name.map(str::to_owned);
        answer.type_ = type_.as_ref().map(Type::to_string);
        answer.steps = (mode == Mode::Trace).then(Vec::new);
        let shown = if let Form::Recursive(..) = start.form {
            &start.parts[0]
        } else {
            &start
        };
        answer.note = (checker.casts > 0 && type_.is_some()).then(|| {
            format!(
                "with casts: {}",
                Printer::new(LONGEST_NOTE, false)
                    .marked(shown, Vec::new())
                    .text()
            )
        });
        // A `#member` needs the values of names, so the untyped calculus computes those in every mode.
        let is_wanted = mode != Mode::Check || self.language == Language::Bcd && name.is_some();
        let is_run = is_wanted && start.is_runnable() && !self.pause_at(&start, &answer);
        let value = is_run
            .then(|| self.evaluate(&start, &mut answer, mode))
            .transpose()
            .unwrap_or_else(|fault| {
                self.reporter.complain(fault, at);
                None
            });
        self.reporter.answer(answer);
        let global =
            |name: &str| Form::Global(name.into(), type_.unwrap_or(Type::Unknown), written);
        Ok(name.map(|name| {
            term(
                at,
                global(name),
                value.iter().map(|value| value.unnamed().clone()).collect(),
            )
        }))
    }

    fn evaluate(&mut self, start: &Term, answer: &mut Answer, mode: Mode) -> Fallible<Term> {
        let mut state = State::new(start.clone(), self.strategy());
        let mut limits = self.limits;
        let mut most_casts = 0;
        if mode == Mode::Check {
            // A check must end soon, whatever the limit on steps is.
            limits.steps = limits.steps.min(questions::MEMBER_STEPS * STEP_COST);
        }
        let mut meter = Meter::new(limits);
        while state.value().is_none() {
            meter.spend(STEP_COST, &*self.reporter.host)?;
            most_casts = state.context.casts().max(most_casts);
            state.step()?;
            if let (Some(steps), Some(last)) = (&mut answer.steps, &state.last) {
                meter.record(steps, self.describe(last, answer.type_.clone()))?;
            }
        }
        if mode != Mode::Check {
            self.show_value(&state.focus, answer);
            let tables = (self.language == Language::Bcd && answer.name.is_none())
                .then(|| tables_used(start, state.strategy))
                .flatten();
            let waiting =
                (most_casts > 1).then(|| format!("at most {most_casts} casts waited at once"));
            answer.note = Some(
                [answer.note.take(), tables, waiting]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join("\n"),
            )
            .filter(|note| !note.is_empty());
        }
        Ok(state.focus)
    }

    /// The answer to a question, before anything is known of it.
    fn blank_verdict(&self, at: Location) -> Answer {
        let mut answer = Answer::new(AnswerKind::Verdict, self.reporter.texts.span(at));
        let question = self.title(at, LONGEST_QUESTION);
        answer.question = Some(question.trim_start_matches("#check ").to_owned());
        answer
    }

    fn title(&self, at: Location, longest: usize) -> String {
        shortened(self.reporter.texts.text(at), longest)
    }
}

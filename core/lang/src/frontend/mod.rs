//! Takes a program as far as it can go without running: each phrase is read, resolved and checked.
//!
//! What comes out is a list of `Event`s: diagnostics, answers, and jobs for an evaluator.
//!
//! Invariants:
//! - An error costs only the phrase that has it. A later phrase that depends on a broken one is still
//!   checked where its types are known, and gets no second message.
//! - Nothing is declared, answered or handed on from work during which the budget on types ran out.

mod annotations;
mod declarations;
mod events;
mod expressions;
mod functions;
mod gradual;
mod imports;
mod questions;
mod reader;
mod scopes;
mod solving;
mod subjects;

pub(crate) use events::{Definition, Event, Job, Named, Runnable};
pub(crate) use reader::Reader;
pub(crate) use solving::Equations;
pub(crate) use subjects::{Subject, Topic};

use crate::problem::{Fallible, MOST_ERRORS, Problem};
use crate::program::Program;
use crate::resolve::bind_namespace;
use crate::source::Location;
use crate::syntax::ast::{Phrase, PhraseForm};
use setwise_report::{Answer, AnswerKind, Code, Host, Limits};
use std::rc::Rc;

pub(crate) struct Frontend {
    pub(crate) program: Program,
    pub(crate) limits: Limits,
    /// Whether phrases that the checker refuses become jobs all the same.
    pub(crate) is_lenient: bool,
    /// What can be explained about the latest source.
    pub(crate) subjects: Vec<Subject>,
    scopes: scopes::Scopes,
    /// Whether anything but a choice of dialect has been checked.
    has_begun: bool,
}

/// The checking of one phrase, or of one recursive group.
struct Checking<'a> {
    program: &'a mut Program,
    limits: &'a Limits,
    is_lenient: bool,
    has_begun: bool,
    host: &'a dyn Host,
    subjects: &'a mut Vec<Subject>,
    scopes: &'a mut scopes::Scopes,
    events: Vec<Event>,
}

impl Frontend {
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            program: Program::new(),
            limits,
            is_lenient: false,
            has_begun: false,
            scopes: Default::default(),
            subjects: Vec::new(),
        }
    }

    /// Checks the next phrase, or recursive group of phrases. `None` at the end of the source.
    pub(crate) fn next(&mut self, reader: &mut Reader, host: &mut dyn Host) -> Option<Vec<Event>> {
        let group = reader.next_group(&mut self.program, &self.limits, host);
        let first = group.first()?;
        let mut checking = Checking {
            program: &mut self.program,
            limits: &self.limits,
            is_lenient: self.is_lenient,
            has_begun: self.has_begun,
            host,
            subjects: &mut self.subjects,
            scopes: &mut self.scopes,
            events: Vec::new(),
        };
        checking.renew_budget();
        checking.group(first, &group);
        self.has_begun |= !matches!(first.form, PhraseForm::Dialect { .. });
        Some(checking.events)
    }

    /// Something is declared from outside, so it is too late to choose how arrows are read.
    pub(crate) fn begin(&mut self) {
        self.has_begun = true;
    }

    /// Whether what is left of the source has an error. It is checked on a copy, so nothing changes.
    pub(crate) fn has_error_ahead(&self, reader: &Reader, host: &mut dyn Host) -> bool {
        let mut reader = reader.clone();
        let mut copy = Self {
            program: self.program.clone(),
            scopes: self.scopes.clone(),
            subjects: Vec::new(),
            ..*self
        };
        while let Some(events) = copy.next(&mut reader, host) {
            if events.iter().any(Event::is_error) {
                return true;
            }
            if events
                .iter()
                .any(|event| matches!(event, Event::Job(Job::Quit)))
            {
                break;
            }
            copy.subjects.clear();
        }
        false
    }
}

impl Checking<'_> {
    fn group(&mut self, first: &Phrase, group: &[Phrase]) {
        match &first.form {
            PhraseForm::Type { .. } => self.type_group(group),
            PhraseForm::Function { .. } => self.function_group(group),
            PhraseForm::Let { pattern, subject } => self.definition(first, pattern, subject),
            PhraseForm::Expression(expression) => self.expression(first, expression),
            PhraseForm::Question(question) => self.question(first, question),
            PhraseForm::Namespace(binding) => {
                bind_namespace(self.program, binding);
                let namespace = self.program.types.namespace(&binding.uri);
                let prefix = binding.prefix.clone().unwrap_or_default();
                self.events
                    .push(Event::Job(Job::Prefix { prefix, namespace }));
            }
            PhraseForm::KeepNamespaces(keeps) => self.program.keeps_prefixes = *keeps,
            PhraseForm::Dialect { is_thesis } => {
                Rc::make_mut(&mut self.program.notation).has_open_braces = *is_thesis
            }
            PhraseForm::SingleArrows => self.use_single_arrows(first),
            PhraseForm::Quit => self.events.push(Event::Job(Job::Quit)),
            PhraseForm::Unit(step) => self.scopes.take_step(self.program, step),
            // An include or an import only gets here if it failed.
            PhraseForm::Include(_) | PhraseForm::Import(_) | PhraseForm::Ignored => {
                self.complain(first, Vec::new())
            }
        }
    }

    /// What was decided about arrows before would not hold afterwards.
    fn use_single_arrows(&mut self, phrase: &Phrase) {
        if !self.has_begun || self.program.types.has_single_arrows() {
            return self.program.types.use_single_arrows();
        }
        let problem = Problem::new(
            Code::IllFormed,
            phrase.at,
            "‘#dialect single’ must be the first phrase",
        );
        let hint = "it changes the subtyping of arrows for the whole program";
        self.complain(phrase, vec![problem.with_hint(hint)]);
    }

    fn renew_budget(&mut self) {
        self.program
            .renew_budget(self.limits, self.host.memory_in_use());
    }

    /// The outcome of some work, unless the budget ran out on the way: then not even an error counts.
    fn within_budget<T>(&mut self, outcome: Fallible<T>) -> Fallible<T> {
        self.program.types.spend(0)?;
        outcome
    }

    fn note_subject(&mut self, at: Location, topic: Topic) {
        self.subjects.push(Subject {
            at,
            topic,
            notation: self.program.notation.clone(),
        });
    }

    /// Reports the errors or the warnings of a phrase. If it could not be read, only that is reported:
    /// the rest is about what the parser guessed.
    fn complain(&mut self, phrase: &Phrase, problems: Vec<Problem>) {
        let mut problems = phrase.error.clone().map_or(problems, |error| vec![error]);
        problems.sort_by_key(|problem| {
            (
                problem.is_fatal(),
                problem.location().map(|at| (at.file, at.start)),
            )
        });
        if let Some(sole) = problems.iter().find(|problem| problem.is_sole()) {
            problems = vec![sole.clone()];
        }
        problems.dedup_by_key(|problem| (problem.location(), problem.headline().to_owned()));
        let mut errors = 0;
        for problem in problems {
            if errors >= MOST_ERRORS && !problem.is_fatal() {
                continue;
            }
            if let Some(failed) = problem.failed_subtyping() {
                self.note_subject(
                    problem.location().unwrap_or(phrase.at),
                    Topic::Failure {
                        failed,
                        phrase: phrase.at,
                    },
                );
            }
            if let Some(diagnostic) = self.program.diagnostic(problem, phrase.at, self.limits) {
                let event = Event::Diagnostic(diagnostic);
                errors += usize::from(event.is_error());
                self.events.push(event);
            }
        }
    }

    fn new_answer(&self, kind: AnswerKind, at: Location) -> Answer {
        Answer::new(kind, self.program.sources.span(at))
    }
}

//! Takes a program phrase by phrase: resolve, check, run, report.
//!
//! Invariant: an error costs only the phrase that has it. A later phrase that depends on a broken one
//! is still checked where its types are known, but is not run and gets no second message.

mod declarations;
mod includes;
mod inspection;
mod matches;
mod questions;
mod stepping;
mod values;

use crate::eval::Code;
use crate::explain::{Subject, Topic, Unopened};
use crate::problem::{Fallible, Problem};
use crate::resolve::bind_namespace;
use crate::runtime::Runtime;
use crate::source::Location;
use crate::syntax::ast::{Declared, Phrase, PhraseForm};
use rustc_hash::FxHashSet;
use setwise_report::{Answer, AnswerKind, Host, Limits, Mode, Report, Span, Step};
use std::rc::Rc;

/// A program that can be added to. Each [`submit`](Self::submit) sees what the earlier ones declared.
pub struct Session<'h> {
    runtime: Runtime<'h>,
    code: Code,
    mode: Mode,
    prefixes: FxHashSet<String>,
    report: Report,
    values_cut: u32,
    /// Once an exception escapes, later phrases still get answers, but none may print or write.
    has_raised: bool,
    /// Whether phrases that the checker refused are stepped all the same.
    is_lenient: bool,
    /// The steps of the phrase being traced.
    steps: Vec<Step>,
    /// The phrase that a viewer wants to step through and, once it is reached, its trace.
    wanted: Option<Span>,
    trace: Option<stepping::Trace>,
    /// What can be explained about the latest source, and the derivations that wait to be opened.
    subjects: Vec<Subject>,
    unopened: Vec<Unopened>,
}

fn lowered(
    resolver: &mut crate::resolve::Resolver<'_>,
    term: &Rc<crate::term::Term>,
) -> Fallible<Rc<crate::legacy::Term>> {
    resolver.errors.drain(..).next().map_or_else(|| Ok(crate::legacy::lower(term)), Err)
}

/// Consecutive phrases of one sort form a recursive group.
#[derive(PartialEq)]
enum Sort {
    Type,
    Function,
    Other,
}

fn sort(phrase: &Phrase) -> Sort {
    match phrase.form {
        PhraseForm::Type(..) | PhraseForm::Broken(_, Declared::Type(_)) => Sort::Type,
        PhraseForm::Function(..) | PhraseForm::Broken(_, Declared::Function(_)) => Sort::Function,
        _ => Sort::Other,
    }
}

impl<'h> Session<'h> {
    pub fn new(host: Box<dyn Host + 'h>, limits: Limits) -> Self {
        let prefixes = ["xml", "xsd", "xsi"].map(str::to_owned).into_iter().collect();
        Self {
            runtime: Runtime::new(host, limits),
            code: Code::new(),
            mode: Mode::Run,
            prefixes,
            report: Report::default(),
            values_cut: 0,
            has_raised: false,
            is_lenient: false,
            steps: Vec::new(),
            wanted: None,
            trace: None,
            subjects: Vec::new(),
            unopened: Vec::new(),
        }
    }

    /// From now on, a phrase that the checker refuses is still reduced, until it ends or is stuck.
    pub fn step_refused_phrases(&mut self) {
        self.is_lenient = true;
    }

    pub fn restore_built_ins(&mut self) {
        self.runtime.program.declare_built_ins();
    }

    /// The machine relies on types, and shows no steps.
    fn uses_stepper(&self) -> bool {
        self.is_lenient || self.mode == Mode::Trace
    }

    fn note_subject(&mut self, at: Location, topic: Topic, is_steppable: bool) {
        self.subjects.push(Subject {
            at,
            topic,
            is_steppable,
            notation: self.runtime.program.notation.clone(),
        });
    }

    /// Takes some more source text, and reports on that text alone.
    pub fn submit(&mut self, source: &str, mode: Mode) -> Report {
        (self.mode, self.has_raised, self.values_cut) = (mode, false, 0);
        self.runtime.keeps_output = mode == Mode::Trace || self.wanted.is_some();
        self.subjects.clear();
        self.take_source(source);
        let mut report = std::mem::take(&mut self.report);
        report.ok = !report.has_errors();
        report.output = std::mem::take(&mut self.runtime.output);
        let written = &self.runtime.written;
        report.files = (!written.is_empty())
            .then(|| written.iter().map(|(path, file)| (path.clone(), file.0.clone())).collect());
        report
    }

    /// Takes the phrases that are waiting, unless `next` belongs to their recursive group.
    fn take_group(&mut self, waiting: &mut Vec<Phrase>, next: Option<&Phrase>) {
        let Some(first) = waiting.first() else { return };
        if sort(first) != Sort::Other && next.is_some_and(|next| sort(next) == sort(first)) {
            return;
        }
        if self.report.exit_code.is_none() && self.trace.is_none() {
            self.runtime.renew_budgets();
            match sort(first) {
                Sort::Type => self.type_group(waiting),
                Sort::Function => self.function_group(waiting),
                Sort::Other => self.phrase(first).unwrap_or_else(|problem| self.complain(problem, first.at)),
            }
        }
        waiting.clear();
    }

    fn phrase(&mut self, phrase: &Phrase) -> Fallible<()> {
        match &phrase.form {
            PhraseForm::Let(pattern, subject) => return self.definition(pattern, subject, phrase.at),
            PhraseForm::Expression(expression) => return self.expression(expression, phrase.at),
            PhraseForm::Question(question) => return self.question(question, phrase.at),
            PhraseForm::Broken(..) => self.broken(phrase),
            PhraseForm::Namespace(binding) => {
                bind_namespace(&mut self.runtime.program, binding);
                let namespace = self.runtime.program.types.namespace(&binding.uri);
                self.runtime.seen_prefixes.insert(namespace, binding.prefix.clone().unwrap_or_default());
            }
            PhraseForm::KeepNamespaces(keeps) => self.runtime.program.keeps_prefixes = *keeps,
            PhraseForm::Dialect { is_thesis } => {
                Rc::make_mut(&mut self.runtime.program.notation).has_open_braces = *is_thesis
            }
            PhraseForm::Quit => self.report.exit_code = Some(0),
            _ => {}
        }
        Ok(())
    }

    fn complain(&mut self, mut problem: Problem, phrase: Location) {
        if problem.code() == setwise_report::Code::Limit && self.runtime.program.types.is_full() {
            problem = self.runtime.memory_limit();
        }
        if let Some(failed) = problem.failed_subtyping() {
            let sides = [failed.found, failed.expected];
            self.note_subject(problem.location().unwrap_or(phrase), Topic::Failure(sides, phrase), false);
        }
        if let Some(diagnostic) = problem.into_diagnostic(&self.runtime.program.sources, phrase) {
            self.runtime.host.on_diagnostic(&diagnostic);
            self.report.diagnostics.push(diagnostic);
        }
    }

    fn warn(&mut self, mut warnings: Vec<Problem>, phrase: Location) {
        warnings.sort_by_key(Problem::location);
        warnings.into_iter().for_each(|warning| self.complain(warning, phrase));
    }

    fn new_answer(&self, kind: AnswerKind, at: Location) -> Answer {
        Answer::new(kind, self.runtime.program.sources.span(at))
    }

    fn answer(&mut self, mut answer: Answer) {
        if self.mode == Mode::Trace && matches!(answer.kind, AnswerKind::Expression | AnswerKind::Binding) {
            answer.steps = Some(std::mem::take(&mut self.steps));
        }
        self.runtime.host.on_answer(&answer);
        self.report.results.push(answer);
    }
}

//! Takes a program phrase by phrase: resolve, check, run, report.
//!
//! Invariant: an error costs only the phrase that has it. A later phrase that depends on a broken one
//! is still checked where its types are known, but is not run and gets no second message.

mod declarations;
mod includes;
mod questions;
mod values;

use crate::eval::Code;
use crate::problem::{Fallible, Problem};
use crate::resolve::bind_namespace;
use crate::runtime::Runtime;
use crate::source::Location;
use crate::syntax::ast::{Declared, Phrase, PhraseForm};
use rustc_hash::FxHashSet;
use setwise_report::{Answer, AnswerKind, Host, Limits, Report};
use std::rc::Rc;

/// How far to take each phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Types and questions only.
    Check,
    /// Values too.
    Run,
}

/// A program that can be added to. Each [`submit`](Self::submit) sees what the earlier ones declared.
pub struct Session<'h> {
    runtime: Runtime<'h>,
    code: Code,
    mode: Mode,
    prefixes: FxHashSet<String>,
    report: Report,
    /// Once an exception escapes, later phrases still get answers, but none may print or write.
    has_raised: bool,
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
            code: Code::default(),
            mode: Mode::Run,
            prefixes,
            report: Report::default(),
            has_raised: false,
        }
    }

    /// Takes some more source text, and reports on that text alone.
    pub fn submit(&mut self, source: &str, mode: Mode) -> Report {
        (self.mode, self.has_raised) = (mode, false);
        let phrases = self.read_phrases(source);
        for group in phrases.chunk_by(|left, right| sort(left) != Sort::Other && sort(left) == sort(right)) {
            self.runtime.renew_budgets();
            match sort(&group[0]) {
                Sort::Type => self.type_group(group),
                Sort::Function => self.function_group(group),
                Sort::Other => {
                    self.phrase(&group[0]).unwrap_or_else(|problem| self.complain(problem, group[0].at))
                }
            }
            if self.report.exit_code.is_some() {
                break;
            }
        }
        let mut report = std::mem::take(&mut self.report);
        report.ok = !report.has_errors();
        report.output = std::mem::take(&mut self.runtime.output);
        let written = &self.runtime.written;
        report.files = (!written.is_empty())
            .then(|| written.iter().map(|(path, file)| (path.clone(), file.0.clone())).collect());
        report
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
            PhraseForm::KeepNamespaces(keeps) => self.runtime.keeps_prefixes = *keeps,
            PhraseForm::Dialect { is_thesis } => {
                Rc::make_mut(&mut self.runtime.program.notation).has_open_braces = *is_thesis
            }
            PhraseForm::Quit => self.report.exit_code = Some(0),
            _ => {}
        }
        Ok(())
    }

    fn complain(&mut self, problem: Problem, phrase: Location) {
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

    fn answer(&mut self, answer: Answer) {
        self.runtime.host.on_answer(&answer);
        self.report.results.push(answer);
    }
}

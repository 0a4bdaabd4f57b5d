//! Does the jobs that checking hands on, with the machine or with the stepper, and completes their answers.
//!
//! Invariant: a term only runs if every global that it mentions has a value.

use super::stepping::{Trace, reduce};
use super::transcript::Transcript;
use crate::edition::HAS_VIEWS;
use crate::eval::{Code, compile_declarations, compile_phrase, execute, serve};
use crate::excerpt::abridge;
use crate::frontend::{Definition, Frontend, Job, Named, Runnable};
use crate::ids::GlobalId;
use crate::problem::Problem;
use crate::program::Program;
use crate::runtime::{Failure, Memory, Runtime, Stop, print_value};
use crate::source::Location;
use crate::term::Form;
use crate::value::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_report::foreign::{Data, Fault, Request};
use setwise_report::{Answer, AnswerKind, Host, Limits, Mode, Span, Step};

/// How much of an exception's value a diagnostic carries.
const LONGEST_EXCEPTION: usize = 1 << 16;

/// What running keeps from one phrase to the next.
pub(super) struct Runner {
    code: Code,
    memory: Memory,
    /// The phrase that a viewer wants to step through and, once it is reached, its trace.
    wanted: Option<Span>,
    trace: Option<Trace>,
    /// The first phrase of this source that was kept from writing a file.
    withheld_at: Option<Location>,
}

/// The runner at work on one job.
pub(super) struct Run<'a> {
    pub(super) runner: &'a mut Runner,
    pub(super) program: &'a mut Program,
    pub(super) limits: &'a Limits,
    pub(super) is_lenient: bool,
    pub(super) host: &'a mut dyn Host,
    pub(super) mode: Mode,
    pub(super) transcript: &'a mut Transcript,
}

/// What running a term came to.
#[derive(Default)]
struct Evaluated {
    /// `None` if it was not run, or failed.
    value: Option<Value>,
    steps: Vec<Step>,
    note: Option<String>,
}

impl Runner {
    pub(super) fn new() -> Self {
        Self {
            code: Code::new(),
            memory: Memory::default(),
            wanted: None,
            trace: None,
            withheld_at: None,
        }
    }

    /// Gets ready for a new source.
    pub(super) fn begin(&mut self, mode: Mode) {
        self.memory
            .begin(mode == Mode::Trace || self.wanted.is_some());
        self.withheld_at = None;
    }

    pub(super) fn note_cut(&mut self) {
        self.memory.note_cut();
    }

    /// A phrase is not run to its end because of an earlier one. If a limit is behind that, this is a cut too.
    pub(super) fn note_skipped(&mut self) {
        if self.memory.effects.was_cut {
            self.note_cut();
        }
    }

    pub(super) fn withhold_files(&mut self) {
        self.memory.effects.withhold_files();
    }

    pub(super) fn has_withheld_a_file(&self) -> bool {
        self.withheld_at.is_some()
    }

    pub(super) fn pause_at(&mut self, phrase: Span) {
        self.wanted = Some(phrase);
    }

    pub(super) fn is_paused(&self) -> bool {
        self.trace.is_some()
    }

    pub(super) fn define(&mut self, program: &mut Program, global: GlobalId, value: Value) {
        self.memory.globals.define(program, global, value);
    }

    pub(super) fn runtime<'a>(
        &'a mut self,
        frontend: &'a mut Frontend,
        host: &'a mut dyn Host,
    ) -> Runtime<'a> {
        Runtime::new(
            &mut frontend.program,
            &mut self.memory,
            host,
            frontend.limits,
        )
    }

    pub(super) fn serve(
        &mut self,
        frontend: &mut Frontend,
        host: &mut dyn Host,
        request: Request,
    ) -> Result<Data, Fault> {
        let mut runtime = Runtime::new(
            &mut frontend.program,
            &mut self.memory,
            host,
            frontend.limits,
        );
        serve(&self.code, &mut runtime, request)
    }

    pub(super) fn trace<'a>(
        &'a mut self,
        frontend: &'a mut Frontend,
        host: &'a mut dyn Host,
    ) -> Option<(&'a mut Trace, Runtime<'a>)> {
        let trace = self.trace.as_mut()?;
        Some((
            trace,
            Runtime::new(
                &mut frontend.program,
                &mut self.memory,
                host,
                frontend.limits,
            ),
        ))
    }
}

impl Run<'_> {
    fn runtime(&mut self) -> Runtime<'_> {
        Runtime::new(
            self.program,
            &mut self.runner.memory,
            self.host,
            *self.limits,
        )
    }

    pub(super) fn job(&mut self, job: Job) {
        match job {
            Job::Expression {
                at,
                runnable,
                answer,
            } => {
                let evaluated = self.evaluate(&runnable, at);
                self.answer(answer, evaluated);
            }
            Job::Definition(definition) => self.definition(definition),
            Job::Functions(functions) => self.functions(functions),
            Job::Prefix { prefix, namespace } => {
                drop(self.runner.memory.seen_prefixes.insert(namespace, prefix))
            }
            Job::Quit => self.transcript.report.exit_code = Some(0),
        }
    }

    /// Ends a source: its output and its files go to the report.
    pub(super) fn finish(mut self) {
        // Looking ahead can meet a limit that the real check then does not.
        if let Some(at) = self.runner.withheld_at
            && !self.transcript.has_static_error
            && !self.runner.is_paused()
            && let Err(stop) = self.runtime().outside.write_withheld_files()
        {
            self.fail(Failure { stop, at }, at);
        }
        let effects = &mut self.runner.memory.effects;
        self.transcript.report.output = effects.take_output();
        self.transcript.report.files = effects.files();
    }

    fn answer(&mut self, mut answer: Answer, evaluated: Evaluated) {
        if let Some(value) = evaluated.value {
            let longest = self.limits.next_value_length(self.transcript.values_cut);
            let text = print_value(self.program, &value, longest);
            if !text
                .oldest_reference
                .is_some_and(|oldest| self.runner.memory.is_doubtful(oldest))
            {
                self.transcript.values_cut += u32::from(!text.printed.is_whole);
                answer.value = Some(text.printed.text);
                answer.truncated = (!text.printed.is_whole).then_some(true);
            }
        }
        if self.mode == Mode::Trace && answer.kind != AnswerKind::Function {
            answer.steps = Some(evaluated.steps);
        }
        answer.note = evaluated.note;
        self.transcript.add_answer(self.host, answer);
    }

    fn definition(
        &mut self,
        Definition {
            at,
            subject,
            pattern,
            input,
            names,
        }: Definition,
    ) {
        let mut evaluated = self.evaluate(&subject, at);
        let mut captures = Vec::new();
        if let Some(value) = evaluated.value.take() {
            let mut runtime = self.runtime();
            let entry = runtime.automata.for_branches(input, [pattern.root]);
            match runtime.dispatch(entry, value) {
                Ok(_) => captures = std::mem::take(&mut runtime.automata.captures),
                Err(stop) => self.fail(Failure { stop, at }, at),
            }
        }
        for (named, value) in names.iter().zip(&captures) {
            self.runner
                .memory
                .globals
                .define(self.program, named.global, value.clone());
        }
        let mut captures = captures.into_iter();
        for named in names {
            // The first name gets the steps.
            let own = Evaluated {
                value: captures.next(),
                ..std::mem::take(&mut evaluated)
            };
            self.answer(named.answer, own);
        }
    }

    fn functions(&mut self, functions: Vec<(Named, Runnable)>) {
        let ready = if self.mode == Mode::Check {
            FxHashSet::default()
        } else {
            self.ready_functions(&functions)
        };
        let mut accepted = Vec::new();
        for (named, runnable) in functions
            .iter()
            .filter(|(named, _)| ready.contains(&named.global))
        {
            let Form::Function { function, .. } = &runnable.term().form else {
                continue;
            };
            self.runner.memory.globals.define(
                self.program,
                named.global,
                function.closure(Box::new([])),
            );
            if let Runnable::Accepted(own) = runnable {
                accepted.push((named.global, own));
            }
        }
        // They are compiled even for a trace, because a later source may be run by the machine.
        if !self.is_lenient && !accepted.is_empty() {
            self.renew_budget();
            compile_declarations(
                &mut self.runner.code,
                self.program,
                &mut self.runner.memory.automata,
                &accepted,
            );
        }
        for (named, _) in functions {
            let value = self
                .runner
                .memory
                .globals
                .get(named.global)
                .map(|defined| defined.value.clone());
            self.answer(
                named.answer,
                Evaluated {
                    value,
                    ..Evaluated::default()
                },
            );
        }
    }

    /// The functions of a group that reach no global without a value.
    fn ready_functions(&self, functions: &[(Named, Runnable)]) -> FxHashSet<GlobalId> {
        let mut ready: FxHashSet<GlobalId> =
            functions.iter().map(|(named, _)| named.global).collect();
        let mut users: FxHashMap<GlobalId, Vec<GlobalId>> = FxHashMap::default();
        for (named, runnable) in functions {
            runnable
                .term()
                .globals()
                .for_each(|used| users.entry(used).or_default().push(named.global));
        }
        let lacks_value = |global: &GlobalId| {
            !ready.contains(global) && self.runner.memory.globals.get(*global).is_none()
        };
        let mut missing: Vec<GlobalId> = users.keys().copied().filter(lacks_value).collect();
        while let Some(global) = missing.pop() {
            missing.extend(
                users
                    .remove(&global)
                    .into_iter()
                    .flatten()
                    .filter(|user| ready.remove(user)),
            );
        }
        ready
    }

    /// Compiling has a budget of its own. If that runs out, the code is only slower.
    fn renew_budget(&mut self) {
        self.program
            .renew_budget(self.limits, self.host.memory_in_use());
    }

    fn evaluate(&mut self, runnable: &Runnable, at: Location) -> Evaluated {
        let mut evaluated = Evaluated::default();
        let term = runnable.term();
        if self.mode == Mode::Check {
            return evaluated;
        }
        if term
            .globals()
            .any(|global| self.runner.memory.globals.get(global).is_none())
        {
            self.runner.note_skipped();
            return evaluated;
        }
        if HAS_VIEWS
            && self
                .runner
                .wanted
                .as_ref()
                .is_some_and(|wanted| *wanted == self.program.sources.span(at))
        {
            self.runner.memory.effects.begin_viewing();
            self.runner.trace = Some(Trace::new(&mut self.runtime(), term));
            return evaluated;
        }
        let is_traced = self.mode == Mode::Trace;
        let is_lenient = self.is_lenient;
        let outcome = match runnable {
            // The machine relies on the types of all that it calls, and shows no steps.
            Runnable::Accepted(accepted) if !is_lenient && !is_traced => {
                self.renew_budget();
                let routine = compile_phrase(
                    &mut self.runner.code,
                    self.program,
                    &mut self.runner.memory.automata,
                    accepted,
                );
                let mut runtime = Runtime::new(
                    self.program,
                    &mut self.runner.memory,
                    self.host,
                    *self.limits,
                );
                execute(&self.runner.code, &mut runtime, routine)
            }
            Runnable::Accepted(_) | Runnable::Refused(_) if !HAS_VIEWS => return evaluated,
            Runnable::Accepted(_) | Runnable::Refused(_) => reduce(
                &mut self.runtime(),
                term,
                is_lenient,
                is_traced.then_some(&mut evaluated.steps),
            ),
        };
        match outcome {
            Ok(value) => evaluated.value = Some(value),
            Err(failure) => self.fail(failure, at),
        }
        if let Some(path) = self.runner.memory.effects.take_last_withheld() {
            self.runner.withheld_at.get_or_insert(at);
            evaluated.note = Some(format!(
                "{path} is not written, because the program has an error"
            ));
        }
        evaluated
    }

    fn fail(&mut self, failure: Failure, phrase: Location) {
        self.runner.memory.effects.silence();
        let mut problem = match failure.stop {
            Stop::Silenced => return self.runner.note_skipped(),
            Stop::Exit(status) => return self.transcript.report.exit_code = Some(status),
            // A limit is about the whole computation; where it happened to strike means little.
            Stop::Problem(problem) if problem.code() == setwise_report::Code::Limit => {
                self.runner.note_cut();
                problem.or_at(phrase)
            }
            Stop::Problem(problem) => problem.or_at(failure.at),
            Stop::Stuck => Problem::internal("a checked program got stuck here").or_at(failure.at),
            Stop::Raise(exception) => self.uncaught(&exception, failure.at),
        };
        if problem.location().is_some_and(|at| !phrase.contains(at)) {
            let line = self.program.sources.span(phrase).line;
            problem = problem.with_prose("while running", format!("the phrase of line {line}"));
        }
        if let Some(diagnostic) = self.program.diagnostic(problem, phrase, self.limits) {
            self.transcript.add_diagnostic(self.host, diagnostic);
        }
    }

    fn uncaught(&self, exception: &Value, at: Location) -> Problem {
        let printed = print_value(self.program, exception, LONGEST_EXCEPTION)
            .printed
            .text;
        let text = exception
            .to_text(LONGEST_EXCEPTION)
            .filter(|text| !text.is_empty());
        let message = format!(
            "uncaught exception: {}",
            abridge(text.unwrap_or_else(|| printed.clone()))
        );
        Problem::new(setwise_report::Code::Exception, at, message).with_witness(printed)
    }
}

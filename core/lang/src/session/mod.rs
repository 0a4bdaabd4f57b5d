//! A program that can be added to: it joins the `Frontend`, which checks, to the `Runner`, which runs.
//!
//! Invariant: each phrase is run as soon as it has been checked, but no file is written by a source that
//! has a static error anywhere.

mod embedding;
mod runner;
mod stepping;
mod transcript;

use crate::edition::HAS_VIEWS;
use crate::explain::{Inspector, Unopened};
use crate::frontend::{Event, Frontend, Reader};
use crate::program::Meaning;
use crate::syntax::KEYWORDS;
use runner::{Run, Runner};
use setwise_report::foreign::{Embedded, Import};
use setwise_report::{
    CalculusSession, Code, CompiledMatch, Derivation, Explanation, Host, Hover, Limits, Mode,
    Moment, Report, Span, Steppable,
};

use transcript::Transcript;

/// Each `submit` sees what the earlier ones declared.
pub struct Session<'h> {
    host: Box<dyn Host + 'h>,
    frontend: Frontend,
    runner: Runner,
    /// The derivations that wait to be opened.
    unopened: Vec<Unopened>,
    /// The imports that wait for the names in their types.
    imports: Vec<Import>,
}

impl<'h> Session<'h> {
    pub fn new(host: Box<dyn Host + 'h>, limits: Limits) -> Self {
        Self {
            host,
            frontend: Frontend::new(limits),
            runner: Runner::new(),
            unopened: Vec::new(),
            imports: Vec::new(),
        }
    }

    fn inspector(&mut self) -> Inspector<'_> {
        Inspector {
            program: &mut self.frontend.program,
            subjects: &self.frontend.subjects,
            limits: &self.frontend.limits,
            unopened: &mut self.unopened,
        }
    }

    fn run<'a>(&'a mut self, mode: Mode, transcript: &'a mut Transcript) -> Run<'a> {
        Run {
            runner: &mut self.runner,
            program: &mut self.frontend.program,
            limits: &self.frontend.limits,
            is_lenient: self.frontend.is_lenient,
            host: &mut *self.host,
            mode,
            transcript,
        }
    }

    /// Takes phrases until the source or the program ends.
    fn take(&mut self, reader: &mut Reader, mode: Mode, transcript: &mut Transcript) {
        let mut has_looked_ahead = false;
        let mut type_count = self.frontend.program.type_declarations.len();
        while !transcript.has_exited()
            && !self.runner.is_paused()
            && let Some(events) = self.frontend.next(reader, &mut *self.host)
        {
            transcript.has_static_error |= events.iter().any(Event::is_error);
            if transcript.has_static_error {
                self.runner.withhold_files();
            } else if mode != Mode::Check
                && self.frontend.program.may_write_files
                && !has_looked_ahead
            {
                has_looked_ahead = true;
                if self.frontend.has_error_ahead(reader, &mut *self.host) {
                    self.runner.withhold_files();
                }
            }
            for event in events {
                match event {
                    Event::Diagnostic(diagnostic) => {
                        if diagnostic.code == Code::Limit {
                            self.runner.note_cut();
                        }
                        transcript.add_diagnostic(&mut *self.host, diagnostic);
                    }
                    Event::Answer(answer) => transcript.add_answer(&mut *self.host, answer),
                    Event::Skipped => self.runner.note_skipped(),
                    Event::Job(job) => self.run(mode, transcript).job(job),
                }
            }
            if HAS_VIEWS && type_count != self.frontend.program.type_declarations.len() {
                type_count = self.frontend.program.type_declarations.len();
                self.declare_imports(false, transcript);
            }
        }
    }

    /// After `exit`, reports the error that was the reason to withhold a file.
    fn report_next_error(&mut self, reader: &mut Reader, transcript: &mut Transcript) {
        while !transcript.has_static_error
            && let Some(events) = self.frontend.next(reader, &mut *self.host)
        {
            for event in events.into_iter().filter(Event::is_error) {
                if let Event::Diagnostic(diagnostic) = event {
                    transcript.has_static_error = true;
                    transcript.add_diagnostic(&mut *self.host, diagnostic);
                }
            }
        }
    }
}

impl CalculusSession for Session<'_> {
    fn submit(&mut self, source: &str, mode: Mode) -> Report {
        self.frontend.subjects.clear();
        self.runner.begin(mode);
        let mut transcript = Transcript::default();
        let mut reader = Reader::new(&mut self.frontend.program, source);
        if HAS_VIEWS {
            self.declare_imports(false, &mut transcript);
        }
        self.take(&mut reader, mode, &mut transcript);
        if HAS_VIEWS {
            self.declare_imports(true, &mut transcript);
        }
        if self.runner.has_withheld_a_file() && transcript.has_exited() {
            self.report_next_error(&mut reader, &mut transcript);
        }
        self.run(mode, &mut transcript).finish();
        transcript.into_report()
    }

    fn embedded(&mut self) -> Option<&mut dyn Embedded> {
        if HAS_VIEWS { Some(self) } else { None }
    }

    fn keywords(&self) -> Vec<&'static str> {
        KEYWORDS.to_vec()
    }

    fn names(&self) -> Vec<(String, bool)> {
        let is_type = |meaning: &Meaning| {
            matches!(
                meaning,
                Meaning::Type(_) | Meaning::Parametric(_) | Meaning::BrokenType
            )
        };
        self.frontend
            .program
            .names
            .iter()
            .map(|(name, meaning)| (name.clone(), is_type(meaning)))
            .collect()
    }

    fn hover(&mut self, place: &Span) -> Option<Hover> {
        HAS_VIEWS.then(|| self.inspector().hover(place))?
    }

    fn steppable(&self) -> Vec<Steppable> {
        crate::explain::steppable(&self.frontend)
    }

    fn begin_trace(&mut self, source: &str, phrase: &Span) -> bool {
        self.runner.pause_at(phrase.clone());
        self.submit(source, Mode::Run);
        self.runner.is_paused()
    }

    fn seek(&mut self, position: u32, is_brief: bool, width: usize) -> Option<Moment> {
        let (trace, mut runtime) = self.runner.trace(&mut self.frontend, &mut *self.host)?;
        HAS_VIEWS.then(|| trace.seek(&mut runtime, position, is_brief, width))
    }

    fn position_after_call(&mut self, position: u32) -> u32 {
        match self.runner.trace(&mut self.frontend, &mut *self.host) {
            Some((trace, mut runtime)) if HAS_VIEWS => {
                trace.position_after_call(&mut runtime, position)
            }
            Some(_) | None => position,
        }
    }

    fn explainable(&self) -> Vec<Span> {
        crate::explain::explainable(&self.frontend)
    }

    fn explain(&mut self, place: &Span) -> Option<Explanation> {
        HAS_VIEWS.then(|| self.inspector().explain(place))?
    }

    fn premises(&mut self, key: u32, count: usize) -> Vec<Derivation> {
        if HAS_VIEWS {
            self.inspector().premises(key, count)
        } else {
            Vec::new()
        }
    }

    fn step_refused_phrases(&mut self) {
        self.frontend.is_lenient = true;
    }

    fn restore_built_ins(&mut self) {
        self.frontend.program.declare_built_ins();
    }

    fn matches(&self) -> Vec<Steppable> {
        crate::explain::matches(&self.frontend)
    }

    fn compiled_match(&mut self, place: &Span, sample: Option<&str>) -> Option<CompiledMatch> {
        HAS_VIEWS.then(|| self.inspector().compiled_match(place, sample))?
    }
}

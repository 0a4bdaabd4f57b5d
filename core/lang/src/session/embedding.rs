//! A session inside a host language (§11.4): the names that it imports, and the requests that it serves.
//!
//! Invariant: an import's type has no variable, since nothing could hold the host to treating one as unknown.

use super::Session;
use super::transcript::Transcript;
use crate::declarations::declarations;
use crate::problem::{Fallible, Problem};
use crate::program::Meaning;
use crate::resolve::Resolver;
use crate::runtime::{Arrival, Stop};
use crate::source::Location;
use crate::syntax::{Bookmark, Parser};
use crate::term::WrittenType;
use setwise_report::foreign::{Data, Embedded, Fault, Guest, Import, Request};
use setwise_report::{Code, Mode};

impl Session<'_> {
    /// Declares the imports whose types can be read by now. At the end of a source, the others are errors.
    pub(super) fn declare_imports(&mut self, is_last_chance: bool, transcript: &mut Transcript) {
        for import in std::mem::take(&mut self.imports) {
            self.frontend.begin();
            let problem = match self.type_of(&import) {
                Err(problem) if problem.code() == Code::Unbound && !is_last_chance => {
                    self.imports.push(import);
                    continue;
                }
                Err(problem) => {
                    problem.with_prose("in", format!("the type of the import ‘{}’", import.name))
                }
                Ok(written) => match self.declare(&import, written) {
                    Ok(()) => continue,
                    Err(problem) => problem.or_at(written.at),
                },
            };
            let program = &mut self.frontend.program;
            program.declare(&import.name, Meaning::BrokenValue);
            if let Some(diagnostic) =
                program.diagnostic(problem, Location::default(), &self.frontend.limits)
            {
                transcript.has_static_error = true;
                transcript.add_diagnostic(&mut *self.host, diagnostic);
            }
        }
    }

    fn type_of(&mut self, import: &Import) -> Fallible<WrittenType> {
        let limits = &self.frontend.limits;
        let program = &mut self.frontend.program;
        program.renew_budget(limits, self.host.memory_in_use());
        let path = format!("import {}", import.name);
        let (file, text) = program.sources.add(Some(path), &import.type_);
        let mut vocabulary = program.vocabulary.clone();
        let start = Bookmark::start_of(&text);
        let syntax =
            Parser::new(&text, file, start, &mut vocabulary, limits.nesting).lone_type()?;
        Resolver::new(program).written_type(&syntax)
    }

    fn declare(&mut self, import: &Import, written: WrittenType) -> Fallible<()> {
        let types = &mut self.frontend.program.types;
        let checked = types.without_dynamic(written.type_)?;
        if !types.is_closed(checked) {
            let message = format!(
                "the type of the import ‘{}’ has a type variable",
                import.name
            );
            return Err(
                Problem::new(Code::IllFormed, written.at, message).with_hint(
                    "the host cannot be held to treating it as unknown; write ‘Any’ or ‘Dyn’",
                ),
            );
        }
        let name = format!("the import ‘{}’", import.name);
        let arrival = Arrival {
            subject: &|| name.clone(),
            function_name: &name.as_str().into(),
        };
        let mut runtime = self.runner.runtime(&mut self.frontend, &mut *self.host);
        let value = match runtime.inward(&import.value, checked, &arrival) {
            Ok(value) => value,
            Err(Stop::Problem(problem)) => return Err(problem),
            Err(Stop::Raise(_) | Stop::Exit(_) | Stop::Silenced | Stop::Stuck) => {
                return Err(Problem::internal("converting an import ran the program"));
            }
        };
        let program = &mut self.frontend.program;
        let global = program.add_global(&import.name, written.at, written.written());
        self.runner.define(program, global, value);
        Ok(())
    }
}

impl Guest for Session<'_> {
    fn serve(&mut self, request: Request) -> Result<Data, Fault> {
        self.runner.begin(Mode::Run);
        self.runner
            .serve(&mut self.frontend, &mut *self.host, request)
    }
}

impl Embedded for Session<'_> {
    fn import(&mut self, import: Import) {
        self.imports.push(import);
    }

    fn declarations(&mut self) -> Result<String, Fault> {
        let program = &mut self.frontend.program;
        program.renew_budget(&self.frontend.limits, self.host.memory_in_use());
        declarations(program).map_err(|problem| Fault {
            code: problem.code(),
            message: problem.headline().to_owned(),
            exception: None,
        })
    }
}

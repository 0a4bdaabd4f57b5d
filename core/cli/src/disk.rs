//! The host of a program that the command runs: real files, and perhaps a terminal.

use crate::files::{read_data, read_source, reason};
use crate::terminal::Terminal;
use setwise_engine::{Diagnostic, Host};
use std::path::{Path, PathBuf};

pub(crate) struct Disk<'t> {
    /// The program's own folder, where included files are found.
    folder: PathBuf,
    arguments: Vec<String>,
    /// Shown output and diagnostics as they come, unless a JSON report is wanted.
    terminal: Option<&'t Terminal>,
}

impl<'t> Disk<'t> {
    pub(crate) fn new(
        program: &Path,
        arguments: Vec<String>,
        terminal: Option<&'t Terminal>,
    ) -> Self {
        Self {
            folder: program.parent().map(Path::to_owned).unwrap_or_default(),
            arguments,
            terminal,
        }
    }
}

impl Host for Disk<'_> {
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        read_data(Path::new(path)).map_err(|error| reason(&error))
    }

    fn read_source(&mut self, path: &str) -> Result<Vec<u8>, String> {
        read_source(&self.folder.join(path)).map_err(|error| reason(&error))
    }

    fn write(&mut self, path: &str, bytes: &[u8]) -> Option<Result<(), String>> {
        self.terminal.inspect(|terminal| terminal.note_effect());
        Some(std::fs::write(path, bytes).map_err(|error| reason(&error)))
    }

    fn arguments(&self) -> Vec<String> {
        self.arguments.clone()
    }

    fn memory_in_use(&self) -> usize {
        crate::ALLOCATOR.allocated()
    }

    fn on_output(&mut self, text: &str) -> bool {
        self.terminal
            .inspect(|terminal| terminal.show_output(text))
            .is_some()
    }

    fn on_diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.terminal
            .inspect(|terminal| terminal.show_diagnostic(diagnostic));
    }
}

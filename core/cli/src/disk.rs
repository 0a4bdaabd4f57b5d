//! The host of a program that the command runs: real files, and perhaps a terminal.

use crate::terminal::Terminal;
use setwise_engine::{Diagnostic, Host};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub(crate) struct Disk<'t> {
    /// The program's own folder, where included files are found.
    folder: PathBuf,
    arguments: Vec<String>,
    /// Shown output and diagnostics as they come, unless a JSON report is wanted.
    terminal: Option<&'t Terminal>,
}

/// More than the engine takes in any encoding, so what is cut here still gets its `limit`.
pub(crate) const LARGEST_SOURCE: u64 = 80 << 20;
const LARGEST_DATA: u64 = 1 << 30;

/// A device or a pipe may never end.
pub(crate) fn read_at_most(input: impl Read, most: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(most).read_to_end(&mut bytes)?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

pub(crate) fn read_source(path: &Path) -> std::io::Result<Vec<u8>> {
    read_at_most(File::open(path)?, LARGEST_SOURCE)
}

fn whole(bytes: Vec<u8>) -> std::io::Result<Vec<u8>> {
    if (bytes.len() as u64) < LARGEST_DATA { Ok(bytes) } else { Err(std::io::ErrorKind::FileTooLarge.into()) }
}

/// An I/O error without its "(os error 2)".
pub(crate) fn reason(error: &std::io::Error) -> String {
    match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file".to_owned(),
        kind => kind.to_string(),
    }
}

impl<'t> Disk<'t> {
    pub(crate) fn new(program: &Path, arguments: Vec<String>, terminal: Option<&'t Terminal>) -> Self {
        Self { folder: program.parent().map(Path::to_owned).unwrap_or_default(), arguments, terminal }
    }
}

impl Host for Disk<'_> {
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        File::open(path)
            .and_then(|file| read_at_most(file, LARGEST_DATA))
            .and_then(whole)
            .map_err(|error| reason(&error))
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
        self.terminal.inspect(|terminal| terminal.show_output(text)).is_some()
    }

    fn on_diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.terminal.inspect(|terminal| terminal.show_diagnostic(diagnostic));
    }
}

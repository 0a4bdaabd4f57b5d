//! The host of a program that the command runs: real files, and perhaps a terminal.

use crate::files::{read_data, read_source, reason};
use crate::terminal::Terminal;
use setwise_engine::{Diagnostic, Host};
use std::path::{Path, PathBuf};

/// As absolute paths. They hold for all that the process does.
static CATALOGS: std::sync::OnceLock<Vec<String>> = std::sync::OnceLock::new();

pub(crate) fn set_catalogs(paths: &[PathBuf]) -> Result<(), String> {
    let absolute = |path: &PathBuf| match path.canonicalize() {
        Ok(path) => Ok(path.to_string_lossy().into_owned()),
        Err(error) => Err(format!(
            "cannot read the catalog {}: {}",
            path.display(),
            reason(&error)
        )),
    };
    let catalogs = paths.iter().map(absolute).collect::<Result<_, _>>()?;
    CATALOGS.get_or_init(|| catalogs);
    Ok(())
}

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

    fn catalogs(&self) -> Vec<String> {
        CATALOGS.get().cloned().unwrap_or_default()
    }

    fn working_folder(&self) -> Option<String> {
        Some(std::env::current_dir().ok()?.to_str()?.to_owned())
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

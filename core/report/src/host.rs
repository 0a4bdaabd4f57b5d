//! The only door from a running program to the world.

use crate::{Answer, Diagnostic};

/// Files, output and progress. An error is a sentence for the user.
pub trait Host {
    /// The bytes of a data file.
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String>;

    /// Whether the file was given as text, so that its bytes are UTF-8 whatever it declares.
    fn is_text(&self, _path: &str) -> bool {
        false
    }

    /// The bytes of an included source file. The path is relative to the program's own folder.
    fn read_source(&mut self, path: &str) -> Result<Vec<u8>, String> {
        self.read(path)
    }

    /// Writes a file. A host that has nowhere to put it returns `None`, and it goes in the report.
    fn write(&mut self, _path: &str, _bytes: &[u8]) -> Option<Result<(), String>> {
        None
    }

    /// The XML catalogs, as paths that both `read` and `read_source` take.
    fn catalogs(&self) -> Vec<String> {
        Vec::new()
    }

    /// The absolute path of the folder that `read` starts from, if there is one.
    fn working_folder(&self) -> Option<String> {
        None
    }

    /// What the program gets from `argv`.
    fn arguments(&self) -> Vec<String> {
        Vec::new()
    }

    /// The bytes now allocated, or zero if that is unknown.
    fn memory_in_use(&self) -> usize {
        0
    }

    /// Told of each piece of output as it is printed. Return `true` to keep it out of the report.
    fn on_output(&mut self, _text: &str) -> bool {
        false
    }

    /// Told of each result as soon as it is known.
    fn on_answer(&mut self, _answer: &Answer) {}

    /// Told of each diagnostic as soon as it is known.
    fn on_diagnostic(&mut self, _diagnostic: &Diagnostic) {}
}

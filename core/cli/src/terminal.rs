//! Writing for a person: output and results on standard output, diagnostics on standard error.
//!
//! A closed pipe ends the command quietly, as it does for other tools.

use setwise_engine::{
    Diagnostic, Report, decode_text, render_answer, render_answer_briefly, render_diagnostic,
};
use std::cell::{Cell, RefCell};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

pub(crate) struct Terminal {
    path: PathBuf,
    source: RefCell<String>,
    has_effects: Cell<bool>,
    /// Whether the last output did not end its line.
    is_mid_line: Cell<bool>,
}

pub(crate) fn print(text: &str) {
    if std::io::stdout().write_all(text.as_bytes()).is_err() {
        std::process::exit(0);
    }
}

pub(crate) fn complain(text: &str) {
    let _ = std::io::stdout().flush();
    let _ = writeln!(std::io::stderr(), "{text}");
}

pub(crate) fn print_json(report: &impl serde::Serialize) {
    // Streamed, since a report may be as large as all the memory that is allowed.
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    if serde_json::to_writer(&mut output, report).is_err()
        || writeln!(output).and_then(|()| output.flush()).is_err()
    {
        std::process::exit(0);
    }
}

impl Terminal {
    pub(crate) fn new(path: &Path, source: &str) -> Self {
        Self {
            path: path.to_owned(),
            source: RefCell::new(source.to_owned()),
            has_effects: Cell::new(false),
            is_mid_line: Cell::new(false),
        }
    }

    pub(crate) fn set_source(&self, source: &str) {
        self.source.replace(source.to_owned());
    }

    /// Whether the program printed or wrote anything, which makes it a script that speaks for itself.
    pub(crate) fn has_effects(&self) -> bool {
        self.has_effects.get()
    }

    pub(crate) fn note_effect(&self) {
        self.has_effects.set(true);
    }

    pub(crate) fn show_output(&self, text: &str) {
        self.note_effect();
        if !text.is_empty() {
            self.is_mid_line.set(!text.ends_with('\n'));
            print(text);
        }
    }

    pub(crate) fn show_answers(&self, report: &Report, exact_types: bool) {
        let render = if exact_types {
            render_answer
        } else {
            render_answer_briefly
        };
        if self.is_mid_line.replace(false) {
            print("\n");
        }
        for answers in report.results.chunks(16) {
            print(
                &answers
                    .iter()
                    .map(|answer| render(answer) + "\n")
                    .collect::<String>(),
            );
        }
    }

    pub(crate) fn show_diagnostic(&self, diagnostic: &Diagnostic) {
        let has_colour = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let text = match &diagnostic.span.file {
            Some(included) => {
                let path = self.path.with_file_name("").join(included);
                let bytes = crate::files::read_source(&path).unwrap_or_default();
                render_diagnostic(
                    diagnostic,
                    &path.to_string_lossy(),
                    &decode_text(&bytes),
                    has_colour,
                )
            }
            None if self.path == Path::new("-") => {
                render_diagnostic(diagnostic, "input", &self.source.borrow(), has_colour)
            }
            None => render_diagnostic(
                diagnostic,
                &self.path.to_string_lossy(),
                &self.source.borrow(),
                has_colour,
            ),
        };
        complain(&format!("{text}\n"));
    }
}

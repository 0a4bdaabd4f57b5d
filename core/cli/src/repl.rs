//! The interactive session. A phrase is submitted by `;;`, or by an empty line after it.

use crate::disk::Disk;
use crate::terminal::Terminal;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use setwise_engine::{Mode, Options, Session};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

fn history_file() -> Option<PathBuf> {
    std::env::home_dir().map(|home| home.join(".setwise_history"))
}

/// The next phrases, or `None` at the end of the input. Ctrl-C drops what has been typed so far.
fn read_input(editor: &mut DefaultEditor, is_interactive: bool) -> Option<String> {
    let mut input = String::new();
    loop {
        let prompt = if !is_interactive {
            ""
        } else if input.is_empty() {
            "> "
        } else {
            "  "
        };
        match editor.readline(prompt) {
            Ok(line) if line.trim().is_empty() && input.is_empty() => {}
            Ok(line) => {
                input += &line;
                let is_directive = matches!(input.trim(), "#quit" | "#help" | "#env" | "#builtins");
                if is_directive
                    || line.trim_end().ends_with(";;")
                    || is_interactive && line.trim().is_empty()
                {
                    return Some(input);
                }
                input.push('\n');
            }
            Err(ReadlineError::Interrupted) => input.clear(),
            Err(_) => return Some(input).filter(|input| !input.is_empty()),
        }
    }
}

pub(crate) fn start() -> Result<u8, String> {
    let mut editor =
        DefaultEditor::new().map_err(|error| format!("cannot use the terminal: {error}"))?;
    let is_interactive = std::io::stdin().is_terminal();
    let path = Path::new("-");
    let terminal = Terminal::new(path, "");
    let history = history_file().filter(|_| is_interactive);
    if let Some(history) = &history {
        // There is none on a first run, and the session works as well without it.
        let _ = editor.load_history(history);
        terminal.show_output(concat!(
            "Setwise ",
            env!("CARGO_PKG_VERSION"),
            ". End a phrase with ;; and try #help. Ctrl-D leaves.\n"
        ));
    }
    // The default limit on steps stays, so that an endless loop gives the prompt back.
    let mut session = Session::new(
        Box::new(Disk::new(path, Vec::new(), Some(&terminal))),
        &Options::default(),
    );
    let mut is_ok = true;
    while let Some(input) = read_input(&mut editor, is_interactive) {
        if let Some(history) = &history {
            let _ = editor
                .add_history_entry(input.trim_end())
                .and_then(|_| editor.append_history(history));
        }
        terminal.set_source(&input);
        let report = session.submit(&input, Mode::Run);
        // There is no flag here to ask for the exact type with.
        terminal.show_answers(&report, true);
        is_ok &= report.ok;
        if let Some(status) = report.exit_code {
            return Ok(status);
        }
    }
    Ok(u8::from(!is_ok && !is_interactive))
}

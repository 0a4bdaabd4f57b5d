//! Lessons on the disk, and `setwise review`.

use crate::files::read;
use crate::terminal::{Terminal, print};
use setwise_course::{OwnEngine, read_index, review};
use setwise_engine::decode_text;
use std::path::{Path, PathBuf};

pub(crate) const ENGINE: OwnEngine = OwnEngine(|| crate::ALLOCATOR.allocated());

fn read_text(path: PathBuf) -> Result<(PathBuf, String), String> {
    let text = decode_text(&read(&path)?).into_owned();
    Ok((path, text))
}

/// A file of lessons, or each file that the `index.md` of a folder lists.
pub(crate) fn load(path: &Path) -> Result<Vec<(PathBuf, String)>, String> {
    let index = if path.is_dir() {
        path.join("index.md")
    } else {
        path.to_owned()
    };
    let (index, text) = read_text(index)?;
    if index.file_name().is_none_or(|name| name != "index.md") {
        return Ok(vec![(index, text)]);
    }
    let entries = read_index(&text).entries;
    if entries.is_empty() {
        return Err(format!("{} links to no file of lessons", index.display()));
    }
    entries
        .into_iter()
        .map(|entry| read_text(index.with_file_name(entry.file)))
        .collect()
}

pub(crate) fn run_review(path: &Path) -> Result<u8, String> {
    let mut is_ok = true;
    for (path, text) in load(path)? {
        let report = review(&text, &ENGINE);
        let terminal = Terminal::new(&path, &text);
        for answer in &report.results {
            let sign = if answer.holds == Some(true) {
                '✓'
            } else {
                '✗'
            };
            print(&format!(
                "{sign} {}\n",
                answer.question.as_deref().unwrap_or_default()
            ));
            answer
                .note
                .iter()
                .flat_map(|note| note.lines())
                .for_each(|line| print(&format!("    {line}\n")));
        }
        report
            .diagnostics
            .iter()
            .for_each(|diagnostic| terminal.show_diagnostic(diagnostic));
        is_ok &= report.ok;
    }
    Ok(u8::from(!is_ok))
}

//! Reads a program into phrases, splicing in the files that it includes.

use super::Session;
use crate::problem::Problem;
use crate::runtime::is_url;
use crate::source::Location;
use crate::syntax::Parser;
use crate::syntax::ast::{Declared, Phrase, PhraseForm};
use setwise_report::Code;

/// Bounds on what includes can multiply a program into.
const DEEPEST_INCLUDE: usize = 64;
const MOST_INCLUDES: usize = 10_000;
const MOST_PHRASES: usize = 1_000_000;
/// Offsets are 32 bits, and the syntax tree is many times larger than its text.
const LONGEST_SOURCE: usize = 32 << 20;

#[derive(Default)]
struct Reading {
    phrases: Vec<Phrase>,
    /// The files being included, outermost first.
    open: Vec<String>,
    includes: usize,
    phrase_count: usize,
    /// Set once a limit has ended the whole program.
    is_abandoned: bool,
    length: usize,
}

/// `path` as seen from the folder of `from`, without its `.` and needless `..` parts.
fn relative_to(from: Option<&String>, path: &str) -> String {
    let folder =
        from.and_then(|from| from.rsplit_once('/')).filter(|_| !path.starts_with('/')).map(|split| split.0);
    let mut parts: Vec<&str> = Vec::new();
    for part in folder.into_iter().chain([path]).flat_map(|piece| piece.split('/')) {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| !matches!(*last, ".." | "")) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

impl Session<'_> {
    /// Takes each phrase as soon as it is read, so that only one group's syntax is held at a time.
    pub(super) fn take_source(&mut self, source: &str) {
        let mut reading = Reading::default();
        self.read_file(source, &mut reading);
        self.take_group(&mut reading.phrases, None);
    }

    fn accept(&mut self, phrase: Phrase, reading: &mut Reading) {
        self.take_group(&mut reading.phrases, Some(&phrase));
        reading.phrase_count += 1;
        let problem = if reading.phrase_count > MOST_PHRASES {
            Problem::limit("source", format!("the program has more than {MOST_PHRASES} phrases"))
        } else if self.runtime.reserve(0).is_err() {
            self.runtime
                .memory_limit()
                .with_hint("the phrases before this one hold it all, so no more are taken")
        } else {
            return reading.phrases.push(phrase);
        };
        (reading.phrases, reading.is_abandoned) = (Vec::new(), true);
        self.runtime.program.types.set_room(usize::MAX);
        self.complain(problem, phrase.at);
    }

    fn read_file(&mut self, source: &str, reading: &mut Reading) {
        reading.length += source.len();
        let is_too_long = reading.length > LONGEST_SOURCE;
        let (file, text) = self
            .runtime
            .program
            .sources
            .add(reading.open.last().cloned(), if is_too_long { "" } else { source });
        if is_too_long {
            let (at, message) = (
                Location { file, start: 0, end: 0 },
                format!("the program is longer than {} MB", LONGEST_SOURCE >> 20),
            );
            let problem = Problem::new(Code::Limit, at, message).with_prose("limit", "source");
            return self.accept(Phrase { at, form: PhraseForm::Broken(problem, Declared::Nothing) }, reading);
        }
        let mut parser =
            Parser::new(&text, file, std::mem::take(&mut self.prefixes), self.runtime.limits.nesting);
        while !reading.is_abandoned
            && let Some(phrase) = parser.next_phrase()
        {
            let PhraseForm::Include(path) = &phrase.form else {
                self.accept(phrase, reading);
                continue;
            };
            self.prefixes = std::mem::take(&mut parser.prefixes);
            if let Err(problem) = self.include(path, phrase.at, reading) {
                self.accept(
                    Phrase { at: phrase.at, form: PhraseForm::Broken(problem, Declared::Nothing) },
                    reading,
                );
            }
            parser.prefixes = std::mem::take(&mut self.prefixes);
        }
        self.prefixes = parser.prefixes;
    }

    fn include(&mut self, written: &str, at: Location, reading: &mut Reading) -> Result<(), Problem> {
        if is_url(written) {
            return Err(Problem::new(
                Code::Unbound,
                at,
                format!("the URL {written} is refused: a program cannot use the network"),
            ));
        }
        let path = relative_to(reading.open.last(), written);
        reading.includes += 1;
        if reading.open.len() >= DEEPEST_INCLUDE || reading.includes > MOST_INCLUDES {
            let message =
                format!("includes go more than {DEEPEST_INCLUDE} deep, or number more than {MOST_INCLUDES}");
            return Err(Problem::new(Code::Limit, at, message).with_prose("limit", "includes"));
        }
        let bytes =
            self.runtime.host.read_source(&path).map_err(|reason| {
                Problem::new(Code::Unbound, at, format!("cannot include {path}: {reason}"))
            })?;
        let text = setwise_xml::decode_text(&bytes);
        // The program has no path of its own, so it is recognised by its text.
        if !reading.open.contains(&path) && !self.runtime.program.sources.is_latest_program(&text) {
            reading.open.push(path);
            self.read_file(&text, reading);
            reading.open.pop();
        }
        Ok(())
    }
}

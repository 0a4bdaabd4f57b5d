//! Reads a program phrase by phrase, splicing in the files that it includes.
//!
//! Invariant: only the syntax of one recursive group, and of one phrase after it, is held at a time.

use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::source::{Location, is_url};
use crate::syntax::ast::{Phrase, PhraseForm};
use crate::syntax::{Bookmark, Parser};
use setwise_report::{Code, Host, Limits};
use std::rc::Rc;

/// Bounds on what includes can multiply a program into.
const DEEPEST_INCLUDE: usize = 64;
const MOST_INCLUDES: usize = 10_000;
const MOST_PHRASES: usize = 1_000_000;
/// Offsets are 32 bits, and the syntax tree is many times larger than its text.
const LONGEST_SOURCE: usize = 32 << 20;

#[derive(Clone, Default)]
pub(crate) struct Reader {
    /// The files being read, outermost first.
    open: Vec<OpenFile>,
    /// A phrase that was read to see that a group had ended.
    next: Option<Phrase>,
    includes: usize,
    phrase_count: usize,
    length: usize,
}

#[derive(Clone)]
struct OpenFile {
    /// `None` for the program itself.
    path: Option<String>,
    file: u32,
    text: Rc<str>,
    bookmark: Bookmark,
}

/// `path` as seen from the folder of `from`, without its `.` and needless `..` parts.
fn relative_to(from: Option<&str>, path: &str) -> String {
    let folder = from
        .and_then(|from| from.rsplit_once('/'))
        .filter(|_| !path.starts_with('/'))
        .map(|(folder, _)| folder);
    let mut parts: Vec<&str> = Vec::new();
    for part in folder
        .into_iter()
        .chain([path])
        .flat_map(|piece| piece.split('/'))
    {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| !matches!(*last, ".." | "")) => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// Consecutive types form a recursive group, and so do consecutive functions.
fn may_join(first: &Phrase, next: &Phrase) -> bool {
    matches!(
        (&first.form, &next.form),
        (PhraseForm::Type { .. }, PhraseForm::Type { .. })
            | (PhraseForm::Function { .. }, PhraseForm::Function { .. })
    )
}

impl Reader {
    pub(crate) fn new(program: &mut Program, source: &str) -> Self {
        let mut reader = Self::default();
        reader.next = reader
            .open(program, None, source)
            .err()
            .map(|(at, problem)| Phrase::unreadable(at, problem));
        reader
    }

    fn open(
        &mut self,
        program: &mut Program,
        path: Option<String>,
        source: &str,
    ) -> Result<(), (Location, Problem)> {
        self.length += source.len();
        let is_too_long = self.length > LONGEST_SOURCE;
        let (file, text) = program
            .sources
            .add(path.clone(), if is_too_long { "" } else { source });
        if is_too_long {
            let message = format!("the program is longer than {} MB", LONGEST_SOURCE >> 20);
            return Err((
                Location {
                    file,
                    start: 0,
                    end: 0,
                },
                Problem::limit("source", message),
            ));
        }
        program.vocabulary.announce(&text);
        self.open.push(OpenFile {
            path,
            file,
            bookmark: Bookmark::start_of(&text),
            text,
        });
        Ok(())
    }

    /// The next phrase, with those that are in one recursive group with it. None at the end.
    pub(super) fn next_group(
        &mut self,
        program: &mut Program,
        limits: &Limits,
        host: &mut dyn Host,
    ) -> Vec<Phrase> {
        let mut group: Vec<Phrase> = Vec::new();
        while group.first().is_none_or(|first| may_join(first, first))
            && let Some(phrase) = self
                .next
                .take()
                .or_else(|| self.next_phrase(program, limits, host))
        {
            if group.first().is_some_and(|first| !may_join(first, &phrase)) {
                self.next = Some(phrase);
                break;
            }
            if let Err(problem) = self.admit(limits, host) {
                self.open.clear();
                return vec![Phrase::unreadable(phrase.at, problem)];
            }
            group.push(phrase);
        }
        group
    }

    /// Fails if a limit ends the whole program.
    fn admit(&mut self, limits: &Limits, host: &dyn Host) -> Fallible<()> {
        self.phrase_count += 1;
        if self.phrase_count > MOST_PHRASES {
            return Err(Problem::limit(
                "source",
                format!("the program has more than {MOST_PHRASES} phrases"),
            ));
        }
        if host.memory_in_use() > limits.memory {
            let problem = Problem::out_of_memory(limits.memory);
            return Err(
                problem.with_hint("the phrases before this one hold it all, so no more are taken")
            );
        }
        Ok(())
    }

    fn next_phrase(
        &mut self,
        program: &mut Program,
        limits: &Limits,
        host: &mut dyn Host,
    ) -> Option<Phrase> {
        loop {
            let open = self.open.last_mut()?;
            let mut parser = Parser::new(
                &open.text,
                open.file,
                open.bookmark,
                &mut program.vocabulary,
                limits.nesting,
            )
            .knowing_is(program.names.contains_key(crate::syntax::IS));
            let phrase = parser.next_phrase();
            open.bookmark = parser.bookmark();
            match phrase {
                None => drop(self.open.pop()),
                Some(Phrase {
                    at,
                    form: PhraseForm::Include(path),
                    ..
                }) => {
                    if let Err((at, problem)) = self.include(program, host, &path, at) {
                        return Some(Phrase::unreadable(at, problem));
                    }
                }
                Some(phrase) => return Some(phrase),
            }
        }
    }

    fn include(
        &mut self,
        program: &mut Program,
        host: &mut dyn Host,
        written: &str,
        at: Location,
    ) -> Result<(), (Location, Problem)> {
        let missing = |message: String| (at, Problem::new(Code::Unbound, at, message));
        if is_url(written) {
            return Err(missing(format!(
                "the URL {written} is refused: a program cannot use the network"
            )));
        }
        let path = relative_to(
            self.open.last().and_then(|open| open.path.as_deref()),
            written,
        );
        self.includes += 1;
        if self.open.len() > DEEPEST_INCLUDE || self.includes > MOST_INCLUDES {
            let message = format!(
                "includes go more than {DEEPEST_INCLUDE} deep, or number more than {MOST_INCLUDES}"
            );
            return Err((at, Problem::limit("includes", message)));
        }
        let bytes = host
            .read_source(&path)
            .map_err(|reason| missing(format!("cannot include {path}: {reason}")))?;
        let text = setwise_xml::decode_text(&bytes);
        // The program has no path of its own, so it is recognised by its text.
        let is_open = self
            .open
            .iter()
            .any(|open| open.path.as_ref() == Some(&path))
            || program.sources.is_latest_program(&text);
        if is_open {
            Ok(())
        } else {
            self.open(program, Some(path), &text)
        }
    }
}

//! Reads a program phrase by phrase, splicing in the files that it includes and the units that it uses.
//!
//! Invariant: only the syntax of one recursive group, and of one phrase after it, is held at a time.

use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::source::{Location, is_url};
use crate::syntax::ast::{NamespaceBinding, Phrase, PhraseForm};
use crate::syntax::{Bookmark, Parser, Vocabulary};
use setwise_report::{Code, Host, Limits};
use setwise_xml::relative_to;
use std::collections::VecDeque;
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
    pub(super) open: Vec<OpenFile>,
    /// A phrase that was read to see that a group had ended.
    next: Option<Phrase>,
    /// Phrases that an import has given rise to.
    pub(super) made: VecDeque<Phrase>,
    includes: usize,
    phrase_count: usize,
    length: usize,
}

#[derive(Clone)]
pub(super) struct OpenFile {
    /// `None` for the program itself.
    pub(super) path: Option<String>,
    pub(super) file: u32,
    text: Rc<str>,
    bookmark: Bookmark,
    /// If it is a unit: the vocabulary of the file that uses it. That file then reads its last phrase again.
    pub(super) user: Option<Vocabulary>,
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
            .open(program, None, source, None)
            .err()
            .map(|(at, problem)| Phrase::unreadable(at, problem));
        reader
    }

    pub(super) fn open(
        &mut self,
        program: &mut Program,
        path: Option<String>,
        source: &str,
        user: Option<Vocabulary>,
    ) -> Result<(), (Location, Problem)> {
        self.length += source.len();
        let is_too_long = self.length > LONGEST_SOURCE;
        let (file, text) = program
            .sources
            .add(path.clone(), if is_too_long { "" } else { source });
        if is_too_long {
            program.vocabulary = user.unwrap_or_else(|| program.vocabulary.clone());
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
            user,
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
            if let Some(phrase) = self.made.pop_front() {
                return Some(phrase);
            }
            let open = self.open.last_mut()?;
            let before = open.bookmark;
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
            let qualifiers = parser.qualifiers;
            let Some(phrase) = phrase else {
                self.close(program);
                continue;
            };
            let (at, depth) = (phrase.at, self.open.len());
            let outcome = if let PhraseForm::Include(path) = &phrase.form {
                self.include(program, host, path, at).map(|()| true)
            } else if let PhraseForm::Import(import) = &phrase.form {
                self.import(program, host, import, at).map(|()| true)
            } else if phrase.error.is_none() {
                self.import_unnamed(program, host, &qualifiers, at)
            } else {
                Ok(false)
            };
            match outcome {
                Err((at, problem)) => return Some(Phrase::unreadable(at, problem)),
                Ok(false) => {
                    if let PhraseForm::Namespace(NamespaceBinding {
                        prefix: Some(prefix),
                        uri,
                    }) = &phrase.form
                    {
                        program.vocabulary.uris.insert(prefix.clone(), uri.clone());
                    }
                    return Some(phrase);
                }
                Ok(true) => {
                    let has_begun_unit =
                        self.open.get(depth).is_some_and(|open| open.user.is_some());
                    if has_begun_unit
                        || !matches!(phrase.form, PhraseForm::Include(_) | PhraseForm::Import(_))
                    {
                        self.open[depth - 1].bookmark = before;
                    }
                }
            }
        }
    }

    /// The path of a file that the open one names.
    pub(super) fn path_of(
        &mut self,
        written: &str,
        at: Location,
    ) -> Result<String, (Location, Problem)> {
        if is_url(written) {
            let message = format!("the URL {written} is refused: a program cannot use the network");
            return Err((at, Problem::new(Code::Unbound, at, message)));
        }
        let from = self.open.last().and_then(|open| open.path.as_deref());
        let path = relative_to(from.unwrap_or_default(), written);
        self.includes += 1;
        if self.open.len() > DEEPEST_INCLUDE || self.includes > MOST_INCLUDES {
            let message = format!(
                "includes go more than {DEEPEST_INCLUDE} deep, or number more than {MOST_INCLUDES}"
            );
            return Err((at, Problem::limit("includes", message)));
        }
        Ok(path)
    }

    /// Says so if a source file has been garbled.
    pub(super) fn decoded(&mut self, bytes: &[u8], path: &str, at: Location) -> String {
        if let Some(hint) = setwise_xml::code_page_hint(bytes) {
            let warning = Problem::new(
                Code::Encoding,
                at,
                format!("{path} is read as Windows-1252, but {hint}"),
            );
            self.made.push_back(Phrase::unreadable(
                at,
                warning.with_hint("save it as UTF-8"),
            ));
        }
        setwise_xml::decode_text(bytes).into_owned()
    }

    fn include(
        &mut self,
        program: &mut Program,
        host: &mut dyn Host,
        written: &str,
        at: Location,
    ) -> Result<(), (Location, Problem)> {
        let missing = |message: String| (at, Problem::new(Code::Unbound, at, message));
        let path = self.path_of(written, at)?;
        let bytes = host
            .read_source(&path)
            .map_err(|reason| missing(format!("cannot include {path}: {reason}")))?;
        let text = self.decoded(&bytes, &path, at);
        // The program has no path of its own, so it is recognised by its text.
        let is_open = self
            .open
            .iter()
            .any(|open| open.path.as_ref() == Some(&path))
            || program.sources.is_latest_program(&text);
        if is_open {
            Ok(())
        } else {
            self.open(program, Some(path), &text, None)
        }
    }
}

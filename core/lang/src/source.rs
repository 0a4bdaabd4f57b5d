//! The texts of a program and of the files that it includes, and locations in them.

use setwise_report::text::with_plain_line_ends;
use setwise_report::{LineIndex, Span};
use std::rc::Rc;

/// A range of bytes in one source file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Location {
    pub(crate) file: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Location {
    pub(crate) fn to(self, last: Self) -> Self {
        Self {
            end: last.end,
            ..self
        }
    }

    /// The empty place just after it.
    pub(crate) fn at_end(self) -> Self {
        Self {
            start: self.end,
            ..self
        }
    }

    /// In bytes.
    pub(crate) fn length(self) -> usize {
        (self.end - self.start) as usize
    }

    pub(crate) fn contains(self, inner: Self) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

pub(crate) fn is_url(path: &str) -> bool {
    let is_scheme =
        |scheme: &str| scheme.len() > 1 && scheme.chars().all(|next| next.is_ascii_alphanumeric());
    path.split_once("://")
        .is_some_and(|(scheme, _)| is_scheme(scheme))
}

struct SourceFile {
    /// `None` for the program itself.
    path: Option<String>,
    text: Rc<str>,
    lines: LineIndex,
}

#[derive(Clone, Default)]
pub(crate) struct Sources(Vec<Rc<SourceFile>>);

impl Sources {
    pub(crate) fn add(&mut self, path: Option<String>, text: &str) -> (u32, Rc<str>) {
        let text: Rc<str> = with_plain_line_ends(text).into();
        self.0.push(Rc::new(SourceFile {
            path,
            lines: LineIndex::new(&text),
            text: text.clone(),
        }));
        (self.0.len() as u32 - 1, text)
    }

    pub(crate) fn text(&self, at: Location) -> &str {
        self.0[at.file as usize]
            .text
            .get(at.start as usize..at.end as usize)
            .unwrap_or_default()
    }

    /// The start of what follows the start of a location, up to the end of its line.
    pub(crate) fn rest_of_line(&self, at: Location) -> &str {
        let rest = self.0[at.file as usize]
            .text
            .get(at.start as usize..)
            .unwrap_or_default();
        rest[..rest.floor_char_boundary(400)]
            .lines()
            .next()
            .unwrap_or_default()
    }

    /// All the text of the file that a location lies in.
    pub(crate) fn file_of(&self, at: Location) -> Rc<str> {
        self.0[at.file as usize].text.clone()
    }

    pub(crate) fn before(&self, at: Location) -> &str {
        self.text(Location {
            start: 0,
            end: at.start,
            ..at
        })
    }

    fn after(&self, at: Location) -> &str {
        let end = self.0[at.file as usize].text.len() as u32;
        self.text(Location {
            start: at.end,
            end,
            ..at
        })
    }

    /// The place of a sign, if only blanks lie between a location and it.
    pub(crate) fn sign_after(&self, at: Location, sign: &str) -> Option<Location> {
        let after = self.after(at);
        let rest = after.trim_start();
        let start = at.end + (after.len() - rest.len()) as u32;
        rest.starts_with(sign).then_some(Location {
            start,
            end: start + sign.len() as u32,
            ..at
        })
    }

    /// Whether a sign ends its line, and neither that line nor the next is indented.
    pub(crate) fn ends_unindented_phrase(&self, sign: Location) -> bool {
        let after = self.after(sign);
        let gap = &after[..after.len() - after.trim_start().len()];
        let line = self.before(sign).rsplit('\n').next();
        gap.ends_with('\n') && line.is_some_and(|line| !line.starts_with(char::is_whitespace))
    }

    /// Whether something that could be an argument follows on the same line.
    pub(crate) fn is_followed_by_operand(&self, at: Location) -> bool {
        let rest = self.after(at).trim_start_matches(' ');
        let word = rest.split(|next: char| !next.is_alphanumeric()).next();
        rest.starts_with(|next: char| next.is_alphanumeric() || "(\"'`[".contains(next))
            && !matches!(
                word,
                Some("in" | "then" | "else" | "with" | "let" | "from" | "where")
            )
    }

    /// What to write after a branch to start another in the same style. `pattern` is that of the branch.
    pub(crate) fn bar_for_next_branch(&self, pattern: Location) -> String {
        match self.before(pattern).rsplit_once('\n') {
            Some((_, start)) if start.trim() == "|" => format!("\n{start}"),
            Some(_) | None => " | ".to_owned(),
        }
    }

    pub(crate) fn is_included(&self, at: Location) -> bool {
        self.0[at.file as usize].path.is_some()
    }

    pub(crate) fn span(&self, at: Location) -> Span {
        let file = &self.0[at.file as usize];
        Span {
            file: file.path.clone(),
            ..file
                .lines
                .span(&file.text, at.start as usize, at.end as usize)
        }
    }

    /// Where a span of the latest program lies.
    pub(crate) fn locate(&self, span: &Span) -> Location {
        let Some((index, file)) = self
            .0
            .iter()
            .enumerate()
            .rfind(|(_, file)| file.path == span.file)
        else {
            return Location::default();
        };
        let offset = |line, column| file.lines.offset(&file.text, line, column) as u32;
        Location {
            file: index as u32,
            start: offset(span.line, span.column),
            end: offset(span.end_line, span.end_column),
        }
    }

    pub(crate) fn is_latest_program(&self, text: &str) -> bool {
        self.0
            .iter()
            .rev()
            .find(|file| file.path.is_none())
            .is_some_and(|file| *file.text == with_plain_line_ends(text))
    }
}

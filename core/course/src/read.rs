//! From a Markdown file to its lessons, in the format of docs/teaching.md.
//!
//! Invariant: a file of any released format is read as it was then, and a fault costs only its own block.

use crate::block::Block;
use crate::check::{Check, Verb, read_checks};
use crate::lesson::{Lesson, LessonSet, Task};
use crate::prose::{Piece, Prose, Role, front_matter, pieces};
use setwise_engine::{Calculus, Code, Diagnostic};
use setwise_report::LineIndex;
use setwise_report::text::with_plain_line_ends;

use std::collections::BTreeSet;
use std::ops::Range;

const FORMAT: u32 = 2;
pub(crate) const LONGEST_FILE: usize = 1 << 20;
pub(crate) const TABS: [&str; 5] = ["results", "steps", "why", "match", "syntax"];

/// The text with one kind of line end, and with the blanks that Markdown knows at the starts of lines.
pub(crate) fn tidy(markdown: &str) -> String {
    let text = with_plain_line_ends(markdown);
    let mut is_in_margin = true;
    let plain = |character: char| {
        is_in_margin =
            character == '\n' || is_in_margin && matches!(character, '#' | '-' | ' ' | '\u{A0}');
        if is_in_margin && character == '\u{A0}' {
            ' '
        } else {
            character
        }
    };
    text.chars().map(plain).collect()
}

/// The text of a file, to which its diagnostics point.
pub(crate) struct File {
    pub(crate) text: String,
    lines: LineIndex,
}

impl File {
    pub(crate) fn new(markdown: &str) -> Self {
        let text = tidy(markdown);
        Self {
            lines: LineIndex::new(&text),
            text,
        }
    }

    pub(crate) fn span(&self, bytes: &Range<usize>) -> setwise_engine::Span {
        self.lines.span(&self.text, bytes.start, bytes.end)
    }

    pub(crate) fn fault(&self, bytes: &Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::IllFormed, self.span(bytes), message)
    }

    fn first_line(&self, bytes: &Range<usize>) -> Range<usize> {
        bytes.start
            ..self.text[bytes.clone()]
                .find('\n')
                .map_or(bytes.end, |length| bytes.start + length)
    }
}

/// The part of a lesson that prose goes to.
enum Section {
    Lesson,
    Task,
    Hint,
    Solution,
}

struct Reader<'a> {
    file: &'a File,
    set: LessonSet,
    section: Section,
    ids: BTreeSet<String>,
}

pub fn read_lessons(markdown: &str) -> LessonSet {
    if markdown.len() > LONGEST_FILE {
        let message = format!(
            "a file of lessons may hold {} MB at most",
            LONGEST_FILE >> 20
        );
        let mut diagnostic = Diagnostic::new(Code::Limit, File::new("").span(&(0..0)), message);
        diagnostic.add_detail("limit", "lesson".to_owned(), false);
        return LessonSet {
            diagnostics: vec![diagnostic],
            ..LessonSet::default()
        };
    }
    let file = File::new(markdown);
    let mut reader = Reader {
        file: &file,
        set: LessonSet::default(),
        section: Section::Lesson,
        ids: BTreeSet::new(),
    };
    if let Err(message) = reader.front_matter(front_matter(&file.text)) {
        return LessonSet {
            diagnostics: vec![file.fault(&(0..3), message)],
            ..LessonSet::default()
        };
    }
    for piece in pieces(&file.text) {
        let place = file.first_line(&piece.bytes);
        if let Err(message) = reader.take(piece) {
            reader.set.diagnostics.push(file.fault(&place, message));
        }
    }
    reader.finish()
}

fn slug(title: &str) -> String {
    let title = title.to_lowercase();
    let words: Vec<&str> = title
        .split(|next: char| !next.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    if words.is_empty() {
        "lesson".to_owned()
    } else {
        words.join("-")
    }
}

impl Reader<'_> {
    fn take(&mut self, piece: Piece) -> Result<(), String> {
        let is_at_start = self.set.lessons.is_empty();
        match &piece.role {
            Role::Heading { level: 1, id } => self.begin_lesson(id.as_deref(), &piece),
            _ if is_at_start && !self.set.diagnostics.is_empty() => Ok(()),
            _ if is_at_start => Err("a lesson starts with its title, as ‘# Title’".to_owned()),
            Role::Heading { level: 2, .. } => {
                self.heading(piece.prose, self.file.first_line(&piece.bytes));
                Ok(())
            }
            Role::Fence(words) => {
                let block = Block {
                    text: piece.prose.plain_text(),
                    fence: self.file.first_line(&piece.bytes),
                };
                self.block(
                    &words.split_whitespace().collect::<Vec<_>>(),
                    block,
                    piece.prose,
                )
            }
            _ => {
                self.show(piece.prose);
                Ok(())
            }
        }
    }

    /// Keys that are not ours are left to other tools.
    fn front_matter(&mut self, text: &str) -> Result<(), String> {
        for (key, value) in text.lines().filter_map(|line| line.split_once(':')) {
            let value = value.trim().trim_matches(['"', '\'']);
            match key {
                "course" => value.clone_into(&mut self.set.title),
                "format" if value.parse().is_ok_and(|format: u32| format > FORMAT) => {
                    return Err(format!(
                        "this file has format {value}, which needs a newer Setwise"
                    ));
                }
                "format" => self.set.format = value.parse().ok(),
                _ => {}
            }
        }
        Ok(())
    }

    fn begin_lesson(&mut self, id: Option<&str>, heading: &Piece) -> Result<(), String> {
        let title = heading.prose.plain_text();
        let wanted = slug(id.unwrap_or(&title));
        let is_new = self.ids.insert(wanted.clone());
        let id = if is_new {
            wanted.clone()
        } else {
            format!("{wanted}-{}", self.set.lessons.len() + 1)
        };
        let line = self.file.span(&heading.bytes).line;
        let mut lesson = Lesson {
            id,
            title,
            line,
            calculus_name: "cduce".to_owned(),
            ..Lesson::default()
        };
        lesson.code.heading = self.file.first_line(&heading.bytes);
        self.set.lessons.push(lesson);
        self.section = Section::Lesson;
        let message =
            format!("two lessons are called ‘{wanted}’; write ‘{{#other-name}}’ after one title");
        if is_new { Ok(()) } else { Err(message) }
    }

    fn heading(&mut self, heading: Prose, bytes: Range<usize>) {
        let Some(lesson) = self.set.lessons.last_mut() else {
            return;
        };
        let name = heading.plain_text().to_lowercase();
        self.section =
            match name.trim_end_matches(|last: char| last.is_ascii_digit() || last == ' ') {
                "task" => Section::Task,
                "hint" => Section::Hint,
                "solution" => Section::Solution,
                _ => {
                    lesson.code.unknown_headings.push(bytes);
                    return self.show(heading);
                }
            };
        let task = lesson.task.get_or_insert_default();
        task.hints
            .extend(matches!(self.section, Section::Hint).then(Vec::new));
    }

    fn show(&mut self, prose: Prose) {
        let Some(lesson) = self.set.lessons.last_mut() else {
            return;
        };
        match (&self.section, &mut lesson.task) {
            (Section::Task, Some(task)) => task.prose.push(prose),
            (Section::Hint, Some(task)) => task
                .hints
                .last_mut()
                .into_iter()
                .for_each(|hint| hint.push(prose.clone())),
            (Section::Solution, Some(task)) => task.solution.push(prose),
            _ => lesson.prose.push(prose),
        }
    }

    fn block(&mut self, words: &[&str], block: Block, listing: Prose) -> Result<(), String> {
        let Some(lesson) = self.set.lessons.last_mut() else {
            return Ok(());
        };
        let slot = match words.first().copied().unwrap_or_default() {
            "program" => &mut lesson.code.program,
            "claims" => &mut lesson.code.claims,
            "start" => &mut lesson.code.start,
            "solution" => {
                lesson.task.get_or_insert_default().solution.push(listing);
                &mut lesson.code.solution
            }
            "wrong" => {
                lesson.code.wrong.push(block);
                return Ok(());
            }
            "checks" => {
                for check in read_checks(&block, &self.file.text) {
                    match check {
                        Ok(check) => lesson.code.checks.push(check),
                        Err((message, bytes)) => {
                            self.set.diagnostics.push(self.file.fault(&bytes, message))
                        }
                    }
                }
                return Ok(());
            }
            _ => {
                self.show(listing);
                return Ok(());
            }
        };
        if slot.is_some() {
            return Err(format!("a lesson has only one ‘{}’ block", words[0]));
        }
        *slot = Some(block);
        words[1..]
            .iter()
            .try_for_each(|word| set_option(lesson, word))
    }

    fn finish(mut self) -> LessonSet {
        let mut end = self.file.text.len();
        for lesson in self.set.lessons.iter_mut().rev() {
            let code = &mut lesson.code;
            self.file.text[code.heading.start..end].clone_into(&mut lesson.markdown);
            end = code.heading.start;
            let is_foreign = code.calculus != Calculus::Cduce;
            let misplaced = code
                .checks
                .extract_if(.., |check| is_foreign && check.verb.needs_cduce());
            self.set.diagnostics.extend(misplaced.map(|check| {
                self.file
                    .fault(&check.bytes, "this check only works in CDuce")
            }));
            let has_solution = code.solution.is_some();
            let baseless = code
                .checks
                .extract_if(.., |check| check.needs_solution() && !has_solution);
            self.set.diagnostics.extend(baseless.map(|check| {
                self.file
                    .fault(&check.bytes, "this check needs a ‘solution’ block")
            }));
            lesson.text = code.with_answer(code.start.as_ref());
            if lesson.task.is_some() || !code.checks.is_empty() {
                let task: &mut Task = lesson.task.get_or_insert_default();
                task.start
                    .extend(code.start.iter().map(|start| start.text.as_str()));
                task.goals = code.checks.iter().map(Check::goal).collect();
                task.is_submitted = code
                    .checks
                    .iter()
                    .any(|check| matches!(check.verb, Verb::Predicts | Verb::Settles));
                task.solved = code
                    .solution
                    .as_ref()
                    .map(|solution| code.with_answer(Some(solution)));
            }
        }
        match self.set.lessons.first() {
            Some(first) if self.set.title.is_empty() => self.set.title.clone_from(&first.title),
            None if self.set.diagnostics.is_empty() => self.set.diagnostics.push(self.file.fault(
                &(0..0),
                "this file holds no lesson; one starts with ‘# Title’",
            )),
            _ => {}
        }
        self.set
            .diagnostics
            .sort_by_key(|diagnostic| diagnostic.span.line);
        self.set
    }
}

fn set_option(lesson: &mut Lesson, word: &str) -> Result<(), String> {
    match Calculus::ALL.iter().find(|entry| entry.1 == word) {
        Some(&(calculus, name, _)) => {
            (lesson.code.calculus, lesson.calculus_name) = (calculus, name.to_owned())
        }
        None if TABS.contains(&word) => lesson.tab = Some(word.to_owned()),
        None => {
            let calculi: Vec<&str> = Calculus::ALL.iter().map(|entry| entry.1).collect();
            return Err(format!(
                "‘{word}’ is neither a calculus ({}) nor a tab ({})",
                calculi.join(", "),
                TABS.join(", ")
            ));
        }
    }
    Ok(())
}

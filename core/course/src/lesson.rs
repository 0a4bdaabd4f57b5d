//! A lesson as plain data.

use crate::block::Block;
use crate::check::Check;
use crate::prose::Prose;
use serde::Serialize;
use setwise_engine::{Calculus, Diagnostic};
use std::ops::Range;

/// The lessons of one Markdown file.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct LessonSet {
    /// The `course` of the front matter, or else the first lesson's title.
    pub title: String,
    pub lessons: Vec<Lesson>,
    /// What is wrong with the file. The lessons hold whatever could be read.
    pub diagnostics: Vec<Diagnostic>,
    /// The format that the file declares, if it does.
    #[serde(skip)]
    pub(crate) format: Option<u32>,
}

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct Lesson {
    /// Names the lesson in links and in stored progress.
    pub id: String,
    pub title: String,
    /// The line of its heading.
    pub line: u32,
    /// Its own part of the file, which reads as this lesson alone.
    pub markdown: String,
    #[serde(rename = "calculus")]
    pub calculus_name: String,
    /// The view that is open at first.
    pub tab: Option<String>,
    pub prose: Vec<Prose>,
    /// What the editor holds at first: the program, then the start of the task.
    pub text: String,
    pub task: Option<Task>,
    #[serde(skip)]
    pub(crate) code: Code,
}

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Task {
    /// What the editor's text ends with at first.
    pub start: String,
    /// What each check asks for.
    pub goals: Vec<String>,
    /// Whether an answer is only marked when it is submitted, since it could be found by trying each one.
    pub is_submitted: bool,
    pub prose: Vec<Prose>,
    pub hints: Vec<Vec<Prose>>,
    /// What stands under the heading "Solution", its code included.
    pub solution: Vec<Prose>,
    /// The editor's text with the solution in place of the start.
    pub solved: Option<String>,
}

/// The blocks of a lesson that are run and not shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Code {
    pub(crate) calculus: Calculus,
    pub(crate) heading: Range<usize>,
    pub(crate) program: Option<Block>,
    pub(crate) claims: Option<Block>,
    pub(crate) start: Option<Block>,
    pub(crate) checks: Vec<Check>,
    pub(crate) solution: Option<Block>,
    pub(crate) wrong: Vec<Block>,
    /// Headings of the second level that start no section.
    pub(crate) unknown_headings: Vec<Range<usize>>,
}

impl Lesson {
    pub fn check_count(&self) -> usize {
        self.code.checks.len()
    }
}

impl Code {
    pub(crate) fn program_text(&self) -> &str {
        self.program.as_ref().map_or("", |program| &program.text)
    }

    /// The whole text of an editor that holds this answer.
    pub(crate) fn with_answer(&self, answer: Option<&Block>) -> String {
        let parts = [self.program.as_ref(), answer]
            .into_iter()
            .flatten()
            .map(|block| block.text.as_str());
        parts.collect::<Vec<_>>().join("\n")
    }
}

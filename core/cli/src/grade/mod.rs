//! `setwise grade`: marks a class's answers, and shows them as a table or as CSV.

mod summaries;
mod table;

use crate::arguments::Grading;
use crate::files::read;
use crate::lessons::{ENGINE, load};
use crate::terminal::{Terminal, complain, print};
use serde::Deserialize;
use setwise_course::{Lesson, Mark, grade};
use setwise_engine::decode_text;
use std::path::Path;
use summaries::Row;

const PROGRESS_VERSION: u32 = 1;

/// A file of progress that the page exported.
#[derive(Deserialize)]
struct Progress {
    format: String,
    version: u32,
    #[serde(default)]
    lessons: Vec<Attempt>,
}

#[derive(Deserialize)]
struct Attempt {
    id: String,
    draft: Option<String>,
}

enum Submission {
    Program(String),
    Progress(Vec<Attempt>),
}

fn submission(file: &Path) -> Result<Submission, String> {
    let bytes = read(file)?;
    let text = decode_text(&bytes);
    match serde_json::from_str::<Progress>(&text)
        .ok()
        .filter(|progress| progress.format == "setwise-progress")
    {
        Some(progress) if progress.version > PROGRESS_VERSION => {
            Err("this file needs a newer Setwise".to_owned())
        }
        Some(progress) => Ok(Submission::Progress(progress.lessons)),
        None if text.contains("\"setwise-progress\"") => {
            Err("this file of progress is damaged".to_owned())
        }
        None => Ok(Submission::Program(text.into_owned())),
    }
}

/// A student's own record of success counts for nothing: the text is marked again.
fn marks(lesson: &Lesson, submission: &Submission) -> Result<Vec<Mark>, String> {
    let texts: Vec<&String> = match submission {
        Submission::Program(text) => vec![text],
        Submission::Progress(attempts) => attempts
            .iter()
            .filter(|attempt| attempt.id == lesson.id)
            .flat_map(|attempt| &attempt.draft)
            .collect(),
    };
    // Two courses may have a lesson of the same name.
    let marked = texts.into_iter().map(|text| grade(lesson, text, &ENGINE));
    marked
        .max_by_key(|marks| count_passed(marks))
        .ok_or_else(|| "not attempted".to_owned())
}

fn count_passed(marks: &[Mark]) -> usize {
    marks.iter().filter(|mark| mark.failure.is_none()).count()
}

fn row(file: &Path, lesson: &Lesson, outcome: Result<Vec<Mark>, String>) -> Row {
    let first_failure = |marks: &[Mark]| {
        marks
            .iter()
            .find_map(|mark| Some(format!("{}: {}", mark.label, mark.failure.as_ref()?)))
            .unwrap_or_default()
    };
    let is_attempted = outcome.is_ok();
    let (passed, remark) = match outcome {
        Ok(marks) => (count_passed(&marks), first_failure(&marks)),
        Err(reason) => (0, reason),
    };
    let answer = printable(&file.to_string_lossy());
    let remark = printable(&remark);
    Row {
        answer,
        lesson: lesson.id.clone(),
        passed,
        checks: lesson.check_count(),
        is_attempted,
        remark,
    }
}

/// Students choose these texts, which must not steer a terminal or break a row.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn tasks(grading: &Grading) -> Result<Vec<Lesson>, String> {
    let mut lessons = Vec::new();
    for (path, text) in load(&grading.lesson)? {
        let set = setwise_course::read_lessons(&text);
        if !set.diagnostics.is_empty() {
            let terminal = Terminal::new(&path, &text);
            set.diagnostics
                .iter()
                .for_each(|diagnostic| terminal.show_diagnostic(diagnostic));
            return Err(format!(
                "nothing was marked, because {} has errors",
                path.display()
            ));
        }
        lessons.extend(
            set.lessons
                .into_iter()
                .filter(|lesson| lesson.check_count() > 0),
        );
    }
    if let Some(unknown) = grading
        .only
        .iter()
        .find(|id| lessons.iter().all(|lesson| lesson.id != **id))
    {
        let ids: Vec<&str> = lessons.iter().map(|lesson| lesson.id.as_str()).collect();
        return Err(format!(
            "no task is called {unknown}; there are: {}",
            ids.join(", ")
        ));
    }
    lessons.retain(|lesson| grading.only.is_empty() || grading.only.contains(&lesson.id));
    if lessons.is_empty() {
        Err(format!("{} has no checks", grading.lesson.display()))
    } else {
        Ok(lessons)
    }
}

/// A CSV file holds one table. A terminal gets all three, unless one is asked for.
fn shown(rows: &[Row], task_count: usize, grading: &Grading) -> Result<String, String> {
    let chosen = if grading.totals {
        summaries::totals(rows, task_count)
    } else if grading.mistakes {
        summaries::mistakes(rows, task_count)
    } else {
        summaries::detail(rows, grading.csv)
    };
    if grading.csv {
        return chosen.as_csv().map_err(|error| error.to_string());
    }
    let mut text = chosen.as_text();
    if !grading.totals && !grading.mistakes && rows.len() > 1 {
        text += &format!(
            "\nTotals\n{}",
            summaries::totals(rows, task_count).as_text()
        );
        let mistakes = summaries::mistakes(rows, task_count);
        if grading.answers.len() > 1 && !mistakes.rows.is_empty() {
            text += &format!("\nCommonest wrong answers\n{}", mistakes.as_text());
        }
    }
    Ok(text)
}

pub(crate) fn run(grading: &Grading) -> Result<u8, String> {
    let lessons = tasks(grading)?;
    let mut rows = Vec::new();
    let mut is_all_read = true;
    for file in &grading.answers {
        let submission = submission(file)
            .inspect_err(|reason| complain(&printable(&format!("setwise: {reason}"))));
        is_all_read &= submission.is_ok();
        let outcome = |lesson| marks(lesson, submission.as_ref().map_err(String::clone)?);
        rows.extend(
            lessons
                .iter()
                .map(|lesson| row(file, lesson, outcome(lesson))),
        );
    }
    print(&shown(&rows, lessons.len(), grading)?);
    Ok(if is_all_read {
        u8::from(rows.iter().any(|row| row.passed < row.checks))
    } else {
        2
    })
}

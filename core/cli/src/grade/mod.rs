//! `setwise grade`: marks a class's answers, and shows them as a table or as CSV.

use crate::arguments::Grading;
use crate::files::read;
use crate::lessons::{gauge, load};
use crate::terminal::{Terminal, complain, print};
use serde::Deserialize;
use setwise_course::{Lesson, Mark, grade};
use setwise_engine::decode_text;
use std::path::Path;
use tabled::builder::Builder;
use tabled::settings::Style;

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

struct Row {
    answer: String,
    lesson: String,
    passed: usize,
    checks: usize,
    remark: String,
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
    let marked = texts.into_iter().map(|text| grade(lesson, text, gauge));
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
        remark,
    }
}

/// Students choose these texts, which must not steer a terminal or break a row.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A spreadsheet takes a cell for a formula if it starts with one of these, even in quotes or after blanks.
/// Where the separator is a semicolon, what follows one may start a cell too.
fn inert(text: &str) -> String {
    let starts_formula = |part: &str| {
        part.trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let parts = text.split(';').map(|part| {
        if starts_formula(part) {
            format!("'{part}")
        } else {
            part.to_owned()
        }
    });
    parts.collect::<Vec<_>>().join(";")
}

fn as_csv(rows: &[Row]) -> Result<String, Box<dyn std::error::Error>> {
    // Without the mark, Excel reads the file in the machine's code page.
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from("\u{FEFF}"));
    writer.write_record(["answer", "lesson", "passed", "checks", "solved", "remark"])?;
    for row in rows {
        let solved = if row.passed == row.checks {
            "yes"
        } else {
            "no"
        };
        let passed = row.passed.to_string();
        let checks = row.checks.to_string();
        writer.write_record([
            &inert(&row.answer),
            &row.lesson,
            &passed,
            &checks,
            solved,
            &inert(&row.remark),
        ])?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn as_table(rows: &[Row]) -> String {
    let mut builder = Builder::default();
    builder.push_record(["answer", "lesson", "checks", "remark"]);
    for row in rows {
        let score = format!(
            "{} {} of {}",
            if row.passed == row.checks {
                '✓'
            } else {
                '✗'
            },
            row.passed,
            row.checks
        );
        builder.push_record([&row.answer, &row.lesson, &score, &row.remark]);
    }
    let table = builder.build().with(Style::blank()).to_string();
    table
        .lines()
        .map(|line| line.trim().to_owned() + "\n")
        .collect()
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
    print(&if grading.csv {
        as_csv(&rows).map_err(|error| error.to_string())?
    } else {
        as_table(&rows)
    });
    Ok(if is_all_read {
        u8::from(rows.iter().any(|row| row.passed < row.checks))
    } else {
        2
    })
}

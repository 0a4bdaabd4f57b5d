//! The three views of a class's marks: by answer and task, by student, and by mistake.
//!
//! Invariant: the rows come student by student, each with every task in the same order.

use super::table::Table;
use std::cmp::Reverse;

const MOST_MISTAKES_PER_TASK: usize = 3;

/// One student's answer to one task.
pub(super) struct Row {
    pub(super) answer: String,
    pub(super) lesson: String,
    pub(super) passed: usize,
    pub(super) checks: usize,
    pub(super) is_attempted: bool,
    pub(super) remark: String,
}

impl Row {
    fn is_solved(&self) -> bool {
        self.passed == self.checks
    }
}

/// A spreadsheet gets each number in a column of its own.
pub(super) fn detail(rows: &[Row], is_for_spreadsheet: bool) -> Table {
    let cells = |row: &Row| {
        let Row { passed, checks, .. } = row;
        let score = match (is_for_spreadsheet, row.is_solved()) {
            (true, is_solved) => {
                let solved = if is_solved { "yes" } else { "no" };
                vec![passed.to_string(), checks.to_string(), solved.to_owned()]
            }
            (false, true) => vec![format!("✓ {passed} of {checks}")],
            (false, false) => vec![format!("✗ {passed} of {checks}")],
        };
        [
            vec![row.answer.clone(), row.lesson.clone()],
            score,
            vec![row.remark.clone()],
        ]
        .concat()
    };
    let headings = if is_for_spreadsheet {
        vec!["answer", "lesson", "passed", "checks", "solved", "remark"]
    } else {
        vec!["answer", "lesson", "checks", "remark"]
    };
    Table {
        headings,
        rows: rows.iter().map(cells).collect(),
    }
}

pub(super) fn totals(rows: &[Row], task_count: usize) -> Table {
    let cells = |own: &[Row]| {
        let numbers = [
            own.iter().filter(|row| row.is_solved()).count(),
            own.len(),
            own.iter().map(|row| row.passed).sum(),
            own.iter().map(|row| row.checks).sum(),
        ];
        let numbers = numbers.map(|number| number.to_string());
        [own[0].answer.clone()].into_iter().chain(numbers).collect()
    };
    Table {
        headings: vec!["answer", "solved", "tasks", "passed", "checks"],
        rows: rows.chunks(task_count).map(cells).collect(),
    }
}

/// The same error may be on another line in another text.
fn without_line_number(remark: &str) -> String {
    let parts = remark.split(": ").filter(|part| {
        part.strip_prefix("line ")
            .is_none_or(|number| number.parse::<u32>().is_err())
    });
    parts.collect::<Vec<_>>().join(": ")
}

/// Two wrong answers are the same if they are told the same, however they are written.
pub(super) fn mistakes(rows: &[Row], task_count: usize) -> Table {
    let mut table = Table {
        headings: vec!["lesson", "students", "such as", "remark"],
        rows: Vec::new(),
    };
    for task in 0..task_count {
        let answers = rows.iter().skip(task).step_by(task_count);
        let mut wrong: Vec<(String, &Row)> = answers
            .filter(|row| row.is_attempted && !row.is_solved())
            .map(|row| (without_line_number(&row.remark), row))
            .collect();
        wrong.sort_by(|left, right| left.0.cmp(&right.0));
        let mut groups: Vec<_> = wrong.chunk_by(|left, right| left.0 == right.0).collect();
        groups.sort_by_key(|group| Reverse(group.len()));
        for group in groups.into_iter().take(MOST_MISTAKES_PER_TASK) {
            let (remark, row) = &group[0];
            let count = group.len().to_string();
            table.rows.push(vec![
                row.lesson.clone(),
                count,
                row.answer.clone(),
                remark.clone(),
            ]);
        }
    }
    table
}

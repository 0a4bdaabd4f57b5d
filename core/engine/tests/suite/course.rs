//! The built-in course: each lesson says what is true, can be solved, and is short.

use crate::repository;
use setwise_course::{Form, Lesson, OwnEngine, Prose, read_index, read_lessons, review};
use std::collections::BTreeSet;
use std::fs::{read_dir, read_to_string};

fn files() -> Vec<(String, String)> {
    let folder = repository().join("www/lessons");
    let index = read_index(&read_to_string(folder.join("index.md")).unwrap());
    assert_eq!(
        index.entries.len() + 1,
        read_dir(&folder).unwrap().count(),
        "a file is not in the index"
    );
    let read = |file: String| (read_to_string(folder.join(&file)).unwrap(), file);
    index
        .entries
        .into_iter()
        .map(|entry| read(entry.file))
        .collect()
}

fn lessons() -> Vec<Lesson> {
    files()
        .iter()
        .flat_map(|(text, _)| read_lessons(text).lessons)
        .collect()
}

fn nodes(prose: &[Prose]) -> Vec<&Prose> {
    prose
        .iter()
        .flat_map(|node| [vec![node], nodes(&node.children)].concat())
        .collect()
}

#[test]
fn claims_are_true_solutions_pass_and_starts_and_wrong_answers_fail() {
    let template = read_to_string(repository().join("www/src/course/template.md")).unwrap();
    for (text, file) in files()
        .into_iter()
        .chain([(template, "template.md".to_owned())])
    {
        let report = review(&text, &OwnEngine(|| 0));
        assert_eq!(report.diagnostics, [], "{file}");
        assert_eq!(report.results.len(), 1, "{file}");
        let needed = [
            "```program",
            "```claims",
            "```checks",
            "## Hint",
            "```solution",
            "```wrong",
        ];
        for block in &needed[..if text.contains("## Task") { 6 } else { 2 }] {
            assert!(text.contains(block), "{file} has no {block}");
        }
    }
}

#[test]
fn there_are_many_short_lessons_and_most_have_a_task() {
    let lessons = lessons();
    assert!(
        lessons
            .iter()
            .filter(|lesson| lesson.check_count() > 0)
            .count()
            >= 55
    );
    for lesson in &lessons {
        let task = lesson.task.iter().flat_map(|task| nodes(&task.prose));
        let words = |node: &Prose| match node.form {
            Form::Text => node
                .text
                .split_whitespace()
                .filter(|word| word.contains(char::is_alphanumeric))
                .count(),
            form => usize::from(form == Form::Code),
        };
        let count: usize = nodes(&lesson.prose)
            .into_iter()
            .chain(task)
            .map(words)
            .sum();
        let most = if lesson.title.starts_with("Project") {
            400
        } else {
            250
        };
        assert!(
            (50..most).contains(&count),
            "{} has {count} words",
            lesson.id
        );
    }
}

#[test]
fn every_link_leads_somewhere() {
    let lessons = lessons();
    let names: BTreeSet<&str> = lessons.iter().map(|lesson| lesson.id.as_str()).collect();
    assert_eq!(names.len(), lessons.len());
    for released in read_to_string(repository().join("tests/frozen/lesson-names.txt"))
        .unwrap()
        .lines()
    {
        assert!(names.contains(released), "links to {released} would break");
    }
    for lesson in &lessons {
        for node in nodes(&lesson.prose) {
            assert!(
                node.form != Form::LessonLink || names.contains(node.text.as_str()),
                "{}",
                node.text
            );
            if let Some((_, line)) = node
                .text
                .split_once(':')
                .filter(|_| node.form == Form::TabLink)
            {
                let target = lesson.text.lines().nth(line.parse::<usize>().unwrap() - 1);
                assert!(
                    target.is_some_and(|line| !line.is_empty() && !line.starts_with("(*")),
                    "{}",
                    lesson.id
                );
            }
        }
    }
}

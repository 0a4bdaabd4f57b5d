//! Tests a file of lessons for its author: claims, solutions, starting texts and wrong answers.

use crate::block::Block;
use crate::grade::{errors, grade};
use crate::lesson::Lesson;
use crate::prose::{Form, Prose};
use crate::read::{File, TABS, read_lessons};
use crate::sandbox::{Engine, new_sandbox};
use crate::shortcuts::shortcuts;
use setwise_engine::{
    Answer, AnswerKind, Calculus, Code, Diagnostic, Report, Severity, render_answer,
};

/// One verdict for each lesson, and a diagnostic at each place of the file that needs mending.
pub fn review(markdown: &str, engine: &dyn Engine) -> Report {
    let set = read_lessons(markdown);
    let mut report = Report::default();
    report.diagnostics = set.diagnostics;
    let file = File::new(if set.lessons.is_empty() { "" } else { markdown });
    for lesson in &set.lessons {
        let mut reviewer = Reviewer {
            file: &file,
            lesson,
            engine,
            is_strict: set.format.is_some_and(|format| format >= 2),
            faults: Vec::new(),
            findings: Vec::new(),
        };
        reviewer.program();
        reviewer.task();
        reviewer.headings();
        reviewer.links(&lesson.prose);
        lesson
            .task
            .iter()
            .for_each(|task| reviewer.links(&task.prose));
        let last_line = lesson.line + lesson.markdown.lines().count() as u32;
        let is_unreadable =
            |fault: &Diagnostic| (lesson.line..last_line).contains(&fault.span.line);
        let mut answer = Answer::new(AnswerKind::Verdict, file.span(&lesson.code.heading));
        let is_sound = reviewer
            .faults
            .iter()
            .all(|fault| fault.severity == Severity::Warning);
        answer.holds = Some(is_sound && !report.diagnostics.iter().any(is_unreadable));
        answer.question = Some(lesson.title.clone());
        answer.note = (!reviewer.findings.is_empty()).then(|| reviewer.findings.join("\n"));
        report.results.push(answer);
        report.diagnostics.append(&mut reviewer.faults);
    }
    report.ok = !report.has_errors();
    report
}

struct Reviewer<'a> {
    file: &'a File,
    lesson: &'a Lesson,
    engine: &'a dyn Engine,
    /// Whether weaknesses are errors. In format 1 they are warnings, so a file that passed still does.
    is_strict: bool,
    faults: Vec<Diagnostic>,
    /// What a student would be told of the start and of each wrong answer.
    findings: Vec<String>,
}

fn without_layout(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Reviewer<'_> {
    fn program(&mut self) {
        let code = &self.lesson.code;
        let report = new_sandbox(self.engine, code.calculus).run(code.program_text());
        if let Some(program) = &code.program {
            // A type error may be the point of the lesson. These hardly ever are.
            for error in
                errors(&report).filter(|error| matches!(error.code, Code::Syntax | Code::Unbound))
            {
                let mut moved = error.clone();
                let lines = self.file.span(&program.fence).line;
                moved.span.line = error.span.line + lines;
                moved.span.end_line = error.span.end_line + lines;
                self.faults.push(moved);
            }
        }
        let answers = report
            .results
            .iter()
            .map(|answer| (answer.span.end_line, render_answer(answer)));
        let complaints = report
            .diagnostics
            .iter()
            .map(|fault| (fault.span.end_line, fault.message.clone()));
        let mut entries: Vec<(u32, String)> = complaints.chain(answers).collect();
        entries.sort_by_key(|entry| entry.0);
        let entries: Vec<String> = entries
            .iter()
            .map(|entry| without_layout(&entry.1))
            .collect();
        let mut next = 0;
        for (claim, bytes) in code
            .claims
            .iter()
            .flat_map(|claims| claims.lines(&self.file.text))
        {
            let claim = without_layout(claim);
            match entries[next..]
                .iter()
                .position(|entry| entry.contains(&claim))
            {
                Some(skipped) => next += skipped + 1,
                None => {
                    let mut fault = self
                        .file
                        .fault(&bytes, "no further result of the program says this");
                    if let Some(entry) = entries.get(next) {
                        fault.add_detail("the next one", entry.clone(), true);
                    }
                    self.faults.push(fault);
                }
            }
        }
    }

    /// A link to a lesson may lead to another file of a folder, so only those to tabs can be tested.
    fn links(&mut self, prose: &[Prose]) {
        for node in prose {
            let (tab, line) = node.text.split_once(':').unwrap_or((&node.text, "1"));
            let has_line =
                |line: usize| (1..=self.lesson.text.lines().count().max(1)).contains(&line);
            if node.form == Form::TabLink
                && !(TABS.contains(&tab) && line.parse().is_ok_and(has_line))
            {
                let message = format!(
                    "the link ‘tab:{}’ names no tab, or no line of the program",
                    node.text
                );
                self.faults
                    .push(self.file.fault(&self.lesson.code.heading, message));
            }
            self.links(&node.children);
        }
    }

    fn task(&mut self) {
        let code = &self.lesson.code;
        if code.checks.is_empty() {
            let stray = code.solution.iter().chain(&code.wrong);
            let faults = stray.map(|block| {
                self.file
                    .fault(&block.fence, "no ‘checks’ block tests this answer")
            });
            return self.faults.extend(faults);
        }
        match &code.solution {
            Some(solution) => {
                let marks = grade(self.lesson, &code.with_answer(Some(solution)), self.engine);
                for (check, failure) in code
                    .checks
                    .iter()
                    .zip(marks)
                    .filter_map(|(check, mark)| Some((check, mark.failure?)))
                {
                    self.faults.push(self.file.fault(
                        &check.bytes,
                        format!("the solution fails this check: {failure}"),
                    ));
                }
            }
            None => self.faults.push(self.file.fault(
                &code.heading,
                "add a ‘solution’ block, to show that the checks can pass",
            )),
        }
        self.must_fail("the start", code.start.as_ref());
        code.wrong
            .iter()
            .for_each(|wrong| self.must_fail("a wrong answer", Some(wrong)));
        if let (Some(solution), Calculus::Cduce) = (&code.solution, code.calculus) {
            self.try_shortcuts(solution);
        }
    }

    fn try_shortcuts(&mut self, solution: &Block) {
        let solved = self.lesson.code.with_answer(Some(solution));
        for shortcut in shortcuts(self.lesson) {
            // The phrase between them keeps the two definitions out of one recursive group.
            let answer = format!("{solved}\n;; [];;\n{}", shortcut.definition);
            let marks = grade(self.lesson, &answer, self.engine);
            if marks.iter().all(|mark| mark.failure.is_none()) {
                let message = format!("{} passes every check", shortcut.description);
                self.weakness(&self.lesson.code.checks[0].bytes, message, shortcut.cure);
            }
        }
    }

    fn headings(&mut self) {
        for bytes in &self.lesson.code.unknown_headings {
            let heading = self.file.text[bytes.clone()].trim();
            let message =
                format!("‘{heading}’ starts no section, so students see what follows it as prose");
            let cure = "the sections are ‘## Task’, ‘## Hint’ and ‘## Solution’; other headings take ‘###’";
            self.weakness(bytes, message, cure);
        }
    }

    fn weakness(&mut self, bytes: &std::ops::Range<usize>, message: String, cure: &str) {
        let mut fault = self.file.fault(bytes, message);
        fault.add_detail("hint", cure.to_owned(), false);
        if !self.is_strict {
            fault.severity = Severity::Warning;
        }
        self.faults.push(fault);
    }

    fn must_fail(&mut self, name: &str, answer: Option<&Block>) {
        let code = &self.lesson.code;
        let marks = grade(self.lesson, &code.with_answer(answer), self.engine);
        match marks.into_iter().find_map(|mark| mark.failure) {
            Some(failure) => self.findings.push(format!("{name} is told: {failure}")),
            None => {
                let place = answer.map_or(&code.heading, |block| &block.fence);
                self.faults
                    .push(self.file.fault(place, format!("{name} passes every check")));
            }
        }
    }
}

//! Answers that a student could give without doing the task. A review tries them on every lesson.

use crate::check::{Check, Verb};
use crate::lesson::Lesson;
use crate::prose::{Form, Prose};

/// No more than this are tried for one lesson.
const MOST: usize = 24;

pub(crate) struct Shortcut {
    /// For the author.
    pub(crate) description: String,
    /// It takes the place of one definition of the solution.
    pub(crate) definition: String,
    pub(crate) cure: &'static str,
}

pub(crate) fn shortcuts(lesson: &Lesson) -> Vec<Shortcut> {
    let checks = &lesson.code.checks;
    let mut quoted = Vec::new();
    lesson
        .task
        .iter()
        .for_each(|task| add_code(&task.prose, &mut quoted));
    let mut all: Vec<Shortcut> = Vec::new();
    for check in checks {
        let found = if check.verb == Verb::Gives {
            Vec::from_iter(constant(check, checks))
        } else if check.verb == Verb::Equals {
            quoted.iter().map(|code| pasted(check, code)).collect()
        } else {
            Vec::new()
        };
        for shortcut in found {
            if all.len() < MOST
                && all
                    .iter()
                    .all(|other| other.definition != shortcut.definition)
            {
                all.push(shortcut);
            }
        }
    }
    all
}

fn add_code(prose: &[Prose], quoted: &mut Vec<String>) {
    for node in prose {
        if node.form == Form::Code {
            quoted.push(node.text.clone());
        }
        add_code(&node.children, quoted);
    }
}

/// The function of `f x gives v`, giving `v` whatever it is given, with the interface that is asked for.
fn constant(check: &Check, checks: &[Check]) -> Option<Shortcut> {
    let (name, _) = check.subject.split_once(char::is_whitespace)?;
    let arrows: Vec<String> = checks
        .iter()
        .filter(|other| other.verb == Verb::Takes && other.subject == name)
        .map(|other| format!("( {} ) -> ( {} )", other.object, other.last))
        .collect();
    let interface = if arrows.is_empty() {
        "Any -> Any".to_owned()
    } else {
        arrows.join(" ; ")
    };
    Some(Shortcut {
        description: format!("making ‘{name}’ always give ‘{}’", check.object),
        definition: format!("let {name} ({interface}) _ -> ( {} )", check.object),
        cure: "add a check such as ‘f agrees with the solution on Int’",
    })
}

fn pasted(check: &Check, code: &str) -> Shortcut {
    Shortcut {
        description: format!("pasting ‘{code}’ from the task"),
        definition: format!("type {} = {code}", check.subject),
        cure: "add a check on the answer's form, with ‘uses’ or ‘avoids’",
    }
}

//! The errors for names that mean nothing, with a guess at what was meant.

use super::Resolver;
use crate::problem::{MOST_ERRORS, Problem};
use crate::program::Meaning;
use crate::source::Location;
use crate::syntax::ast::{Pattern, PatternForm};
use crate::syntax::foreign_keyword;
use setwise_report::Code;

/// Names from other languages, and their counterparts here.
const FOREIGN_VALUES: [(&str, &str); 11] = [
    ("true", "`true"),
    ("false", "`false"),
    ("True", "`true"),
    ("False", "`false"),
    ("nil", "[]"),
    ("null", "[]"),
    ("None", "[]"),
    ("unit", "[]"),
    ("print_string", "print"),
    ("len", "count"),
    ("str", "string_of"),
];
const FOREIGN_TYPES: [(&str, &str); 21] = [
    ("true", "`true"),
    ("false", "`false"),
    ("True", "`true"),
    ("False", "`false"),
    ("nil", "[]"),
    ("null", "[]"),
    ("None", "[]"),
    ("unit", "[]"),
    ("Unit", "[]"),
    ("void", "[]"),
    ("number", "Int"),
    ("integer", "Int"),
    ("Integer", "Int"),
    ("Nat", "0--*"),
    ("boolean", "Bool"),
    ("Boolean", "Bool"),
    ("str", "String"),
    ("never", "Empty"),
    ("unknown", "Any"),
    ("list", "[ Any* ]"),
    ("List", "[ Any* ]"),
];

impl Resolver<'_> {
    /// Whether a missing name was met before, or there have been more errors than anyone reads.
    fn is_reported(&mut self, name: &str) -> bool {
        self.missing.len() >= MOST_ERRORS || !self.missing.insert(name.to_owned())
    }

    fn is_value(&self, name: &str) -> bool {
        let is_global = self.program.names.contains_key(name) && !self.program.is_type_name(name);
        is_global || self.local(name).is_some() && !self.program.is_type_name(name)
    }

    /// Whether what stands for a type after `/` is made of the names of values.
    pub(super) fn is_meant_as_number(&self, written: &Pattern) -> bool {
        matches!(written.form, PatternForm::Name(_) | PatternForm::Merge(_))
            && written.names().iter().any(|name| self.is_value(&name.text))
    }

    pub(super) fn unbound_type(&mut self, name: &str, at: Location) -> Problem {
        if self.is_reported(name) {
            return Problem::consequence(at);
        }
        // A built-in function was hardly meant.
        let is_builtin = matches!(self.program.names.get(name), Some(Meaning::Builtin(_)));
        let message = if self.is_value(name) && !is_builtin {
            format!("‘{name}’ is a value, and a type is needed here")
        } else {
            format!("there is no type named ‘{name}’")
        };
        let problem = Problem::new(Code::Unbound, at, message);
        match self
            .atom_suggestion(name)
            .or_else(|| self.type_suggestion(name).map(str::to_owned))
        {
            Some(meant) => with_suggestion(problem, at, &meant),
            None if self.is_alternative(at) && name.starts_with(char::is_lowercase) => problem
                .with_hint(format!(
                    "if it is one of several cases, it takes a backquote: `{name}"
                )),
            None => problem,
        }
    }

    fn is_alternative(&self, at: Location) -> bool {
        let sources = &self.program.sources;
        sources.sign_after(at, "|").is_some() || sources.before(at).trim_end().ends_with('|')
    }

    pub(super) fn unbound_value(&mut self, name: &str, at: Location) -> Problem {
        if self.is_reported(name) {
            return Problem::consequence(at);
        }
        let problem = Problem::new(Code::Unbound, at, format!("‘{name}’ is not defined"));
        if let Some(foreign) =
            foreign_keyword(name).filter(|_| self.program.sources.is_followed_by_operand(at))
        {
            let problem = problem.with_hint(foreign.hint).alone();
            return match foreign.replacement {
                Some(replacement) => problem.with_replacement(at, replacement),
                None => problem,
            };
        }
        let is_operand = |part: &str| self.is_value(part) || part.parse::<u64>().is_ok();
        if name.contains('-') && name.split('-').all(is_operand) {
            let spaced = name.replace('-', " - ");
            let problem = problem.with_hint(format!(
                "a name may hold a hyphen; to subtract, write ‘{spaced}’"
            ));
            return problem.with_replacement(at, &spaced);
        }
        let before = self.program.sources.before(at);
        if before.ends_with('\n')
            && self
                .program
                .variables
                .iter()
                .any(|binder| binder.name == name)
        {
            let previous = before.trim_end();
            let end = previous.len() as u32;
            if previous.ends_with(';') && !previous.ends_with(";;") {
                return problem.with_phrase_end_hint(Location {
                    start: end - 1,
                    end,
                    ..at
                });
            }
            if !previous.ends_with(";;") {
                let problem = problem.with_hint("this line continues the one before it; to start a new phrase, end that one with ‘;;’");
                return problem
                    .with_fix(
                        "Add ‘;;’",
                        Location {
                            start: end,
                            end,
                            ..at
                        },
                        ";;",
                    )
                    .alone();
            }
        }
        match self
            .atom_suggestion(name)
            .or_else(|| self.value_suggestion(name).map(str::to_owned))
        {
            Some(meant) => with_suggestion(problem, at, &meant),
            None => problem,
        }
    }

    pub(super) fn unused_capture(&mut self, name: &str, at: Location) -> Problem {
        let warning = Problem::new(
            Code::UnusedCapture,
            at,
            format!("the variable ‘{name}’ is captured but never used"),
        );
        let is_telling = name.chars().count() > 2;
        let meant = self
            .atom_suggestion(name)
            .or_else(|| self.type_suggestion(name).map(str::to_owned));
        match meant.filter(|_| is_telling) {
            Some(meant) => warning
                .with_hint(format!("it matches anything; did you mean ‘{meant}’?"))
                .with_replacement(at, &meant),
            None => warning.with_hint("it matches anything; write ‘_’ if that is what you want"),
        }
    }

    /// The atom of this name, if the program has written it.
    fn atom_suggestion(&mut self, name: &str) -> Option<String> {
        let atom = self
            .program
            .types
            .name(self.program.notation.default_namespace, name);
        self.program
            .atoms
            .contains(&atom)
            .then(|| format!("`{name}"))
    }

    pub(super) fn type_suggestion(&self, name: &str) -> Option<&str> {
        let types =
            self.program.names.iter().filter(|(_, meaning)| {
                matches!(meaning, Meaning::Type(_) | Meaning::Parametric(_))
            });
        counterpart(name, &FOREIGN_TYPES).or_else(|| nearest(name, types.map(|(other, _)| other)))
    }

    fn value_suggestion(&self, name: &str) -> Option<&str> {
        let globals = self
            .program
            .names
            .keys()
            .filter(|other| !self.program.is_type_name(other));
        let locals = self
            .locals
            .iter()
            .map(|&variable| &self.program.binder(variable).name);
        counterpart(name, &FOREIGN_VALUES).or_else(|| nearest(name, globals.chain(locals)))
    }
}

fn with_suggestion(problem: Problem, at: Location, meant: &str) -> Problem {
    problem
        .with_hint(format!("did you mean ‘{meant}’?"))
        .with_replacement(at, meant)
}

fn counterpart(name: &str, table: &[(&str, &'static str)]) -> Option<&'static str> {
    table
        .iter()
        .find(|(foreign, _)| *foreign == name)
        .map(|(_, meant)| *meant)
}

/// A name in scope that is spelt almost the same.
fn nearest<'n>(name: &str, in_scope: impl Iterator<Item = &'n String>) -> Option<&'n str> {
    if name.len() > 64 {
        return None;
    }
    let lowercase = name.to_lowercase();
    let tolerance = (name.chars().count() / 3).min(3);
    let candidates =
        in_scope.filter(|other| *other != name && other.len().abs_diff(name.len()) <= 3);
    candidates
        .map(|other| {
            (
                strsim::osa_distance(&lowercase, &other.to_lowercase()),
                other.as_str(),
            )
        })
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, nearest)| nearest)
}

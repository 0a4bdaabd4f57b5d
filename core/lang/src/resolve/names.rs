//! Looking names up, and guessing what was meant when that fails.

use super::Resolver;
use crate::builtins::Builtin;
use crate::ids::Variable;
use crate::problem::{Fallible, MOST_ERRORS, Problem};
use crate::program::{Binder, Meaning, Program};
use crate::source::Location;
use crate::syntax::ast::{Identifier, NamespaceBinding, QualifiedName, Qualifier};
use crate::term::Form;
use setwise_report::Code;
use setwise_types::{Name, Namespace};
use std::rc::Rc;

/// Names from other languages, and their counterparts here.
const FOREIGN_NAMES: [(&str, &str); 22] = [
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
    ("print_string", "print"),
];

pub(crate) fn bind_namespace(program: &mut Program, binding: &NamespaceBinding) {
    let namespace = program.types.namespace(&binding.uri);
    let notation = Rc::make_mut(&mut program.notation);
    match &binding.prefix {
        Some(prefix) => notation.bind_prefix(prefix, namespace),
        None => notation.default_namespace = namespace,
    }
}

impl Resolver<'_> {
    pub(super) fn new_variable(&mut self, name: &Identifier) -> Variable {
        self.program.variables.push(Binder {
            name: name.text.clone(),
            at: name.at,
        });
        Variable(self.program.variables.len() as u32 - 1)
    }

    pub(super) fn namespace(
        &mut self,
        qualifier: &Qualifier,
        implied: Namespace,
        at: Location,
    ) -> Fallible<Namespace> {
        match qualifier {
            Qualifier::None => Ok(implied),
            Qualifier::Uri(uri) => Ok(self.program.types.namespace(uri)),
            Qualifier::Prefix(prefix) => {
                self.program.notation.namespace_of(prefix).ok_or_else(|| {
                    Problem::new(
                        Code::Unbound,
                        at,
                        format!("the prefix ‘{prefix}’ is not declared"),
                    )
                    .with_hint(format!("declare it first: namespace {prefix} = \"…\""))
                })
            }
        }
    }

    fn name(&mut self, name: &QualifiedName, implied: Namespace) -> Fallible<Name> {
        let namespace = self.namespace(&name.qualifier, implied, name.at)?;
        Ok(self.program.types.name(namespace, &name.local))
    }

    pub(super) fn label(&mut self, name: &QualifiedName) -> Fallible<Name> {
        self.name(name, Namespace::NONE)
    }

    pub(super) fn tag(&mut self, name: &QualifiedName) -> Fallible<Name> {
        self.name(name, self.program.notation.default_namespace)
    }

    /// The atoms that the language itself relies on ignore the default namespace.
    pub(super) fn atom(&mut self, name: &QualifiedName) -> Fallible<Name> {
        if matches!(name.local.as_str(), "nil" | "true" | "false") {
            self.label(name)
        } else {
            self.tag(name)
        }
    }

    /// Refuses a label that one record gives twice.
    pub(super) fn labels<'n>(
        &mut self,
        names: impl Iterator<Item = &'n QualifiedName>,
    ) -> Fallible<Vec<Name>> {
        let mut labels = indexmap::IndexSet::new();
        for name in names {
            if !labels.insert(self.label(name)?) {
                return Err(Problem::new(
                    Code::IllFormed,
                    name.at,
                    format!("the field ‘{}’ is given twice", name.local),
                ));
            }
        }
        Ok(labels.into_iter().collect())
    }

    /// The position of a variable among those in scope.
    fn local(&self, name: &str) -> Option<usize> {
        self.locals
            .iter()
            .rposition(|&variable| self.program.binder(variable).name == name)
    }

    fn use_local(&mut self, position: usize) -> Variable {
        let variable = self.locals[position];
        self.used.insert(variable);
        for function in self.functions.iter_mut().rev() {
            if position >= function.outer_locals || !function.free.insert(variable) {
                break;
            }
        }
        variable
    }

    pub(super) fn value_name(&mut self, name: &str, at: Location) -> Fallible<Form> {
        if let Some(position) = self.local(name) {
            return Ok(Form::Local {
                variable: self.use_local(position),
            });
        }
        let refused = |message: String| Err(Problem::new(Code::IllFormed, at, message));
        match self.program.names.get(name) {
            Some(Meaning::Global(global)) => Ok(Form::Global { global: *global }),
            Some(Meaning::Builtin(Builtin::LoadHtml)) => refused("load_html is not supported yet".to_owned()),
            Some(&Meaning::Builtin(builtin)) => {
                self.program.may_write_files |= matches!(builtin, Builtin::DumpToFile(_));
                Ok(Form::Builtin { builtin })
            }
            Some(Meaning::BrokenValue | Meaning::BrokenType) => Err(Problem::consequence(at)),
            Some(Meaning::Type(_)) => Err(Problem::new(
                Code::Unbound,
                at,
                format!("‘{name}’ is a type, and a value is needed here"),
            )
            .with_hint(format!(
                "to ask about a type, write ‘#type {name}’, ‘#sample {name}’ or ‘#check {name} <= …’"
            ))),
            None => Err(self.unbound_value(name, at)),
        }
    }

    /// Whether a missing name was met before, or there have been more errors than anyone reads.
    fn is_reported(&mut self, name: &str) -> bool {
        self.missing.len() >= MOST_ERRORS || !self.missing.insert(name.to_owned())
    }

    pub(super) fn unbound_type(&mut self, name: &str, at: Location) -> Problem {
        if self.is_reported(name) {
            return Problem::consequence(at);
        }
        let is_value = self.program.names.contains_key(name) || self.local(name).is_some();
        let message = if is_value {
            format!("‘{name}’ is a value, and a type is needed here")
        } else {
            format!("there is no type named ‘{name}’")
        };
        with_suggestion(
            Problem::new(Code::Unbound, at, message),
            self.type_suggestion(name),
        )
    }

    fn unbound_value(&mut self, name: &str, at: Location) -> Problem {
        if self.is_reported(name) {
            return Problem::consequence(at);
        }
        let problem = Problem::new(Code::Unbound, at, format!("‘{name}’ is not defined"));
        let is_operand = |part: &str| {
            self.local(part).is_some()
                || self.program.names.contains_key(part)
                || part.parse::<u64>().is_ok()
        };
        if name.contains('-') && name.split('-').all(is_operand) {
            let spaced = name.replace('-', " - ");
            return problem.with_hint(format!(
                "a name may hold a hyphen; to subtract, write ‘{spaced}’"
            ));
        }
        let before = self.program.sources.text(Location {
            start: 0,
            end: at.start,
            ..at
        });
        if before.ends_with('\n')
            && self
                .program
                .variables
                .iter()
                .any(|binder| binder.name == name)
        {
            return problem.with_hint(
                "this line continues the one before it; to start a new phrase, end that one with ‘;;’",
            );
        }
        with_suggestion(problem, self.value_suggestion(name))
    }

    pub(super) fn type_suggestion(&self, name: &str) -> Option<&str> {
        let types = self
            .program
            .names
            .iter()
            .filter(|(_, meaning)| matches!(meaning, Meaning::Type(_)));
        suggestion(name, types.map(|(other, _)| other))
    }

    fn value_suggestion(&self, name: &str) -> Option<&str> {
        let globals = self
            .program
            .names
            .iter()
            .filter(|(_, meaning)| !matches!(meaning, Meaning::Type(_)));
        let locals = self
            .locals
            .iter()
            .map(|&variable| &self.program.binder(variable).name);
        suggestion(name, globals.map(|(other, _)| other).chain(locals))
    }
}

fn with_suggestion(problem: Problem, meant: Option<&str>) -> Problem {
    match meant {
        Some(meant) => problem.with_hint(format!("did you mean ‘{meant}’?")),
        None => problem,
    }
}

/// A name in scope that is spelt almost the same, or the counterpart of a name from another language.
fn suggestion<'n>(name: &str, in_scope: impl Iterator<Item = &'n String>) -> Option<&'n str> {
    if let Some((_, meant)) = FOREIGN_NAMES
        .into_iter()
        .find(|(foreign, _)| *foreign == name)
    {
        return Some(meant);
    }
    let lowercase = name.to_lowercase();
    let tolerance = (name.chars().count() / 3).min(3);
    let candidates =
        in_scope.filter(|other| *other != name && other.len().abs_diff(name.len()) <= 3);
    let distance = |other: &String| {
        if name.len() > 64 {
            usize::MAX
        } else {
            strsim::osa_distance(&lowercase, &other.to_lowercase())
        }
    };
    candidates
        .map(|other| (distance(other), other.as_str()))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, nearest)| nearest)
}

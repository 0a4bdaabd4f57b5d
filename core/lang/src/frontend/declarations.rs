//! A run of `type` phrases, which may refer to each other.

use super::{Checking, Topic};
use crate::generics::Parametric;
use crate::problem::{Fallible, Problem};
use crate::program::Meaning;
use crate::resolve::{NewVariables, Resolver};
use crate::syntax::ast::{Definition, Identifier, Pattern, PatternForm, Phrase, PhraseForm};
use crate::term::WrittenType;
use rustc_hash::FxHashMap;
use setwise_report::Code;
use setwise_types::{Type, TypeVariable, recursive_groups};

/// An emptiness that takes more work than this to decide is simply not warned of.
const WORK_ON_EMPTINESS: u64 = 1 << 20;

#[derive(Clone, Copy)]
struct Declaration<'p> {
    phrase: &'p Phrase,
    parameters: &'p [Identifier],
    definition: &'p Definition<Pattern>,
}

/// The types of a recursive group, and the parameters that they share.
#[derive(Default)]
struct Solved {
    parameters: Vec<TypeVariable>,
    types: Vec<WrittenType>,
}

/// For each declaration, those that it mentions. Two of one name mention each other, and so meet their error.
fn mentions(group: &[Declaration<'_>]) -> Vec<Vec<usize>> {
    let mut positions: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, declaration) in group.iter().enumerate() {
        positions
            .entry(&declaration.definition.name.text)
            .or_default()
            .push(index);
    }
    let mentioned = |declaration: &Declaration<'_>| {
        let mut names = declaration.definition.body.names();
        names.push(declaration.definition.name.clone());
        names
            .iter()
            .filter_map(|name| positions.get(name.text.as_str()))
            .flatten()
            .copied()
            .collect()
    };
    group.iter().map(mentioned).collect()
}

fn solve(resolver: &mut Resolver<'_>, group: &[Declaration<'_>]) -> Fallible<Solved> {
    let first = group[0];
    for other in group {
        if !other
            .parameters
            .iter()
            .map(|name| &name.text)
            .eq(first.parameters.iter().map(|name| &name.text))
        {
            let name = &other.definition.name;
            let message = format!(
                "‘{}’ and ‘{}’ are defined by each other, so they must have the same parameters",
                first.definition.name.text, name.text
            );
            return Err(Problem::new(Code::IllFormed, name.at, message));
        }
    }
    resolver.new_variables = NewVariables::Shared;
    let parameters = resolver.bind_distinct_variables(first.parameters)?;
    let definitions: Vec<_> = group
        .iter()
        .map(|declaration| declaration.definition)
        .collect();
    Ok(Solved {
        parameters,
        types: resolver.type_group(&definitions)?,
    })
}

impl Checking<'_> {
    pub(super) fn type_group(&mut self, phrases: &[Phrase]) {
        let mut group = Vec::new();
        for phrase in phrases {
            let PhraseForm::Type {
                parameters,
                definition,
            } = &phrase.form
            else {
                continue;
            };
            let declaration = Declaration {
                phrase,
                parameters,
                definition,
            };
            if phrase.error.is_some() {
                self.refuse(declaration, Vec::new());
            } else {
                self.program
                    .type_declarations
                    .insert(definition.name.text.clone(), definition.name.at);
                group.push(declaration);
            }
        }
        if group
            .iter()
            .all(|declaration| declaration.parameters.is_empty())
        {
            return self.recursive_types(group);
        }
        // A neighbour that is not part of a recursion may use its names with any arguments.
        for members in recursive_groups(&mentions(&group)) {
            self.recursive_types(members.into_iter().map(|index| group[index]).collect());
        }
    }

    fn recursive_types(&mut self, mut group: Vec<Declaration<'_>>) {
        let Solved { parameters, types } = self.solve_sound_part(&mut group);
        // All are declared first: each subject keeps the notation, and a later change would copy it.
        for (declaration, declared) in group.iter().zip(&types) {
            let name = &declaration.definition.name.text;
            if parameters.is_empty() {
                self.program.declare(name, Meaning::Type(declared.type_));
                self.program.types.define_name(name, declared.written());
            } else {
                self.declare_parametric(
                    name,
                    Parametric {
                        parameters: parameters.clone(),
                        body: declared.type_,
                    },
                );
            }
        }
        for (declaration, declared) in group.into_iter().zip(types) {
            self.note_subject(
                declaration.definition.name.at,
                Topic::Declaration {
                    written: declared.written(),
                },
            );
            self.warn_if_empty(declaration, declared.type_);
        }
    }

    fn declare_parametric(&mut self, name: &str, parametric: Parametric) {
        let types = &mut self.program.types;
        let arguments = parametric
            .parameters
            .iter()
            .map(|&parameter| types.variable(parameter))
            .collect();
        types.name_instance(parametric.body, name, parametric.body, arguments);
        let id = self.program.generics.add_parametric(parametric);
        self.program.declare(name, Meaning::Parametric(id));
    }

    fn refuse(&mut self, declaration: Declaration<'_>, errors: Vec<Problem>) {
        self.program
            .declare(&declaration.definition.name.text, Meaning::BrokenType);
        self.complain(declaration.phrase, errors);
    }

    /// Faulty definitions are dropped and the rest tried again, so that they take only their users with them.
    fn solve_sound_part(&mut self, group: &mut Vec<Declaration<'_>>) -> Solved {
        while !group.is_empty() {
            let mut resolver = Resolver::new(self.program);
            let outcome = solve(&mut resolver, group);
            let mut errors = resolver.errors;
            match self.within_budget(outcome) {
                Ok(solved) => return solved,
                Err(problem) => errors.push(problem),
            }
            let count = group.len();
            for declaration in std::mem::take(group) {
                let is_own = |error: &mut Problem| {
                    error
                        .location()
                        .is_some_and(|at| declaration.phrase.at.contains(at))
                };
                let own: Vec<Problem> = errors.extract_if(.., is_own).collect();
                if own.is_empty() {
                    group.push(declaration)
                } else {
                    self.refuse(declaration, own)
                }
            }
            // An error that lies in none of them, such as a limit, is that of all.
            if group.len() == count {
                for declaration in std::mem::take(group) {
                    self.refuse(declaration, std::mem::take(&mut errors));
                }
            }
        }
        Solved::default()
    }

    fn warn_if_empty(&mut self, declaration: Declaration<'_>, type_: Type) {
        let Definition { name, body } = declaration.definition;
        let is_meant = matches!(&body.form, PatternForm::Name(other) if other == "Empty");
        if is_meant
            || self
                .program
                .types
                .attempt(WORK_ON_EMPTINESS, |types| types.is_empty(type_))
                != Some(true)
        {
            return;
        }
        let mut warning = Problem::new(
            Code::EmptyType,
            name.at,
            format!("the type ‘{}’ has no value", name.text),
        );
        if body.names().iter().any(|used| used.text == name.text) {
            warning =
                warning.with_hint("values are finite, so a recursion needs a case that ends it");
        }
        self.complain(declaration.phrase, vec![warning]);
    }
}

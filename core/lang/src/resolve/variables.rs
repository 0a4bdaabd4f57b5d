//! The scope of type variables, and the instances of parametric names.
//!
//! A variable belongs to the outermost function or annotation that mentions it. Invariant: a type that is
//! tested at run time has none, since a value does not know what a variable stood for.

use super::Resolver;
use super::draft::{Draft, Edge, Graph};
use crate::problem::{Fallible, Problem};
use crate::program::Meaning;
use crate::source::Location;
use crate::syntax::ast::{self, Identifier, PatternForm};
use setwise_report::Code;
use setwise_types::{Substitution, Type, TypeVariable};

/// What a variable is that is not in scope.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NewVariables {
    /// It belongs to the type being read.
    Own,
    /// The one variable of that name that all questions and declarations share.
    Shared,
    /// An error: a declaration has all its variables as parameters.
    Unbound,
    /// An error, and so is one that is in scope.
    Untestable,
}

fn plural(count: usize) -> String {
    if count == 1 {
        "1 argument".to_owned()
    } else {
        format!("{count} arguments")
    }
}

impl Resolver<'_> {
    /// Does some resolving under another rule for new variables.
    pub(crate) fn with_new_variables<T>(
        &mut self,
        rule: NewVariables,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.new_variables, rule);
        let result = work(self);
        self.new_variables = outer;
        result
    }

    /// Brings a variable into scope, where it hides any other of its name.
    pub(crate) fn bind_type_variable(&mut self, name: &Identifier) -> TypeVariable {
        let variable = if self.new_variables == NewVariables::Shared {
            self.program
                .generics
                .shared_variable(&mut self.program.types, &name.text)
        } else {
            let variable = self.program.types.new_variable(&name.text);
            self.program.generics.binders.insert(variable, name.at);
            variable
        };
        self.type_variables.push(variable);
        variable
    }

    pub(crate) fn bind_distinct_variables(
        &mut self,
        names: &[Identifier],
    ) -> Fallible<Vec<TypeVariable>> {
        for (index, name) in names.iter().enumerate() {
            self.program.types.spend(index / 8)?;
            if names[..index].iter().any(|other| other.text == name.text) {
                return Err(Problem::new(
                    Code::IllFormed,
                    name.at,
                    format!("the variable '{} is listed twice", name.text),
                ));
            }
        }
        Ok(names
            .iter()
            .map(|name| self.bind_type_variable(name))
            .collect())
    }

    pub(super) fn type_variable(&mut self, name: &str, at: Location) -> Fallible<TypeVariable> {
        self.refuse_if_single("type variables", at)?;
        self.program.types.spend(self.type_variables.len() / 8)?;
        let types = &self.program.types;
        let in_scope = self
            .type_variables
            .iter()
            .rfind(|&&variable| types.variable_name(variable) == name);
        match (self.new_variables, in_scope) {
            (NewVariables::Untestable, _) => {
                let problem = Problem::new(
                    Code::IllFormed,
                    at,
                    format!("the type variable '{name} cannot be tested at run time"),
                );
                Err(problem.with_hint(match in_scope {
                    Some(_) => "a value does not carry what a variable stands for; test for a type without variables".to_owned(),
                    None => format!("an atom takes a backquote, as in `{name}, and a character two quotes"),
                }))
            }
            (_, Some(&variable)) => Ok(variable),
            (NewVariables::Unbound, None) => {
                let problem = Problem::new(
                    Code::Unbound,
                    at,
                    format!("the type variable '{name} is not a parameter of this type"),
                );
                Err(problem.with_hint(format!("list it after the type's name, as in ‘type T('{name}) = …’; an atom takes a backquote: `{name}")))
            }
            (NewVariables::Own | NewVariables::Shared, None) => {
                Ok(self.bind_type_variable(&Identifier {
                    at,
                    text: name.to_owned(),
                }))
            }
        }
    }

    pub(super) fn missing_arguments(&self, name: &str, count: usize, at: Location) -> Problem {
        let example = vec!["Any"; count].join(", ");
        Problem::new(
            Code::IllFormed,
            at,
            format!("the type ‘{name}’ takes {}", plural(count)),
        )
        .with_hint(format!("write ‘{name}({example})’, for instance"))
    }
}

impl Graph<'_, '_> {
    /// The type of a name, unless it has `Dyn` in it and is to be tested for.
    pub(super) fn if_testable(&mut self, type_: Type, name: &str, at: Location) -> Fallible<Edge> {
        let is_tested =
            self.captures.is_some() || self.resolver.new_variables == NewVariables::Untestable;
        if !is_tested || !self.types().is_gradual(type_) {
            return Ok(Edge::Type(type_));
        }
        let problem = Problem::new(
            Code::IllFormed,
            at,
            format!("‘{name}’ cannot be tested at run time"),
        );
        Err(problem.with_hint("‘Dyn’ says what the checker knows, and not what a value is; ‘Any’ or ‘_’ takes every value"))
    }
    pub(super) fn variable(&mut self, name: &str, at: Location) -> Fallible<Edge> {
        let rule = if self.captures.is_some() {
            NewVariables::Untestable
        } else {
            self.resolver.new_variables
        };
        let variable = self
            .resolver
            .with_new_variables(rule, |resolver| resolver.type_variable(name, at))?;
        Ok(Edge::Type(self.types().variable(variable)))
    }

    #[inline(never)]
    pub(super) fn instance(
        &mut self,
        whole: &ast::Pattern,
        name: &Identifier,
        written: &[ast::Pattern],
    ) -> Fallible<Edge> {
        let at = whole.at;
        let mut arguments = self.all(written)?;
        let meaning = self.resolver.program.names.get(&name.text).copied();
        let (Some(Meaning::Parametric(id)), false) =
            (meaning, self.definitions.contains_key(&name.text))
        else {
            return self.recursive_instance(whole, name, written);
        };
        self.note_use(&name.text, name.at);
        let parametric = self.resolver.program.generics.parametric(id).clone();
        self.if_testable(parametric.body, &name.text, name.at)?;
        if parametric.parameters.len() == 1 {
            arguments = arguments
                .into_iter()
                .rev()
                .reduce(|rest, first| self.pair(first, rest, at))
                .into_iter()
                .collect();
        }
        if arguments.len() != parametric.parameters.len() {
            return Err(self.resolver.missing_arguments(
                &name.text,
                parametric.parameters.len(),
                at,
            ));
        }
        if let Some(meanings) = &mut self.meanings {
            meanings.declared.insert(whole, Edge::Type(parametric.body));
        }
        let images: Vec<(TypeVariable, Edge)> = parametric
            .parameters
            .iter()
            .copied()
            .zip(arguments)
            .collect();
        let known = |&(parameter, edge): &(TypeVariable, Edge)| {
            if let Edge::Type(type_) = edge {
                Some((parameter, type_))
            } else {
                None
            }
        };
        Ok(
            match images.iter().map(known).collect::<Option<Substitution>>() {
                Some(substitution) => {
                    Edge::Type(self.types().instantiate(parametric.body, &substitution)?)
                }
                None => self.add(
                    Draft::Instance {
                        body: parametric.body,
                        images,
                    },
                    at,
                ),
            },
        )
    }

    /// A name of the group being declared must be given its own parameters. Any other takes none.
    fn recursive_instance(
        &mut self,
        whole: &ast::Pattern,
        name: &Identifier,
        written: &[ast::Pattern],
    ) -> Fallible<Edge> {
        let refused = |message: String| Problem::new(Code::IllFormed, whole.at, message);
        let is_in_group = self.definitions.contains_key(&name.text);
        if !is_in_group
            && !matches!(
                self.resolver.program.names.get(&name.text),
                Some(Meaning::Type(_))
            )
        {
            let is_broken = self.resolver.program.is_type_name(&name.text);
            return Err(if is_broken {
                Problem::consequence(name.at)
            } else {
                self.resolver.unbound_type(&name.text, name.at)
            });
        }
        if !is_in_group || self.parameters.is_empty() {
            return Err(refused(format!(
                "the type ‘{}’ takes no argument",
                name.text
            )));
        }
        let is_own = |(argument, parameter): (&ast::Pattern, &String)| matches!(&argument.form, PatternForm::Variable(own) if own == parameter);
        if written.len() != self.parameters.len()
            || !written.iter().zip(&self.parameters).all(is_own)
        {
            let own = self.parameters.join(", '");
            return Err(refused("a recursive type must pass its parameters on unchanged".to_owned())
                .with_hint(format!("write ‘{}('{own})’; with other arguments, it could unfold to endlessly many different types", name.text)));
        }
        let edge = self.name(&name.text, name.at)?;
        if let Some(meanings) = &mut self.meanings {
            meanings.declared.insert(whole, edge);
        }
        Ok(edge)
    }
}

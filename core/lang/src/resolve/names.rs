//! Looking names up.

use super::Resolver;
use crate::builtins::Builtin;
use crate::ids::Variable;
use crate::operators::ByLabel;
use crate::problem::{Fallible, Problem};
use crate::program::{Binder, Meaning, Program};
use crate::source::Location;
use crate::syntax::ast::{
    self, Expression, Identifier, NamespaceBinding, QualifiedName, Qualifier,
};
use crate::term::Form;
use setwise_report::Code;
use setwise_types::{Name, Namespace};
use std::rc::Rc;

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
            Qualifier::Prefix(prefix)
                if prefix == "xmlns" && self.program.notation.namespace_of(prefix).is_none() =>
            {
                let problem = Problem::new(
                    Code::Unbound,
                    at,
                    "‘xmlns:’ declares a prefix in a document, and is not an attribute",
                );
                Err(problem.with_hint(
                    "leave it out, and declare the prefix in a phrase before: namespace p = \"…\"",
                ))
            }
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
        let is_reserved = matches!(name.local.as_str(), "nil" | "true" | "false");
        let atom = if is_reserved {
            self.label(name)
        } else {
            self.tag(name)
        }?;
        self.program.atoms.insert(atom);
        Ok(atom)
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
    pub(super) fn local(&self, name: &str) -> Option<usize> {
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

    /// `U.x` as one name, if `U` is a unit and no value.
    pub(super) fn name_in_unit(
        &self,
        mut operand: &Expression,
        label: &QualifiedName,
    ) -> Option<String> {
        if self.program.units.vocabularies.is_empty() {
            return None;
        }
        let mut parts = vec![label.local.as_str()];
        while let ast::Form::ByLabel {
            operator: ByLabel::Select,
            operand: inner,
            label,
        } = &*operand.form
        {
            parts.push(&label.local);
            operand = inner;
        }
        let ast::Form::Name(head) = &*operand.form else {
            return None;
        };
        if self.local(head).is_some()
            || matches!(self.program.names.get(head), Some(Meaning::Global(_)))
        {
            return None;
        }
        let is_direct = parts.len() == 1 && self.program.vocabulary.units.contains_key(head);
        parts.push(head);
        parts.reverse();
        Some(parts.join(".")).filter(|name| is_direct || self.program.names.contains_key(name))
    }

    pub(super) fn value_name(&mut self, name: &str, at: Location) -> Fallible<Form> {
        if let Some(position) = self.local(name) {
            return Ok(Form::Local {
                variable: self.use_local(position),
            });
        }

        match self.program.names.get(name) {
            Some(Meaning::Global(global)) => Ok(Form::Global { global: *global }),

            Some(&Meaning::Builtin(builtin)) => {
                self.program.may_write_files |= matches!(builtin, Builtin::DumpToFile(_));
                Ok(Form::Builtin { builtin })
            }
            Some(Meaning::BrokenValue | Meaning::BrokenType) => Err(Problem::consequence(at)),
            Some(Meaning::Type(_) | Meaning::Parametric(_)) => Err(Problem::new(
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
}

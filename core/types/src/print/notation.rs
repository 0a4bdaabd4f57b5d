//! The names and conventions with which types are printed.

use crate::store::syntax::Conventions;
use crate::{Namespace, Type, TypeVariable};

/// The names and conventions in force where a type is shown.
#[derive(Clone, Debug)]
pub struct Notation {
    pub(super) names: Vec<(String, Type)>,
    /// Names that mean something else than they do at first, and must not be printed for it.
    pub(super) redefined: Vec<String>,
    /// The names that take parameters, each with the right side of its declaration.
    parametric: Vec<(String, Type)>,
    variable_names: Vec<(TypeVariable, String)>,
    prefixes: Vec<(String, Namespace)>,
    /// The namespace of atoms and tags without a prefix.
    pub default_namespace: Namespace,
    /// Whether plain braces are open, as in the thesis, so that closed records need `{| |}`.
    pub has_open_braces: bool,
    /// The length that lines should keep to.
    pub width: usize,
}

impl Default for Notation {
    fn default() -> Self {
        Self {
            names: Vec::new(),
            redefined: Vec::new(),
            parametric: Vec::new(),
            variable_names: Vec::new(),
            prefixes: Vec::new(),
            default_namespace: Namespace::NONE,
            has_open_braces: false,
            width: 72,
        }
    }
}

impl Notation {
    /// Prints `name` for types equivalent to this one. Earlier names are preferred.
    pub fn declare(&mut self, name: &str, type_: Type) {
        self.forget(name);
        self.declare_new(name, type_);
    }

    /// The same in constant time, for a name that has had no meaning so far.
    #[doc(hidden)]
    pub fn declare_new(&mut self, name: &str, type_: Type) {
        if !type_.is_placeholder() {
            self.names.push((name.to_owned(), type_));
        }
    }

    /// Stops printing `name`, because it now means something else.
    pub fn forget(&mut self, name: &str) {
        self.names.retain(|(other, _)| other != name);
        self.parametric.retain(|(other, _)| other != name);
        self.redefined.push(name.to_owned());
    }

    /// Lets the instances of a parametric name be printed with it.
    #[doc(hidden)]
    pub fn declare_parametric(&mut self, name: &str, declared: Type) {
        self.forget(name);
        self.parametric.push((name.to_owned(), declared));
    }

    pub(super) fn means_parametric(&self, name: &str, declared: Type) -> bool {
        self.parametric
            .iter()
            .any(|(other, type_)| *type_ == declared && other == name)
    }

    /// Prints a variable under another name than its own. The name has no quote.
    pub fn name_variable(&mut self, variable: TypeVariable, name: &str) {
        self.variable_names.push((variable, name.to_owned()));
    }

    pub(super) fn name_of_variable(&self, variable: TypeVariable) -> Option<&str> {
        let named = self
            .variable_names
            .iter()
            .rfind(|(other, _)| *other == variable)?;
        Some(&named.1)
    }

    /// Whether a name that once stood for a type still does.
    pub(super) fn means(&self, name: &str, type_: Type) -> bool {
        let is_declared_so =
            |(other, declared): &(String, Type)| *declared == type_ && other == name;
        !self.redefined.iter().any(|other| other == name) || self.names.iter().any(is_declared_so)
    }

    #[doc(hidden)]
    pub fn conventions(&self) -> Conventions {
        Conventions {
            redefinitions: self.redefined.len(),
            prefixes: self.prefixes.clone(),
            default_namespace: self.default_namespace,
            has_open_braces: self.has_open_braces,
        }
    }

    /// Prints `prefix:` for this namespace.
    pub fn bind_prefix(&mut self, prefix: &str, namespace: Namespace) {
        self.prefixes.retain(|(other, _)| other != prefix);
        self.prefixes.push((prefix.to_owned(), namespace));
    }

    /// The namespace that a prefix stands for.
    pub fn namespace_of(&self, prefix: &str) -> Option<Namespace> {
        self.prefixes
            .iter()
            .find(|(other, _)| other == prefix)
            .map(|binding| binding.1)
    }

    /// Each prefix in scope, with its namespace.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, Namespace)> {
        self.prefixes
            .iter()
            .map(|(prefix, namespace)| (prefix.as_str(), *namespace))
    }

    /// The latest prefix of a namespace.
    pub fn prefix_of(&self, namespace: Namespace) -> Option<&str> {
        self.prefixes
            .iter()
            .rev()
            .find(|binding| binding.1 == namespace)
            .map(|binding| binding.0.as_str())
    }
}

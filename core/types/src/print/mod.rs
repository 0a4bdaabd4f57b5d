//! Types and witnesses as text that people can read, in CDuce's syntax.
//!
//! `describe` turns each type that is reached into a `Shape`, `regex` rebuilds regular expressions, and
//! `writer` names what is recursive or shared and breaks the lines. Invariant: the text parses back to
//! an equivalent type. When simplifying costs too much, the normal form is printed as it is, and
//! only one of millions of constructors is not printed at all.

mod constants;
mod describe;
mod lexical;
mod regex;
mod shape;
mod simplify;
mod value;
mod writer;

use crate::{Namespace, Type, Types, Witness};
use describe::Describer;
pub use lexical::{escape_into, is_name_character, is_name_start};

/// The work that one type may spend on being easier to read.
const ALLOWANCE: u64 = 3_000_000;
/// The work that one type may spend on being printed at all.
const PLAIN_ALLOWANCE: u64 = 150_000_000;
/// What stands for a type that the budget did not allow to compute. It does not parse.
const UNKNOWN: &str = "‹a type too large to compute›";

/// The names and conventions in force where a type is shown.
#[derive(Clone, Debug)]
pub struct Notation {
    names: Vec<(String, Type)>,
    /// Names that mean something else than they do at first, and must not be printed for it.
    redefined: Vec<String>,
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
        if shape::BUILT_IN_NAMES.contains(&name) {
            self.redefined.push(name.to_owned());
        }
    }

    /// Prints `prefix:` for this namespace.
    pub fn bind_prefix(&mut self, prefix: &str, namespace: Namespace) {
        self.prefixes.retain(|(other, _)| other != prefix);
        self.prefixes.push((prefix.to_owned(), namespace));
    }

    /// The namespace that a prefix stands for.
    pub fn namespace_of(&self, prefix: &str) -> Option<Namespace> {
        self.prefixes.iter().find(|(other, _)| other == prefix).map(|binding| binding.1)
    }

    /// Each prefix in scope, with its namespace.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, Namespace)> {
        self.prefixes.iter().map(|(prefix, namespace)| (prefix.as_str(), *namespace))
    }

    /// The latest prefix of a namespace.
    pub fn prefix_of(&self, namespace: Namespace) -> Option<&str> {
        self.prefixes.iter().rev().find(|binding| binding.1 == namespace).map(|binding| binding.0.as_str())
    }
}

impl Types {
    /// A type as text.
    pub fn print(&mut self, type_: Type, notation: &Notation) -> String {
        self.print_with(type_, notation, false)
    }

    /// A type as text that shows its structure, even if the type as a whole has a declared name.
    pub fn print_unfolded(&mut self, type_: Type, notation: &Notation) -> String {
        self.print_with(type_, notation, true)
    }

    /// A witness as an expression. Unless it holds a function or a float, that is also a type.
    pub fn print_witness(&mut self, witness: Witness, notation: &Notation) -> String {
        let shapes =
            self.attempt(PLAIN_ALLOWANCE, |types| value::describe(types, notation, witness.as_type()));
        shapes.map_or_else(|| UNKNOWN.to_owned(), |shapes| writer::render(&shapes, notation))
    }

    fn print_with(&mut self, type_: Type, notation: &Notation, unfolds: bool) -> String {
        if self.meets_placeholder(&[type_]) {
            return UNKNOWN.to_owned();
        }
        let mut describe = |allowance, simplifies| {
            self.attempt(allowance, |types| Describer::new(types, notation, simplifies).run(type_, unfolds))
        };
        let shapes = describe(ALLOWANCE, true).or_else(|| describe(PLAIN_ALLOWANCE, false));
        shapes.map_or_else(|| UNKNOWN.to_owned(), |shapes| writer::render(&shapes, notation))
    }
}

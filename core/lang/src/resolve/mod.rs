//! From syntax to types, patterns and terms: every name gets its meaning.
//!
//! Types and patterns are first drafted as one graph (`draft`, `regex`, `operators`), which `finish` checks
//! and solves. `terms`, `branches` and `functions` do expressions.
//!
//! Invariant: nothing here depends on the type of an expression.

mod branches;
mod constants;
mod dialect;
mod draft;
mod finish;
mod functions;
mod names;
mod operators;
mod regex;
mod suggestions;
mod terms;
mod variables;
mod writing;

use crate::ids::Variable;
use crate::problem::{Fallible, Problem};
use crate::program::Program;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use setwise_types::TypeVariable;

pub(crate) use branches::Binder;
pub(crate) use constants::literal_value;
pub(crate) use names::bind_namespace;
pub(crate) use variables::NewVariables;

pub(crate) struct Resolver<'a> {
    pub(crate) program: &'a mut Program,
    /// The variables in scope, innermost last.
    locals: Vec<Variable>,
    /// The functions around the expression in hand, innermost last.
    functions: Vec<OpenFunction>,
    /// The type variables in scope, innermost last.
    pub(crate) type_variables: Vec<TypeVariable>,
    pub(crate) new_variables: NewVariables,
    used: FxHashSet<Variable>,
    /// The names that were found to be missing. Each is reported once.
    missing: FxHashSet<String>,
    /// How many errors it went past, counting those that only follow from others.
    failures: usize,
    pub(crate) errors: Vec<Problem>,
    pub(crate) warnings: Vec<Problem>,
}

struct OpenFunction {
    /// How many of the locals are bound outside it.
    outer_locals: usize,
    free: IndexSet<Variable>,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(program: &'a mut Program) -> Self {
        Self {
            program,
            locals: Vec::new(),
            functions: Vec::new(),
            type_variables: Vec::new(),
            new_variables: NewVariables::Own,
            used: FxHashSet::default(),
            missing: FxHashSet::default(),
            failures: 0,
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Notes an error and goes on without a result, unless it is one that ends the phrase.
    pub(crate) fn recover<T>(&mut self, outcome: Fallible<T>) -> Fallible<Option<T>> {
        match outcome {
            Ok(result) => Ok(Some(result)),
            Err(problem) if problem.is_fatal() => Err(problem),
            Err(problem) => {
                // What looks like an error after the budget ran out may be none.
                self.program.types.spend(0)?;
                self.failures += 1;
                self.errors.push(problem);
                Ok(None)
            }
        }
    }
}

//! From syntax to types, patterns and terms: every name gets its meaning.
//!
//! Types and patterns are first drafted as one graph (`draft`, `regex`, `operators`), which `finish` checks
//! and solves. `terms` does expressions. Invariant: nothing here depends on the type of an expression.

mod draft;
mod finish;
mod names;
mod operators;
mod regex;
mod terms;

use crate::ids::Variable;
use crate::problem::Problem;
use crate::program::Program;
use rustc_hash::FxHashSet;

pub(crate) use names::bind_namespace;

pub(crate) struct Resolver<'a> {
    pub(crate) program: &'a mut Program,
    /// The variables in scope, innermost last.
    locals: Vec<Variable>,
    used: FxHashSet<Variable>,
    pub(crate) warnings: Vec<Problem>,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(program: &'a mut Program) -> Self {
        Self { program, locals: Vec::new(), used: FxHashSet::default(), warnings: Vec::new() }
    }
}

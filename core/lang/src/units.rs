//! The compilation units and schemas of a program, as plain data. `frontend/imports` reads them, and
//! `frontend/scopes` keeps their names apart.
//!
//! Invariant: a name `x` of a unit that is known as `U` is the ordinary name `U.x` of whoever uses it.

use crate::source::Location;
use crate::syntax::Vocabulary;
use rustc_hash::FxHashMap;
use setwise_xml::schema::{Component, Declared, Schema};
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Validator {
    pub(crate) schema: Rc<Schema>,
    pub(crate) component: Component,
}

/// A schema is a unit whose source is its translation.
#[derive(Clone)]
pub(crate) struct SchemaUnit {
    pub(crate) schema: Rc<Schema>,
    pub(crate) declared: Rc<[Declared]>,
}

/// Each is known by its path.
#[derive(Clone, Default)]
pub(crate) struct Units {
    /// Those that have been read to their end.
    pub(crate) vocabularies: FxHashMap<String, Vocabulary>,
    pub(crate) schemas: FxHashMap<String, SchemaUnit>,
    /// For the names in scope that come from a schema.
    pub(crate) validators: FxHashMap<String, Validator>,
    /// By the place of the name in each `validate`.
    pub(crate) validations: FxHashMap<Location, Validator>,
}

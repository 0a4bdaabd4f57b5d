//! Gives each unit a scope of its own, and brings its names into those that use it.

use crate::program::{Meaning, Program};
use crate::source::Location;
use crate::syntax::ast::UnitStep;
use crate::units::Validator;
use rustc_hash::FxHashMap;
use setwise_types::Notation;
use std::mem::take;
use std::rc::Rc;

#[derive(Clone)]
struct Scope {
    names: FxHashMap<String, Meaning>,
    notation: Rc<Notation>,
    type_declarations: FxHashMap<String, Location>,
    validators: FxHashMap<String, Validator>,
    keeps_prefixes: bool,
}

/// One name that a unit gives.
#[derive(Clone)]
struct Export {
    name: String,
    meaning: Meaning,
    declaration: Option<Location>,
    validator: Option<Validator>,
}

#[derive(Clone, Default)]
pub(super) struct Scopes {
    /// Those that wait for a unit to end, outermost first.
    outer: Vec<Scope>,
    /// By the path of the unit.
    exports: FxHashMap<String, Rc<[Export]>>,
}

/// The names that the program has declared, types first and in their order.
fn declared(program: &Program) -> Vec<Export> {
    let mut exports = Vec::new();
    for (name, &meaning) in &program.names {
        let declaration = program.type_declarations.get(name).copied();
        let is_built_in = matches!(meaning, Meaning::Builtin(_))
            || matches!(meaning, Meaning::Type(_)) && declaration.is_none();
        if !is_built_in {
            let validator = program.units.validators.get(name).cloned();
            exports.push(Export {
                name: name.clone(),
                meaning,
                declaration,
                validator,
            });
        }
    }
    exports.sort_by_cached_key(|export| {
        (
            export.declaration.map(|at| (at.file, at.start)),
            export.name.clone(),
        )
    });
    exports
}

/// A schema's types go by the names that they have in the schema.
fn exports_of(program: &Program, path: &str) -> Vec<Export> {
    let Some(unit) = program.units.schemas.get(path) else {
        return declared(program);
    };
    let mut exports = indexmap::IndexMap::new();
    for own in unit.declared.iter() {
        if let Some(&meaning) = program.names.get(&own.type_name) {
            exports.entry(&own.name).or_insert_with(|| Export {
                name: own.name.clone(),
                meaning,
                declaration: program.type_declarations.get(&own.type_name).copied(),
                validator: Some(Validator {
                    schema: unit.schema.clone(),
                    component: own.component,
                }),
            });
        }
    }
    exports.into_values().collect()
}

fn import(program: &mut Program, name: String, export: &Export) {
    program.declare(&name, export.meaning);
    program
        .type_declarations
        .extend(export.declaration.map(|at| (name.clone(), at)));
    program
        .units
        .validators
        .extend(export.validator.clone().map(|validator| (name, validator)));
}

impl Scopes {
    pub(super) fn take_step(&mut self, program: &mut Program, step: &UnitStep) {
        match step {
            UnitStep::Enter => self.enter(program),
            UnitStep::Leave { path } => self.leave(program, path),
            UnitStep::Name { path, alias } => {
                let prefix = format!("{alias}.");
                // The alias may have stood for another unit.
                for old in program
                    .names
                    .keys()
                    .filter(|name| name.starts_with(&prefix))
                    .cloned()
                    .collect::<Vec<_>>()
                {
                    program.names.remove(&old);
                    Rc::make_mut(&mut program.notation).forget(&old);
                }
                for export in self
                    .exports
                    .get(path)
                    .iter()
                    .flat_map(|exports| exports.iter())
                {
                    import(program, format!("{prefix}{}", export.name), export);
                }
            }
            UnitStep::Open { alias } => {
                for export in declared(program) {
                    if let Some(name) = export
                        .name
                        .strip_prefix(alias)
                        .and_then(|rest| rest.strip_prefix('.'))
                    {
                        import(program, name.to_owned(), &export);
                    }
                }
            }
        }
    }

    fn enter(&mut self, program: &mut Program) {
        self.outer.push(Scope {
            names: take(&mut program.names),
            notation: program.notation.clone(),
            type_declarations: take(&mut program.type_declarations),
            validators: take(&mut program.units.validators),
            keeps_prefixes: take(&mut program.keeps_prefixes),
        });
        program.declare_built_ins();
    }

    fn leave(&mut self, program: &mut Program, path: &str) {
        let Some(outer) = self.outer.pop() else {
            return;
        };
        self.exports
            .insert(path.to_owned(), exports_of(program, path).into());
        let own_names = std::mem::replace(&mut program.type_declarations, outer.type_declarations);
        program.names = outer.names;
        program.notation = outer.notation;
        program.units.validators = outer.validators;
        program.keeps_prefixes = outer.keeps_prefixes;
        // The unit's types remember the names that they were written with, which mean nothing here.
        for name in own_names.keys() {
            match program.names.get(name).copied() {
                Some(meaning @ (Meaning::Type(_) | Meaning::Parametric(_))) => {
                    program.declare(name, meaning)
                }
                Some(_) | None => Rc::make_mut(&mut program.notation).forget(name),
            }
        }
    }
}

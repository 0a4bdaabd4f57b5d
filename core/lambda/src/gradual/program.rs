//! An expression together with the top-level definitions that it needs, as one closed term.
//!
//! After `let a = 1`, `let b = 2` and `let f x = x + a`, the expression `f 3` becomes
//! `let a = 1 in let f = fun x -> x + a in f 3`.
//!
//! Invariant: the result is nested no deeper than a source may be.

use crate::term::{Form, Name, Term, term};
use setwise_companion::{Fallible, Fault};
use std::collections::BTreeMap;

struct Definition<'a> {
    name: &'a Name,
    written: &'a Term,
}

/// Where a definition begins: its text and its offset. One definition only uses those before it.
type Place = (u32, u32);

fn place(written: &Term) -> Place {
    (written.at.file, written.at.start)
}

/// The definitions that a term uses, directly or not.
fn needed(expression: &Term) -> BTreeMap<Place, Definition<'_>> {
    let mut found = BTreeMap::new();
    let mut pending = vec![expression];
    while let Some(next) = pending.pop() {
        for part in next.written_parts() {
            if let Form::Global(name, _, written) = &part.form
                && found
                    .insert(place(written), Definition { name, written })
                    .is_none()
            {
                pending.push(written);
            }
        }
    }
    found
}

/// Turns top-level names into variables. `places` are the outermost of the `depth` binders around the term.
fn with_variables(written: &Term, places: &[Place], depth: usize) -> Fallible<Term> {
    if let Form::Global(name, _, definition) = &written.form {
        let level = places
            .binary_search(&place(definition))
            .map_err(|_| Fault::internal(written.at, "a name is used before its definition"))?;
        let variable = Form::Variable(depth - 1 - level, name.clone());
        return Ok(term(written.at, variable, Vec::new()));
    }
    let mut parts = Vec::new();
    for (position, part) in written.parts.iter().enumerate() {
        let depth = depth + written.form.binder_count(position);
        parts.push(with_variables(part, places, depth)?);
    }
    Ok(term(written.at, written.form.clone(), parts))
}

pub(crate) fn whole_program(expression: &Term, nesting_limit: usize) -> Fallible<Term> {
    let definitions = needed(expression);
    let places: Vec<Place> = definitions.keys().copied().collect();
    let mut program = with_variables(expression, &places, places.len())?;
    for (level, definition) in definitions.values().enumerate().rev() {
        let value = with_variables(definition.written, &places[..level], level)?;
        program = term(
            expression.at,
            Form::Let(definition.name.clone()),
            vec![value, program],
        );
        if program.height > nesting_limit {
            let message = format!(
                "with the definitions that it uses, this is nested more than {nesting_limit} levels deep"
            );
            return Err(Fault::limit("nesting", message));
        }
    }
    Ok(program)
}

//! The less precise versions of a program: the same with parts of its annotations replaced by `?`.
//!
//! The annotation `Int -> Bool` has four: `?`, `? -> Bool` and `Int -> ?` are one change away, and `? -> ?` two.
//!
//! Invariant: no version is listed twice, and the one that has only `?`s is always listed.

use crate::gradual_type::Type;
use crate::term::{Form, Term, term};
use setwise_companion::{Budget, Fallible, Fault};

/// Their number is exponential in the size of the annotations.
const MOST_VERSIONS: usize = 64;

/// A type for each annotation of a program, parents before their parts.
pub(crate) type Annotations = Vec<Type>;

pub(super) struct Versions {
    /// Those with fewer changes come first.
    pub(super) listed: Vec<Annotations>,
    pub(super) is_complete: bool,
}

fn annotation(form: &Form) -> Option<&Type> {
    if let Form::Function(_, Some(type_)) | Form::Ascribe(type_) = form {
        Some(type_)
    } else {
        None
    }
}

pub(super) fn annotations(program: &Term) -> Annotations {
    let parts = program.written_parts().into_iter();
    parts
        .filter_map(|part| annotation(&part.form).cloned())
        .collect()
}

/// The type with one known part replaced by `?`: the first after `skipped` others, parents first.
/// If there are too few, their number is taken from `skipped`.
fn loosened(type_: &Type, skipped: &mut usize) -> Option<Type> {
    match type_ {
        Type::Unknown => None,
        Type::Int | Type::Bool | Type::Arrow(_) if *skipped == 0 => Some(Type::Unknown),
        Type::Int | Type::Bool => {
            *skipped -= 1;
            None
        }
        Type::Arrow(sides) => {
            *skipped -= 1;
            let [domain, result] = &**sides;
            match loosened(domain, skipped) {
                Some(domain) => Some(Type::arrow(domain, result.clone())),
                None => Some(Type::arrow(domain.clone(), loosened(result, skipped)?)),
            }
        }
    }
}

/// The versions that are one change away.
fn neighbours(version: &[Type]) -> impl Iterator<Item = Annotations> {
    (0..).map_while(|mut skipped| {
        let mut changes = version.iter().enumerate();
        let (index, type_) =
            changes.find_map(|(index, type_)| Some((index, loosened(type_, &mut skipped)?)))?;
        let mut next = version.to_vec();
        next[index] = type_;
        Some(next)
    })
}

/// Goes breadth first from the annotations as they were written, which are not listed themselves.
pub(super) fn less_precise(written: &[Type], budget: &mut Budget) -> Fallible<Versions> {
    let size: usize = written.iter().map(Type::size).sum();
    let mut listed: Vec<Annotations> = Vec::new();
    let mut parent = Some(written.to_vec());
    let mut visited = 0;
    while let Some(version) = parent {
        for next in neighbours(&version) {
            budget.spend(size)?;
            if listed.contains(&next) {
                continue;
            }
            if listed.len() == MOST_VERSIONS {
                let dynamic = vec![Type::Unknown; written.len()];
                if !listed.contains(&dynamic) {
                    listed[MOST_VERSIONS - 1] = dynamic;
                }
                return Ok(Versions {
                    listed,
                    is_complete: false,
                });
            }
            listed.push(next);
        }
        parent = listed.get(visited).cloned();
        visited += 1;
    }
    Ok(Versions {
        listed,
        is_complete: true,
    })
}

/// The type that a `let rec` gives its name: its parameters, and then the ascription of its body.
fn declared_type(function: &Term) -> Fallible<Type> {
    if let Form::Function(_, domain) = &function.form {
        let domain = domain.clone().unwrap_or(Type::Unknown);
        Ok(Type::arrow(domain, declared_type(&function.parts[0])?))
    } else if let Form::Ascribe(result) = &function.form {
        Ok(result.clone())
    } else {
        Err(Fault::internal(
            function.at,
            "a recursive function has no type for its result",
        ))
    }
}

/// The program with these annotations in place of its own.
pub(super) fn annotated(program: &Term, types: &mut std::slice::Iter<'_, Type>) -> Fallible<Term> {
    let mut form = program.form.clone();
    if let Form::Function(_, Some(type_)) | Form::Ascribe(type_) = &mut form {
        let missing = || Fault::internal(program.at, "a version has too few annotations");
        *type_ = types.next().ok_or_else(missing)?.clone();
    }
    let mut parts = Vec::new();
    for part in &program.parts {
        parts.push(annotated(part, types)?);
    }
    if let Form::Recursive(_, type_) = &mut form {
        *type_ = declared_type(&parts[0])?;
    }
    Ok(term(program.at, form, parts))
}

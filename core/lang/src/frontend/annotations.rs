//! The edit that writes an inferred interface into the source.
//!
//! Invariant: only the header changes, and the function then has the same type.

use crate::inferred::Inferred;
use crate::program::Program;
use crate::term::{Function, Interface, ParameterPart};
use setwise_report::Fix;
use setwise_types::{Syntax, Written};

/// The pattern of a parameter list, without its annotations.
fn pattern(program: &Program, parts: &[ParameterPart]) -> String {
    let texts: Vec<&str> = parts
        .iter()
        .map(|part| program.sources.text(part.at))
        .collect();
    match texts[..] {
        [name] if name.chars().all(setwise_types::is_name_character) => name.to_owned(),
        _ => format!("({})", texts.join(", ")),
    }
}

/// A type that can stand before `=`, `)` or `;`.
fn closed_type(program: &mut Program, written: Written) -> String {
    let text = program.print(written).replace('\n', "\n  ");
    if text.contains("where ") || text.starts_with('*') {
        format!("( {text})")
    } else {
        text
    }
}

/// The one arrow that a type was written as.
fn only_arrow(program: &Program, written: Written) -> Option<[Written; 2]> {
    match program.types.syntax_of(written)? {
        Syntax::Arrow { domain, result } => Some([domain, result]),
        Syntax::Intersection { held, .. } if held.len() == 1 => only_arrow(program, held[0]),
        Syntax::Intersection { .. }
        | Syntax::Sign(_)
        | Syntax::Constant
        | Syntax::Name(_)
        | Syntax::Instance { .. }
        | Syntax::Union(_)
        | Syntax::Pair(_)
        | Syntax::Element(_)
        | Syntax::Record { .. }
        | Syntax::Reference(_)
        | Syntax::Sequence(_)
        | Syntax::Verbatim { .. }
        | Syntax::Sources(_) => None,
    }
}

/// `(x : A) (y : B) : C =`, if the function has one arrow for each parameter.
fn with_parameters(
    program: &mut Program,
    patterns: &[String],
    interface: Written,
) -> Option<String> {
    let mut header = String::new();
    let mut rest = interface;
    for pattern in patterns {
        let [domain, result] = only_arrow(program, rest)?;
        header += &format!("({pattern} : {}) ", closed_type(program, domain));
        rest = result;
    }
    Some(format!("{header}: {} =", closed_type(program, rest)))
}

/// `(A -> B ; C -> D) x -> fun y ->`
fn with_arrows(program: &mut Program, patterns: &[String], inferred: &Inferred) -> String {
    let mut arrows = Vec::new();
    for own in &inferred.arrows {
        let written = own.arrow.written(&mut program.types);
        arrows.push(closed_type(program, written));
    }
    format!(
        "({})\n  {} ->",
        arrows.join("\n  ; "),
        patterns.join(" -> fun ")
    )
}

/// `None` if the function has its interface, or the inferred one mentions a cell's type, which cannot be written.
pub(super) fn annotation(
    program: &mut Program,
    function: &Function,
    inferred: &Inferred,
) -> Option<Fix> {
    let Interface::Sketched(sketch) = &function.signature.interface else {
        return None;
    };
    if program.types.mentions(inferred.interface, |variable| {
        program.generics.weak.scopes.contains_key(&variable)
    }) {
        return None;
    }
    let patterns: Vec<String> = sketch
        .parameters
        .iter()
        .map(|parts| pattern(program, parts))
        .collect();
    let interface = Written {
        type_: inferred.type_(&mut program.types),
        writing: inferred.writing,
    };
    let text = with_parameters(program, &patterns, interface)
        .unwrap_or_else(|| with_arrows(program, &patterns, inferred));
    Some(Fix::new(
        "Write this type into the program",
        program.sources.span(function.signature.header),
        text,
    ))
}

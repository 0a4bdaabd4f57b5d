//! What a phrase with `Dyn` tells the user: how two gradual types are related, and where checks were inserted.

use crate::casts::CastId;
use crate::problem::Fallible;
use crate::program::Program;
use setwise_report::InsertedCheck;
use setwise_types::{GradualBounds, Type, Types};

/// Whether the first could stand for all that the second could.
fn is_as_vague(types: &mut Types, vague: GradualBounds, precise: GradualBounds) -> Fallible<bool> {
    Ok(types.is_subtype(vague.lower, precise.lower)?
        && types.is_subtype(precise.upper, vague.upper)?)
}

/// Precision and consistent subtyping, in words.
pub(super) fn other_relations(
    types: &mut Types,
    left: GradualBounds,
    right: GradualBounds,
) -> Fallible<String> {
    let precision = match (
        is_as_vague(types, left, right)?,
        is_as_vague(types, right, left)?,
    ) {
        (true, true) => "they are equally precise",
        (true, false) => "the right type is more precise",
        (false, true) => "the left type is more precise",
        (false, false) => "neither is more precise",
    };
    let consistency = if !types.is_subtype(left.lower, right.upper)? {
        "it is not a consistent subtype, so the checker refuses it"
    } else if types.is_subtype(left.upper, right.upper)?
        || !types.are_disjoint(left.upper, right.upper)?
    {
        "it is a consistent subtype, so the checker lets it through"
    } else {
        "it is a consistent subtype, but the checker refuses it, as no value could pass"
    };
    Ok(format!(
        "Precision: {precision}. Consistency: {consistency}."
    ))
}

/// `None` if there is none that can fail.
pub(super) fn inserted_checks(program: &Program, casts: &[CastId]) -> Option<Vec<InsertedCheck>> {
    let can_fail = |id: &&CastId| program.casts.get(**id).target != Type::ANY;
    let describe = |&id: &CastId| {
        InsertedCheck::new(
            program.sources.span(program.casts.get(id).at),
            program.casts.text(id).to_owned(),
        )
    };
    let checks: Vec<_> = casts.iter().filter(can_fail).map(describe).collect();
    (!checks.is_empty()).then_some(checks)
}

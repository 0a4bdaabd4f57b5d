//! Why a subtyping with type variables holds or fails.
//!
//! A "no" is explained on the instance that refutes it, which has no variable. A "yes" gets the short proof,
//! in which a variable is a set like any other, of which nothing is known.

use super::brief::Sides;
use super::{Explainer, fact};
use crate::problem::Fallible;
use setwise_report::{Derivation, Section};
use setwise_types::Written;

impl Explainer<'_> {
    pub(super) fn open_comparison(&mut self, heading: &str, sides: Sides) -> Fallible<Section> {
        let Some(refutation) = self
            .program
            .types
            .refute(sides.left.type_, sides.right.type_)?
        else {
            let mut proof = self.inclusion(sides)?;
            let reason = format!(
                "It holds whatever the variables stand for. {}",
                std::mem::take(&mut proof.sentence)
            );
            return Ok(Section {
                heading: heading.to_owned(),
                reason,
                derivations: vec![proof],
                ..Section::default()
            });
        };
        let judgement = self.judgement_of(sides);
        let Some(instance) = refutation.instance else {
            let value = self.value(refutation.witness.as_type());
            let reason = format!(
                "No instance that refutes it was found, and there may be none. But subtyping lets a variable cut any type in two, even one with a \
                 single value: that is what keeps it from reasoning by cases on what the variable could be. Then ‘{value}’ can be on the left only, \
                 with one of its parts inside a variable and an equal part outside."
            );
            let derivations = vec![Derivation {
                holds: Some(false),
                ..fact(judgement, "", "")
            }];
            return Ok(Section {
                heading: heading.to_owned(),
                reason,
                derivations,
                ..Section::default()
            });
        };
        let mut closed = |side: Written| -> Fallible<Written> {
            Ok(Written {
                type_: self.program.types.instantiate(side.type_, &instance)?,
                ..side
            })
        };
        let closed = Sides {
            left: closed(sides.left)?,
            right: closed(sides.right)?,
        };
        let mut section = self.closed_comparison(heading, closed)?;
        let choices: Vec<String> = instance
            .iter()
            .map(|(variable, type_)| {
                format!(
                    "‘{} := {}’",
                    self.program.print_variable(variable),
                    self.text(type_)
                )
            })
            .collect();
        section.reason = format!(
            "It would have to hold whatever the variables stand for. Take {}. {}",
            choices.join(" and "),
            section.reason
        );
        let premises = std::mem::take(&mut section.derivations);
        section.derivations.push(Derivation {
            premises,
            holds: Some(false),
            ..fact(judgement, "", "One instance that fails is enough.")
        });
        Ok(section)
    }
}

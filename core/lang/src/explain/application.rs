//! The story of an application: which arrows apply to which part of the argument (§4.6).

use super::{Explainer, MOST_PREMISES, fact};
use crate::problem::Fallible;
use crate::term::Arrow;
use crate::typed::{JudgementId, TypedTree};
use setwise_report::Derivation;
use setwise_types::{Type, Writing};

const MOST_PARTS: usize = 12;

/// Values of the argument that are in the same domains, and the results of those arrows.
pub(super) struct ArgumentPart {
    pub(super) values: Type,
    pub(super) promises: Vec<Type>,
}

impl Explainer<'_> {
    /// Nothing, if an error leaves the function or its argument unknown.
    pub(super) fn application(
        &mut self,
        tree: &TypedTree,
        id: JudgementId,
    ) -> Fallible<Vec<Derivation>> {
        let own = &tree.derivation[id];
        let operands: Vec<_> = tree
            .derivation
            .premises(id)
            .map(|premise| tree.derivation[premise].type_)
            .collect();
        let (Some(term), &[Some(function), Some(argument)]) = (own.term(), &operands[..]) else {
            return Ok(Vec::new());
        };
        if let Some(call) = tree.call(id) {
            let judgement = self.typed(term, own.written());
            return Ok(vec![self.polymorphic_call(judgement, call)?]);
        }
        // A polymorphic call without a solution is explained by its error.
        if own.type_.is_none() && !self.program.types.is_closed(function) {
            return Ok(Vec::new());
        }
        let interfaces = self.program.types.interfaces(function)?;
        let mut premises = Vec::new();
        for arrows in &interfaces {
            for &[domain, result] in arrows.iter().take(MOST_PREMISES) {
                premises.push(self.applicability(
                    Arrow {
                        domain,
                        result,
                        writing: Writing::NONE,
                    },
                    argument,
                )?);
            }
            for part in self.argument_parts(arrows, argument)? {
                premises.push(self.promised(part));
            }
        }
        let given = format!("The argument has the type ‘{}’", self.text(argument));
        let sentence = match (own.type_, interfaces.len()) {
            (None, _) => format!("{given}, and some of it is in no arrow's domain."),
            (Some(_), 0 | 1) => format!("{given}. The result is the union of what its parts give."),
            (Some(_), _) => format!(
                "{given}. The function may be one of several, so the result is the union over all."
            ),
        };
        let node = fact(self.typed(term, own.written()), "app", sentence);
        Ok(vec![Derivation {
            premises,
            holds: Some(own.type_.is_some()),
            ..node
        }])
    }

    fn applicability(&mut self, arrow: Arrow, argument: Type) -> Fallible<Derivation> {
        let met = self.program.types.intersection(argument, arrow.domain);
        let applies = !self.program.types.is_empty(met)?;
        let sentence = if !applies {
            "It does not apply: no value of the argument is in its domain.".to_owned()
        } else if self.program.types.is_subtype(argument, arrow.domain)? {
            "It applies to the whole argument.".to_owned()
        } else {
            format!("It applies to the part ‘{}’.", self.text(met))
        };
        Ok(Derivation {
            holds: Some(applies),
            ..fact(self.arrow(arrow), "arrow", sentence)
        })
    }

    /// The argument cut by the domains. Nothing, if that makes too many parts to read.
    pub(super) fn argument_parts(
        &mut self,
        arrows: &[[Type; 2]],
        argument: Type,
    ) -> Fallible<Vec<ArgumentPart>> {
        let types = &mut self.program.types;
        let mut parts = vec![ArgumentPart {
            values: argument,
            promises: Vec::new(),
        }];
        for &[domain, result] in arrows {
            for ArgumentPart { values, promises } in std::mem::take(&mut parts) {
                let inside = types.intersection(values, domain);
                if !types.is_empty(inside)? {
                    parts.push(ArgumentPart {
                        values: inside,
                        promises: [&promises[..], &[result]].concat(),
                    });
                }
                let outside = types.difference(values, domain);
                if !types.is_empty(outside)? {
                    parts.push(ArgumentPart {
                        values: outside,
                        promises,
                    });
                }
            }
            if parts.len() > MOST_PARTS {
                return Ok(Vec::new());
            }
        }
        Ok(parts)
    }

    fn promised(&mut self, ArgumentPart { values, promises }: ArgumentPart) -> Derivation {
        let part = self.text(values);
        if promises.is_empty() {
            return Derivation {
                holds: Some(false),
                ..fact(part, "part", "No arrow accepts this part.")
            };
        }
        let result = self.program.types.intersection_all(&promises);
        let judgement = format!("{part} gives {}", self.text(result));
        if promises.len() == 1 {
            return fact(judgement, "part", "");
        }
        let all: Vec<String> = promises
            .into_iter()
            .map(|promise| self.operand(promise))
            .collect();
        fact(
            judgement,
            "part",
            format!(
                "Several arrows apply, and all their promises hold: ‘{}’.",
                all.join(" & ")
            ),
        )
    }
}

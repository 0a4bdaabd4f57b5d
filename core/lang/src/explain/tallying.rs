//! The story of a tallying: the three stages of a `#solve`, and the instances behind a polymorphic call.

use super::{Explainer, LONGEST_QUOTE, MOST_PREMISES, fact};
use crate::evidence::Call;
use crate::excerpt::one_line;
use crate::frontend::Equations;
use crate::problem::Fallible;
use setwise_report::{Derivation, Section};
use setwise_types::{Bounds, Substitution, Tallied, Type, TypeVariable};

/// The first stage does not prune by contradiction, so it can be far larger than the answer.
const NORMALISING_ALLOWANCE: u64 = 2_000_000;

fn section(heading: &str, reason: impl Into<String>, derivations: Vec<Derivation>) -> Section {
    Section {
        heading: heading.to_owned(),
        reason: reason.into(),
        derivations,
        ..Section::default()
    }
}

/// One node for each alternative, or the lines themselves if there is only one.
fn alternatives(noun: &str, all: Vec<Vec<Derivation>>) -> Vec<Derivation> {
    if all.len() == 1 {
        return all.concat();
    }
    let count = all.len();
    let node = |(index, premises)| Derivation {
        premises,
        ..fact(format!("{noun} {} of {count}", index + 1), "", "")
    };
    all.into_iter()
        .take(MOST_PREMISES)
        .enumerate()
        .map(node)
        .collect()
}

impl Explainer<'_> {
    fn bounds(
        &mut self,
        Bounds {
            variable,
            lower,
            upper,
            ..
        }: Bounds,
    ) -> Derivation {
        let name = self.program.print_variable(variable);
        let judgement = match (lower, upper) {
            (Type::EMPTY, _) => format!("{name} ≤ {}", self.text(upper)),
            (_, Type::ANY) => format!("{} ≤ {name}", self.text(lower)),
            _ => format!("{} ≤ {name} ≤ {}", self.text(lower), self.text(upper)),
        };
        fact(judgement, "", "")
    }

    fn all_bounds(&mut self, all: &[Bounds]) -> Vec<Derivation> {
        if all.is_empty() {
            return vec![fact(
                "no bound".to_owned(),
                "",
                "It holds whatever the unknowns are.",
            )];
        }
        all.iter().map(|&bounds| self.bounds(bounds)).collect()
    }

    fn contradiction(&mut self, bounds: Bounds) -> Derivation {
        let sentence = format!(
            "No type lies between these: ‘{}’ cannot be made to fit in ‘{}’.",
            self.text(bounds.lower),
            self.text(bounds.upper)
        );
        Derivation {
            holds: Some(false),
            sentence,
            ..self.bounds(bounds)
        }
    }

    pub(super) fn equations(&mut self, equations: &Equations) -> Fallible<Vec<Section>> {
        let Equations {
            constraints,
            unknowns,
            ..
        } = equations;
        let normal = self.program.types.attempt(NORMALISING_ALLOWANCE, |types| {
            types.normalise(constraints, unknowns)
        });
        let taking_apart =
            "Each constraint is taken apart until only bounds on single unknowns are left.";
        let mut sections = vec![match normal {
            Some(normal) if normal.is_empty() => {
                let reason = format!(
                    "{taking_apart} On the way, something is asked for that fails whatever the unknowns are. So there is no solution."
                );
                return Ok(vec![section("1. Normalise", reason, Vec::new())]);
            }
            Some(normal) => {
                let choice = if normal.len() > 1 {
                    " There are several ways, since a pair or an arrow also fits if one of its parts is empty."
                } else {
                    ""
                };
                let lines = normal
                    .iter()
                    .take(MOST_PREMISES)
                    .map(|all| self.all_bounds(all))
                    .collect();
                section(
                    "1. Normalise",
                    format!("{taking_apart}{choice}"),
                    alternatives("way", lines),
                )
            }
            None => section(
                "1. Normalise",
                format!("{taking_apart} There are too many ways to show."),
                Vec::new(),
            ),
        }];
        let tallying = self.program.types.tally(constraints, unknowns)?;
        let saturating =
            "Each lower bound must be within its upper bound, which may give further bounds.";
        if tallying.solutions.is_empty() {
            let clash = tallying.clash.map(|bounds| self.contradiction(bounds));
            sections.push(section(
                "2. Saturate",
                format!("{saturating} Every way ends in a contradiction, so there is no solution."),
                Vec::from_iter(clash),
            ));
            return Ok(sections);
        }
        let shown = &tallying.solutions[..tallying.solutions.len().min(MOST_PREMISES)];
        let lines = shown
            .iter()
            .map(|solution| self.all_bounds(&solution.bounds))
            .collect();
        let reason = format!(
            "{saturating} A way that contradicts itself is dropped, and so is one that asks more than another."
        );
        sections.push(section(
            "2. Saturate",
            reason,
            alternatives("solution", lines),
        ));
        let mut lines = Vec::new();
        for solution in shown {
            let binding = |(name, type_): (String, String)| Derivation {
                holds: Some(true),
                ..fact(
                    format!("{name} := {}", one_line(&type_, LONGEST_QUOTE)),
                    "",
                    "",
                )
            };
            lines.push(
                equations
                    .printed(self.program, solution)
                    .into_iter()
                    .map(binding)
                    .collect(),
            );
        }
        let reason = "Each unknown becomes its lower bound, and any part of its upper bound: a new variable stands for that part. An unknown that occurs in its own bounds becomes a recursive type.";
        sections.push(section("3. Solve", reason, alternatives("solution", lines)));
        Ok(sections)
    }

    /// The type that a solution gives each variable, once those that the result can do without are gone.
    fn settled(&mut self, call: &Call, solution: &Tallied) -> Fallible<Substitution> {
        let types = &mut self.program.types;
        let mut settled = Substitution::default();
        for &unknown in &call.unknowns {
            settled.insert(
                unknown,
                solution
                    .substitution
                    .get(unknown)
                    .unwrap_or_else(|| types.variable(unknown)),
            );
        }
        loop {
            let result = settled.get(call.result).unwrap_or(Type::EMPTY);
            let mut cleaning =
                types.cleaning(result, &|variable| call.unknowns.contains(&variable))?;
            let is_last = cleaning.is_empty();
            if is_last {
                let kept = types.variables(result);
                cleaning = call
                    .unknowns
                    .iter()
                    .filter(|unknown| !kept.contains(unknown))
                    .map(|&unknown| (unknown, Type::EMPTY))
                    .collect();
            }
            for (variable, image) in settled.clone().iter() {
                settled.insert(variable, types.instantiate(image, &cleaning)?);
            }
            if is_last {
                return Ok(settled);
            }
        }
    }

    /// The type that the function or the argument of a call has there.
    pub(super) fn instance(&mut self, call: &Call, side: Type) -> Fallible<Type> {
        let mut all = Type::ANY;
        for solution in call.tallying.solutions.iter().take(MOST_PREMISES) {
            let settled = self.settled(call, solution)?;
            let instance = self.program.types.instantiate(side, &settled)?;
            all = self.program.types.intersection(all, instance);
        }
        Ok(all)
    }

    pub(super) fn variables_of(&mut self, call: &Call) -> Vec<TypeVariable> {
        let mut variables = [
            self.program.types.variables(call.function),
            self.program.types.variables(call.argument),
        ]
        .concat();
        // Those that cannot be instantiated have the names that the program knows them by.
        variables.sort_by_key(|variable| call.unknowns.contains(variable));
        variables
    }

    /// The constraint of a call, and what each solution makes of its result.
    pub(super) fn polymorphic_call(
        &mut self,
        judgement: String,
        call: &Call,
    ) -> Fallible<Derivation> {
        let variables = self.variables_of(call);
        let outer = self.program.name_apart(&variables);
        let premises = self.solutions_of(call);
        self.program.notation = outer;
        let sentence = match call.tallying.solutions.len() {
            1 => "The function or its argument is polymorphic, so an instance is looked for."
                .to_owned(),
            count => format!(
                "The function or its argument is polymorphic. There are {count} ways to instantiate it, and the result has the types of them all."
            ),
        };
        Ok(Derivation {
            premises: premises?,
            holds: Some(true),
            ..fact(judgement, "app", sentence)
        })
    }

    fn solutions_of(&mut self, call: &Call) -> Fallible<Vec<Derivation>> {
        let constraint = format!(
            "{} ≤ {} -> 'result",
            self.text(call.function),
            self.operand(call.argument)
        );
        let mut nodes = vec![fact(
            constraint,
            "constraint",
            "The function must take this argument, and give some result.",
        )];
        let count = call.tallying.solutions.len();
        for (index, solution) in call
            .tallying
            .solutions
            .iter()
            .take(MOST_PREMISES)
            .enumerate()
        {
            let settled = self.settled(call, solution)?;
            let result = self.text(settled.get(call.result).unwrap_or(Type::EMPTY));
            let mut choices = Vec::new();
            for (variable, image) in settled.iter() {
                if variable != call.result
                    && self.program.types.as_variable(image) != Some(variable)
                {
                    choices.push(format!(
                        "‘{} := {}’",
                        self.program.print_variable(variable),
                        self.text(image)
                    ));
                }
            }
            let sentence = if choices.is_empty() {
                String::new()
            } else {
                format!(
                    "Within these bounds, the best result comes from {}.",
                    choices.join(", ")
                )
            };
            let rule = if count == 1 {
                "solution".to_owned()
            } else {
                format!("solution {}", index + 1)
            };
            let premises = self.all_bounds(&solution.bounds);
            nodes.push(Derivation {
                premises,
                holds: Some(true),
                ..fact(format!("'result := {result}"), &rule, sentence)
            });
        }
        Ok(nodes)
    }
}

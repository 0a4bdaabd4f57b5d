//! BCD subtyping, by Laurent's sequent calculus.
//!
//! The rule for arrows may choose any of the arrows on the left. Taking all those that accept the argument
//! is never worse, so there is no search, and each pair of sub-formulas is compared at most once.
//! The empty table is no type of BCD. Here it lies above every table, and above no number.

use crate::derivation::node;
use crate::meet::{Atom, Meet};
use setwise_companion::{Budget, Fallible};
use setwise_report::Derivation;

/// A derivation shows about this many sequents.
const MOST_NODES: usize = 600;
const DEEPEST_NODE: usize = 60;

/// The arrows of `context` that accept `argument`.
pub(super) fn applicable<'a>(
    context: &'a Meet,
    argument: &Meet,
    budget: &mut Budget,
) -> Fallible<Vec<(&'a Meet, &'a Meet)>> {
    let mut chosen = Vec::new();
    for arrow in context.arrows() {
        chosen.extend(is_subtype(argument, arrow.0, budget)?.then_some(arrow));
    }
    Ok(chosen)
}

pub(crate) fn is_subtype(small: &Meet, large: &Meet, budget: &mut Budget) -> Fallible<bool> {
    for goal in large.atoms.iter() {
        budget.spend(4)?;
        let holds = match goal {
            Atom::Number(_) | Atom::EmptyTable => small.has(goal),
            Atom::Arrow(argument, result) => {
                let outputs = Meet::of_all(
                    applicable(small, argument, budget)?
                        .into_iter()
                        .map(|arrow| arrow.1),
                );
                is_subtype(&outputs, result, budget)?
            }
        };
        if !holds {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The derivation of `small ⊢ large`, or the path to a sequent that has none.
pub(crate) fn derive(small: &Meet, large: &Meet, budget: &mut Budget) -> Fallible<Derivation> {
    Prover {
        budget,
        room: MOST_NODES,
    }
    .sequent(small, large, 0)
}

struct Prover<'a> {
    budget: &'a mut Budget,
    room: usize,
}

impl Prover<'_> {
    fn sequent(&mut self, context: &Meet, goal: &Meet, depth: usize) -> Fallible<Derivation> {
        let formulas: Vec<String> = context.atoms.iter().map(Atom::to_string).collect();
        let judgement = format!("{} ⊢ {goal}", formulas.join(", "));
        let holds = is_subtype(context, goal, self.budget)?;
        self.room = self.room.saturating_sub(1);
        let (rule, sentence, premises): (_, _, Vec<(Meet, Meet)>) = match &*goal.atoms {
            _ if self.room == 0 || depth > DEEPEST_NODE => {
                ("", "The rest is too large to show.", Vec::new())
            }
            [Atom::Number(_)] if holds => (
                "axiom",
                "The number is on the left too. Weakening drops anything else.",
                Vec::new(),
            ),
            [Atom::Number(_)] => (
                "no rule",
                "A number only follows from itself, and it is not on the left.",
                Vec::new(),
            ),
            [Atom::EmptyTable] if holds => (
                "empty table",
                "There is a table on the left, and ‘{}’ asks for no more than that.",
                Vec::new(),
            ),
            [Atom::EmptyTable] => (
                "no rule",
                "The empty table only follows from a table, and there is none on the left.",
                Vec::new(),
            ),
            [Atom::Arrow(argument, result)] => match applicable(context, argument, self.budget)? {
                chosen if chosen.is_empty() => {
                    let refusals = context
                        .arrows()
                        .map(|arrow| (argument.clone(), arrow.0.clone()))
                        .collect();
                    (
                        "no rule",
                        "The rule for arrows needs an arrow on the left that accepts the argument, and there is none.",
                        refusals,
                    )
                }
                chosen => {
                    let [inputs, outputs] = [
                        Meet::of_all(chosen.iter().map(|arrow| arrow.0)),
                        Meet::of_all(chosen.iter().map(|arrow| arrow.1)),
                    ];
                    let sentence = "Keep the arrows on the left that accept the argument. Together, their results must give the result on the right.";
                    (
                        "arrow",
                        sentence,
                        vec![(argument.clone(), inputs), (outputs, result.clone())],
                    )
                }
            },
            atoms => (
                "& right",
                "Each part of an intersection is proved on its own.",
                atoms
                    .iter()
                    .map(|atom| (context.clone(), Meet::new(vec![atom.clone()])))
                    .collect(),
            ),
        };
        let mut shown = Vec::new();
        for (context, goal) in &premises {
            if self.room > 0 && (holds || !is_subtype(context, goal, self.budget)?) {
                shown.push(self.sequent(context, goal, depth + 1)?);
            }
        }
        Ok(node(&judgement, rule, sentence, Some(holds), shown))
    }
}

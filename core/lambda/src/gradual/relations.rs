//! Consistency, precision and the four subtypings of blame safety, as rules.
//!
//! Consistency and precision follow Siek, Vitousek, Cimini and Boyland, "Refined Criteria for Gradual Typing".
//! The subtypings follow Siek, Thiemann and Wadler, "Blame and Coercion: Together Again for the First Time".
//!
//! For example, `Int -> Int <:- ?` becomes `Int -> Int <:- ? -> ?`, by way of the ground type. The rule for
//! arrows turns the domains round and changes the sign, which gives `? <:+ Int`. That has no rule: whoever
//! calls the function as a `?` may pass what is no integer, and be blamed.
//!
//! Invariant: each judgement is given at most one rule, so there is no search and the work is linear.

use crate::derivation::node;
use crate::gradual_type::Type;
use setwise_companion::{Budget, Fallible};
use setwise_report::Derivation;
use std::fmt;

/// A derivation shows about this many judgements.
const MOST_NODES: usize = 600;
const DEEPEST_NODE: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Consistency,
    /// The left is the more precise, so `?` is at the top.
    Precision,
    /// A cast from left to right is never blamed.
    Ordinary,
    /// It never gets positive blame.
    Positive,
    /// It never gets negative blame.
    Negative,
    /// Precision, under the name that it has among the subtypings.
    Naive,
}

impl Relation {
    fn sign(self) -> &'static str {
        match self {
            Self::Consistency => "~",
            Self::Precision => "⊑",
            Self::Ordinary => "<:",
            Self::Positive => "<:+",
            Self::Negative => "<:-",
            Self::Naive => "<:n",
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Consistency => "Consistency",
            Self::Precision => "Precision",
            Self::Ordinary => "Subtyping",
            Self::Positive => "Positive subtyping",
            Self::Negative => "Negative subtyping",
            Self::Naive => "Naive subtyping",
        }
    }

    /// What it says of two types, when it holds.
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Consistency => "the two agree wherever both are known",
            Self::Precision => "the right is the left with some parts, or none, replaced by ‘?’",
            Self::Ordinary => "a cast from left to right is never blamed",
            Self::Positive => "a cast from left to right never gets positive blame",
            Self::Negative => "a cast from left to right never gets negative blame",
            Self::Naive => "a cast either way can only blame the less precise side",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Judgement {
    pub(crate) left: Type,
    pub(crate) relation: Relation,
    pub(crate) right: Type,
}

impl fmt::Display for Judgement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {} {}", self.left, self.relation.sign(), self.right)
    }
}

struct Rule {
    name: &'static str,
    sentence: &'static str,
    premises: Vec<Judgement>,
}

fn axiom(name: &'static str, sentence: &'static str) -> Rule {
    Rule {
        name,
        sentence,
        premises: Vec::new(),
    }
}

fn between_arrows(from: &[Type; 2], relation: Relation, to: &[Type; 2]) -> Rule {
    let (domains, sentence) = match relation {
        Relation::Consistency | Relation::Precision | Relation::Naive => (
            Judgement::new(&from[0], relation, &to[0]),
            "Domains and results are both compared in the same direction.",
        ),
        Relation::Ordinary => (
            Judgement::new(&to[0], relation, &from[0]),
            "An argument is cast the other way, so the domains change places.",
        ),
        Relation::Positive => (
            Judgement::new(&to[0], Relation::Negative, &from[0]),
            "An argument is cast the other way with the blame reversed, so the domains change places and sign.",
        ),
        Relation::Negative => (
            Judgement::new(&to[0], Relation::Positive, &from[0]),
            "An argument is cast the other way with the blame reversed, so the domains change places and sign.",
        ),
    };
    let results = Judgement::new(&from[1], relation, &to[1]);
    Rule {
        name: "arrow",
        sentence,
        premises: vec![domains, results],
    }
}

/// The rule for a type that is not `?`, with `?` on its right.
fn to_unknown(known: &Type, relation: Relation) -> Rule {
    match relation {
        Relation::Consistency => axiom("? right", "Every type is consistent with ‘?’."),
        Relation::Precision | Relation::Naive => {
            axiom("? right", "No type is less precise than ‘?’.")
        }
        Relation::Positive => axiom(
            "? right",
            "A cast to ‘?’ asks nothing of the expression inside it.",
        ),
        Relation::Ordinary | Relation::Negative => Rule {
            name: "ground",
            sentence: "A value reaches ‘?’ by way of its ground type: ‘Int’, ‘Bool’ or ‘? -> ?’.",
            premises: vec![Judgement::new(known, relation, &known.ground())],
        },
    }
}

/// The rule for a type that is not `?`, with `?` on its left.
fn from_unknown(relation: Relation) -> Result<Rule, &'static str> {
    match relation {
        Relation::Consistency => Ok(axiom("? left", "‘?’ is consistent with every type.")),
        Relation::Negative => Ok(axiom(
            "? left",
            "A cast from ‘?’ asks nothing of the context around it.",
        )),
        Relation::Precision | Relation::Naive => Err("the right knows what the left does not"),
        Relation::Ordinary | Relation::Positive => Err("a value of type ‘?’ may have another tag"),
    }
}

impl Judgement {
    pub(crate) fn new(left: &Type, relation: Relation, right: &Type) -> Self {
        Self {
            left: left.clone(),
            relation,
            right: right.clone(),
        }
    }

    /// The rule that concludes it, or why there is none.
    fn rule(&self) -> Result<Rule, &'static str> {
        match (&self.left, &self.right) {
            (Type::Int, Type::Int) | (Type::Bool, Type::Bool) | (Type::Unknown, Type::Unknown) => {
                Ok(axiom("same", "The two types are the same."))
            }
            (Type::Arrow(from), Type::Arrow(to)) => Ok(between_arrows(from, self.relation, to)),
            (known, Type::Unknown) => Ok(to_unknown(known, self.relation)),
            (Type::Unknown, _) => from_unknown(self.relation),
            (Type::Int, Type::Bool | Type::Arrow(_))
            | (Type::Bool, Type::Int | Type::Arrow(_))
            | (Type::Arrow(_), Type::Int | Type::Bool) => {
                Err("both types are known, and they differ")
            }
        }
    }

    /// The first judgement above it that has no rule, or `None` if it holds.
    pub(crate) fn obstacle(&self, budget: &mut Budget) -> Fallible<Option<Obstacle>> {
        let mut pending = vec![self.clone()];
        while let Some(judgement) = pending.pop() {
            budget.spend(8)?;
            match judgement.rule() {
                Ok(rule) => pending.extend(rule.premises.into_iter().rev()),
                Err(reason) => return Ok(Some(Obstacle { judgement, reason })),
            }
        }
        Ok(None)
    }

    pub(crate) fn holds(&self, budget: &mut Budget) -> Fallible<bool> {
        Ok(self.obstacle(budget)?.is_none())
    }

    /// Its derivation, or the paths to the judgements that have none.
    pub(crate) fn derivation(&self, budget: &mut Budget) -> Fallible<Derivation> {
        Prover {
            budget,
            room: MOST_NODES,
        }
        .derive(self, 0)
    }
}

pub(crate) struct Obstacle {
    pub(crate) judgement: Judgement,
    pub(crate) reason: &'static str,
}

struct Prover<'a> {
    budget: &'a mut Budget,
    room: usize,
}

impl Prover<'_> {
    fn derive(&mut self, judgement: &Judgement, depth: usize) -> Fallible<Derivation> {
        let text = judgement.to_string();
        self.budget.spend(text.len())?;
        self.room = self.room.saturating_sub(1);
        let holds = judgement.holds(self.budget)?;
        let rule = match judgement.rule() {
            Err(reason) => {
                let sentence = format!("No rule applies: {reason}.");
                return Ok(node(&text, "no rule", sentence, Some(false), Vec::new()));
            }
            Ok(_) if self.room == 0 || depth > DEEPEST_NODE => {
                axiom("", "The rest is too large to show.")
            }
            Ok(rule) => rule,
        };
        let mut shown = Vec::new();
        for premise in &rule.premises {
            if holds || !premise.holds(self.budget)? {
                shown.push(self.derive(premise, depth + 1)?);
            }
        }
        Ok(node(&text, rule.name, rule.sentence, Some(holds), shown))
    }
}

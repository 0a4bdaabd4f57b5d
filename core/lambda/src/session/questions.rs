//! The questions of the calculus `bcd`: their verdicts, and the derivations behind them.

use super::{LONGEST_QUESTION, Session, Topic};
use crate::bcd::{Model, Search, clash, derive, ill_formed, is_subtype, objection};
use crate::derivation::node;
use crate::meet::{Atom, Meet};
use crate::syntax::Question;
use crate::term::Term;
use setwise_companion::shortened;
use setwise_companion::{Budget, Fallible, Location};
use setwise_report::Derivation;

/// A `#member` is undecidable, so it gets this many steps and then answers "unknown".
pub(super) const MEMBER_STEPS: u64 = 1_000_000;

fn quoted(atom: &Atom) -> String {
    shortened(&atom.to_string(), LONGEST_QUESTION)
}

/// The type in the syntax of CDuce, where `{}` would be a record.
fn as_set_of_values(meet: &Meet) -> String {
    meet.to_string().replace("{}", "(Empty -> Any)")
}

fn clash_sentence([left, right]: [&Atom; 2]) -> String {
    let reason = match (left, right) {
        (Atom::Arrow(..), Atom::Arrow(..)) => {
            "their inputs are consistent, and their outputs are not"
        }
        (Atom::Number(_), Atom::Number(_)) => "they are different numbers",
        _ => "one is a number, and the other a function",
    };
    format!("‘{}’ and ‘{}’ clash: {reason}", quoted(left), quoted(right))
}

/// A judgement that holds unless there is a clash, whose levels are then its premises.
fn unless_clash(
    judgement: &str,
    rule: &str,
    otherwise: &str,
    found: Option<Vec<[&Atom; 2]>>,
) -> Derivation {
    let Some(found) = found else {
        return node(judgement, rule, otherwise, Some(true), Vec::new());
    };
    let level = |inner, pair: &[&Atom; 2]| {
        vec![node(
            &format!("{} ~ {}", pair[0], pair[1]),
            "consistency",
            clash_sentence(*pair),
            Some(false),
            inner,
        )]
    };
    node(
        judgement,
        rule,
        clash_sentence(found[0]),
        Some(false),
        found.iter().take(40).rev().fold(Vec::new(), level),
    )
}

/// Yes, unless there is a clash, which is then the note.
fn verdict(found: Option<Vec<[&Atom; 2]>>) -> (Option<bool>, Option<String>) {
    (
        Some(found.is_none()),
        found.map(|found| clash_sentence(found[0])),
    )
}

/// Why a type is no element of a model, if it is none.
fn refusal(wanted: &Meet, model: Model, budget: &mut Budget) -> Fallible<Option<String>> {
    Ok(match model {
        Model::Consistent if wanted.mentions_empty_table() => {
            Some("the consistent model has no empty table; ‘#model functional’ has one".to_owned())
        }
        Model::Consistent => ill_formed(wanted, budget)?.map(|found| {
            format!(
                "the consistent model has only well-formed types, and {}",
                clash_sentence(found[0])
            )
        }),
        Model::Relational if !wanted.is_relation() => {
            Some("a value of the relational model is one number or one table".to_owned())
        }
        Model::Functional if !wanted.is_relation() => {
            Some("a value of the functional model is one number or one table".to_owned())
        }
        Model::Functional => ill_formed(wanted, budget)?.map(|found| {
            format!(
                "the functional model has only tables that are functions, and {}",
                clash_sentence(found[0])
            )
        }),
        Model::Relational | Model::Plotkin | Model::Engeler => None,
    })
}

impl Session<'_> {
    pub(super) fn question(&mut self, question: Question, at: Location) -> Fallible<()> {
        let mut answer = self.blank_verdict(at);
        (answer.holds, answer.note) = match &question {
            Question::Subtype(small, large) => self.both_verdicts(&[[small, large]])?,
            Question::Equivalent(left, right) => {
                self.both_verdicts(&[[left, right], [right, left]])?
            }
            Question::Member(subject, _) if !subject.is_runnable() => return Ok(()),
            Question::Member(_, wanted)
                if let Some(sentence) =
                    refusal(wanted, self.model, &mut Budget(self.limits.type_work))? =>
            {
                (Some(false), Some(sentence))
            }
            Question::Member(subject, wanted) => {
                let derivation = self.search(subject, wanted, self.model)?;
                let exhausted = "the budget ran out first; in general this cannot be decided";
                let note =
                    objection(&derivation).or(derivation.holds.is_none().then_some(exhausted));
                (derivation.holds, note.map(str::to_owned))
            }
            Question::Consistent(left, right) => {
                verdict(clash(left, right, &mut Budget(self.limits.type_work))?)
            }
            Question::WellFormed(meet) => {
                verdict(ill_formed(meet, &mut Budget(self.limits.type_work))?)
            }
        };
        self.topics
            .push((at, Topic::Question(question, self.model)));
        self.reporter.answer(answer);
        Ok(())
    }

    /// Whether each pair is in BCD subtyping, and a sentence with the semantic verdict.
    fn both_verdicts(&self, pairs: &[[&Meet; 2]]) -> Fallible<(Option<bool>, Option<String>)> {
        let mut holds = true;
        let mut semantic = Some(true);
        let mut budget = Budget(self.limits.type_work);
        for [small, large] in pairs {
            holds &= is_subtype(small, large, &mut budget)?;
            semantic = semantic
                .zip((self.semantic_subtyping)(
                    &as_set_of_values(small),
                    &as_set_of_values(large),
                ))
                .map(|(earlier, next)| earlier && next);
        }
        let note = match semantic {
            Some(true) if !holds => {
                "as sets of values: yes. The rules miss it, since they do not know that a type such as ‘1 & 2’ is empty"
            }
            Some(true) => "as sets of values: yes too",
            Some(false) => "as sets of values: no too",
            None => "as sets of values: too large to decide",
        };
        Ok((Some(holds), Some(note.to_owned())))
    }

    pub(super) fn derivations(
        &self,
        question: &Question,
        model: Model,
    ) -> Fallible<Vec<Derivation>> {
        let budget = &mut Budget(self.limits.type_work);
        Ok(match question {
            Question::Subtype(small, large) => vec![derive(small, large, budget)?],
            Question::Equivalent(left, right) => {
                vec![derive(left, right, budget)?, derive(right, left, budget)?]
            }
            Question::Consistent(left, right) => {
                let sentence = "Each atom on the left is consistent with each on the right: numbers are equal, and arrows with consistent inputs have consistent outputs.";
                vec![unless_clash(
                    &format!("{left} ~ {right}"),
                    "consistency",
                    sentence,
                    clash(left, right, budget)?,
                )]
            }
            Question::WellFormed(meet) => {
                vec![unless_clash(
                    &format!("wf {}", meet.as_table()),
                    "well-formed",
                    "In each intersection, every two members are consistent.",
                    ill_formed(meet, budget)?,
                )]
            }
            Question::Member(subject, wanted) => vec![match refusal(wanted, model, budget)? {
                Some(sentence) => node(
                    &wanted.as_table(),
                    "refused",
                    sentence,
                    Some(false),
                    Vec::new(),
                ),
                None => self.search(subject, wanted, model)?,
            }],
        })
    }

    fn search(&self, subject: &Term, wanted: &Meet, model: Model) -> Fallible<Derivation> {
        Search::new(model, self.strategy(), MEMBER_STEPS.min(self.limits.steps))
            .member(subject, &model.element(wanted))
    }
}

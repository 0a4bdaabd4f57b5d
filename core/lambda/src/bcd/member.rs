//! Whether a type is in the meaning of a term, in each of the models.
//!
//! To try the entry `A ↦ B` on a function, its body is run on an argument of which only `A` is known.
//! Applying such an argument looks up its entries, which asks the question again of smaller types.
//! In the consistent model, each function that a run passes on and never calls must have a table as well.
//!
//! Invariant: "no" is only said after every choice has been followed to its end.

use super::inhabitation::{Finding, Inhabitation};
use super::model::Model;
use super::subtyping::is_subtype;
use super::uncalled::{Called, Uses};
use crate::derivation::node;
use crate::machine::{State, Strategy};
use crate::meet::{Atom, Meet};
use crate::print::quote;
use crate::term::{Form, Term, settled, term};
use setwise_companion::{Budget, Fallible, Fault};
use setwise_report::{Code, Derivation};
use std::collections::VecDeque;

const UNUSED_ARGUMENT: &str = "unused argument";
const DEEPEST_QUESTION: usize = 100;
const MOST_NODES: usize = 400;
const LONGEST_TRAIL: usize = 8;
const MOST_BRANCHES: usize = 10_000;
/// Branches take turns of this many steps, so that an endless one does not hide the others.
const TURN: usize = 1000;

pub(crate) struct Search {
    model: Model,
    strategy: Strategy,
    steps: u64,
    depth: usize,
    /// How many more nodes of the derivation may be worded.
    room: usize,
    /// What the runs that succeeded have called.
    called: Called,
    inhabitation: Inhabitation,
}

/// One way for a run to go, and the look-ups that it has made.
#[derive(Clone)]
struct Branch {
    state: State,
    trail: Vec<Derivation>,
}

fn unused_argument(function: &Term, finding: Finding) -> Derivation {
    let function = quote(function);
    let (holds, remark) = match finding {
        Finding::Table => (Some(true), "some argument makes it return"),
        Finding::CircularTable => (
            Some(true),
            "some argument makes it return, if the copies of it that it drops are taken on trust",
        ),
        Finding::NoTable => (Some(false), "no argument gives its body a meaning"),
        Finding::Unknown => (None, "none was found, and none was ruled out"),
    };
    let sentence = format!(
        "‘{function}’ is never called, but needs an entry, since this model has no empty table: {remark}"
    );
    node(
        &format!("⟦{function}⟧ ≠ ∅"),
        UNUSED_ARGUMENT,
        sentence,
        holds,
        Vec::new(),
    )
}

/// What the derivation says of an unused argument, if that is why it does not succeed.
pub(crate) fn objection(derivation: &Derivation) -> Option<&str> {
    let mut causes = std::iter::successors(Some(derivation), |step| {
        step.premises
            .iter()
            .find(|premise| premise.holds == step.holds)
    });
    let cause = causes.find(|step| step.rule == UNUSED_ARGUMENT && step.holds != Some(true))?;
    Some(&cause.sentence)
}

impl Search {
    pub(crate) fn new(model: Model, strategy: Strategy, steps: u64) -> Self {
        Self {
            model,
            strategy: Strategy {
                is_by_name: model.has_sets(),
                ..strategy
            },
            steps,
            depth: 0,
            room: MOST_NODES,
            called: Called::default(),
            inhabitation: Inhabitation::new(strategy, steps),
        }
    }

    fn conclude(
        &mut self,
        (subject, wanted): (&Term, &Meet),
        (rule, sentence): (&str, &str),
        holds: Option<bool>,
        premises: Vec<Derivation>,
    ) -> Derivation {
        self.room = self.room.saturating_sub(1);
        if self.room == 0 && self.depth > 1 {
            return node("…", "", "", holds, Vec::new());
        }
        node(
            &format!("{} ∈ ⟦{}⟧", wanted.as_table(), quote(subject)),
            rule,
            sentence,
            holds,
            premises,
        )
    }

    /// Asks each question with a share of the budget, up to the first that fails.
    fn all(&mut self, questions: &[(Term, Meet)]) -> Fallible<(Option<bool>, Vec<Derivation>)> {
        let mut premises: Vec<Derivation> = Vec::new();
        for (index, (subject, wanted)) in questions.iter().enumerate() {
            let premise = self.within_share(
                if index + 1 < questions.len() { 2 } else { 1 },
                subject,
                wanted,
            )?;
            if premise.holds == Some(false) {
                return Ok((Some(false), vec![premise]));
            }
            premises.push(premise);
        }
        Ok((
            premises
                .iter()
                .all(|premise| premise.holds.is_some())
                .then_some(true),
            premises,
        ))
    }

    fn within_share(&mut self, shares: u64, subject: &Term, wanted: &Meet) -> Fallible<Derivation> {
        let kept = self.steps - self.steps / shares;
        self.steps -= kept;
        let derivation = self.member(subject, wanted);
        self.steps += kept;
        derivation
    }

    /// `holds` is absent from the result if the budget ran out.
    pub(crate) fn member(&mut self, subject: &Term, wanted: &Meet) -> Fallible<Derivation> {
        self.depth += 1;
        let derivation = if self.model.has_sets() && wanted.atoms.len() != 1 {
            let (holds, premises) = self.all(
                &wanted
                    .atoms
                    .iter()
                    .map(|atom| (subject.clone(), Meet::new(vec![atom.clone()])))
                    .collect::<Vec<_>>(),
            )?;
            self.conclude(
                (subject, wanted),
                ("set", "Each element of the set must be in the meaning."),
                holds,
                premises,
            )
        } else {
            self.run(subject, wanted)?
        };
        self.depth -= 1;
        Ok(derivation)
    }

    fn run(&mut self, subject: &Term, wanted: &Meet) -> Fallible<Derivation> {
        let mut branches = VecDeque::from([Branch {
            state: State::new(subject.clone(), self.strategy),
            trail: Vec::new(),
        }]);
        let mut is_certain = true;
        let mut failures = Vec::new();
        // Only the consistent model needs these, and there a run has one branch.
        let mut uses = Uses::default();
        let mut ending = "It gets stuck, so it has no such meaning.";
        while let Some(mut branch) = branches.pop_front() {
            if self.steps == 0 || self.depth > DEEPEST_QUESTION || branches.len() > MOST_BRANCHES {
                is_certain = false;
                break;
            }
            let mut outcome = Ok(());
            for _ in 0..TURN {
                if branch.state.value().is_some() || self.steps == 0 || outcome.is_err() {
                    break;
                }
                self.steps -= 1;
                let redex = branch.state.focus.clone();
                outcome = branch.state.step();
                if outcome.is_ok() && self.model == Model::Consistent {
                    uses.note(&redex);
                }
            }
            match (outcome, branch.state.value().cloned()) {
                (Ok(()), None) => branches.push_back(branch),
                (Ok(()), Some(value)) => {
                    let last = self.of_value(value.unnamed(), wanted)?;
                    let holds = last.holds;
                    if subject.is_value {
                        return Ok(last);
                    }
                    branch.trail.push(last);
                    if holds == Some(true) {
                        uses.call(&value);
                        return self.conclude_run((subject, wanted), uses, branch.trail);
                    }
                    is_certain = is_certain && holds.is_some();
                    failures = branch.trail;
                    ending = "Nothing that it can evaluate to has this meaning.";
                }
                (Err(fault), _) if fault.code == Code::Limit => is_certain = false,
                (Err(fault), _) if fault.code == Code::Internal => return Err(fault),
                (Err(_), _) => is_certain &= self.choose(&branch, &mut branches)?,
            }
        }
        let sentence = if is_certain {
            ending
        } else {
            "The budget ran out before every way to evaluate it had ended."
        };
        Ok(self.conclude(
            (subject, wanted),
            ("evaluate", sentence),
            is_certain.then_some(false),
            failures,
        ))
    }

    /// The verdict on a run whose value has the meaning. It stands if each uncalled function has a table.
    #[inline(never)]
    fn conclude_run(
        &mut self,
        question: (&Term, &Meet),
        mut uses: Uses,
        mut premises: Vec<Derivation>,
    ) -> Fallible<Derivation> {
        let mut doubt = None;
        while let Some(function) = uses.next_uncalled() {
            if self.called.contains(&function) {
                continue;
            }
            let finding = self.inhabitation.find(&function)?;
            match finding {
                Finding::NoTable => {
                    let rule = (
                        "evaluate",
                        "It passes on a function that has no meaning, so it has none either.",
                    );
                    let premises = vec![unused_argument(&function, finding)];
                    return Ok(self.conclude(question, rule, Some(false), premises));
                }
                Finding::Unknown => {
                    doubt.get_or_insert_with(|| unused_argument(&function, finding));
                }
                Finding::Table | Finding::CircularTable => {
                    if self.room > 0 && premises.len() < LONGEST_TRAIL {
                        premises.push(unused_argument(&function, finding));
                    }
                }
            }
        }
        if let Some(doubt) = doubt {
            let rule = (
                "evaluate",
                "Its value has this meaning, but it passes on a function that may have none.",
            );
            return Ok(self.conclude(question, rule, None, vec![doubt]));
        }
        self.called.learn_from(&uses);
        let rule = ("evaluate", "It evaluates to a value that has this meaning.");
        Ok(self.conclude(question, rule, Some(true), premises))
    }

    /// Adds the ways to go on from a known argument. False if some may be missing.
    fn choose(
        &mut self,
        Branch { state, trail }: &Branch,
        branches: &mut VecDeque<Branch>,
    ) -> Fallible<bool> {
        let at = state.focus.at;
        let known = |meet: Meet| term(at, Form::Known(meet), Vec::new());
        let mut go_on = |result: Term, notes: &[Derivation]| {
            let mut next = Branch {
                state: state.clone(),
                trail: trail
                    .iter()
                    .chain(notes)
                    .take(LONGEST_TRAIL)
                    .cloned()
                    .collect(),
            };
            next.state.resume(result);
            branches.push_back(next);
        };
        let (table, argument) = match (&state.focus.form, &state.focus.parts[..]) {
            (Form::Known(meet), _) => {
                meet.atoms
                    .chunks(if self.model.has_sets() {
                        1
                    } else {
                        meet.atoms.len()
                    })
                    .for_each(|atoms| go_on(settled(at, atoms), &[]));
                return Ok(true);
            }
            (Form::Apply, [function, argument]) if let Form::Known(table) = &function.form => {
                (table, argument)
            }
            _ => return Ok(true),
        };
        let mut outputs = Vec::new();
        let mut notes = Vec::new();
        let mut is_certain = true;
        for (input, output) in table.arrows() {
            let fit = self.within_share(2, argument, input)?;
            is_certain &= fit.holds.is_some();
            if fit.holds == Some(true) {
                let entry = if self.room > 0 {
                    format!("{} ↦ {}", input.as_table(), output.as_table())
                } else {
                    "…".to_owned()
                };
                notes.push(node(
                    &entry,
                    "look up",
                    "The argument fits this entry of the table, so the call can give its output.",
                    Some(true),
                    vec![fit],
                ));
                outputs.push(output);
            }
        }
        match self.model {
            Model::Consistent if !outputs.is_empty() => go_on(known(Meet::of_all(outputs)), &notes),
            Model::Consistent
            | Model::Functional
            | Model::Relational
            | Model::Plotkin
            | Model::Engeler => outputs
                .into_iter()
                .zip(notes)
                .for_each(|(output, note)| go_on(known(output.clone()), &[note])),
        }
        Ok(is_certain)
    }

    fn of_value(&mut self, value: &Term, wanted: &Meet) -> Fallible<Derivation> {
        let question = (value, wanted);
        self.steps = self.steps.saturating_sub(1);
        Ok(match &value.form {
            Form::Function(..) if wanted.is_table() => {
                let body = |input: &Meet| {
                    value.parts[0]
                        .substitute(0, &term(value.at, Form::Known(input.clone()), Vec::new()))
                };
                let (holds, premises) = self.all(
                    &wanted
                        .arrows()
                        .map(|(input, output)| (body(input), output.clone()))
                        .collect::<Vec<_>>(),
                )?;
                self.conclude(question, ("function", "For each entry, the body must give the output when only the input is known of the parameter."), holds, premises)
            }
            Form::Known(known) if self.model == Model::Consistent => {
                let mut budget = Budget(self.steps);
                let holds = is_subtype(known, wanted, &mut budget).ok();
                self.steps = budget.0;
                self.conclude(
                    question,
                    (
                        "subtyping",
                        "What is known of an argument also gives its supertypes, and nothing else.",
                    ),
                    holds,
                    Vec::new(),
                )
            }
            Form::Known(known) => {
                let holds = wanted.atoms.iter().all(|atom| known.has(atom));
                self.conclude(
                    question,
                    (
                        "inclusion",
                        "What is known of an argument gives its own entries, and nothing else.",
                    ),
                    Some(holds),
                    Vec::new(),
                )
            }
            Form::Integer(number) => {
                let holds = matches!(&*wanted.atoms, [Atom::Number(only)] if only == number);
                self.conclude(
                    question,
                    ("number", "A number means only itself."),
                    Some(holds),
                    Vec::new(),
                )
            }
            Form::Function(..) => self.conclude(
                question,
                ("function", "A function means tables, and never a number."),
                Some(false),
                Vec::new(),
            ),
            Form::Boolean(_)
            | Form::Variable(..)
            | Form::Global(..)
            | Form::Apply
            | Form::Binary(_)
            | Form::If
            | Form::Let(_)
            | Form::Recursive(..)
            | Form::Ascribe(_)
            | Form::Cast(_)
            | Form::Arbitrary(_)
            | Form::Watched(_) => {
                return Err(Fault::internal(
                    value.at,
                    "this is no value of the untyped calculus",
                ));
            }
        })
    }
}

//! The gradual guarantee of "Refined Criteria for Gradual Typing", tried on the versions of one program.
//!
//! Its static half: a less precise version of a well-typed program is well typed, at a less precise type.
//! Its dynamic half: it ends as the program does, unless the program is blamed.
//!
//! Invariant: each version is checked and run, so a verdict is an observation. A run that is cut short gives none.

use super::checker::Checker;
use super::relations::{Judgement, Relation};
use super::versions::{Annotations, annotated, annotations, less_precise};
use crate::casts::Semantics;
use crate::gradual_type::Type;
use crate::machine::{State, Strategy};
use crate::term::{Form, Term};
use dashu_int::IBig;
use setwise_companion::{Budget, Fallible};
use setwise_report::Code;

/// The program itself may take one part in so many of the steps. The rest is for its versions.
const PROGRAM_SHARE: u64 = 10;

/// What can be seen of a run from outside.
#[derive(Clone, PartialEq)]
pub(crate) enum Outcome {
    Integer(IBig),
    Boolean(bool),
    Function,
    Blame,
    /// A division by zero.
    Exception,
    Unfinished,
    /// The checker refused it.
    Refused,
}

/// One version, checked and run.
pub(crate) struct Trial {
    pub(crate) program: Term,
    pub(crate) annotations: Annotations,
    /// Absent if it was refused.
    pub(crate) type_: Option<Type>,
    pub(crate) outcome: Outcome,
    /// Whether it does what the guarantee promises. Absent for the program itself, and if that is not known.
    pub(crate) holds: Option<bool>,
}

pub(crate) struct Guarantee {
    pub(crate) original: Trial,
    pub(crate) versions: Vec<Trial>,
    /// Whether there are no other versions.
    pub(crate) is_complete: bool,
}

impl Guarantee {
    pub(crate) fn counterexample(&self) -> Option<&Trial> {
        self.versions
            .iter()
            .find(|trial| trial.holds == Some(false))
    }

    pub(crate) fn holds(&self) -> Option<bool> {
        if self.counterexample().is_some() {
            return Some(false);
        }
        self.versions
            .iter()
            .all(|trial| trial.holds.is_some())
            .then_some(true)
    }
}

/// Whether a version may end so, given how the program ends.
fn is_allowed(original: &Outcome, version: &Outcome) -> Option<bool> {
    if *original == Outcome::Blame {
        Some(true)
    } else if *original == Outcome::Unfinished || *version == Outcome::Unfinished {
        None
    } else {
        Some(original == version)
    }
}

fn observe(value: &Term) -> Outcome {
    let bare = value.without_casts();
    if let Form::Integer(integer) = &bare.form {
        Outcome::Integer(integer.clone())
    } else if let Form::Boolean(truth) = bare.form {
        Outcome::Boolean(truth)
    } else {
        Outcome::Function
    }
}

pub(crate) struct Experiment {
    pub(crate) semantics: Semantics,
    pub(crate) strategy: Strategy,
    /// For all the runs together.
    pub(crate) steps: u64,
    /// For all the checks together.
    pub(crate) budget: Budget,
}

impl Experiment {
    /// The program has no top-level names. It is an error if it has no type.
    pub(crate) fn conduct(mut self, program: &Term) -> Fallible<Guarantee> {
        let (start, type_) = self.check(program)?;
        let outcome = self.run(start, self.steps / PROGRAM_SHARE)?;
        let written = annotations(program);
        let versions = less_precise(&written, &mut self.budget)?;
        if outcome == Outcome::Unfinished {
            // There is nothing to compare the runs with, so only the static half is tried.
            self.steps = 0;
        }
        let mut trials = Vec::new();
        for (index, annotations) in versions.listed.iter().enumerate() {
            let version = annotated(program, &mut annotations.iter())?;
            let steps = self.steps / (versions.listed.len() - index) as u64;
            let mut trial = Trial {
                program: version,
                annotations: annotations.clone(),
                type_: None,
                outcome: Outcome::Refused,
                holds: Some(false),
            };
            match self.check(&trial.program) {
                Ok((start, loose)) => {
                    trial.outcome = self.run(start, steps)?;
                    if Judgement::new(&type_, Relation::Precision, &loose)
                        .holds(&mut self.budget)?
                    {
                        trial.holds = is_allowed(&outcome, &trial.outcome);
                    }
                    trial.type_ = Some(loose);
                }
                Err(fault) if fault.code == Code::Type => {}
                Err(fault) => return Err(fault),
            }
            trials.push(trial);
        }
        Ok(Guarantee {
            original: Trial {
                program: program.clone(),
                annotations: written,
                type_: Some(type_),
                outcome,
                holds: None,
            },
            versions: trials,
            is_complete: versions.is_complete,
        })
    }

    fn check(&mut self, program: &Term) -> Fallible<(Term, Type)> {
        let mut checker = Checker::new(self.semantics, Budget(self.budget.0), false);
        let typed = checker.infer(program);
        self.budget = checker.budget;
        typed
    }

    fn run(&mut self, start: Term, steps: u64) -> Fallible<Outcome> {
        let mut state = State::new(start, self.strategy);
        let kept = self.steps - steps;
        while state.value().is_none() {
            if self.steps == kept {
                return Ok(Outcome::Unfinished);
            }
            self.steps -= 1;
            match state.step() {
                Ok(()) => {}
                Err(fault) if fault.code == Code::Blame => return Ok(Outcome::Blame),
                Err(fault) if fault.code == Code::Exception => return Ok(Outcome::Exception),
                Err(fault) if fault.code == Code::Limit => return Ok(Outcome::Unfinished),
                Err(fault) => return Err(fault),
            }
        }
        Ok(observe(&state.focus))
    }
}

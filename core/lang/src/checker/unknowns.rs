//! The types that inference is still looking for. `inference` fills this in.
//!
//! An *unknown* is a variable in the type of a parameter. What is learnt of it replaces it by a type with new
//! unknowns, so a type that was computed earlier is never wrong, only out of date.

use crate::ids::TermId;
use crate::inferred::Reasons;
use crate::problem::Problem;
use crate::source::Location;
use crate::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_types::{Constraint, Exhausted, Substitution, Type, TypeVariable, Types};
use std::rc::Rc;

/// One curried arrow for a function.
#[derive(Clone)]
pub(super) struct Guess {
    pub(super) parameters: Vec<Type>,
    pub(super) result: Type,
}

/// A guess for each function of a recursive group, and how it came about.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) guesses: Vec<Guess>,
    /// The places, each with a number of its own choosing, that have been given their unknowns.
    pub(super) shaped: FxHashSet<(Location, u32)>,
    /// What arithmetic takes two operands to be when nothing is known of either, once that is chosen.
    pub(super) numbers: Option<Type>,
    pub(super) reasons: Reasons,
}

/// One parameter list of a function that is being inferred.
#[derive(Clone)]
pub(super) struct Layer {
    pub(super) term: TermId,
    pub(super) member: usize,
    pub(super) position: usize,
    /// Stands for the whole argument, so that narrowing can tell what a test says of it. `None` if it is annotated.
    pub(super) argument: Option<Rc<Term>>,
}

/// What a search may do with a candidate.
#[derive(Clone, Copy)]
pub(super) struct Freedom {
    /// Ask more of its unknowns.
    pub(super) refines: bool,
    /// Cut it in two at a test.
    pub(super) forks: bool,
}

/// The search for one function or group. A function inside it has a deeper level.
pub(super) struct Level {
    pub(super) candidate: Candidate,
    pub(super) waiting: Vec<Candidate>,
    pub(super) layers: Vec<Layer>,
    pub(super) freedom: Freedom,
}

/// A constraint that the body needs.
pub(super) struct Requirement<'r> {
    pub(super) constraint: Constraint,
    pub(super) flexible: &'r [TypeVariable],
    /// The types of the values that it is about. To empty one is no way to meet it.
    pub(super) subjects: &'r [Type],
}

/// Why a trial stopped before its end.
pub(super) enum Interruption {
    /// It met an error, which is put into words if those are wanted.
    Error { problem: Option<Problem> },
    /// The candidate of this level has been cut in two.
    Fork { level: usize },
}

#[derive(Default)]
pub(super) struct Unknowns {
    pub(super) levels: Vec<Level>,
    pub(super) level_of: FxHashMap<TypeVariable, usize>,
    /// Oldest first.
    pub(super) learnt: Vec<Substitution>,
    /// For each unknown, the uses that made it what it is.
    pub(super) uses: FxHashMap<TypeVariable, Vec<Location>>,
    /// Those behind the latest requirement that could not be met.
    pub(super) clashing_uses: Vec<Location>,
    /// The expression whose rule is being applied.
    pub(super) place: Location,
    /// Whether the checker is only trying something out. It then stops at the first error.
    pub(super) is_trial: bool,
    pub(super) words_errors: bool,
    pub(super) interruption: Option<Interruption>,
}

impl Unknowns {
    pub(super) fn current(&self, types: &mut Types, type_: Type) -> Result<Type, Exhausted> {
        self.learnt
            .iter()
            .try_fold(type_, |type_, learnt| types.instantiate(type_, learnt))
    }

    pub(super) fn is_searching(&self) -> bool {
        !self.levels.is_empty()
    }

    pub(super) fn layer(&self, term: TermId) -> Option<(usize, &Layer)> {
        let mut levels = self.levels.iter().enumerate();
        levels.find_map(|(depth, level)| {
            Some((depth, level.layers.iter().find(|layer| layer.term == term)?))
        })
    }

    /// The error that carries an interruption out to its trial. It is never shown.
    pub(super) fn interrupt(&mut self, interruption: Interruption) -> Problem {
        self.interruption = Some(interruption);
        Problem::consequence(self.place)
    }
}

impl Guess {
    pub(super) fn curried(&self, types: &mut Types) -> Type {
        self.parameters
            .iter()
            .rfold(self.result, |result, &parameter| {
                types.arrow(parameter, result)
            })
    }

    /// Takes apart a curried arrow with so many parameters. It may have become an intersection.
    pub(super) fn of_curried(
        types: &mut Types,
        curried: Type,
        count: usize,
    ) -> Result<Option<Self>, Exhausted> {
        let mut guess = Self {
            parameters: Vec::new(),
            result: curried,
        };
        for _ in 0..count {
            let [[parameter, result]] = types.interfaces(guess.result)?.concat()[..] else {
                return Ok(None);
            };
            guess.parameters.push(parameter);
            guess.result = result;
        }
        Ok(Some(guess))
    }

    pub(super) fn map<E>(
        &self,
        mut change: impl FnMut(Type) -> Result<Type, E>,
    ) -> Result<Self, E> {
        Ok(Self {
            parameters: self
                .parameters
                .iter()
                .map(|&parameter| change(parameter))
                .collect::<Result<_, E>>()?,
            result: change(self.result)?,
        })
    }
}

impl Candidate {
    pub(super) fn map<E>(
        &self,
        mut change: impl FnMut(Type) -> Result<Type, E>,
    ) -> Result<Self, E> {
        let guesses = self
            .guesses
            .iter()
            .map(|guess| guess.map(&mut change))
            .collect::<Result<_, E>>()?;
        Ok(Self {
            guesses,
            ..self.clone()
        })
    }

    pub(super) fn types(&self) -> Vec<Type> {
        self.guesses
            .iter()
            .flat_map(|guess| guess.parameters.iter().copied().chain([guess.result]))
            .collect()
    }

    pub(super) fn variables(&self, types: &mut Types) -> Vec<TypeVariable> {
        let mut variables: Vec<TypeVariable> = self
            .types()
            .into_iter()
            .flat_map(|type_| types.variables(type_))
            .collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}

//! What the checker keeps while it goes through a phrase: the variables, the derivation and the errors.

use super::expectation::Expectation;
use super::knowledge::Knowledge;
use super::trust::Trust;
use super::unknowns::{Interruption, Unknowns};
use crate::evidence::{Call, Tested};
use crate::generics::WeakVariables;
use crate::ids::{TermId, Variable};
use crate::inferred::Inferred;
use crate::operators::{ByType, Infix};
use crate::problem::{Fallible, MOST_ERRORS, Problem};
use crate::program::Program;
use crate::source::Location;
use crate::term::{Arrow, Form, Function, Term};
use crate::typed::{Derivation, JudgementId, Outcome, Subject};
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_types::{Type, TypeVariable, Types, Writing, Written};
use std::rc::Rc;

/// A type, or `None` if an error leaves it unknown.
pub(super) type Known = Option<Type>;

/// What checking a term gave.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) type_: Known,
    /// `None` if the derivation had no room for it.
    pub(super) judgement: Option<JudgementId>,
}

/// A function around the term in hand, and the arrow that is being verified.
#[derive(Clone)]
pub(super) struct Enclosing {
    pub(super) function: Rc<Function>,
    pub(super) arrow: Arrow,
    pub(super) is_overloaded: bool,
}

pub(super) struct Bound {
    pub(super) written: Option<Written>,
    /// How many bindings were made before it.
    pub(super) order: u64,
}

/// What was seen over all the times that the checker went through a term, for the warnings.
#[derive(Default)]
pub(super) struct Usage {
    /// The branches, or the alternatives of an `if`, that some value reaches.
    pub(super) reached: FxHashSet<(TermId, usize)>,
    /// Those that a value of the tested type would reach, and that narrowing has ruled out.
    pub(super) ruled_out: FxHashSet<(TermId, usize)>,
    /// For each sequence capture and each projection, whether it was ever more than `[]`.
    pub(super) filled_captures: FxHashMap<Variable, bool>,
    pub(super) filled_projections: FxHashMap<TermId, bool>,
    /// The operations that may raise an exception, each with its warning.
    pub(super) hazards: FxHashMap<TermId, Problem>,
    /// The errors that inference has avoided, by keeping arguments away from them.
    pub(super) faults: Vec<Problem>,
}

pub(super) struct Checker<'a> {
    pub(super) program: &'a mut Program,
    /// Each variable is bound in one place, so no scoping is needed.
    pub(super) environment: FxHashMap<Variable, Bound>,
    pub(super) narrowing: Knowledge,
    /// The type variables of the functions and annotations around the term in hand.
    pub(super) rigid: Vec<TypeVariable>,
    /// It becomes the program's if the phrase is accepted.
    pub(super) weak: Rc<WeakVariables>,
    /// The weak variable that each place has put for each variable of a function that makes cells.
    pub(super) weak_at: FxHashMap<(TermId, TypeVariable), TypeVariable>,
    /// A function that is only being given a name, and so is not used yet.
    pub(super) named: Option<TermId>,
    pub(super) calls: Vec<(JudgementId, Call)>,
    pub(super) unknowns: Unknowns,
    pub(super) trust: Trust,
    pub(super) inferred: Vec<(JudgementId, Inferred)>,
    /// Whether the term is a state of the stepper, which may have left the scope of its type variables.
    pub(super) is_stepping: bool,
    bindings_made: u64,
    /// The variables that were bound before this count are taken to be unknown: see `uncertainly`.
    first_trusted: u64,
    pub(super) enclosing: Vec<Enclosing>,
    /// How many overloaded functions and iterators are around the term in hand.
    pub(super) repetitions: usize,

    pub(super) derivation: Derivation,
    /// The types of the values that a term matches or tests, one for each visit.
    pub(super) arrivals: FxHashMap<TermId, Vec<Type>>,
    /// Their unions, once the phrase is done.
    pub(super) inputs: FxHashMap<TermId, Type>,
    pub(super) usage: Usage,

    /// Whether errors and warnings are put into words.
    pub(super) is_reporting: bool,
    pub(super) errors: Vec<Problem>,
    marked: FxHashSet<Location>,
    /// How often something failed, whether or not that made a new error.
    pub(super) failures: usize,
}

impl<'a> Checker<'a> {
    /// It keeps so many judgements.
    pub(super) fn reporting(program: &'a mut Program, room: usize) -> Self {
        Self {
            rigid: Vec::from_iter(program.types.dynamic_variable()),
            trust: Trust::default(),
            weak: program.generics.weak.clone(),
            weak_at: FxHashMap::default(),
            named: None,
            calls: Vec::new(),
            unknowns: Unknowns::default(),
            inferred: Vec::new(),
            is_stepping: false,
            program,
            environment: FxHashMap::default(),
            narrowing: Knowledge::default(),
            bindings_made: 0,
            first_trusted: 0,
            enclosing: Vec::new(),
            repetitions: 0,
            derivation: Derivation::with_room(room),
            arrivals: FxHashMap::default(),
            inputs: FxHashMap::default(),
            usage: Usage::default(),
            is_reporting: true,
            errors: Vec::new(),
            marked: FxHashSet::default(),
            failures: 0,
        }
    }

    pub(super) fn quiet(program: &'a mut Program) -> Self {
        Self {
            is_reporting: false,
            ..Self::reporting(program, 0)
        }
    }

    pub(super) fn types(&mut self) -> &mut Types {
        &mut self.program.types
    }

    pub(super) fn bind(&mut self, variable: Variable, written: Option<Written>) {
        self.narrowing.forget(Tested::Local(variable));
        self.environment.insert(
            variable,
            Bound {
                written,
                order: self.bindings_made,
            },
        );
        self.bindings_made += 1;
    }

    pub(super) fn local(&mut self, use_: &Term, variable: Variable) -> Fallible<Known> {
        let bound = self
            .environment
            .get(&variable)
            .ok_or_else(|| Problem::internal("a variable has no type"))?;
        let trusted = bound.written.filter(|_| bound.order >= self.first_trusted);
        self.narrowing.evidence.note_binding(use_, bound.order);
        Ok(self.narrowing.read(
            Tested::Local(variable),
            trusted.map(|written| written.type_),
        ))
    }

    pub(super) fn writing_of_local(&self, variable: Variable) -> Writing {
        let written = self
            .environment
            .get(&variable)
            .and_then(|bound| bound.written);
        written.map_or(Writing::NONE, |written| written.writing)
    }

    /// What checking a term gave, with its writing.
    pub(super) fn written(&self, found: Found) -> Option<Written> {
        let writing = found
            .judgement
            .map_or(Writing::NONE, |id| self.derivation[id].writing);
        Some(Written {
            type_: found.type_?,
            writing,
        })
    }

    /// Checks code of which an error leaves it unknown whether it is reached.
    ///
    /// Under one arrow of several, or for one type of item, it may well be dead code, which need not be
    /// well typed. There it is only held to what does not depend on the arrow or the item.
    pub(super) fn uncertainly(
        &mut self,
        expected: Option<Expectation>,
        check: impl FnOnce(&mut Self, Option<Expectation>) -> Fallible<()>,
    ) -> Fallible<Known> {
        self.distrusting(self.repetitions > 0, expected, check)
    }

    /// The same, after a test with an error. If that might have narrowed some names, none is held to its type.
    pub(super) fn after_unknown_test(
        &mut self,
        test: &Rc<Term>,
        expected: Option<Expectation>,
        check: impl FnOnce(&mut Self, Option<Expectation>) -> Fallible<()>,
    ) -> Fallible<Known> {
        let may_narrow = test.subterms().any(|part| {
            matches!(part.form, Form::ByType { operator: ByType::Is, .. })
                || matches!(part.form, Form::Infix { operator: Infix::Comparison(_), .. })
                || matches!(part.form, Form::Local { variable } if self.environment.get(&variable).is_some_and(|bound| bound.written.is_none()))
        });
        self.distrusting(may_narrow || self.repetitions > 0, expected, check)
    }

    fn distrusting(
        &mut self,
        is_in_doubt: bool,
        expected: Option<Expectation>,
        check: impl FnOnce(&mut Self, Option<Expectation>) -> Fallible<()>,
    ) -> Fallible<Known> {
        if !is_in_doubt {
            check(self, expected)?;
        } else {
            let outer = std::mem::replace(&mut self.first_trusted, self.bindings_made);
            check(self, None)?;
            self.first_trusted = outer;
        }
        Ok(None)
    }

    /// Does some checking as one judgement of the derivation.
    #[inline]
    pub(super) fn judge(
        &mut self,
        subject: impl FnOnce() -> Subject,
        check: impl FnOnce(&mut Self) -> Fallible<Known>,
    ) -> Fallible<Found> {
        let failures = self.failures;
        let judgement = self.derivation.begin(subject);
        let type_ = check(self)?;
        // A type that was built on a spent budget means nothing, and so is not kept.
        self.types().spend(0)?;
        let outcome = if self.failures == failures {
            Outcome::Holds
        } else {
            Outcome::HasErrorInside
        };
        if let Some(id) = judgement {
            let writing = type_.map_or(Writing::NONE, |type_| self.writing_of(id, type_));
            self.derivation.end(id, type_, writing, outcome);
        }
        Ok(Found { type_, judgement })
    }

    /// Notes an error. A place gets one message, however many arrows or items it fails for.
    pub(super) fn report(
        &mut self,
        at: Location,
        word: impl FnOnce(&mut Self) -> Fallible<Problem>,
    ) -> Fallible<()> {
        self.failures += 1;
        if self.unknowns.is_trial {
            let is_wanted = self.unknowns.words_errors
                && self
                    .unknowns
                    .levels
                    .last()
                    .is_some_and(|level| level.freedom.forks);
            let problem = is_wanted.then(|| word(self)).transpose()?;
            return Err(self.unknowns.interrupt(Interruption::Error { problem }));
        }
        if self.is_reporting && self.errors.len() < MOST_ERRORS && self.marked.insert(at) {
            let problem = word(self)?;
            self.types().spend(0)?;
            self.errors.push(problem);
        }
        Ok(())
    }

    pub(super) fn note_input(&mut self, term: TermId, input: Type) {
        let arrivals = self.arrivals.entry(term).or_default();
        if arrivals.last() != Some(&input) {
            arrivals.push(input);
        }
    }

    /// An automaton is built once for all the instances of a function.
    pub(super) fn close_inputs(&mut self) -> Fallible<()> {
        for input in self.inputs.values_mut() {
            *input = self.program.types.upper_bound(*input, |_| true)?;
        }
        Ok(())
    }

    pub(super) fn gather_inputs(&mut self) -> Fallible<()> {
        for (term, arrivals) in std::mem::take(&mut self.arrivals) {
            let input = self.types().union_all(&arrivals);
            self.types().spend(0)?;
            self.inputs.insert(term, input);
        }
        Ok(())
    }
}

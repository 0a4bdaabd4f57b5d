//! A log of the checker's work, from which typing derivations and hovers are made.
//!
//! Invariant: it is only kept when asked for, by checking a phrase again.

use super::{Checker, Sieve};
use crate::legacy::{Form, Term, TermId};
use crate::patterns::Pattern;
use crate::source::Location;
use setwise_types::Type;
use std::rc::Rc;

/// Iterators and overloading multiply the work, so the log is cut somewhere.
const MOST_OBSERVATIONS: usize = 200_000;

#[derive(Clone)]
pub(crate) enum Event {
    Term(TermId, Location, Form),
    /// Checking a function's body for one arrow, and whether there are others.
    Arrow([Type; 2], bool),
    /// With the values that it takes, those that it leaves, and the type of each variable.
    Branch {
        pattern: Rc<Pattern>,
        taken: Type,
        left: Type,
        captured: Vec<Type>,
    },
}

impl Event {
    pub(super) fn term(term: &Term) -> Self {
        Self::Term(term.id, term.at, term.form.clone())
    }
}

#[derive(Clone)]
pub(crate) struct Observation {
    pub(crate) event: Event,
    pub(crate) parent: Option<usize>,
    pub(crate) children: Vec<usize>,
    /// `None` if checking failed before there was one.
    pub(crate) type_: Option<Type>,
    /// The type that it had to be within.
    pub(crate) expected: Option<Type>,
    pub(crate) has_failed: bool,
}

#[derive(Default)]
pub(super) struct Log {
    observations: Vec<Observation>,
    /// `None` stands for what was not kept.
    open: Vec<Option<usize>>,
}

impl Checker<'_> {
    /// All that happens in checking a term. The first observation is of the term itself.
    pub(crate) fn observe(mut self, term: &Term) -> Vec<Observation> {
        self.log = Some(Log::default());
        // A failure is in the log.
        let _ = self.infer(term);
        self.log.map(|log| log.observations).unwrap_or_default()
    }

    #[inline(never)]
    pub(super) fn begin(&mut self, event: Event) {
        let Some(Log { observations, open }) = &mut self.log else { return };
        let (index, parent) = (observations.len(), open.last().copied().flatten());
        open.push((index < MOST_OBSERVATIONS).then_some(index));
        if index < MOST_OBSERVATIONS {
            parent.into_iter().for_each(|parent| observations[parent].children.push(index));
            observations.push(Observation {
                event,
                parent,
                children: Vec::new(),
                type_: None,
                expected: None,
                has_failed: false,
            });
        }
    }

    pub(super) fn begin_branch(
        &mut self,
        sieve: &Sieve,
        pattern: &Rc<Pattern>,
        taken: Type,
        captured: Vec<Type>,
    ) {
        if self.log.is_some() {
            let left = sieve.rest(self.types());
            self.begin(Event::Branch { pattern: pattern.clone(), taken, left, captured });
        }
    }

    /// Notes the type of the term in hand, before it is compared with what is expected.
    pub(super) fn settle(&mut self, found: Type, expected: Option<Type>) {
        if let Some(Log { observations, open }) = &mut self.log
            && let Some(&Some(index)) = open.last()
        {
            (observations[index].type_, observations[index].expected) = (Some(found), expected);
        }
    }

    pub(super) fn end(&mut self, outcome: Option<Type>) {
        if let Some(Log { observations, open }) = &mut self.log
            && let Some(Some(index)) = open.pop()
        {
            observations[index].type_ = observations[index].type_.or(outcome);
            observations[index].has_failed = outcome.is_none();
        }
    }
}

//! The typed tree: a term, with all that the checker found out about each of its parts.
//!
//! A part can have several types, because the body of a function is checked once for each arrow, and a
//! branch of an iterator once for each type of item. So the types are kept as the derivation (Figure 5.2),
//! which has one judgement for each time that the checker went through a part. For
//! `fun (Int -> Int ; Char -> Char) x -> x` it is
//!
//! ```text
//! Term   fun …                (Int -> Int) & (Char -> Char)
//!   Arrow   Int -> Int
//!     Branch   x, takes Int
//!       Term   x              Int
//!   Arrow   Char -> Char
//!     Branch   x, takes Char
//!       Term   x              Char
//! ```
//!
//! Invariant: hover, Why and the pattern compiler read types from here, and never check again.

use crate::casts::CastId;
use crate::evidence::{Call, Evidence, Premise};
use crate::ids::TermId;
use crate::inferred::Inferred;
use crate::patterns::Pattern;
use crate::term::{Arrow, Term};
use rustc_hash::FxHashMap;
use setwise_types::{Type, Writing, Written};
use std::rc::Rc;

pub(crate) struct TypedTree {
    pub(crate) root: Rc<Term>,
    /// Its first judgement is about the root.
    pub(crate) derivation: Derivation,
    /// For each term that matches or tests values, a closed type that holds all those that can arrive there.
    pub(crate) inputs: FxHashMap<TermId, Type>,
    /// What each test taught, with the judgement of the term that makes it.
    pub(crate) premises: Vec<(JudgementId, Premise)>,
    /// The instances that were found for each application of a polymorphic function.
    pub(crate) calls: Vec<(JudgementId, Call)>,
    /// The interface of each function that had none.
    pub(crate) inferred: Vec<(JudgementId, Inferred)>,
    pub(crate) evidence: Rc<Evidence>,
}

/// A tree that has no error, and that was checked within its budget. Nothing else is compiled.
#[derive(Clone)]
pub(crate) struct Accepted {
    pub(crate) tree: Rc<TypedTree>,
    /// What is run: the tree's root, with the checks that `Dyn` calls for.
    pub(crate) term: Rc<Term>,
    pub(crate) casts: Vec<CastId>,
    pub(crate) written: Written,
}

/// Judgements, each followed by its premises.
pub(crate) struct Derivation {
    judgements: Vec<Judgement>,
    /// The judgement whose premises are being added.
    open: Option<JudgementId>,
    /// Iterators and overloading multiply the work, so no more are kept than this.
    room: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct JudgementId(u32);

pub(crate) struct Judgement {
    pub(crate) subject: Subject,
    /// `None` if an error leaves it unknown.
    pub(crate) type_: Option<Type>,
    pub(crate) writing: Writing,
    /// The type that it had to be within.
    pub(crate) expected: Option<Written>,
    pub(crate) outcome: Outcome,
    parent: Option<JudgementId>,
    /// Just past its last premise.
    end: u32,
}

pub(crate) enum Subject {
    Term(Rc<Term>),
    /// The body of a function, under one arrow of its interface.
    Arrow {
        arrow: Arrow,
        is_overloaded: bool,
    },
    Branch(Box<CheckedBranch>),
    /// A branch of which an error leaves it unknown what it takes.
    UncertainBranch {
        pattern: Rc<Pattern>,
    },
}

pub(crate) struct CheckedBranch {
    /// The term that has the branch, and its position there.
    pub(crate) owner: Rc<Term>,
    pub(crate) index: usize,
    /// The values that arrive at the first branch.
    pub(crate) input: Written,
    /// Those that this branch is the first to match.
    pub(crate) taken: Type,
    /// The type of each variable of its pattern.
    pub(crate) captured: Vec<Written>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Holds,
    /// Its type is not within the expected one.
    Misfit,
    HasErrorInside,
}

impl TypedTree {
    /// How the application of a judgement was tallied, if it was.
    pub(crate) fn call(&self, id: JudgementId) -> Option<&Call> {
        self.calls
            .iter()
            .find(|(own, _)| *own == id)
            .map(|(_, call)| call)
    }
    /// Every value that a term will match or test is in this type. None arrives where the checker never went.
    pub(crate) fn input(&self, term: TermId) -> Type {
        self.inputs.get(&term).copied().unwrap_or(Type::EMPTY)
    }
}

impl CheckedBranch {
    pub(crate) fn taken_as_written(&self) -> Written {
        Written {
            type_: self.taken,
            ..self.input
        }
    }
    pub(crate) fn pattern(&self) -> &Pattern {
        &self.owner.branches()[self.index].pattern
    }
}

impl Judgement {
    pub(crate) fn written(&self) -> Option<Written> {
        Some(Written {
            type_: self.type_?,
            writing: self.writing,
        })
    }
    pub(crate) fn term(&self) -> Option<&Rc<Term>> {
        match &self.subject {
            Subject::Term(term) => Some(term),
            Subject::Arrow { .. } | Subject::Branch(_) | Subject::UncertainBranch { .. } => None,
        }
    }
}

impl Derivation {
    pub(crate) fn with_room(room: usize) -> Self {
        Self {
            judgements: Vec::new(),
            open: None,
            room,
        }
    }

    /// Starts a premise of the open judgement, if there is room for it.
    pub(crate) fn begin(&mut self, subject: impl FnOnce() -> Subject) -> Option<JudgementId> {
        if self.judgements.len() >= self.room {
            return None;
        }
        let id = JudgementId(self.judgements.len() as u32);
        let parent = self.open.replace(id);
        // If the budget runs out before it ends, this is how it stays.
        let outcome = Outcome::HasErrorInside;
        self.judgements.push(Judgement {
            subject: subject(),
            type_: None,
            writing: Writing::NONE,
            expected: None,
            outcome,
            parent,
            end: u32::MAX,
        });
        Some(id)
    }

    /// The judgement whose premises are being added.
    pub(crate) fn open(&self) -> Option<JudgementId> {
        self.open
    }

    pub(crate) fn end(
        &mut self,
        id: JudgementId,
        type_: Option<Type>,
        writing: Writing,
        outcome: Outcome,
    ) {
        let end = self.judgements.len() as u32;
        let judgement = &mut self.judgements[id.0 as usize];
        judgement.type_ = type_;
        judgement.writing = writing;
        judgement.outcome = outcome;
        judgement.end = end;
        self.open = judgement.parent;
    }

    /// Notes the type that a finished judgement had to be within, and whether it is.
    pub(crate) fn expect(&mut self, id: Option<JudgementId>, expected: Written, fits: bool) {
        let Some(id) = id else { return };
        let judgement = &mut self.judgements[id.0 as usize];
        judgement.expected = Some(expected);
        if !fits {
            judgement.outcome = Outcome::Misfit;
        }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = (JudgementId, &Judgement)> {
        (0..).map(JudgementId).zip(&self.judgements)
    }

    pub(crate) fn premises(&self, id: JudgementId) -> impl Iterator<Item = JudgementId> {
        let end = self[id].end.min(self.judgements.len() as u32);
        let within = move |index: u32| (index < end).then_some(JudgementId(index));
        std::iter::successors(within(id.0 + 1), move |&premise| within(self[premise].end))
    }

    pub(crate) fn parent(&self, id: JudgementId) -> Option<JudgementId> {
        self[id].parent
    }

    /// A judgement, the one that it is a premise of, and so on up to the root.
    pub(crate) fn ancestors(&self, id: JudgementId) -> impl Iterator<Item = &Judgement> {
        std::iter::successors(Some(&self[id]), |judgement| {
            judgement.parent.map(|parent| &self[parent])
        })
    }
}

impl std::ops::Index<JudgementId> for Derivation {
    type Output = Judgement;

    fn index(&self, id: JudgementId) -> &Judgement {
        &self.judgements[id.0 as usize]
    }
}

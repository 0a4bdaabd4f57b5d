//! The type checker (Figure 5.3, §6.4, §9.3, §10.3.5): from a term to its typed tree and all its errors.
//!
//! Types are inferred from the leaves up; an abstraction gets its schema, so this is the complete
//! algorithm of §5.7. Where a type is expected and not met, `blame` walks back down to the smallest wrong
//! parts (§11.1).
//!
//! Invariants:
//! - A branch that no value reaches is not checked, and contributes no type.
//! - A term with an error has the type `None`, which fits everywhere, and so causes no second error.
//! - An `Err` is a limit or an internal error. It ends the phrase, and none of its types is used.

mod arithmetic;
mod blame;
mod branches;
mod builtins;
mod expectation;
mod functions;
mod gradual;
mod hints;
mod inference;
mod iterators;
mod knowledge;
mod messages;
mod narrowing;
mod operators;
mod polymorphism;
mod projections;
mod sieve;
mod state;
mod terms;
mod trust;
mod unknowns;
mod warnings;
mod writings;

pub(crate) use inference::propose;
pub(crate) use polymorphism::{is_as_general, mark_cell_makers};

use crate::casts::CastId;
use crate::ids::{GlobalId, Variable};
use crate::patterns::Pattern;
use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::term::{Form, Term};
use crate::typed::{Accepted, TypedTree};
use setwise_types::{Type, Writing, Written};
use state::Checker;
use std::rc::Rc;

/// How many judgements are kept beyond one for each term and one for each of its branches.
const SPARE_JUDGEMENTS: usize = 200_000;

pub(crate) struct Checked {
    /// Hover and Why work on it even if it has errors.
    pub(crate) tree: Rc<TypedTree>,
    pub(crate) verdict: Verdict,
}

pub(crate) enum Verdict {
    Accepted {
        accepted: Accepted,
        warnings: Vec<Problem>,
    },
    /// There may be no error here, if the term has a part that was reported as broken before.
    Refused { errors: Vec<Problem> },
}

struct Conclusion {
    type_: Type,
    warnings: Vec<Problem>,
    /// With its checks.
    term: Rc<Term>,
    casts: Vec<CastId>,
}

/// What a phrase `let p = e` binds.
pub(crate) struct Captures {
    /// The type of each variable.
    pub(crate) types: Vec<Written>,
    pub(crate) warnings: Vec<Problem>,
}

pub(crate) fn check(program: &mut Program, term: &Rc<Term>) -> Checked {
    let room = SPARE_JUDGEMENTS
        + term
            .subterms()
            .map(|part| 1 + part.branches().len())
            .sum::<usize>();
    let mut checker = Checker::reporting(program, room);
    let conclusion = checker.conclude(term);
    checker
        .program
        .tested_globals
        .extend(checker.narrowing.relied_on());
    let mut errors = checker.errors;
    let tree = Rc::new(TypedTree {
        root: term.clone(),
        derivation: checker.derivation,
        inputs: checker.inputs,
        premises: checker.narrowing.premises,
        calls: checker.calls,
        inferred: checker.inferred,
        evidence: Rc::new(checker.narrowing.evidence),
    });
    if let Ok(Some(_)) = conclusion {
        checker.program.generics.weak = checker.weak;
        checker.program.accepted.push(tree.clone());
    }
    let verdict = match conclusion {
        Ok(Some(Conclusion {
            type_,
            warnings,
            term,
            casts,
        })) => {
            let root = tree.derivation.all().next();
            let written = Written {
                type_,
                writing: root.map_or(Writing::NONE, |(_, root)| root.writing),
            };
            Verdict::Accepted {
                accepted: Accepted {
                    tree: tree.clone(),
                    term,
                    casts,
                    written,
                },
                warnings,
            }
        }
        Ok(None) => Verdict::Refused { errors },
        Err(fatal) => {
            errors.push(fatal);
            Verdict::Refused { errors }
        }
    };
    Checked { tree, verdict }
}

/// The type of a closed term, without a tree or messages. `Variable::HOLE` has the type `hole`, and
/// each of the `fixed` globals that of its value.
pub(crate) fn type_of(
    program: &mut Program,
    term: &Rc<Term>,
    hole: Option<Type>,
    fixed: &[(GlobalId, Type)],
) -> Option<Type> {
    let mut checker = Checker::quiet(program);
    checker.is_stepping = true;
    for &(global, single) in fixed {
        checker.narrowing.fix(global, single);
    }
    if hole.is_some() {
        checker.bind(Variable::HOLE, hole.map(Written::from));
    }
    let type_ = checker.infer(term).ok()??;
    checker.types().spend(0).ok()?;
    (checker.failures == 0).then_some(type_)
}

/// Has a phrase's subject checked at run time, if only its dynamic part may fail to match a pattern.
pub(crate) fn trust_definition(
    program: &mut Program,
    subject: &mut Accepted,
    pattern: &Pattern,
) -> Fallible<()> {
    let input = subject.written.type_;
    if program.types.is_gradual(input)
        && !program.types.is_subtype(input, pattern.accepts)?
        && Checker::quiet(program).is_consistent(input, pattern.accepts)?
    {
        let (term, cast) = gradual::checked_subject(program, &subject.term, pattern.accepts);
        subject.term = term;
        subject.casts.push(cast);
        subject.written.type_ = program.types.intersection(input, pattern.accepts);
    }
    Ok(())
}

/// Matches a value of the type `input` against a pattern that must not fail.
pub(crate) fn check_definition(
    program: &mut Program,
    pattern: &Pattern,
    written: Written,
) -> Fallible<Captures> {
    let input = written.type_;
    let mut checker = Checker::reporting(program, 0);
    if !checker.types().is_subtype(input, pattern.accepts)? {
        return Err(checker.not_exhaustive(
            None,
            messages::Partial::pattern(pattern),
            written,
            pattern.accepts,
        )?);
    }
    let types = if checker.types().is_empty(input)? {
        vec![Type::EMPTY.into(); pattern.variables.len()]
    } else {
        checker.bind_captures(pattern, input, written)?
    };
    checker.types().spend(0)?;
    Ok(Captures {
        types,
        warnings: checker.capture_warnings(pattern),
    })
}

impl Checker<'_> {
    /// The type of a whole phrase and its warnings, unless it has an error.
    fn conclude(&mut self, term: &Rc<Term>) -> Fallible<Option<Conclusion>> {
        self.named = matches!(term.form, Form::Function { .. }).then_some(term.id);
        let found = self.infer(term)?;
        self.gather_inputs()?;
        let warnings = if self.failures == 0 {
            self.warnings(term)?
        } else {
            Vec::new()
        };
        self.close_inputs()?;
        let mut casts = Vec::new();
        let term = if self.failures == 0 && !self.trust.visits.is_empty() {
            self.elaborated(term, &mut casts)?
        } else {
            term.clone()
        };
        if self.failures > 0 {
            return Ok(None);
        }
        let type_ = found.ok_or_else(|| Problem::internal("a term has no type, and no error"))?;
        let type_ = self.current(type_)?;
        self.types().spend(0)?;
        Ok(Some(Conclusion {
            type_,
            warnings,
            term,
            casts,
        }))
    }
}

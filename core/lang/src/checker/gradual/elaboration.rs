//! Puts the checks into a term, once its phrase has been accepted.
//!
//! A term is gone through once for each arrow of an overloaded function, but is compiled once. So its check
//! asks, for each of those visits, that a value of the type found then be of the type wanted then. If that would
//! fail a value that another visit allows, the phrase is refused.
//!
//! Invariant: a term without a check is shared with the one that was checked, and keeps its id.

use super::super::state::Checker;
use super::super::trust::{Gap, Visit};
use crate::casts::{Cast, CastId, Party, Role};
use crate::ids::Variable;
use crate::patterns::{Node, NodeId, Pattern, Shape, Slots};
use crate::problem::{Fallible, Problem};
use crate::program::{Binder, Program};
use crate::source::Location;
use crate::term::{Branch, Form, Function, Term};
use setwise_report::Code;
use setwise_types::{Type, Written};
use std::rc::Rc;

fn new_cast(
    program: &mut Program,
    at: Location,
    role: Role,
    target: Type,
    shown: Written,
) -> CastId {
    let cast = Cast {
        target,
        source: None,
        at,
        party: Party::Expression,
        role,
    };
    program.add_cast(cast, shown)
}

/// A phrase's subject, checked for the values that its pattern takes.
pub(in crate::checker) fn checked_subject(
    program: &mut Program,
    subject: &Rc<Term>,
    accepted: Type,
) -> (Rc<Term>, CastId) {
    let id = new_cast(
        program,
        subject.at,
        Role::Subject,
        accepted,
        accepted.into(),
    );
    (subject.under_cast(id, accepted.into()), id)
}

/// A last branch that takes whatever the others have left, and blames it.
fn failing_branch(program: &mut Program, last: &Branch, id: CastId) -> Branch {
    let variable = Variable(program.variables.len() as u32);
    let at = last.body.at.at_end();
    program.variables.push(Binder {
        name: "unmatched".to_owned(),
        at,
    });
    let root = NodeId(program.patterns.nodes.len() as u32);
    program.patterns.nodes.push(Node {
        shape: Shape::Capture(0),
        accepts: Type::ANY,
        slots: Slots::from_iter([0]),
    });
    let value = Rc::new(Term {
        id: program.new_term_id(),
        at,
        form: Form::Local { variable },
    });
    Branch {
        pattern: Rc::new(Pattern {
            at,
            root,
            accepts: Type::ANY,
            variables: vec![variable],
            sequence_slots: Slots::new(),
        }),
        body: value.under_cast(id, Type::EMPTY.into()),
    }
}

impl Checker<'_> {
    /// The term with its checks, which are added to `casts`.
    pub(in crate::checker) fn elaborated(
        &mut self,
        term: &Rc<Term>,
        casts: &mut Vec<CastId>,
    ) -> Fallible<Rc<Term>> {
        let count = casts.len();
        let mut copy = Term::clone(term);
        for operand in copy.operands_mut() {
            *operand = self.elaborated(operand, casts)?;
        }
        let mut branches = term.branches().to_vec();
        for branch in &mut branches {
            branch.body = self.elaborated(&branch.body, casts)?;
        }
        if let Some((&Gap { at, accepted }, last)) =
            self.trust.gaps.get(&term.id).zip(branches.last())
        {
            let id = new_cast(
                self.program,
                at,
                Role::Unmatched,
                Type::EMPTY,
                accepted.into(),
            );
            casts.push(id);
            branches.push(failing_branch(self.program, last, id));
        }
        let inner = if casts.len() == count {
            term.clone()
        } else {
            self.put_branches(&mut copy, branches);
            Rc::new(copy)
        };
        let visits = self.trust.visits.remove(&term.id).unwrap_or_default();
        Ok(match self.one_check(term, &visits)? {
            Some((id, shown)) => {
                casts.push(id);
                inner.under_cast(id, shown)
            }
            None => inner,
        })
    }

    fn put_branches(&mut self, term: &mut Term, all: Vec<Branch>) {
        if let Form::Function { function, .. } = &mut term.form {
            *function = Rc::new(Function {
                branches: all,
                ..Function::clone(function)
            });
            self.program.functions[function.id.0 as usize] = function.clone();
        } else if let Form::Let { subject, .. } = &term.form
            && all.len() > 1
        {
            term.form = Form::Match {
                subject: subject.clone(),
                branches: all,
            };
        } else if let Form::Match { branches, .. } | Form::Iterate { branches, .. } = &mut term.form
        {
            *branches = all;
        } else {
            term.branches_mut().clone_from_slice(&all);
        }
    }

    /// A type without variables that holds every value of this one.
    fn closed(&mut self, type_: Type) -> Fallible<Type> {
        let type_ = self.with_dynamic_instance(type_)?;
        let type_ = self.types().without_dynamic(type_)?;
        Ok(self.types().upper_bound(type_, |_| true)?)
    }

    /// The check that does for all the visits of a term, and the type that it gives.
    fn one_check(&mut self, term: &Term, visits: &[Visit]) -> Fallible<Option<(CastId, Written)>> {
        let Some(first) = visits.iter().find_map(|visit| visit.wanted) else {
            return Ok(None);
        };
        let mut found = Vec::new();
        let mut allowed = Vec::new();
        let mut target = Type::ANY;
        let mut is_uniform = true;
        for visit in visits {
            let own = self.closed(visit.found)?;
            let wanted = visit.wanted.map_or(Type::ANY, |wanted| wanted.target);
            let types = self.types();
            let refused = types.difference(own, wanted);
            target = types.difference(target, refused);
            is_uniform &= wanted == first.target
                || visit.wanted.is_none() && types.is_subtype(own, first.target)?;
            allowed.push(types.intersection(own, wanted));
            found.push(own);
        }
        let types = self.types();
        let allowed = types.union_all(&allowed);
        let shown = if is_uniform {
            target = first.target;
            first.shown
        } else if types.is_subtype(allowed, target)? && !types.has_arrows(target)? {
            target.into()
        } else {
            self.report(term.at, |_| {
                let headline = "this dynamic value would need a different check each time that it is reached";
                Ok(Problem::new(Code::Type, term.at, headline).with_hint(
                    "its function has several arrows, or its items several types; say what it must be, as in ‘(e : Int)’",
                ))
            })?;
            return Ok(None);
        };
        let types = self.types();
        let found = types.union_all(&found);
        let source = types.has_arrows(found)?.then_some(found);
        let cast = Cast {
            target,
            source,
            at: term.at,
            party: Party::Expression,
            role: Role::Value,
        };
        Ok(Some((self.program.add_cast(cast, shown), shown)))
    }
}

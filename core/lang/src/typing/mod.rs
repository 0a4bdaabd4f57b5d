//! The type checker (Figure 5.3, §6.4, §9.3, §10.3.5).
//!
//! Types are inferred from the leaves up; an abstraction gets its schema, so this is the complete
//! algorithm of §5.7. Where a type is expected and not met, `blame` walks back down to the smallest wrong
//! part (§11.1). Invariant: a branch that no value reaches is not checked, and contributes no type.

mod arithmetic;
mod blame;
mod branches;
mod iterators;
mod messages;
mod observe;
mod operators;
mod warnings;

use crate::builtins::Builtin;
use crate::legacy::{Form, Signature, Term, TermId, Variable};
use crate::legacy::{Joint, Matching};
use crate::problem::{Fallible, Problem};
use crate::program::Program;
pub(crate) use branches::Sieve;
use messages::Demand;
pub(crate) use observe::{Event, Observation};
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_types::{Type, Types};
use std::rc::Rc;

/// A type that an expression must have, and why.
#[derive(Clone, Copy)]
struct Goal {
    type_: Type,
    demand: Demand,
}

/// What checking found out, over all the times that it went through each term.
#[derive(Default)]
pub(crate) struct Facts {
    /// The types of the values that a term matches or tests.
    inputs: FxHashMap<TermId, Vec<Type>>,
    /// The branches, or the alternatives of an `if`, that some value reaches.
    reached: FxHashSet<(TermId, usize)>,
    /// For each sequence capture and each projection, whether it was ever more than `[]`.
    filled_captures: FxHashMap<Variable, bool>,
    filled_projections: FxHashMap<TermId, bool>,
    /// The operations that may raise an exception, each with its warning.
    hazards: FxHashMap<TermId, Problem>,
}

impl Facts {
    /// Adds what the compiler needs from the facts of another phrase.
    pub(crate) fn absorb(&mut self, other: Self) {
        self.inputs.extend(other.inputs);
    }

    /// Every value that the term will match or test is in this type.
    pub(crate) fn input(&self, types: &mut Types, id: TermId) -> Type {
        self.inputs.get(&id).map_or(Type::EMPTY, |inputs| types.union_all(inputs))
    }
}

pub(crate) struct Checker<'a> {
    program: &'a mut Program,
    /// Each variable is bound in one place, so no scoping is needed.
    environment: FxHashMap<Variable, Type>,
    /// The functions around the term being checked, each with the arrow being verified.
    enclosing: Vec<(Rc<Signature>, usize)>,
    pub(crate) facts: Facts,
    /// Only present when an explanation was asked for.
    log: Option<observe::Log>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(program: &'a mut Program) -> Self {
        Self {
            program,
            environment: FxHashMap::default(),
            enclosing: Vec::new(),
            facts: Facts::default(),
            log: None,
        }
    }

    fn types(&mut self) -> &mut Types {
        &mut self.program.types
    }

    fn note_input(&mut self, term: &Term, input: Type) {
        self.facts.inputs.entry(term.id).or_default().push(input);
    }

    pub(crate) fn is_subtype(&mut self, small: Type, large: Type) -> bool {
        self.types().is_subtype(small, large) == Ok(true)
    }

    pub(crate) fn infer(&mut self, term: &Term) -> Fallible<Type> {
        self.visit(term, None)
    }

    fn check(&mut self, term: &Term, type_: Type, demand: Demand) -> Fallible<Type> {
        self.visit(term, Some(Goal { type_, demand }))
    }

    fn visit(&mut self, term: &Term, goal: Option<Goal>) -> Fallible<Type> {
        if self.log.is_none() {
            return self.judge(term, goal);
        }
        self.begin(Event::term(term));
        let outcome = self.judge(term, goal);
        self.end(outcome.as_ref().ok().copied());
        outcome
    }

    #[inline(always)]
    fn judge(&mut self, term: &Term, goal: Option<Goal>) -> Fallible<Type> {
        self.types().spend(8)?;
        // The goal passes straight through forms that only choose among results.
        match &term.form {
            Form::If => self.conditional(term, goal),
            Form::Then => self.statements(term, goal),
            Form::Where(variables) => self.shared_parts(term, variables, goal),
            Form::Matching(Matching::Match | Matching::Let) => self.matching(term, goal),
            Form::Matching(Matching::Try) => self.handler(term, goal),
            _ => {
                let found = self.synthesise(term)?;
                self.settle(found, goal.map(|goal| goal.type_));
                match goal {
                    Some(goal) if !self.types().is_subtype(found, goal.type_)? => {
                        Err(self.blame(term, found, goal))
                    }
                    _ => Ok(found),
                }
            }
        }
    }

    fn synthesise(&mut self, term: &Term) -> Fallible<Type> {
        match &term.form {
            Form::Constant(_, type_) => Ok(*type_),
            Form::Value(value) => {
                Ok(value.remembered_singleton(&mut self.program.types, &mut self.program.singletons)?)
            }
            Form::Local(variable) => Ok(self.environment.get(variable).copied().unwrap_or(Type::EMPTY)),
            Form::Global(index) => Ok(self.program.globals[*index].type_),
            Form::Builtin(builtin) => Ok(self.program.interface(*builtin)),
            Form::Function(signature) => self.function(term, signature),
            Form::Apply => self.application(term),
            Form::Infix(infix) => self.infix(term, *infix),
            Form::Prefix(prefix) => self.prefix(term, *prefix),
            Form::ByLabel(operator, label) => self.by_label(term, *operator, *label),
            Form::ByType(operator, type_, _) => self.by_type(term, *operator, *type_),
            Form::MapFunction => self.map_function(term),
            Form::Matching(Matching::TreeTransform) => self.tree_transform(term),
            Form::Matching(_) => self.iteration(term, None),
            _ => self.construction(term),
        }
    }

    fn construction(&mut self, term: &Term) -> Fallible<Type> {
        let mut parts = Vec::with_capacity(term.operands.len());
        for (index, operand) in term.operands.iter().enumerate() {
            parts.push(match &term.form {
                Form::Sequence(joints) if joints[index] == Joint::Splice => self.sequence(operand, "!")?,
                _ => self.infer(operand)?,
            });
        }
        let types = &mut self.program.types;
        Ok(match &term.form {
            Form::Record(labels) => self.program.closed_record(labels.iter().copied().zip(parts)),
            Form::Element => types.element(parts[0], parts[1], parts[2]),
            Form::Sequence(joints) => {
                joints.iter().zip(parts).try_rfold(Type::NIL, |rest, (joint, part)| match joint {
                    Joint::Item => Ok(types.pair(part, rest)),
                    Joint::Splice => types.concatenate(part, rest),
                    Joint::Tail => Ok(part),
                })?
            }
            _ => parts.into_iter().rev().reduce(|rest, first| types.pair(first, rest)).unwrap_or(Type::EMPTY),
        })
    }

    /// Checks an operand that `operator` needs to be a sequence.
    fn sequence(&mut self, operand: &Term, operator: &'static str) -> Fallible<Type> {
        let any_sequence = self.types().any_sequence();
        self.check(operand, any_sequence, Demand::Operand(operator, "a sequence"))
    }

    /// The rule (abstr): the body is checked once for each arrow.
    fn function(&mut self, term: &Term, signature: &Rc<Signature>) -> Fallible<Type> {
        let schema = self.types().abstraction(signature.interface);
        self.environment.extend(signature.itself.map(|variable| (variable, schema)));
        for (index, &[domain, result]) in signature.arrows.iter().enumerate() {
            self.enclosing.push((signature.clone(), index));
            self.begin(Event::Arrow([domain, result], signature.arrows.len() > 1));
            let outcome =
                self.total_branches(term, domain, Some(Goal { type_: result, demand: Demand::Result }));
            self.end(outcome.as_ref().ok().copied());
            self.enclosing.pop();
            outcome?;
        }
        Ok(schema)
    }

    fn application(&mut self, term: &Term) -> Fallible<Type> {
        let (callee, argument) = (&term.operands[0], &term.operands[1]);
        let function = self.infer(callee)?;
        if !self.types().is_subtype(function, Type::FUNCTION)? {
            return Err(self.not_a_function(callee, function, argument));
        }
        let domain = self.types().domain(function)?;
        let given = self.check(argument, domain, Demand::Argument(callee.at))?;
        match callee.form {
            Form::Builtin(Builtin::Flatten) => return self.flatten(given),
            _ => self.note_builtin_hazard(term, given)?,
        }
        Ok(self.types().apply(function, given)?)
    }

    fn statements(&mut self, term: &Term, goal: Option<Goal>) -> Fallible<Type> {
        let last = term.operands.len() - 1;
        for statement in &term.operands[..last] {
            self.check(statement, Type::NIL, Demand::Statement)?;
        }
        self.visit(&term.operands[last], goal)
    }

    fn shared_parts(&mut self, term: &Term, variables: &[Variable], goal: Option<Goal>) -> Fallible<Type> {
        for (&variable, definition) in variables.iter().zip(&term.operands) {
            let type_ = self.infer(definition)?;
            self.environment.insert(variable, type_);
        }
        self.visit(&term.operands[variables.len()], goal)
    }
}

//! Keeps a cell from being used at two types.
//!
//! With `cell : 'a -> ref 'a`, the one cell that `cell []` makes must not be both a `ref [ Int* ]` and a
//! `ref [ Char* ]`. So a function that may hand out a new cell is marked, and each place that mentions it
//! gets *weak* variables for its own. Those are never copied or cleaned: each stands for one type, of which
//! later uses tell more.
//!
//! A function that only uses a cell inside is not marked. A cell is a pair of functions, so it cannot get
//! out unless the interface hands out a function with a variable in its type.
//!
//! Invariant: a weak variable never comes to depend on a rigid one that was not in scope where it was made.

use super::super::state::Checker;
use crate::ids::GlobalId;
use crate::operators::ByType;
use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::term::{Form, Function, Term};
use setwise_report::Code;
use setwise_types::{Constraint, Exhausted, Substitution, Type, TypeVariable, Types};
use std::rc::Rc;

const WEAK_NAME: &str = "weak";

/// Whether a function that is given so many arguments may hand out a function with a variable in its type.
fn may_hand_out_cell(
    types: &mut Types,
    function: Type,
    parameters: usize,
) -> Result<bool, Exhausted> {
    if parameters == 0 {
        return types.hands_out_open_function(function);
    }
    for [domain, result] in types.interfaces(function)?.concat() {
        let refused = types.complement(domain);
        if types.hands_out_open_function(refused)?
            || may_hand_out_cell(types, result, parameters - 1)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_marked(program: &mut Program, type_: Type) -> bool {
    program.types.mentions(type_, |variable| {
        program.generics.of_cells.contains(&variable)
    })
}

/// Whether a term has a `ref` with a variable in its type, or mentions a marked global.
fn makes_cells(program: &mut Program, term: &Rc<Term>) -> bool {
    program.generics.has_open_cells
        && term.subterms().any(|part| {
            if let Form::ByType {
                operator: ByType::NewReference,
                written,
                ..
            } = part.form
            {
                !program.types.is_closed(written.type_)
            } else if let Form::Global { global } = part.form {
                is_marked(program, program.global(global).type_)
            } else {
                false
            }
        })
}

/// Marks those of a recursive group that may hand out a cell, before any of them is checked.
pub(crate) fn mark_cell_makers(
    program: &mut Program,
    group: &[(GlobalId, Rc<Term>)],
) -> Result<(), Exhausted> {
    let mut has_changed = program.generics.has_open_cells;
    while std::mem::take(&mut has_changed) {
        for (global, term) in group {
            let Form::Function { function, .. } = &term.form else {
                continue;
            };
            let type_ = program.global(*global).type_;
            let variables = program.types.variables(type_);
            program.types.spend(16)?;
            if variables.iter().any(|own| {
                !program.generics.of_cells.contains(own)
                    && !program.generics.weak.scopes.contains_key(own)
            }) && makes_cells(program, term)
                && may_hand_out_cell(
                    &mut program.types,
                    type_,
                    function.signature.parameter_lists.max(1),
                )?
            {
                program.generics.of_cells.extend(variables);
                has_changed = true;
            }
        }
    }
    Ok(())
}

impl Checker<'_> {
    fn makes_cells(&mut self, term: &Rc<Term>) -> bool {
        if !self.program.generics.has_open_cells {
            return false;
        }
        let is_marked_local = |part: &Rc<Term>| {
            let Form::Local { variable } = part.form else {
                return false;
            };
            let written = self
                .environment
                .get(&variable)
                .and_then(|bound| bound.written);
            written.is_some_and(|written| is_marked(self.program, written.type_))
        };
        term.subterms().any(is_marked_local) || makes_cells(self.program, term)
    }

    /// Marks the variables of a function that is about to be checked, if it may hand out a cell.
    pub(in crate::checker) fn mark_if_cell_maker(
        &mut self,
        term: &Rc<Term>,
        function: &Function,
        interface: Type,
        own: &[TypeVariable],
    ) -> Fallible<()> {
        let parameters = function.signature.parameter_lists.max(1);
        if !own.is_empty()
            && self.makes_cells(term)
            && may_hand_out_cell(self.types(), interface, parameters)?
        {
            self.program.generics.of_cells.extend(own);
        }
        Ok(())
    }

    /// The type of an annotated expression, whose `own` variables cannot be flexible if it makes a cell.
    pub(in crate::checker) fn generalised(
        &mut self,
        term: &Term,
        operand: &Rc<Term>,
        type_: Type,
        own: &[TypeVariable],
    ) -> Fallible<Type> {
        if own.is_empty() || !self.makes_cells(operand) {
            Ok(type_)
        } else {
            self.weakened(term, type_, own)
        }
    }

    /// The type that a name or a function has at one place.
    #[inline]
    pub(in crate::checker) fn at_use(&mut self, term: &Term, type_: Type) -> Fallible<Type> {
        if !self.program.generics.has_open_cells {
            return self.current(type_);
        }
        let type_ = self.current(type_)?;
        let mut marked = self.fixed().flexible_in(self.types(), type_);
        marked.retain(|variable| self.program.generics.of_cells.contains(variable));
        self.weakened(term, type_, &marked)
    }

    /// Puts weak variables for these. A place gets the same ones under every arrow that it is checked for.
    pub(in crate::checker) fn weakened(
        &mut self,
        term: &Term,
        type_: Type,
        variables: &[TypeVariable],
    ) -> Fallible<Type> {
        let mut weakening = Substitution::default();
        for &variable in variables {
            // While a function is being inferred, what a cell holds is one more unknown.
            if let Some(depth) = self.unknowns.levels.len().checked_sub(1) {
                let unknown = self.types().new_variable("a");
                self.unknowns.level_of.insert(unknown, depth);
                weakening.insert(variable, self.types().variable(unknown));
                continue;
            }
            let known = self.weak_at.get(&(term.id, variable)).copied();
            if known.is_some_and(|weak| {
                self.weak.scopes[&weak]
                    .iter()
                    .any(|outer| !self.rigid.contains(outer))
            }) {
                self.report(term.at, |_| {
                    Ok(Problem::new(
                        Code::Type,
                        term.at,
                        "this makes a cell in a function that is inferred more than once",
                    )
                    .with_hint("annotate the function around it, so that the cell has one type"))
                })?;
            }
            let weak = known.unwrap_or_else(|| self.new_weak_variable(self.rigid[..].into()));
            self.weak_at.insert((term.id, variable), weak);
            weakening.insert(variable, self.types().variable(weak));
        }
        let type_ = self.types().instantiate(type_, &weakening)?;
        self.current(type_)
    }

    fn new_weak_variable(&mut self, scope: Rc<[TypeVariable]>) -> TypeVariable {
        let weak = self.types().new_variable(WEAK_NAME);
        Rc::make_mut(&mut self.weak).scopes.insert(weak, scope);
        weak
    }

    /// Says more of the weak variables in a constraint, if that lets it hold.
    pub(super) fn learn_of_cells(
        &mut self,
        constraint: Constraint,
        flexible: &[TypeVariable],
    ) -> Fallible<bool> {
        let mut weak = [
            self.types().variables(constraint.small),
            self.types().variables(constraint.large),
        ]
        .concat();
        weak.retain(|variable| self.weak.scopes.contains_key(variable));
        if weak.is_empty() {
            return Ok(false);
        }
        let mut candidates = Vec::new();
        for solution in self
            .types()
            .tally(&[constraint], &[flexible, &weak].concat())?
            .solutions
        {
            let learnt: Substitution = solution
                .substitution
                .iter()
                .filter(|(variable, _)| weak.contains(variable))
                .collect();
            let mut emptied = 0;
            for (_, image) in learnt.iter() {
                emptied += usize::from(self.types().is_empty(image)?);
            }
            if self.stays_in_scope(&learnt) {
                candidates.push((emptied, learnt));
            }
        }
        // Only one solution can be kept, and a cell that can hold nothing is the least likely to be meant.
        let Some((_, learnt)) = candidates.into_iter().min_by_key(|&(emptied, _)| emptied) else {
            return Ok(false);
        };
        self.adopt(&learnt).map(|()| true)
    }

    fn stays_in_scope(&mut self, learnt: &Substitution) -> bool {
        learnt.iter().all(|(weak, image)| {
            let scope = &self.weak.scopes[&weak];
            !self.program.types.mentions(image, |variable| {
                self.rigid.contains(&variable) && !scope.contains(&variable)
            })
        })
    }

    /// What a weak variable depends on becomes weak too, and has no wider scope.
    fn adopt(&mut self, learnt: &Substitution) -> Fallible<()> {
        let mut renaming = Substitution::default();
        for (weak, image) in learnt.iter() {
            let scope = self.weak.scopes[&weak].clone();
            for variable in self.types().variables(image) {
                let is_kept =
                    self.weak.scopes.contains_key(&variable) && learnt.get(variable).is_none();
                let renamed = renaming
                    .get(variable)
                    .and_then(|type_| self.program.types.as_variable(type_));
                if let Some(other) = renamed.or(is_kept.then_some(variable)) {
                    let narrower = self.weak.scopes[&other]
                        .iter()
                        .copied()
                        .filter(|own| scope.contains(own))
                        .collect();
                    Rc::make_mut(&mut self.weak).scopes.insert(other, narrower);
                } else if !self.rigid.contains(&variable)
                    && !self.unknowns.level_of.contains_key(&variable)
                {
                    let own = self.weak.scopes.get(&variable).unwrap_or(&scope);
                    let weak = self.new_weak_variable(
                        own.iter()
                            .copied()
                            .filter(|own| scope.contains(own))
                            .collect(),
                    );
                    renaming.insert(variable, self.types().variable(weak));
                }
            }
        }
        let types = &mut self.program.types;
        let mut latest = Substitution::default();
        for (weak, image) in learnt.iter() {
            latest.insert(weak, types.instantiate(image, &renaming)?);
        }
        let mut all = latest.clone();
        for (weak, image) in self.weak.learnt.iter() {
            all.insert(weak, types.instantiate(image, &latest)?);
        }
        Rc::make_mut(&mut self.weak).learnt = all;
        Ok(())
    }
}

//! The forms that bind variables with patterns: `let`, `match`, the iterators and `select`.

use super::Resolver;
use crate::ids::Variable;
use crate::operators::{Iteration, Joint};
use crate::patterns::Pattern;
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::syntax::ast::{self, Expression};
use crate::term::{Branch, Form, SequencePart, Term};
use rustc_hash::FxHashSet;
use setwise_report::Code;
use std::rc::Rc;

/// A pattern or, if it has an error, the names that it seems meant to bind.
pub(crate) enum Binder {
    Pattern(Rc<Pattern>),
    Broken { variables: Vec<Variable> },
}

/// A branch whose pattern may have an error.
pub(super) struct Arm {
    binder: Binder,
    body: Rc<Term>,
}

/// `p in e` in a `select`, with the conditions that can be tested once `p` has matched.
struct Clause {
    binder: Binder,
    source: Rc<Term>,
    conditions: Vec<Rc<Term>>,
}

impl Binder {
    pub(crate) fn variables(&self) -> &[Variable] {
        match self {
            Self::Pattern(pattern) => &pattern.variables,
            Self::Broken { variables } => variables,
        }
    }
}

impl Arm {
    fn branch(&self) -> Option<Branch> {
        match &self.binder {
            Binder::Pattern(pattern) => Some(Branch {
                pattern: pattern.clone(),
                body: self.body.clone(),
            }),
            Binder::Broken { .. } => None,
        }
    }
}

/// The branches, unless a pattern has an error.
pub(super) fn whole_branches(arms: &[Arm]) -> Option<Vec<Branch>> {
    arms.iter().map(Arm::branch).collect()
}

/// What is left of a form with branches when it has an error. It binds `variables` besides theirs.
pub(super) fn broken_choice(
    operands: Vec<Rc<Term>>,
    mut variables: Vec<Variable>,
    arms: Vec<Arm>,
) -> Form {
    let mut bodies = Vec::new();
    for arm in arms {
        variables.extend(arm.binder.variables());
        bodies.push(arm.body);
    }
    Form::Broken {
        operands,
        variables,
        bodies,
    }
}

/// A parameter is named to say what it is, so leaving it unused is no sign of a misspelt type.
fn is_parameter_names(pattern: &ast::Pattern) -> bool {
    let is_name = |pattern: &ast::Pattern| {
        matches!(
            pattern.form,
            ast::PatternForm::Name(_) | ast::PatternForm::Any
        )
    };
    if let ast::PatternForm::Tuple(members) = &pattern.form {
        members.iter().all(is_name)
    } else {
        is_name(pattern)
    }
}

impl Resolver<'_> {
    #[inline(never)]
    pub(crate) fn binder(&mut self, written: &ast::Pattern) -> Fallible<Binder> {
        let pattern = self.pattern(written);
        if let Some(pattern) = self.recover(pattern)? {
            return Ok(Binder::Pattern(pattern));
        }
        Ok(self.broken_binder(written))
    }

    pub(crate) fn broken_binder(&mut self, written: &ast::Pattern) -> Binder {
        let mut names = written.names();
        names.retain(|name| !self.program.is_type_name(&name.text));
        Binder::Broken {
            variables: names.iter().map(|name| self.new_variable(name)).collect(),
        }
    }

    pub(super) fn arms(
        &mut self,
        written: &[ast::Branch],
        are_parameters: bool,
    ) -> Fallible<Vec<Arm>> {
        let mut arms = Vec::with_capacity(written.len());
        for branch in written {
            arms.push(self.arm(branch, are_parameters)?);
        }
        Ok(arms)
    }

    fn arm(&mut self, written: &ast::Branch, is_parameter: bool) -> Fallible<Arm> {
        let binder = self.binder(&written.pattern)?;
        let height = self.locals.len();
        self.locals.extend(binder.variables());
        let body = self.term(&written.body)?;
        self.locals.truncate(height);
        if !(is_parameter && is_parameter_names(&written.pattern)) {
            self.warn_of_unused(&binder);
        }
        Ok(Arm { binder, body })
    }

    #[inline(never)]
    pub(super) fn local_definition(
        &mut self,
        subject: &Expression,
        written: &ast::Branch,
    ) -> Fallible<Form> {
        let subject = self.term(subject)?;
        let arm = self.arm(written, false)?;
        Ok(match arm.branch() {
            Some(branch) => Form::Let { subject, branch },
            None => broken_choice(vec![subject], Vec::new(), vec![arm]),
        })
    }

    #[inline(never)]
    pub(super) fn choice(
        &mut self,
        subject: &Expression,
        written: &[ast::Branch],
        form: impl FnOnce(Rc<Term>, Vec<Branch>) -> Form,
    ) -> Fallible<Form> {
        let subject = self.term(subject)?;
        let arms = self.arms(written, false)?;
        Ok(match whole_branches(&arms) {
            Some(branches) => form(subject, branches),
            None => broken_choice(vec![subject], Vec::new(), arms),
        })
    }

    #[inline(never)]
    fn warn_of_unused(&mut self, binder: &Binder) {
        for variable in binder.variables() {
            let crate::program::Binder { name, at } = self.program.binder(*variable).clone();
            if !self.used.contains(variable) && !name.starts_with('_') {
                let warning = self.unused_capture(&name, at);
                self.warnings.push(warning);
            }
        }
    }

    /// `select e from p in s where c` is `transform s with p -> if c then [ e ]`.
    #[inline(never)]
    pub(super) fn select(
        &mut self,
        result: &Expression,
        sources: &[ast::Source],
        conditions: &[Expression],
        at: Location,
    ) -> Fallible<Rc<Term>> {
        let height = self.locals.len();
        let mut clauses = Vec::new();
        for written in sources {
            let source = self.term(&written.sequence)?;
            let binder = self.binder(&written.pattern)?;
            self.locals.extend(binder.variables());
            clauses.push(Clause {
                binder,
                source,
                conditions: Vec::new(),
            });
        }
        for condition in self.all(conditions)? {
            let earliest = self.earliest_clause(&clauses, &condition);
            clauses[earliest].conditions.push(condition);
        }
        let item = SequencePart {
            joint: Joint::Item,
            term: self.term(result)?,
        };
        self.locals.truncate(height);

        let mut body = self.node(result.at, Form::Sequence { parts: vec![item] });
        for Clause {
            binder,
            source,
            conditions,
        } in clauses.into_iter().rev()
        {
            for condition in conditions.into_iter().rev() {
                body = self.node(
                    at,
                    Form::If {
                        condition,
                        consequence: body,
                        alternative: None,
                    },
                );
            }
            self.warn_of_unused(&binder);
            let arm = Arm { binder, body };
            let form = match arm.branch() {
                Some(branch) => Form::Iterate {
                    iteration: Iteration::From,
                    sequence: source,
                    branches: vec![branch],
                },
                None => broken_choice(vec![source], Vec::new(), vec![arm]),
            };
            body = self.node(at, form);
        }
        Ok(body)
    }

    /// The first clause after which all the variables of a condition are bound.
    fn earliest_clause(&mut self, clauses: &[Clause], condition: &Rc<Term>) -> usize {
        let mut mentioned = FxHashSet::default();
        for term in condition.subterms() {
            if let Form::Local { variable } = term.form {
                mentioned.insert(variable);
            }
        }
        let is_needed = |clause: &Clause| {
            clause
                .binder
                .variables()
                .iter()
                .any(|own| mentioned.contains(own))
        };
        clauses.iter().rposition(is_needed).unwrap_or_else(|| {
            let message = "this condition uses none of the variables that ‘from’ captures";
            self.warnings
                .push(Problem::new(Code::UnusedCapture, condition.at, message));
            0
        })
    }
}

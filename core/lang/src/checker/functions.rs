//! The rules for abstractions and applications (Figure 5.3).

use super::expectation::{Demand, Expectation};
use super::messages::Partial;
use super::state::{Checker, Enclosing, Known};
use crate::evidence::Tested;
use crate::problem::Fallible;
use crate::term::{Arrow, Binding, Form, Function, Interface, Term};
use crate::typed::Subject;
use crate::value::Typing;
use setwise_types::{Type, Written};
use std::rc::Rc;

impl Checker<'_> {
    /// The rule (abstr): the body is checked once for each arrow. The interface holds even if it is wrong.
    #[inline(never)]
    pub(super) fn function(
        &mut self,
        term: &Rc<Term>,
        function: &Rc<Function>,
        substituted: &[Binding],
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        for binding in substituted {
            let type_ = self.singleton(&binding.value)?;
            self.bind(binding.variable, type_.map(Written::from));
        }
        if self.is_stepping
            && self.enclosing.is_empty()
            && self.program.singletons.closures.knows(function.id)
        {
            let captured = self.captured_types(function);
            let program = &mut *self.program;
            return Ok(Some(program.singletons.closures.type_of(
                &mut program.types,
                function.id,
                &captured,
            )?));
        }
        let signature = &function.signature;
        let Interface::Declared {
            arrows,
            all,
            written,
        } = &signature.interface
        else {
            return self.sketched_function(term, function, expected);
        };
        let dynamic = self.types().dynamic_variable();
        if self.rigid.iter().any(|&variable| Some(variable) != dynamic) {
            self.note_typing(function, *all)?;
        }
        self.mark_if_cell_maker(term, function, *all, &signature.variables)?;
        self.with_rigid(&signature.variables, |checker| {
            checker.arrows(term, function, *written, arrows)
        })?;
        Ok(Some(written.type_))
    }

    /// Checks the body of a function, which has the type `itself`, under each arrow.
    pub(super) fn arrows(
        &mut self,
        term: &Rc<Term>,
        function: &Rc<Function>,
        itself: Written,
        arrows: &[Arrow],
    ) -> Fallible<()> {
        if let Some(variable) = function.signature.itself {
            self.bind(variable, Some(itself));
        }
        let is_overloaded = arrows.len() > 1;
        self.repetitions += usize::from(is_overloaded);
        for &arrow in arrows {
            self.enclosing.push(Enclosing {
                function: function.clone(),
                arrow,
                is_overloaded,
            });
            let writing = self.types().writing_of_result(arrow.writing, arrow.result);
            let expected = Some(Expectation::new(
                Written {
                    type_: arrow.result,
                    writing,
                },
                Demand::Result,
            ));
            let partial = Partial::Function {
                header: function.signature.header,
            };
            self.judge(
                || Subject::Arrow {
                    arrow,
                    is_overloaded,
                },
                |checker| checker.total_branches(term, arrow.domain, partial, expected),
            )?;
            self.enclosing.pop();
        }
        self.repetitions -= usize::from(is_overloaded);
        Ok(())
    }

    /// The type in force for each free variable. One that an error leaves unknown may be anything.
    fn captured_types(&mut self, function: &Function) -> Vec<Type> {
        let in_force = |variable| {
            let declared = self
                .environment
                .get(variable)
                .and_then(|bound| bound.written);
            self.narrowing
                .read(
                    Tested::Local(*variable),
                    declared.map(|written| written.type_),
                )
                .unwrap_or(Type::ANY)
        };
        function.free.iter().map(in_force).collect()
    }

    /// Keeps what Steps will need to give the function's closures a type.
    pub(super) fn note_typing(&mut self, function: &Function, interface: Type) -> Fallible<()> {
        if self.is_reporting {
            // A closure's variables are instantiated, and that of `Dyn` must not be.
            let interface = self.types().without_dynamic(interface)?;
            let mut captured = self.captured_types(function);
            for type_ in &mut captured {
                *type_ = self.types().without_dynamic(*type_)?;
            }
            self.program.singletons.closures.note(
                function.id,
                Typing {
                    captured,
                    interface,
                },
            );
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn application(
        &mut self,
        term: &Term,
        callee: &Rc<Term>,
        argument: &Rc<Term>,
    ) -> Fallible<Known> {
        let found = match callee.as_builtin() {
            // Where it is applied, a built-in has a rule of its own, which says more than any type.
            Some(builtin) => {
                let plain = self
                    .program
                    .predefined
                    .interface(&mut self.program.types, builtin);
                self.narrowing.evidence.note_type(callee, Some(plain));
                self.judge(|| Subject::Term(callee.clone()), |_| Ok(Some(plain)))?
            }
            None => self.derive(callee, None)?,
        };
        let Some(written) = self.written(found) else {
            return self.infer(argument).map(|_| None);
        };
        let Some(function) = self.admit(callee, written.type_, Type::FUNCTION.into())? else {
            return self.refuse_callee(callee, written, argument).map(|()| None);
        };
        let function = self.callable(callee, function)?;
        if self.is_unsettled(function) {
            let function = Written {
                type_: function,
                ..written
            };
            return self.polymorphic_application(callee, function, argument);
        }
        let domain = self.types().domain(function)?;
        let expected = Expectation {
            type_: domain,
            writing: self.types().writing_of_domain(written.writing, domain),
            demand: Demand::Argument { callee: callee.at },
        };
        let Some(given) = self.check(argument, expected)? else {
            return Ok(None);
        };
        self.fork_on_call(function, argument)?;
        // Which arrows of an overloaded function apply may depend on the argument's instance.
        if self.is_unsettled(given)
            && !self.fixed().flexible_in(self.types(), given).is_empty()
            && self.types().interfaces(function)?.concat().len() > 1
            && let Ok(result) = self.call(function, given)?
        {
            return Ok(Some(result));
        }
        self.result_of_call(term, callee, function, given)
    }

    fn refuse_callee(
        &mut self,
        callee: &Rc<Term>,
        found: Written,
        argument: &Rc<Term>,
    ) -> Fallible<()> {
        // An argument that is a missing name has its own error, which is the likelier cause.
        if !matches!(argument.form, Form::Broken { .. }) {
            self.report(callee.at, |checker| {
                checker.not_a_function(callee, found, argument)
            })?;
        }
        // What follows a value may be a phrase of its own, so its errors would only mislead.
        let was_reporting = std::mem::replace(&mut self.is_reporting, false);
        self.infer(argument)?;
        self.is_reporting = was_reporting;
        Ok(())
    }
}

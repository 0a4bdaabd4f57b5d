//! Abstractions: their interfaces, and the variables that their closures must hold (§5.1).

use super::branches::{broken_choice, whole_branches};
use super::{OpenFunction, Resolver};
use crate::ids::{FunctionId, Variable};
use crate::problem::Fallible;
use crate::source::Location;
use crate::syntax::ast;
use crate::term::{
    Arrow, Form, Function, Interface, ParameterPart, Signature, Sketch, Term, WrittenType,
};
use indexmap::IndexSet;
use setwise_types::{Syntax, Type, Written};
use std::cell::Cell;
use std::rc::Rc;

impl Resolver<'_> {
    /// `None` if one of its types has an error. Its type variables stay in scope.
    #[inline(never)]
    pub(crate) fn signature(&mut self, function: &ast::Function) -> Fallible<Option<Signature>> {
        let height = self.type_variables.len();
        let listed = self
            .check_dialect_of(function)
            .and_then(|()| self.bind_distinct_variables(&function.variables));
        if self.recover(listed)?.is_none() {
            return Ok(None);
        }
        let interface = match &function.interface {
            ast::Interface::Declared(arrows) => self.declared_interface(arrows)?,
            ast::Interface::Sketched(sketch) => self.sketch(sketch)?,
        };
        Ok(interface.map(|interface| Signature {
            itself: None,
            name: function.name.as_ref().map(|name| name.text.clone()),
            variables: self.type_variables[height..].to_vec(),
            interface,
            header: function.header,
            parameter_lists: function.parameter_lists,
        }))
    }

    fn annotation(&mut self, written: Option<&ast::Pattern>) -> Fallible<Option<Written>> {
        let outcome = written
            .map(|written| self.written_type(written))
            .transpose();
        Ok(self.recover(outcome)?.flatten().map(WrittenType::written))
    }

    fn sketch(&mut self, written: &ast::Sketch) -> Fallible<Option<Interface>> {
        let failures = self.failures;
        let mut parameters = Vec::new();
        for list in &written.parameters {
            let part = |part: &ast::ParameterPart| {
                Ok(ParameterPart {
                    at: part.at,
                    annotation: self.annotation(part.annotation.as_ref())?,
                })
            };
            parameters.push(list.iter().map(part).collect::<Fallible<_>>()?);
        }
        let result = self.annotation(written.result.as_ref())?;
        Ok((self.failures == failures)
            .then_some(Interface::Sketched(Sketch { parameters, result })))
    }

    fn declared_interface(&mut self, written_arrows: &[ast::Arrow]) -> Fallible<Option<Interface>> {
        let mut arrows = Vec::new();
        let mut held = Vec::new();
        for written in written_arrows {
            let domain = self.written_type(&written.domain);
            let domain = self.recover(domain)?;
            let result = self.written_type(&written.result);
            let result = self.recover(result)?;
            if let (Some(domain), Some(result)) = (domain, result) {
                let type_ = self.program.types.arrow(domain.type_, result.type_);
                let syntax = Syntax::Arrow {
                    domain: domain.written(),
                    result: result.written(),
                };
                let writing = self.program.types.write(type_, syntax);
                arrows.push(Arrow {
                    domain: domain.type_,
                    result: result.type_,
                    writing,
                });
                held.push(Written { type_, writing });
            }
        }
        if arrows.len() < written_arrows.len() {
            return Ok(None);
        }
        let types = &mut self.program.types;
        let members: Vec<_> = held.iter().map(|arrow| arrow.type_).collect();
        let interface = types.intersection_all(&members);
        // What a schema denies of a function need not hold of its instances.
        let type_ = if types.is_closed(interface) {
            types.abstraction(interface)
        } else {
            interface
        };
        let writing = types.write(
            type_,
            Syntax::Intersection {
                held,
                removed: Vec::new(),
            },
        );
        Ok(Some(Interface::Declared {
            arrows,
            all: interface,
            written: Written { type_, writing },
        }))
    }

    /// A function that a phrase declares. It calls itself through its global.
    pub(crate) fn declared_function(
        &mut self,
        written: &ast::Function,
        signature: Option<Signature>,
        at: Location,
    ) -> Fallible<Rc<Term>> {
        self.type_variables
            .extend(signature.iter().flat_map(|own| &own.variables));
        self.function(written, signature, None, at)
    }

    #[inline(never)]
    pub(super) fn local_function(
        &mut self,
        written: &ast::Function,
        at: Location,
    ) -> Fallible<Rc<Term>> {
        let itself = written.name.as_ref().map(|name| self.new_variable(name));
        let height = self.type_variables.len();
        let signature = self.signature(written)?;
        let function = self.function(written, signature, itself, at);
        self.type_variables.truncate(height);
        function
    }

    fn function(
        &mut self,
        written: &ast::Function,
        signature: Option<Signature>,
        itself: Option<Variable>,
        at: Location,
    ) -> Fallible<Rc<Term>> {
        let height = self.locals.len();
        let depth = self.functions.len();
        self.functions.push(OpenFunction {
            outer_locals: height,
            free: IndexSet::new(),
        });
        self.locals.extend(itself);
        let arms = self.arms(&written.branches, written.parameter_lists > 0)?;
        self.locals.truncate(height);
        let free = self.functions.remove(depth).free;

        let (Some(signature), Some(branches)) = (signature, whole_branches(&arms)) else {
            return Ok(self.node(at, broken_choice(Vec::new(), Vec::from_iter(itself), arms)));
        };
        let id = self.program.new_term_id();
        let function = Rc::new(Function {
            id: FunctionId(self.program.functions.len() as u32),
            term: id,
            at,
            interface: Cell::new(match signature.interface {
                Interface::Declared { all, .. } => self.program.types.without_dynamic(all)?,
                Interface::Sketched(_) => Type::FUNCTION,
            }),
            signature: Signature {
                itself,
                ..signature
            },
            branches,
            free: free.into_iter().collect(),
        });
        self.program.functions.push(function.clone());
        Ok(Rc::new(Term {
            id,
            at,
            form: Form::Function {
                function,
                substituted: Vec::new(),
            },
        }))
    }
}

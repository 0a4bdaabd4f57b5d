//! Compiles calls. A tuple goes to a known routine as its components, so that it is never built.

use super::Compiler;
use super::code::{ARGUMENT, CALLEE, Callee, Instruction, Operand, Operation, Register};
use super::compile::Destination;
use crate::legacy::ByLabel;
use crate::legacy::{Form, Term};
use crate::value::Value;
use std::rc::Rc;

impl Operand {
    fn register(self) -> Option<Register> {
        if let Self::Variable(register) | Self::Temporary(register) = self { Some(register) } else { None }
    }
}

impl Compiler<'_, '_> {
    /// A term as so many operands. With more than one it is a tuple, and the last holds all the rest of it.
    pub(super) fn components(&mut self, whole: &Rc<Term>, count: usize) -> Vec<Operand> {
        if count == 1 {
            return vec![self.operand(whole)];
        }
        let (parts, rest) = whole.operands.split_at(count - 1);
        let mut operands: Vec<Operand> = parts.iter().map(|part| self.operand(part)).collect();
        operands.push(if let [last] = rest {
            self.operand(last)
        } else {
            let to = self.allocate(1);
            self.chain(rest, true, to);
            Operand::Temporary(to)
        });
        operands
    }

    /// The routine that an application calls, if it is a declared function or the one being compiled.
    fn known_routine(&self, term: &Term) -> Option<u32> {
        match (&term.form, &term.operands[0].form) {
            (Form::Apply, Form::Global(global)) => self.code.declared.get(global).copied(),
            (Form::Apply, Form::Local(variable)) if self.registers.get(variable) == Some(&CALLEE) => {
                Some(self.routine)
            }
            _ => None,
        }
    }

    /// An application, or reading or writing a reference.
    pub(super) fn call(&mut self, term: &Term, destination: Destination) {
        let (function, argument, routine) =
            (&term.operands[0], term.operands.get(1), self.known_routine(term));
        let arity = routine.map_or(1, |routine| self.code.routines[routine as usize].arity as usize);
        let is_spread =
            argument.is_some_and(|tuple| matches!(tuple.form, Form::Tuple) && arity <= tuple.operands.len());
        let (count, window) = (if is_spread { arity } else { 1 }, self.allocate(1));
        if let (Some(_), Some(argument), Destination::Return) = (routine, argument, destination) {
            self.replace_arguments(argument, count);
        } else {
            if routine.is_none() || !matches!(function.form, Form::Global(_)) {
                self.compile(function, Destination::Register(window));
            }
            if !matches!(term.form, Form::Apply) {
                let known = self.runtime.program.predefined;
                let label = if argument.is_some() { known.set } else { known.get };
                self.operate(Operation::ByLabel(ByLabel::Select, label), window, window);
            }
            self.pass(argument, count);
        }
        let callee = Callee { routine, window, count: count as u32 };
        self.emit(match destination {
            Destination::Register(to) => Instruction::Call { to, callee },
            Destination::Return => Instruction::TailCall { callee },
        });
    }

    /// Computes an argument into the next free registers. Without one, it is `[]`.
    fn pass(&mut self, argument: Option<&Rc<Term>>, count: usize) {
        let first = self.allocate(count);
        let Some(argument) = argument else {
            let nil = self.constant(Value::NIL);
            return self.deliver(nil, Destination::Register(first));
        };
        let parts = if count == 1 { std::slice::from_ref(argument) } else { &argument.operands[..] };
        for (index, to) in (first..).take(count).enumerate() {
            match &parts[index..] {
                rest @ [_, _, ..] if index + 1 == count => self.chain(rest, true, to),
                _ => self.compile(&parts[index], Destination::Register(to)),
            }
        }
    }

    /// Moves an argument to where the current frame has its own, which is dead by then.
    fn replace_arguments(&mut self, argument: &Rc<Term>, count: usize) {
        self.allocate(count);
        let mut operands = self.components(argument, count);
        for (index, operand) in operands.iter_mut().enumerate() {
            if operand
                .register()
                .is_some_and(|register| (ARGUMENT..ARGUMENT + index as Register).contains(&register))
            {
                let to = self.allocate(1);
                self.deliver(*operand, Destination::Register(to));
                *operand = Operand::Temporary(to);
            }
        }
        for (index, to) in (ARGUMENT..).take(count).enumerate() {
            let is_read_again =
                |register| operands[index + 1..].iter().any(|later| later.register() == Some(register));
            match operands[index].register() {
                Some(register) if register == to => {}
                Some(register) if register != CALLEE && !is_read_again(register) => {
                    self.deliver(Operand::Temporary(register), Destination::Register(to))
                }
                _ => self.deliver(operands[index], Destination::Register(to)),
            }
        }
    }
}

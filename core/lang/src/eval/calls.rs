//! Compiles calls. A tuple goes to a known routine as its components, so that it is never built.

use super::code::{ARGUMENT, Address, CALLEE, Callee, Instruction, Operand, Operation, Register};
use super::compiler::{Compiler, Destination};
use crate::ids::FunctionId;
use crate::operators::ByLabel;
use crate::term::{Form, Term};
use crate::value::Value;
use std::rc::Rc;

/// Some consecutive parts of a tuple, as a tuple of their own. With no leading part it is just `last`.
pub(super) struct Component<'t> {
    leading: &'t [Rc<Term>],
    last: &'t Term,
}

impl<'t> Component<'t> {
    /// Into how many components a term can be split as it is written.
    pub(super) fn most_of(term: &Term) -> usize {
        if let Form::Tuple { leading, .. } = &term.form {
            leading.len() + 1
        } else {
            1
        }
    }

    /// A term as so many components, of which the last holds all the rest of it.
    fn split(term: &'t Term, count: usize) -> Vec<Self> {
        let single = |last: &'t Term| Self { leading: &[], last };
        if let Form::Tuple { leading, last } = &term.form
            && count > 1
        {
            let (apart, leading) = leading.split_at(count - 1);
            return apart
                .iter()
                .map(|part| single(part))
                .chain([Self { leading, last }])
                .collect();
        }
        vec![single(term)]
    }
}

impl Compiler<'_> {
    pub(super) fn component_operands(&mut self, term: &Term, count: usize) -> Vec<Operand> {
        let mut operands = Vec::with_capacity(count);
        for Component { leading, last } in Component::split(term, count) {
            operands.push(if leading.is_empty() {
                self.operand(last)
            } else {
                let to = self.allocate(1);
                self.chain(leading, Some(last), to);
                Operand::Temporary(to)
            });
        }
        operands
    }

    /// The function that a term names, if it is a declared one or the one being compiled.
    fn known_function(&self, callee: &Term) -> Option<FunctionId> {
        if let Form::Global { global } = callee.form {
            return self.code.declared.get(&global).copied();
        }
        let Form::Local { variable } = callee.form else {
            return None;
        };
        let running = self.function.as_ref()?;
        (running.signature.itself == Some(variable)).then_some(running.id)
    }

    #[inline(never)]
    pub(super) fn application(&mut self, callee: &Term, argument: &Term, destination: Destination) {
        let known = self.known_function(callee);
        let arity = known.map_or(1, |function| self.arity_of(function));
        let count = if arity <= Component::most_of(argument) {
            arity
        } else {
            1
        };
        let window = self.allocate(1);
        if known.is_some() && destination == Destination::Return {
            self.replace_arguments(argument, count);
            if known == self.function.as_ref().map(|running| running.id) {
                let to = self.start + count as u32 - 1;
                self.emit(Instruction::Again { to });
                return;
            }
        } else {
            // A declared function has no free variable, so its code does not look at its closure.
            let is_declared = known.is_some() && matches!(callee.form, Form::Global { .. });
            if !is_declared {
                self.compile(callee, Destination::Register(window));
            }
            self.pass(argument, count);
        }
        self.call(
            Callee {
                known,
                window,
                count: count as u32,
            },
            destination,
        );
    }

    /// `!r` calls `r.get`, and `r := e` calls `r.set` (§10.6).
    #[inline(never)]
    pub(super) fn access(
        &mut self,
        reference: &Term,
        written: Option<&Term>,
        destination: Destination,
    ) {
        let window = self.allocate(1);
        self.compile(reference, Destination::Register(window));
        let predefined = self.program.predefined;
        let label = if written.is_some() {
            predefined.set
        } else {
            predefined.get
        };
        self.operate(
            Operation::ByLabel {
                operator: ByLabel::Select,
                label,
            },
            window,
            window,
        );
        let argument = Destination::Register(self.allocate(1));
        match written {
            Some(written) => self.compile(written, argument),
            None => self.deliver_constant(Value::NIL, argument),
        }
        self.call(
            Callee {
                known: None,
                window,
                count: 1,
            },
            destination,
        );
    }

    fn call(&mut self, callee: Callee, destination: Destination) {
        self.emit(match destination {
            Destination::Register(to) => Instruction::Call { to, callee },
            Destination::Return => Instruction::TailCall { callee },
        });
    }

    /// Computes an argument into the next free registers.
    fn pass(&mut self, argument: &Term, count: usize) {
        let first = self.allocate(count);
        for (to, Component { leading, last }) in (first..).zip(Component::split(argument, count)) {
            if leading.is_empty() {
                self.compile(last, Destination::Register(to));
            } else {
                self.chain(leading, Some(last), to);
            }
        }
    }

    /// If the last thing computed before a tail call is `r + { … }`, nothing reads `r` again but `operands`.
    /// It is then moved, not copied, so that a loop changes its record in place.
    fn give_up_updated_record(&mut self, since: Address, operands: &[Operand]) {
        if let [
            ..,
            Instruction::Move { to, from },
            Instruction::Operation { index, first, .. },
        ] = &mut self.code.instructions[since as usize..]
            && matches!(self.code.operations[*index as usize], Operation::Update(_))
            && to == first
            && let Operand::Variable(record) = *from
            && !operands
                .iter()
                .any(|other| other.register() == Some(record))
        {
            *from = Operand::Temporary(record);
        }
    }

    /// Has the last thing computed before a tail call put straight into its place, if no other component is there.
    fn compute_in_place(&mut self, since: Address, operands: &mut [Operand]) {
        let code = &mut self.code.instructions[since as usize..];
        // Otherwise the last instruction may be only one of the ways to the result.
        let is_straight = code.iter_mut().all(|instruction| {
            instruction.target_mut().is_none() && !matches!(instruction, Instruction::Match { .. })
        });
        if let Some(
            Instruction::Calculate { to, .. }
            | Instruction::Pair { to, .. }
            | Instruction::Operation { to, .. }
            | Instruction::Call { to, .. },
        ) = code.last_mut()
            && is_straight
            && let Some(index) = operands
                .iter()
                .position(|&own| own == Operand::Temporary(*to))
            && let place = ARGUMENT + index as Register
            && operands.iter().all(|other| other.register() != Some(place))
        {
            *to = place;
            operands[index] = Operand::Temporary(place);
        }
    }

    /// Moves an argument to where the current frame has its own, which is dead by then.
    fn replace_arguments(&mut self, argument: &Term, count: usize) {
        self.allocate(count);
        let start = self.here();
        let mut operands = self.component_operands(argument, count);
        self.give_up_updated_record(start, &operands);
        self.compute_in_place(start, &mut operands);
        for (index, operand) in operands.iter_mut().enumerate() {
            let overwritten = ARGUMENT..ARGUMENT + index as Register;
            if operand
                .register()
                .is_some_and(|register| overwritten.contains(&register))
            {
                let to = self.allocate(1);
                self.deliver(*operand, Destination::Register(to));
                *operand = Operand::Temporary(to);
            }
        }
        for (index, to) in (ARGUMENT..).take(count).enumerate() {
            let is_read_again = |register| {
                operands[index + 1..]
                    .iter()
                    .any(|later| later.register() == Some(register))
            };
            let from = match operands[index].register() {
                Some(register) if register == to => continue,
                Some(register) if register != CALLEE && !is_read_again(register) => {
                    Operand::Temporary(register)
                }
                Some(_) | None => operands[index],
            };
            self.deliver(from, Destination::Register(to));
        }
    }
}

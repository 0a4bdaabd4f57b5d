//! Compiles whole phrases and functions. A closure copies the variables that it uses.

use super::branches::{Branches, Unmatched};
use super::code::{ARGUMENT, CALLEE, Code, Instruction, Operand, Operation, Register, Routine};
use super::compiler::{Compiler, Destination};
use crate::dispatch::Automata;
use crate::ids::{GlobalId, Variable};
use crate::program::Program;
use crate::source::Location;
use crate::term::{Form, Function};
use crate::typed::Accepted;
use std::rc::Rc;

fn branches_of(function: &Function) -> Branches<'_> {
    Branches {
        term: function.term,
        list: &function.branches,
    }
}

/// Compiles the expression of a phrase.
pub(crate) fn compile_phrase(
    code: &mut Code,
    program: &mut Program,
    automata: &mut Automata,
    accepted: &Accepted,
) -> Routine {
    let term = &accepted.term;
    let mut compiler = Compiler::new(code, program, automata, accepted.tree.clone());
    let routine = compiler.routine(1, term.at, |compiler| {
        compiler.compile(term, Destination::Return)
    });
    compiler.compile_waiting();
    code.quicken();
    routine
}

/// Compiles a group of declared functions, which may call each other.
pub(crate) fn compile_declarations(
    code: &mut Code,
    program: &mut Program,
    automata: &mut Automata,
    declarations: &[(GlobalId, &Accepted)],
) {
    let Some((_, first)) = declarations.first() else {
        return;
    };
    let mut compiler = Compiler::new(code, program, automata, first.tree.clone());
    let mut postponed = Vec::new();
    for (global, accepted) in declarations {
        let Form::Function { function, .. } = &accepted.term.form else {
            continue;
        };
        compiler.tree = accepted.tree.clone();
        compiler.postpone(function);
        compiler.code.declared.insert(*global, function.id);
        postponed.push((accepted.tree.clone(), std::mem::take(&mut compiler.waiting)));
    }
    for (tree, waiting) in postponed {
        compiler.tree = tree;
        compiler.waiting = waiting;
        compiler.compile_waiting();
    }
    code.quicken();
}

impl Compiler<'_> {
    /// Settles how a function takes its argument, which is all that its callers need to know.
    fn postpone(&mut self, function: &Rc<Function>) {
        self.code.routines[function.id.0 as usize].arity = self.arity(branches_of(function)) as u32;
        self.waiting.push(function.clone());
    }

    fn compile_waiting(&mut self) {
        while let Some(function) = self.waiting.pop() {
            self.function = Some(function.clone());
            let arity = self.code.routine(function.id).arity;
            let routine = self.routine(arity, function.at, |compiler| {
                compiler.body(&function, arity)
            });
            self.code.routines[function.id.0 as usize] = routine;
        }
    }

    fn routine(&mut self, arity: u32, at: Location, compile: impl FnOnce(&mut Self)) -> Routine {
        self.registers.clear();
        self.height = ARGUMENT + arity;
        self.frame_size = self.height;
        self.at = at;
        let start = self.here();
        self.start = start;
        compile(self);
        let end = self.here();
        self.code.frame_sizes.resize(end as usize, self.frame_size);
        Routine {
            start,
            end,
            arity,
            frame_size: self.frame_size,
        }
    }

    fn body(&mut self, function: &Function, arity: u32) {
        if let Some(itself) = function.signature.itself {
            self.registers.insert(itself, CALLEE);
        }
        let components = ARGUMENT..ARGUMENT + arity;
        // A caller that has the components apart starts after these instructions.
        for register in components.start..components.end - 1 {
            self.unpair(register, register);
        }
        let subject: Vec<Operand> = components.map(Operand::Temporary).collect();
        self.choose(
            branches_of(function),
            &subject,
            Unmatched::Impossible,
            |compiler, body| {
                compiler.compile(body, Destination::Return);
            },
        );
    }

    #[inline(never)]
    pub(super) fn closure(&mut self, function: &Rc<Function>, to: Register) {
        let first = self.allocate(function.free.len());
        for (register, &variable) in (first..).zip(&function.free) {
            self.load(variable, register);
        }
        self.postpone(function);
        self.operate(Operation::Closure(function.clone()), first, to);
    }

    /// Copies a variable, from its register or from the closure that is running.
    pub(super) fn load(&mut self, variable: Variable, to: Register) {
        let instruction = if let Some(&register) = self.registers.get(&variable) {
            Instruction::Move {
                to,
                from: Operand::Variable(register),
            }
        } else if let Some(function) = &self.function
            && let Some(index) = function.free.iter().position(|&free| free == variable)
        {
            Instruction::Captured {
                to,
                index: index as u32,
            }
        } else {
            Instruction::Stuck
        };
        self.emit(instruction);
    }
}

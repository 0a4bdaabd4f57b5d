//! The compiler's state: the routine under way, its registers, and the instructions so far.
//!
//! Invariant: registers are taken like a stack, and an expression gives back all that it took.

use super::code::{Address, Code, Instruction, Operand, Operation, Register};
use crate::dispatch::{Automata, Decision};
use crate::ids::{FunctionId, TermId, Variable};
use crate::program::Program;
use crate::source::Location;
use crate::term::Function;
use crate::typed::TypedTree;
use crate::value::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_types::Type;
use std::rc::Rc;

/// Where a result goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Register(Register),
    Return,
}

pub(super) struct Compiler<'a> {
    pub(super) code: &'a mut Code,
    pub(super) program: &'a mut Program,
    pub(super) automata: &'a mut Automata,
    /// The tree that the term in hand is a part of.
    pub(super) tree: Rc<TypedTree>,
    pub(super) decisions: FxHashMap<TermId, Option<Rc<Decision>>>,
    /// The function that is being compiled, unless it is a phrase.
    pub(super) function: Option<Rc<Function>>,
    /// Functions that have been met but have no code yet.
    pub(super) waiting: Vec<Rc<Function>>,
    pub(super) registers: FxHashMap<Variable, Register>,
    /// The variables whose one use may move their value, so that a document is freed as it is read.
    pub(super) movable: FxHashSet<Variable>,
    /// For each inner loop whose sequence does not change, the register that keeps it: see `joins`.
    pub(super) kept: FxHashMap<TermId, Register>,
    /// Where the routine starts.
    pub(super) start: Address,
    /// The first free register.
    pub(super) height: Register,
    /// The most registers that the routine has needed.
    pub(super) frame_size: Register,
    pub(super) at: Location,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(
        code: &'a mut Code,
        program: &'a mut Program,
        automata: &'a mut Automata,
        tree: Rc<TypedTree>,
    ) -> Self {
        code.make_room(program.functions.len());
        Self {
            code,
            program,
            automata,
            tree,
            decisions: FxHashMap::default(),
            function: None,
            waiting: Vec::new(),
            registers: FxHashMap::default(),
            movable: FxHashSet::default(),
            kept: FxHashMap::default(),
            start: 0,
            height: 0,
            frame_size: 0,
            at: Location::default(),
        }
    }

    /// Every value that a term will match or test is in this type.
    pub(super) fn input(&self, term: TermId) -> Type {
        self.tree.input(term)
    }

    pub(super) fn arity_of(&self, function: FunctionId) -> usize {
        self.code.routine(function).arity as usize
    }

    pub(super) fn here(&self) -> Address {
        self.code.instructions.len() as Address
    }

    pub(super) fn emit(&mut self, instruction: Instruction) -> Address {
        self.code.instructions.push(instruction);
        self.code.locations.push(self.at);
        self.here() - 1
    }

    /// Makes the jump at `from` go to the next instruction.
    pub(super) fn land(&mut self, from: Address) {
        let here = self.here();
        let jump = &mut self.code.instructions[from as usize];
        match jump.target_mut() {
            Some(target) => *target = here,
            None => *jump = Instruction::Stuck,
        }
    }

    pub(super) fn land_all(&mut self, jumps: &[Address]) {
        jumps.iter().for_each(|&jump| self.land(jump));
    }

    /// The first of so many new registers.
    pub(super) fn allocate(&mut self, count: usize) -> Register {
        let first = self.height;
        self.height += count as Register;
        self.frame_size = self.frame_size.max(self.height);
        first
    }

    pub(super) fn constant(&mut self, value: Value) -> Operand {
        self.code.constants.push(value);
        Operand::Constant(self.code.constants.len() as u32 - 1)
    }

    pub(super) fn deliver(&mut self, from: Operand, destination: Destination) {
        self.emit(match destination {
            Destination::Register(to) => Instruction::Move { to, from },
            Destination::Return => Instruction::Return {
                from,
                height: self.height,
            },
        });
    }

    pub(super) fn deliver_constant(&mut self, value: Value, destination: Destination) {
        let from = self.constant(value);
        self.deliver(from, destination);
    }

    pub(super) fn in_register(&mut self, operand: Operand) -> Register {
        operand.register().unwrap_or_else(|| {
            let register = self.allocate(1);
            self.deliver(operand, Destination::Register(register));
            register
        })
    }

    pub(super) fn operate(&mut self, operation: Operation, first: Register, to: Register) {
        self.code.operations.push(operation);
        self.emit(Instruction::Operation {
            to,
            index: self.code.operations.len() as u32 - 1,
            first,
        });
    }

    pub(super) fn unpair(&mut self, first: Register, from: Register) {
        self.emit(Instruction::Unpair {
            first,
            from,
            otherwise: Code::STUCK,
        });
    }
}

//! From checked terms to instructions. Variables become registers, and closures copy what they use.

use super::code::{ARGUMENT, Address, CALLEE, Code, Instruction, Operand, Operation, Register, Routine};
use crate::dispatch::Decision;
use crate::legacy::{ByType, Infix, Joint, Matching, Prefix};
use crate::legacy::{Form, Term, TermId, Variable};
use crate::runtime::Runtime;
use crate::source::Location;
use crate::typing::Facts;
use crate::value::{Callable, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_types::Type;
use std::rc::Rc;

/// A sequence literal of at most so many items is built pair by pair.
const LONGEST_UNROLLED: usize = 4;

/// Where a result goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Register(Register),
    Return,
}

pub(crate) struct Compiler<'a, 'h> {
    pub(super) code: &'a mut Code,
    pub(super) runtime: &'a mut Runtime<'h>,
    pub(super) facts: &'a Facts,
    pub(super) decisions: FxHashMap<TermId, Option<Rc<Decision>>>,
    /// The routine that is being compiled.
    pub(super) routine: u32,
    /// Routines that have a number but no code yet.
    waiting: Vec<u32>,
    pub(super) registers: FxHashMap<Variable, Register>,
    /// The variables whose one use may move their value, so that a document is freed as it is read.
    pub(super) movable: FxHashSet<Variable>,
    captured: Vec<Variable>,
    /// The first free register, and the most that the routine has needed.
    pub(super) height: Register,
    frame_size: Register,
    at: Location,
}

impl<'a, 'h> Compiler<'a, 'h> {
    pub(crate) fn new(code: &'a mut Code, runtime: &'a mut Runtime<'h>, facts: &'a Facts) -> Self {
        let (waiting, registers, captured, at, decisions, movable) = Default::default();
        Self {
            code,
            runtime,
            facts,
            decisions,
            movable,
            routine: 0,
            waiting,
            registers,
            captured,
            height: 0,
            frame_size: 0,
            at,
        }
    }

    /// Compiles the expression of a phrase, and returns its routine.
    pub(crate) fn phrase(mut self, term: &Rc<Term>) -> u32 {
        let routine = self.reserve(term, Type::EMPTY, Vec::new());
        self.compile_waiting();
        routine
    }

    /// Compiles a group of declared functions, and gives their globals a value.
    pub(crate) fn declarations(mut self, functions: &[(usize, Rc<Term>)]) {
        for (global, term) in functions {
            let Form::Function(signature) = &term.form else { continue };
            let routine = self.reserve(term, signature.interface, Vec::new());
            self.code.declared.insert(*global, routine);
            self.runtime.program.set_global(
                *global,
                Value::function(signature.interface, Callable::Closure(routine, Box::new([]))),
            );
        }
        self.compile_waiting();
    }

    /// A routine with an empty interface is a phrase rather than a function.
    fn reserve(&mut self, term: &Rc<Term>, interface: Type, captured: Vec<Variable>) -> u32 {
        let arity = if interface == Type::EMPTY { 1 } else { self.arity(term) as u32 };
        self.code.routines.push(Routine {
            start: 0,
            end: 0,
            arity,
            frame_size: 0,
            interface,
            source: term.clone(),
            captured,
        });
        self.waiting.push(self.code.routines.len() as u32 - 1);
        self.code.routines.len() as u32 - 1
    }

    fn compile_waiting(&mut self) {
        while let Some(index) = self.waiting.pop() {
            let routine = &self.code.routines[index as usize];
            let end = ARGUMENT + routine.arity;
            let (term, is_function, start) =
                (routine.source.clone(), routine.interface != Type::EMPTY, self.here());
            (self.captured, self.height, self.frame_size, self.at) =
                (routine.captured.clone(), end, end, term.at);
            self.routine = index;
            self.registers.clear();
            match &term.form {
                Form::Function(signature) if is_function => {
                    self.registers.extend(signature.itself.map(|variable| (variable, CALLEE)));
                    // A caller that has the components apart starts after these instructions.
                    (ARGUMENT..end - 1).for_each(|register| self.unpair(register, register));
                    self.choose_totally(
                        &term,
                        &Vec::from_iter((ARGUMENT..end).map(Operand::Temporary)),
                        Destination::Return,
                    );
                }
                _ => self.compile(&term, Destination::Return),
            }
            let (end, routine) = (self.here(), &mut self.code.routines[index as usize]);
            (routine.start, routine.end, routine.frame_size) = (start, end, self.frame_size);
        }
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
        if let Instruction::Jump { to }
        | Instruction::JumpIfFalse { to, .. }
        | Instruction::JumpUnless { to, .. }
        | Instruction::JumpIfKind { to, .. }
        | Instruction::JumpIfWithin { to, .. }
        | Instruction::Unpair { otherwise: to, .. }
        | Instruction::Try { handler: to, .. }
        | Instruction::Next { end: to, .. } = &mut self.code.instructions[from as usize]
        {
            *to = here;
        }
    }

    pub(super) fn allocate(&mut self, count: usize) -> Register {
        self.height += count as Register;
        self.frame_size = self.frame_size.max(self.height);
        self.height - count as Register
    }

    pub(super) fn constant(&mut self, value: Value) -> Operand {
        self.code.constants.push(value);
        Operand::Constant(self.code.constants.len() as u32 - 1)
    }

    pub(super) fn operand(&mut self, term: &Rc<Term>) -> Operand {
        match &term.form {
            Form::Constant(value, _) => self.constant(value.clone()),
            Form::Record(labels) if labels.is_empty() => self.constant(Value::record([])),
            Form::Local(variable) if let Some(&register) = self.registers.get(variable) => {
                if self.movable.contains(variable) {
                    Operand::Temporary(register)
                } else {
                    Operand::Variable(register)
                }
            }
            Form::ByType(ByType::Ascribe, ..) => self.operand(&term.operands[0]),
            Form::Builtin(builtin) => {
                let interface = self.runtime.program.interface(*builtin);
                self.constant(Value::function(interface, Callable::Builtin(*builtin, None)))
            }
            _ => {
                let register = self.allocate(1);
                self.compile(term, Destination::Register(register));
                Operand::Temporary(register)
            }
        }
    }

    pub(super) fn deliver(&mut self, from: Operand, destination: Destination) {
        self.emit(match destination {
            Destination::Register(to) => Instruction::Move { to, from },
            Destination::Return => Instruction::Return { from },
        });
    }

    pub(super) fn compile(&mut self, term: &Rc<Term>, destination: Destination) {
        let (height, outer) = (self.height, std::mem::replace(&mut self.at, term.at));
        match (&term.form, destination) {
            (Form::Constant(..) | Form::Builtin(_), _) => {
                let from = self.operand(term);
                self.deliver(from, destination);
            }
            (Form::Local(variable), _) if self.registers.contains_key(variable) => {
                let from = self.operand(term);
                self.deliver(from, destination);
            }
            (Form::ByType(ByType::Ascribe, ..), _) => self.compile(&term.operands[0], destination),
            (Form::If | Form::Infix(Infix::And | Infix::Or) | Form::Prefix(Prefix::Not), _) => {
                self.conditional(term, destination)
            }
            (Form::Then | Form::Where(_), _) => self.statements(term, destination),
            (Form::Apply | Form::Infix(Infix::Assign) | Form::Prefix(Prefix::Dereference), _) => {
                self.call(term, destination)
            }
            (Form::Matching(Matching::Try), _) => self.handler(term, destination),
            (Form::Matching(Matching::Match | Matching::Let), _) => self.matching(term, destination),
            (_, Destination::Register(to)) => self.compute(term, to),
            (_, Destination::Return) => {
                let to = self.allocate(1);
                self.compute(term, to);
                self.deliver(Operand::Temporary(to), destination);
            }
        }
        (self.height, self.at) = (height, outer);
    }

    fn compute(&mut self, term: &Rc<Term>, to: Register) {
        match &term.form {
            Form::Local(variable) => self.load(*variable, to),
            Form::Global(index) => {
                self.emit(Instruction::Global { to, index: *index as u32 });
            }
            Form::Infix(infix) => {
                let (left, right) = (self.operand(&term.operands[0]), self.operand(&term.operands[1]));
                let addend = match (infix, &term.operands[1].form) {
                    (Infix::Add, Form::Constant(Value::Int(small), _)) => Some(*small),
                    (Infix::Subtract, Form::Constant(Value::Int(small), _)) => small.checked_neg(),
                    _ => None,
                };
                self.emit(match (left, addend) {
                    (Operand::Variable(left) | Operand::Temporary(left), Some(addend)) => {
                        Instruction::AddSmall { to, left, addend }
                    }
                    _ => Instruction::Infix { to, infix: *infix, left, right },
                });
            }
            Form::Tuple => self.chain(&term.operands, true, to),
            Form::Sequence(joints)
                if joints.len() <= LONGEST_UNROLLED && !joints.contains(&Joint::Splice) =>
            {
                self.chain(&term.operands, joints.last() == Some(&Joint::Tail), to);
            }
            Form::Sequence(joints) => self.sequence(term, joints, to),
            Form::Matching(_) | Form::MapFunction => self.iteration(term, to),
            Form::Function(signature) => self.closure(term, signature.interface, to),
            _ => {
                let first = self.allocate(term.operands.len());
                for (register, operand) in (first..).zip(&term.operands) {
                    self.compile(operand, Destination::Register(register));
                }
                let operation = self.operation_of(term);
                self.operate(operation, first, to);
            }
        }
    }

    #[inline(never)]
    fn operation_of(&mut self, term: &Term) -> Operation {
        match &term.form {
            Form::Record(labels) => Operation::Record(labels.clone()),
            Form::Element => Operation::Element(self.runtime.program.prefix_table()),
            Form::ByLabel(operator, label) => Operation::ByLabel(*operator, *label),
            &Form::ByType(ByType::NewReference, type_, at) => Operation::NewReference(type_, at),
            &Form::ByType(operator, type_, _) => {
                let input = self.facts.input(&mut self.runtime.program.types, term.id);
                let test = self.runtime.automata.for_test(input, type_);
                match operator {
                    ByType::Children => Operation::Children(test),
                    ByType::Descendants => Operation::Descendants(test),
                    _ => Operation::Check(type_, test),
                }
            }
            _ => Operation::Negate,
        }
    }

    pub(super) fn operate(&mut self, operation: Operation, first: Register, to: Register) {
        self.code.operations.push(operation);
        self.emit(Instruction::Operation { to, index: self.code.operations.len() as u32 - 1, first });
    }

    fn load(&mut self, variable: Variable, to: Register) {
        self.emit(match self.registers.get(&variable) {
            Some(&register) => Instruction::Move { to, from: Operand::Variable(register) },
            None => Instruction::Captured {
                to,
                index: self.captured.iter().position(|&other| other == variable).unwrap_or(0) as u32,
            },
        });
    }

    #[inline(never)]
    fn closure(&mut self, term: &Rc<Term>, interface: Type, to: Register) {
        let (mut captured, mut seen) = (Vec::new(), FxHashSet::default());
        term.walk(|inner| match inner.form {
            Form::Local(variable)
                if (self.registers.contains_key(&variable) || self.captured.contains(&variable))
                    && seen.insert(variable) =>
            {
                captured.push(variable)
            }
            _ => {}
        });
        let (first, count) = (self.allocate(captured.len()), captured.len() as u32);
        (first..).zip(&captured).for_each(|(register, &variable)| self.load(variable, register));
        let routine = self.reserve(term, interface, captured);
        self.operate(Operation::Closure(routine, count), first, to);
    }

    /// Nested pairs, which end in the last part or in `[]`.
    pub(super) fn chain(&mut self, parts: &[Rc<Term>], has_tail: bool, to: Register) {
        let mut operands = Vec::with_capacity(parts.len());
        for part in parts {
            operands.push(self.operand(part));
        }
        let mut second = operands.pop_if(|_| has_tail).unwrap_or_else(|| self.constant(Value::NIL));
        if operands.is_empty() {
            self.deliver(second, Destination::Register(to));
        }
        for first in operands.into_iter().rev() {
            self.emit(Instruction::Pair { to, first, second });
            second = Operand::Temporary(to);
        }
    }

    fn statements(&mut self, term: &Term, destination: Destination) {
        let last = term.operands.len() - 1;
        let mut to = self.allocate(1);
        for (index, statement) in term.operands[..last].iter().enumerate() {
            self.compile(statement, Destination::Register(to));
            if let Form::Where(variables) = &term.form {
                self.registers.insert(variables[index], to);
                to = self.allocate(1);
            }
        }
        self.compile(&term.operands[last], destination);
    }

    /// Goes on if the condition is true. Adds the jumps that are taken if it is false.
    fn test(&mut self, condition: &Rc<Term>, exits: &mut Vec<Address>) {
        let height = self.height;
        match condition.form {
            Form::Infix(Infix::And) => {
                condition.operands.iter().for_each(|operand| self.test(operand, exits))
            }
            Form::Infix(infix) if infix.is_comparison() => {
                let (left, right) =
                    (self.operand(&condition.operands[0]), self.operand(&condition.operands[1]));
                exits.push(self.emit(Instruction::JumpUnless { to: 0, infix, left, right }));
            }
            _ => {
                let condition = self.operand(condition);
                exits.push(self.emit(Instruction::JumpIfFalse { to: 0, condition }));
            }
        }
        self.height = height;
    }

    fn conditional(&mut self, term: &Term, destination: Destination) {
        let operand = |index: usize, otherwise: Value| term.operands.get(index).ok_or(otherwise);
        let alternatives = match term.form {
            Form::Infix(Infix::And) => [operand(1, Value::NIL), Err(false.into())],
            Form::Infix(_) => [Err(true.into()), operand(1, Value::NIL)],
            Form::Prefix(_) => [Err(false.into()), Err(true.into())],
            _ => [operand(1, Value::NIL), operand(2, Value::NIL)],
        };
        let mut exits = Vec::new();
        self.test(&term.operands[0], &mut exits);
        for (index, alternative) in alternatives.into_iter().enumerate() {
            match alternative {
                Ok(term) => self.compile(term, destination),
                Err(value) => {
                    let from = self.constant(value);
                    self.deliver(from, destination);
                }
            }
            let skip = (index == 0 && destination != Destination::Return)
                .then(|| self.emit(Instruction::Jump { to: 0 }));
            std::mem::replace(&mut exits, Vec::from_iter(skip)).into_iter().for_each(|exit| self.land(exit));
        }
    }

    fn handler(&mut self, term: &Term, destination: Destination) {
        let register = self.allocate(1);
        let start = self.emit(Instruction::Try { exception: register, handler: 0 });
        self.compile(&term.operands[0], Destination::Register(register));
        self.emit(Instruction::EndTry);
        self.deliver(Operand::Temporary(register), destination);
        let skip = self.emit(Instruction::Jump { to: 0 });
        self.land(start);
        let from = Operand::Variable(register);
        self.choose(
            term,
            &[from],
            |compiler| {
                compiler.emit(Instruction::Raise { from });
            },
            |compiler, body| compiler.compile(body, destination),
        );
        self.land(skip);
    }

    fn choose_totally(&mut self, term: &Term, subject: &[Operand], destination: Destination) {
        self.choose(term, subject, |_| {}, |compiler, body| compiler.compile(body, destination));
    }

    fn matching(&mut self, term: &Term, destination: Destination) {
        let whole = &term.operands[0];
        let count =
            if matches!(whole.form, Form::Tuple) { self.arity(term).min(whole.operands.len()) } else { 1 };
        let subject = self.components(whole, count);
        self.choose_totally(term, &subject, destination);
    }
}

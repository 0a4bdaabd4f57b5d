//! From checked terms to instructions. Variables become registers, and closures copy what they use.

use super::code::{
    ARGUMENT, Address, CALLEE, Choice, Code, Instruction, Operand, Operation, Register, Routine,
};
use crate::dispatch::StepId;
use crate::patterns::{NodeId, Pattern, Shape};
use crate::runtime::Runtime;
use crate::source::Location;
use crate::syntax::ast::{ByLabel, ByType, Infix, Joint, Matching, Prefix};
use crate::term::{Form, Term, Variable};
use crate::typing::Facts;
use crate::value::{Callable, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_types::{Name, Place, Type};
use std::rc::Rc;

/// A sequence literal of at most so many items is built pair by pair.
const LONGEST_UNROLLED: usize = 4;
/// A pattern that cannot fail is taken apart without an automaton down to this depth.
const DEEPEST_INLINE_PATTERN: usize = 12;

/// Where a result goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    Register(Register),
    Return,
}

pub(crate) struct Compiler<'a, 'h> {
    pub(super) code: &'a mut Code,
    pub(super) runtime: &'a mut Runtime<'h>,
    facts: &'a Facts,
    /// Routines that have a number but no code yet.
    waiting: Vec<u32>,
    registers: FxHashMap<Variable, Register>,
    captured: Vec<Variable>,
    /// The first free register, and the most that the routine has needed.
    pub(super) height: Register,
    frame_size: Register,
    at: Location,
}

impl<'a, 'h> Compiler<'a, 'h> {
    pub(crate) fn new(code: &'a mut Code, runtime: &'a mut Runtime<'h>, facts: &'a Facts) -> Self {
        let (waiting, registers, captured, at) = Default::default();
        Self { code, runtime, facts, waiting, registers, captured, height: 0, frame_size: 0, at }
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
        self.code.routines.push(Routine {
            start: 0,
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
            let (term, is_function, start) =
                (routine.source.clone(), routine.interface != Type::EMPTY, self.here());
            (self.captured, self.height, self.frame_size, self.at) =
                (routine.captured.clone(), ARGUMENT + 1, ARGUMENT + 1, term.at);
            self.registers.clear();
            match &term.form {
                Form::Function(signature) if is_function => {
                    self.registers.extend(signature.itself.map(|variable| (variable, CALLEE)));
                    self.choose_totally(&term, Operand::Variable(ARGUMENT), Destination::Return);
                }
                _ => self.compile(&term, Destination::Return),
            }
            let routine = &mut self.code.routines[index as usize];
            (routine.start, routine.frame_size) = (start, self.frame_size);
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
                Operand::Variable(register)
            }
            Form::ByType(ByType::Ascribe, ..) => self.operand(&term.operands[0]),
            Form::Builtin(builtin) => {
                let interface = builtin.interface(&mut self.runtime.program);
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
            (Form::Local(variable), _) if let Some(&register) = self.registers.get(variable) => {
                self.deliver(Operand::Variable(register), destination)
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
            (Form::Matching(Matching::Match | Matching::Let), _) => {
                let subject = self.operand(&term.operands[0]);
                self.choose_totally(term, subject, destination);
            }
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
                self.emit(Instruction::Infix { to, infix: *infix, left, right });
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
            Form::Element => Operation::Element(self.runtime.prefix_table()),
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

    fn operate(&mut self, operation: Operation, first: Register, to: Register) {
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
    fn chain(&mut self, parts: &[Rc<Term>], has_tail: bool, to: Register) {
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

    fn accessor(&mut self, reference: &Rc<Term>, label: Name) -> Operand {
        let register = self.allocate(1);
        self.compile(reference, Destination::Register(register));
        self.operate(Operation::ByLabel(ByLabel::Select, label), register, register);
        Operand::Temporary(register)
    }

    fn call(&mut self, term: &Term, destination: Destination) {
        let (callee, known) = (&term.operands[0], self.runtime.program.predefined);
        let function = match (&term.form, &callee.form) {
            (Form::Apply, Form::Global(global)) if let Some(&routine) = self.code.declared.get(global) => {
                Err(routine)
            }
            (Form::Apply, _) => Ok(self.operand(callee)),
            (Form::Infix(_), _) => Ok(self.accessor(callee, known.set)),
            _ => Ok(self.accessor(callee, known.get)),
        };
        let argument = match term.operands.get(1) {
            Some(argument) => self.operand(argument),
            None => self.constant(Value::NIL),
        };
        self.emit(match (function, destination) {
            (Ok(function), Destination::Register(to)) => Instruction::Call { to, function, argument },
            (Ok(function), Destination::Return) => Instruction::TailCall { function, argument },
            (Err(routine), Destination::Register(to)) => Instruction::CallRoutine { to, routine, argument },
            (Err(routine), Destination::Return) => Instruction::TailCallRoutine { routine, argument },
        });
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
            from,
            |compiler| {
                compiler.emit(Instruction::Raise { from });
            },
            |compiler, body| compiler.compile(body, destination),
        );
        self.land(skip);
    }

    fn choose_totally(&mut self, term: &Term, subject: Operand, destination: Destination) {
        self.choose(term, subject, |_| {}, |compiler, body| compiler.compile(body, destination));
    }

    /// Compiles branches. `otherwise` comes first, and must not fall through if it can be reached.
    pub(super) fn choose(
        &mut self,
        term: &Term,
        subject: Operand,
        otherwise: impl FnOnce(&mut Self),
        body: impl Fn(&mut Self, &Rc<Term>),
    ) {
        let height = self.height;
        let Some(entry) = self.automaton_or_bindings(term, subject) else {
            body(self, &term.branches[0].body);
            return self.height = height;
        };
        let index = self.code.choices.len();
        self.code.choices.push(Choice { entry, branches: Vec::new() });
        self.emit(Instruction::Match { index: index as u32, subject });
        otherwise(self);
        let mut exits = Vec::new();
        for branch in &term.branches {
            let first = self.allocate(branch.pattern.variables.len());
            self.registers.extend(branch.pattern.variables.iter().copied().zip(first..));
            let start = self.here();
            self.code.choices[index].branches.push((start, first));
            body(self, &branch.body);
            for variable in &branch.pattern.variables {
                self.registers.remove(variable);
            }
            exits.push(self.emit(Instruction::Jump { to: 0 }));
            self.height = height;
        }
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    /// The automaton for the branches; or `None`, with its variables bound, if the first cannot fail.
    #[inline(never)]
    fn automaton_or_bindings(&mut self, term: &Term, subject: Operand) -> Option<StepId> {
        let (types, first) = (&mut self.runtime.program.types, &term.branches[0].pattern);
        let input = self.facts.input(types, term.id);
        if types.is_subtype(input, first.accepts) == Ok(true)
            && self.is_plain(first.root, DEEPEST_INLINE_PATTERN)
        {
            let register = match subject {
                Operand::Variable(register) | Operand::Temporary(register) => register,
                Operand::Constant(_) => {
                    let register = self.allocate(1);
                    self.deliver(subject, Destination::Register(register));
                    register
                }
            };
            self.bind(first, first.root, register);
            return None;
        }
        Some(
            self.runtime.automata.for_branches(input, term.branches.iter().map(|branch| branch.pattern.root)),
        )
    }

    /// Whether each variable of the node is at one fixed path.
    fn is_plain(&self, node: NodeId, depth: usize) -> bool {
        let patterns = &self.runtime.program.patterns;
        match &patterns[node].shape {
            Shape::Test | Shape::Capture(_) => true,
            Shape::And(members) => {
                depth > 0 && members.iter().all(|&member| self.is_plain(member, depth - 1))
            }
            Shape::Parts(parts) => {
                let is_linear = parts.iter().map(|part| patterns[part.1].slots.len()).sum::<usize>()
                    == patterns[node].slots.len();
                depth > 0 && is_linear && parts.iter().all(|part| self.is_plain(part.1, depth - 1))
            }
            _ => false,
        }
    }

    fn bind(&mut self, pattern: &Pattern, node: NodeId, subject: Register) {
        match &self.runtime.program.patterns[node].shape {
            Shape::Capture(slot) => self.registers.extend([(pattern.variables[*slot as usize], subject)]),
            Shape::And(members) => {
                members.clone().into_iter().for_each(|member| self.bind(pattern, member, subject))
            }
            Shape::Parts(parts) if let [(Place::First, left), (Place::Second, right)] = parts[..] => {
                let first = self.allocate(2);
                self.emit(Instruction::Unpair { first, second: first + 1, from: Operand::Variable(subject) });
                self.bind(pattern, left, first);
                self.bind(pattern, right, first + 1);
            }
            Shape::Parts(parts) => {
                for (place, part) in parts.clone() {
                    if !self.runtime.program.patterns[part].slots.is_empty() {
                        let register = self.allocate(1);
                        self.operate(Operation::Part(place), subject, register);
                        self.bind(pattern, part, register);
                    }
                }
            }
            _ => {}
        }
    }
}

//! The loop that runs instructions. Frames, handlers and unfinished sequences are all on the heap.

use super::code::{ARGUMENT, Address, CALLEE, Code, Instruction, Operand, Operation, Register};
use crate::runtime::{Evaluation, Runtime, Stop, limit};
use crate::source::Location;
use crate::syntax::ast::Infix;
use crate::value::{Callable, SequenceBuilder, Value};
use setwise_types::Name;
use std::mem::take;

/// A call that is waiting for its result.
struct Frame {
    resume: Address,
    base: u32,
    to: Register,
}

struct Handler {
    start: Address,
    base: usize,
    exception: Register,
    frames: usize,
    registers: usize,
    sequences: usize,
}

struct Machine<'a, 'h> {
    code: &'a Code,
    runtime: &'a mut Runtime<'h>,
    registers: Vec<Value>,
    frames: Vec<Frame>,
    handlers: Vec<Handler>,
    sequences: SequenceBuilder,
    /// The current frame's first register, and the next instruction.
    base: usize,
    next: Address,
}

/// Runs the routine of a phrase. A failure comes with the expression that it happened in.
pub(crate) fn execute(
    code: &Code,
    runtime: &mut Runtime<'_>,
    routine: u32,
) -> Result<Value, (Stop, Location)> {
    let (registers, frames, handlers, sequences) = Default::default();
    let mut machine = Machine { code, runtime, registers, frames, handlers, sequences, base: 0, next: 0 };
    machine.enter(routine, Value::NIL, Value::NIL);
    let mut origin = Location::default();
    loop {
        let stop = match machine.run() {
            Ok(value) => return Ok(value),
            Err(stop) => stop,
        };
        // An exception that a handler passes on keeps the place where it was first raised.
        if !matches!(code.instructions[machine.next as usize - 1], Instruction::Raise { .. }) {
            origin = code.locations[machine.next as usize - 1];
        }
        match (stop, machine.handlers.pop()) {
            (Stop::Raise(exception), Some(handler)) => machine.catch(exception, &handler),
            (stop, _) => return Err((stop, origin)),
        }
    }
}

impl Machine<'_, '_> {
    fn catch(&mut self, exception: Value, handler: &Handler) {
        self.frames.truncate(handler.frames);
        self.registers.truncate(handler.registers);
        self.sequences.abandon_to(handler.sequences);
        (self.base, self.next) = (handler.base, handler.start);
        self.set(handler.exception, exception);
    }

    #[inline(always)]
    fn register(&mut self, register: Register) -> &mut Value {
        &mut self.registers[self.base + register as usize]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: Value) {
        *self.register(register) = value;
    }

    #[inline(always)]
    fn peek(&self, operand: Operand) -> &Value {
        match operand {
            Operand::Variable(register) | Operand::Temporary(register) => {
                &self.registers[self.base + register as usize]
            }
            Operand::Constant(index) => &self.code.constants[index as usize],
        }
    }

    #[inline(always)]
    fn fetch(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Temporary(register) => take(self.register(register)),
            _ => self.peek(operand).clone(),
        }
    }

    /// Starts a routine in a frame at the top of the registers.
    #[inline(always)]
    fn enter(&mut self, routine: u32, callee: Value, argument: Value) {
        let routine = &self.code.routines[routine as usize];
        (self.base, self.next) = (self.registers.len(), routine.start);
        self.registers.resize_with(self.base + routine.frame_size as usize, Value::default);
        self.set(CALLEE, callee);
        self.set(ARGUMENT, argument);
    }

    /// Calls a routine: for a result in `to`, or in place of the current one.
    #[inline(always)]
    fn call_routine(
        &mut self,
        to: Option<Register>,
        routine: u32,
        callee: Value,
        argument: Value,
    ) -> Evaluation<()> {
        self.runtime.tick()?;
        match to {
            Some(_) if self.frames.len() >= self.runtime.limits.call_depth => return Err(self.too_deep()),
            Some(to) => self.frames.push(Frame { resume: self.next, base: self.base as u32, to }),
            None => self.registers.truncate(self.base),
        }
        if self.registers.capacity() - self.registers.len()
            < self.code.routines[routine as usize].frame_size as usize
        {
            self.runtime.reserve(2 * self.registers.len() * size_of::<Value>())?;
        }
        self.enter(routine, callee, argument);
        Ok(())
    }

    #[cold]
    fn too_deep(&self) -> Stop {
        let message = format!(
            "more than {} calls are waiting for a result; this recursion may never end",
            self.runtime.limits.call_depth
        );
        limit("callDepth", message).into()
    }

    /// Hands a result to the caller, or back if there is none.
    #[inline(always)]
    fn leave(&mut self, result: Value) -> Option<Value> {
        let Some(frame) = self.frames.pop() else { return Some(result) };
        self.registers.truncate(self.base);
        (self.base, self.next) = (frame.base as usize, frame.resume);
        self.set(frame.to, result);
        None
    }

    /// Returns the result if this was a tail call that ended the phrase.
    fn call(
        &mut self,
        to: Option<Register>,
        function: Operand,
        argument: Operand,
    ) -> Evaluation<Option<Value>> {
        let (callee, argument) = (self.fetch(function), self.fetch(argument));
        let Value::Function(function) = &callee else { return Err(Stop::Stuck) };
        if let Callable::Closure(routine, _) = function.body {
            return self.call_routine(to, routine, callee, argument).map(|()| None);
        }
        let result = self.runtime.call_primitive(&function.body, &argument)?;
        let Some(to) = to else { return Ok(self.leave(result)) };
        self.set(to, result);
        Ok(None)
    }

    #[inline(never)]
    fn infix(&mut self, infix: Infix, left: Operand, right: Operand) -> Evaluation {
        let (left, right) = (self.fetch(left), self.fetch(right));
        if infix == Infix::Concatenate {
            Ok(Value::concatenate(left, right))
        } else {
            self.runtime.infix(infix, &left, &right)
        }
    }

    fn run(&mut self) -> Evaluation {
        let code = self.code;
        loop {
            let instruction = &code.instructions[self.next as usize];
            self.next += 1;
            match *instruction {
                Instruction::Move { to, from } => {
                    let value = self.fetch(from);
                    self.set(to, value);
                }
                Instruction::Captured { to, index } => {
                    let Value::Function(function) = &*self.register(CALLEE) else { return Err(Stop::Stuck) };
                    let Callable::Closure(_, captured) = &function.body else { return Err(Stop::Stuck) };
                    let value = captured[index as usize].clone();
                    self.set(to, value);
                }
                Instruction::Global { to, index } => {
                    let value =
                        self.runtime.program.globals[index as usize].value.clone().ok_or(Stop::Stuck)?;
                    self.set(to, value);
                }
                Instruction::Pair { to, first, second } => {
                    let pair = Value::pair(self.fetch(first), self.fetch(second));
                    self.set(to, pair);
                }
                Instruction::Unpair { first, second, from } => {
                    let halves = self.peek(from).split_first().ok_or(Stop::Stuck)?;
                    self.set(first, halves.0);
                    self.set(second, halves.1);
                }
                Instruction::Infix { to, infix, left, right } => {
                    let result = match (self.peek(left), self.peek(right)) {
                        (Value::Int(left), Value::Int(right))
                            if let Some(result) = infix.on_small(*left, *right) =>
                        {
                            Value::Int(result)
                        }
                        _ => self.infix(infix, left, right)?,
                    };
                    self.set(to, result);
                }
                Instruction::Operation { to, index, first } => {
                    let result = self.operate(&code.operations[index as usize], first)?;
                    self.set(to, result);
                }
                Instruction::Jump { to } => self.next = to,
                Instruction::JumpIfFalse { to, condition } => {
                    if !self.peek(condition).is_atom(Name::TRUE) {
                        self.next = to;
                    }
                }
                Instruction::JumpUnless { to, infix, left, right } => {
                    let holds = match (self.peek(left), self.peek(right)) {
                        (Value::Int(left), Value::Int(right)) => infix.holds(left.cmp(right)),
                        (Value::Char(left), Value::Char(right)) => infix.holds(left.cmp(right)),
                        _ => self.infix(infix, left, right)?.is_atom(Name::TRUE),
                    };
                    if !holds {
                        self.next = to;
                    }
                }
                Instruction::Match { index, subject } => {
                    let (choice, subject) = (&code.choices[index as usize], self.fetch(subject));
                    if let Some(&(start, first)) =
                        choice.branches.get(self.runtime.dispatch(choice.entry, subject)? as usize)
                    {
                        let variables = &mut self.registers[self.base + first as usize..];
                        variables
                            .iter_mut()
                            .zip(self.runtime.automata.captures.drain(..))
                            .for_each(|(variable, value)| *variable = value);
                        self.next = start;
                    }
                }
                Instruction::Call { to, function, argument } => {
                    drop(self.call(Some(to), function, argument)?)
                }
                Instruction::TailCall { function, argument } => {
                    if let Some(result) = self.call(None, function, argument)? {
                        return Ok(result);
                    }
                }
                Instruction::CallRoutine { to, routine, argument } => {
                    let argument = self.fetch(argument);
                    self.call_routine(Some(to), routine, Value::NIL, argument)?;
                }
                Instruction::TailCallRoutine { routine, argument } => {
                    let argument = self.fetch(argument);
                    self.call_routine(None, routine, Value::NIL, argument)?;
                }
                Instruction::Return { from } => {
                    let result = self.fetch(from);
                    if let Some(result) = self.leave(result) {
                        return Ok(result);
                    }
                }
                Instruction::Try { exception, handler: start } => {
                    let (frames, registers, sequences) =
                        (self.frames.len(), self.registers.len(), self.sequences.depth());
                    self.handlers.push(Handler {
                        start,
                        base: self.base,
                        exception,
                        frames,
                        registers,
                        sequences,
                    });
                }
                Instruction::EndTry => drop(self.handlers.pop()),
                Instruction::Raise { from } => return Err(Stop::Raise(self.fetch(from))),
                Instruction::Begin => self.sequences.begin(),
                Instruction::Push { from } => {
                    let item = self.fetch(from);
                    self.sequences.push(item);
                }
                Instruction::Splice { from } => {
                    let items = self.fetch(from);
                    self.sequences.splice(items);
                }
                Instruction::Finish { to, rest } => {
                    let rest = self.fetch(rest);
                    let sequence = self.sequences.finish(rest);
                    self.set(to, sequence);
                }
                Instruction::Next { cursor, item, end } => match self.register(cursor).split_first() {
                    Some((first, rest)) => {
                        self.set(item, first);
                        self.set(cursor, rest);
                        self.runtime.tick()?;
                    }
                    None => self.next = end,
                },
                Instruction::Descend { cursor, item, parents } => self.descend(cursor, item, parents)?,
                Instruction::Ascend { cursor, parents, again } => {
                    if self.ascend(cursor, parents).is_some() {
                        self.next = again;
                    }
                }
            }
        }
    }

    #[inline(never)]
    fn descend(&mut self, cursor: Register, item: Register, parents: Register) -> Evaluation<()> {
        let item = take(self.register(item));
        let Some(content) = self.runtime.children_of(&item)?.cloned() else {
            self.sequences.push(item);
            return Ok(());
        };
        let (siblings, outer) =
            (std::mem::replace(self.register(cursor), content), take(self.register(parents)));
        self.set(parents, Value::pair(Value::pair(item, siblings), outer));
        self.sequences.begin();
        Ok(())
    }

    #[inline(never)]
    fn ascend(&mut self, cursor: Register, parents: Register) -> Option<()> {
        let (innermost, outer) = self.register(parents).split_first()?;
        let (Value::Element(parent), siblings) = innermost.split_first()? else { return None };
        let (tag, attributes, prefixes) =
            (parent.tag.clone(), parent.attributes.clone(), parent.prefixes.clone());
        let content = self.sequences.finish(Value::NIL);
        self.sequences.push(Value::element(tag, attributes, content, prefixes));
        self.set(cursor, siblings);
        self.set(parents, outer);
        Some(())
    }

    #[inline(never)]
    fn operate(&mut self, operation: &Operation, first: Register) -> Evaluation {
        let operands = &mut self.registers[self.base + first as usize..];
        match *operation {
            Operation::Record(ref labels) => {
                Ok(Value::record(labels.iter().copied().zip(operands.iter_mut().map(take))))
            }
            Operation::Element(ref prefixes) => Ok(Value::element(
                take(&mut operands[0]),
                take(&mut operands[1]),
                take(&mut operands[2]),
                prefixes.clone(),
            )),
            Operation::Closure(routine, count) => {
                let captured = operands[..count as usize].iter_mut().map(take).collect();
                Ok(Value::function(
                    self.code.routines[routine as usize].interface,
                    Callable::Closure(routine, captured),
                ))
            }
            Operation::Part(place) => operands[0].part(place).ok_or(Stop::Stuck),
            Operation::Negate => self.runtime.negate(&operands[0]),
            Operation::ByLabel(operator, label) => self.runtime.by_label(operator, label, &operands[0]),
            Operation::Check(type_, test) => self.runtime.check(&operands[0], type_, test),
            Operation::Children(test) => self.runtime.children(&operands[0], test),
            Operation::Descendants(test) => self.runtime.descendants(&operands[0], test),
            Operation::NewReference(type_, at) => {
                Ok(self.runtime.new_reference(take(&mut operands[0]), type_, at))
            }
        }
    }
}

//! The machine's state, and the instructions that `inner_loop` leaves to it. Frames, handlers and unfinished
//! sequences are all on the heap.

use super::code::{Address, Callee, Code, Instruction, Operand, Operation, Register, Routine};
use super::foreign::Server;
use super::registers::{clear, fetch, put};
use crate::edition::HAS_VIEWS;
use crate::ids::FunctionId;
use crate::operators::{Arithmetic, ByLabel, Comparison};
use crate::problem::Problem;
use crate::runtime::{Evaluation, Failure, Runtime, Stop};
use crate::source::Location;
use crate::value::{Callable, SequenceBuilder, Value};
use rustc_hash::FxHashMap;
use setwise_report::foreign::{Data, Fault, Guest, Request};
use setwise_types::Name;
use std::mem::take;

/// Steps are drawn from the budget this many at a time.
const FUEL: u64 = 256;
const SPARE_REGISTERS: usize = 256;

/// A place in the code, and the registers of its frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub(super) next: Address,
    pub(super) base: u32,
    pub(super) top: u32,
}

/// Checks that wait for a result, in the last of so many frames.
pub(super) struct Deferred {
    pub(super) frames: usize,
    /// The last is made first.
    pub(super) casts: Vec<crate::casts::CastId>,
}

struct Handler {
    start: Position,
    exception: Register,
    frames: usize,
    sequences: usize,
}

pub(super) struct Machine<'a, 'h> {
    pub(super) code: &'a Code,
    pub(super) runtime: &'a mut Runtime<'h>,
    /// A frame overlaps the end of its caller's, where its argument was computed.
    pub(super) registers: Vec<Value>,
    /// The calls that are waiting, each with the register for its result.
    pub(super) frames: Vec<(Position, Register)>,
    pub(super) sequences: SequenceBuilder,
    pub(super) at: Position,
    pub(super) fuel: u64,
    pub(super) deferred: Vec<Deferred>,
    handlers: Vec<Handler>,
    /// One copy of each element that has nothing in it.
    leaves: FxHashMap<Name, Value>,
}

impl Callee {
    /// The function of the program that is called, or `None` for a primitive.
    #[inline(always)]
    pub(super) fn function(self, value: &Value) -> Option<FunctionId> {
        if self.known.is_some() {
            return self.known;
        }
        let Value::Function(function) = value else {
            return None;
        };
        if let Callable::Closure { function, .. } = function.body {
            Some(function)
        } else {
            None
        }
    }
}

/// Runs the routine of a phrase.
pub(crate) fn execute(
    code: &Code,
    runtime: &mut Runtime<'_>,
    routine: Routine,
) -> Result<Value, Failure> {
    let registers = vec![Value::NIL; routine.frame_size as usize];
    execute_with(code, runtime, routine, registers)
}

fn apply(
    code: &Code,
    runtime: &mut Runtime<'_>,
    function: Value,
    argument: Value,
) -> Result<Value, Failure> {
    let call = Routine {
        start: Code::CALL_WRAPPER,
        end: Code::FIRST_OWN,
        arity: 1,
        frame_size: 2,
    };
    execute_with(code, runtime, call, vec![function, argument])
}

fn server<'s, 'a>(code: &'s Code, runtime: &'s mut Runtime<'a>) -> Server<'s, 'a> {
    Server {
        code,
        runtime,
        apply,
        last_stop: None,
    }
}

/// Does what a host language asks of the program.
pub(crate) fn serve(
    code: &Code,
    runtime: &mut Runtime<'_>,
    request: Request,
) -> Result<Data, Fault> {
    server(code, runtime).serve(request)
}

fn execute_with(
    code: &Code,
    runtime: &mut Runtime<'_>,
    routine: Routine,
    registers: Vec<Value>,
) -> Result<Value, Failure> {
    let mut machine = Machine {
        code,
        runtime,
        registers,
        frames: Vec::new(),
        sequences: SequenceBuilder::default(),
        at: Position {
            next: routine.start,
            base: 0,
            top: routine.frame_size,
        },
        fuel: 0,
        deferred: Vec::new(),
        handlers: Vec::new(),
        leaves: FxHashMap::default(),
    };
    let mut origin = Location::default();
    loop {
        let stop = match machine.run() {
            Ok(value) => {
                // A host may make many short calls on one budget.
                machine.runtime.steps += machine.fuel;
                return Ok(value);
            }
            Err(stop) => stop,
        };
        // An exception that a handler passes on keeps the place where it was first raised.
        if !matches!(
            code.instructions[machine.at.next as usize - 1],
            Instruction::Raise { .. }
        ) {
            // The shared routines have no place of their own.
            let callers = machine.frames.iter().rev().map(|(caller, _)| caller.next);
            let mut addresses = [machine.at.next].into_iter().chain(callers);
            let next = addresses
                .find(|&next| next > Code::FIRST_OWN)
                .unwrap_or(routine.end);
            origin = code.locations[next as usize - 1];
        }
        match (stop, machine.handlers.pop()) {
            (Stop::Raise(exception), Some(handler)) => machine.catch(exception, &handler),
            (stop, _) => return Err(Failure { stop, at: origin }),
        }
    }
}

impl Machine<'_, '_> {
    fn catch(&mut self, exception: Value, handler: &Handler) {
        self.frames.truncate(handler.frames);
        while self
            .deferred
            .pop_if(|waiting| waiting.frames > handler.frames)
            .is_some()
        {}
        self.registers
            .get_mut(handler.start.top as usize..self.at.top as usize)
            .into_iter()
            .for_each(clear);
        self.sequences.abandon_to(handler.sequences);
        self.at = handler.start;
        self.set(handler.exception, exception);
    }

    #[inline]
    fn register(&mut self, register: Register) -> &mut Value {
        &mut self.registers[(self.at.base + register) as usize]
    }

    #[inline]
    fn set(&mut self, register: Register, value: Value) {
        put(self.register(register), value);
    }

    #[inline]
    fn fetch(&mut self, operand: Operand) -> Value {
        fetch(
            &mut self.registers[self.at.base as usize..],
            &self.code.constants,
            operand,
        )
    }

    /// Lets the inner loop try its last instruction again, with more fuel.
    fn refuel(&mut self) -> Evaluation<()> {
        if self.fuel == 0 {
            let fuel = self.runtime.steps.clamp(1, FUEL);
            self.runtime.spend(fuel as usize)?;
            self.fuel = fuel;
        }
        self.at.next -= 1;
        Ok(())
    }

    fn check_depth(&self) -> Evaluation<()> {
        if self.frames.len() < self.runtime.limits.call_depth {
            return Ok(());
        }
        let message = format!(
            "more than {} calls are waiting for a result; this recursion may never end",
            self.runtime.limits.call_depth
        );
        Err(Problem::limit("callDepth", message).into())
    }

    /// Makes room for a call to a routine, or else makes a call to a primitive and gives its result. A tail call
    /// has no register for that.
    fn call(&mut self, callee: Callee, to: Option<Register>) -> Evaluation<Option<Value>> {
        let window = (self.at.base + callee.window) as usize;
        let Some(function) = callee.function(&self.registers[window]) else {
            let Value::Function(function) = self.registers[window].clone() else {
                return Err(Stop::Stuck);
            };
            if let Callable::Wrapped(wrapper) = &function.body {
                match to {
                    Some(to) => self
                        .check_depth()
                        .map(|()| self.enter_wrapper(callee.window, to))?,
                    None => self.unwrap(window, wrapper)?,
                }
                return Ok(None);
            }
            self.registers[window] = Value::NIL;
            let argument = take(&mut self.registers[window + 1]);
            if HAS_VIEWS && let Callable::Foreign(foreign) = &function.body {
                let server = server(self.code, self.runtime);
                return server.call_host(foreign, argument).map(Some);
            }
            return self
                .runtime
                .call_primitive(&function.body, &argument)
                .map(Some);
        };
        if to.is_some() {
            self.check_depth()?;
        }
        let needed = window + self.code.routine(function).frame_size as usize;
        if needed > self.registers.len() {
            if needed + SPARE_REGISTERS > self.registers.capacity() {
                self.runtime.reserve(2 * needed * size_of::<Value>())?;
            }
            self.registers
                .resize_with(needed + SPARE_REGISTERS, Value::default);
        }
        self.refuel().map(|()| None)
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        left: Operand,
        right: Operand,
    ) -> Evaluation<bool> {
        let left = self.fetch(left);
        let right = self.fetch(right);
        self.runtime.compare(comparison, &left, &right)
    }

    fn run(&mut self) -> Evaluation {
        loop {
            self.run_common_instructions();
            if let Some(result) = self.finish_instruction()? {
                return Ok(result);
            }
        }
    }

    /// Does the instruction at which the inner loop stopped. Gives the result if that ended the phrase.
    #[inline(never)]
    fn finish_instruction(&mut self) -> Evaluation<Option<Value>> {
        let code = self.code;
        match code.instructions[self.at.next as usize - 1] {
            Instruction::AddSmall { to, left, addend } => {
                let left = self.register(left).clone();
                let sum = self
                    .runtime
                    .calculate(Arithmetic::Add, &left, &Value::Int(addend))?;
                self.set(to, sum);
            }
            Instruction::Add { to, left, right } => {
                let left = self.register(left).clone();
                let right = self.register(right).clone();
                let sum = self.runtime.calculate(Arithmetic::Add, &left, &right)?;
                self.set(to, sum);
            }
            Instruction::Field { to, from, label } => {
                let whole = self.register(from).clone();
                let field = self.runtime.by_label(ByLabel::Select, label, &whole)?;
                self.set(to, field);
            }
            Instruction::Calculate {
                to,
                operator,
                left,
                right,
            } => {
                let left = self.fetch(left);
                let right = self.fetch(right);
                let result = self.runtime.calculate(operator, &left, &right)?;
                self.set(to, result);
            }
            Instruction::Compare {
                to,
                comparison,
                left,
                right,
            } => {
                let holds = self.compare(comparison, left, right)?;
                self.set(to, holds.into());
            }
            Instruction::Concatenate { to, left, right } => {
                let left = self.fetch(left);
                let right = self.fetch(right);
                let joined = self.runtime.concatenate(left, right)?;
                self.set(to, joined);
            }
            Instruction::Operation { to, index, first } => {
                let result = self.operate(&code.operations[index as usize], first)?;
                self.set(to, result);
            }
            Instruction::JumpUnless {
                to,
                comparison,
                left,
                right,
            } => {
                if !self.compare(comparison, left, right)? {
                    self.at.next = to;
                }
            }
            Instruction::Match { index, subject } => {
                let choice = &code.choices[index as usize];
                let subject = self.fetch(subject);
                let outcome = self.runtime.dispatch(choice.entry, subject)?;
                if let Some(branch) = choice.branches.get(outcome as usize) {
                    let variables =
                        &mut self.registers[(self.at.base + branch.first_variable) as usize..];
                    variables
                        .iter_mut()
                        .zip(self.runtime.automata.captures.drain(..))
                        .for_each(|(variable, value)| put(variable, value));
                    self.at.next = branch.start;
                }
            }
            Instruction::Call { to, callee } => self
                .call(callee, Some(to))?
                .into_iter()
                .for_each(|result| self.set(to, result)),
            Instruction::TailCall { callee } => {
                let Some(result) = self.call(callee, None)? else {
                    return Ok(None);
                };
                let Some((caller, to)) = self.frames.pop() else {
                    return Ok(Some(result));
                };
                clear(&mut self.registers[self.at.base as usize..self.at.top as usize]);
                self.at = caller;
                self.set(to, result);
            }
            Instruction::Return { from, .. } => return Ok(Some(self.fetch(from))),
            Instruction::Try { exception, handler } => {
                self.handlers.push(Handler {
                    start: Position {
                        next: handler,
                        ..self.at
                    },
                    exception,
                    frames: self.frames.len(),
                    sequences: self.sequences.depth(),
                });
            }
            Instruction::Defer { cast } => self.defer(cast),
            Instruction::MakeChecks => self.make_checks()?,
            Instruction::EndTry => drop(self.handlers.pop()),
            Instruction::Raise { from } => return Err(Stop::Raise(self.fetch(from))),
            Instruction::Splice { from } => {
                let items = self.fetch(from);
                self.sequences.splice(items);
            }
            Instruction::Finish { to, rest } => {
                let rest = self.fetch(rest);
                let sequence = self.sequences.finish(rest);
                self.set(to, sequence);
            }
            Instruction::Next { .. } | Instruction::Again { .. } => self.refuel()?,
            Instruction::Descend {
                cursor,
                item,
                parents,
            } => self.descend(cursor, item, parents)?,
            Instruction::Ascend {
                cursor,
                parents,
                again,
            } => {
                if self.ascend(cursor, parents).is_some() {
                    self.at.next = again;
                }
            }
            // The inner loop only stops at these if a register or a global lacks the value that it must have.
            Instruction::Stuck
            | Instruction::Move { .. }
            | Instruction::Captured { .. }
            | Instruction::Global { .. }
            | Instruction::Pair { .. }
            | Instruction::Unpair { .. }
            | Instruction::Jump { .. }
            | Instruction::JumpIfFalse { .. }
            | Instruction::JumpIfKind { .. }
            | Instruction::JumpIfWithin { .. }
            | Instruction::Begin
            | Instruction::Push { .. } => return Err(Stop::Stuck),
        }
        Ok(None)
    }

    #[inline(never)]
    fn descend(&mut self, cursor: Register, item: Register, parents: Register) -> Evaluation<()> {
        let item = take(self.register(item));
        let Some(content) = self.runtime.children_of(&item)?.cloned() else {
            self.sequences.push(item);
            return Ok(());
        };
        let siblings = std::mem::replace(self.register(cursor), content);
        let outer = take(self.register(parents));
        self.set(parents, Value::pair(Value::pair(item, siblings), outer));
        self.sequences.begin();
        Ok(())
    }

    #[inline(never)]
    fn ascend(&mut self, cursor: Register, parents: Register) -> Option<()> {
        let (innermost, outer) = self.register(parents).split_first()?;
        let (Value::Element(parent), siblings) = innermost.split_first()? else {
            return None;
        };
        let content = self.sequences.finish(Value::NIL);
        self.sequences.push(Value::element(
            parent.tag.clone(),
            parent.attributes.clone(),
            content,
            parent.prefixes.clone(),
        ));
        self.set(cursor, siblings);
        self.set(parents, outer);
        Some(())
    }

    #[inline(never)]
    fn operate(&mut self, operation: &Operation, first: Register) -> Evaluation {
        let operands = &mut self.registers[(self.at.base + first) as usize..];
        match *operation {
            Operation::Record(ref labels) => Ok(Value::record(
                labels.iter().copied().zip(operands.iter_mut().map(take)),
            )),
            Operation::Update(ref labels) => {
                let left = take(&mut operands[0]);
                let added = labels
                    .iter()
                    .copied()
                    .zip(operands[1..].iter_mut().map(take));

                self.runtime
                    .calculate(Arithmetic::Add, &left, &Value::record(added))
            }
            Operation::Index => self.runtime.index(take(&mut operands[0])),
            Operation::LookUp => self
                .runtime
                .look_up(&operands[0], &operands[1], &operands[2]),
            Operation::Element(None)
                if let [
                    Value::Atom(tag),
                    Value::Record(attributes),
                    Value::Atom(Name::NIL),
                    ..,
                ] = &*operands
                    && attributes.fields().is_empty() =>
            {
                let leaf =
                    || Value::element(Value::Atom(*tag), Value::record([]), Value::NIL, None);
                Ok(self.leaves.entry(*tag).or_insert_with(leaf).clone())
            }
            Operation::Element(ref prefixes) => Ok(Value::element(
                take(&mut operands[0]),
                take(&mut operands[1]),
                take(&mut operands[2]),
                prefixes.clone(),
            )),
            Operation::Closure(ref function) => Ok(function.closure(
                operands[..function.free.len()]
                    .iter_mut()
                    .map(take)
                    .collect(),
            )),
            Operation::Part(place) => operands[0].part(place).ok_or(Stop::Stuck),
            Operation::Negate => self.runtime.negate(&operands[0]),
            Operation::ByLabel { operator, label } => {
                self.runtime.by_label(operator, label, &operands[0])
            }
            Operation::Check { type_, test } => {
                self.runtime.check(&take(&mut operands[0]), type_, test)
            }
            Operation::Cast(cast) => self.runtime.cast(take(&mut operands[0]), cast),
            Operation::Validate(written) => self.runtime.validate(&take(&mut operands[0]), written),
            Operation::Is { test } => self.runtime.is_member(take(&mut operands[0]), test),
            Operation::Children { test } => self.runtime.children(&operands[0], test),
            Operation::Descendants { test } => self.runtime.descendants(&operands[0], test),
            Operation::KeepLabels(ref labels) => self.runtime.keep_labels(&operands[0], labels),
            Operation::KeepFields { test } => self.runtime.keep_fields_in(&operands[0], test),
            Operation::NewReference(written) => {
                self.runtime.new_reference(take(&mut operands[0]), written)
            }
        }
    }
}

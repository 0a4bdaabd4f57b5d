//! The machine's state, and the full meaning of each instruction. Frames, handlers and unfinished sequences are
//! all on the heap.

use super::code::{
    ARGUMENT, Address, CALLEE, Callee, Code, Instruction, Operand, Register, Routine,
};
use super::foreign::Server;
use super::registers::{clear, fetch, peek, put};
use super::window::WINDOW;
use crate::dispatch::key;
use crate::edition::HAS_VIEWS;
use crate::ids::{FunctionId, GlobalId};
use crate::operators::{ByLabel, Comparison};
use crate::problem::Problem;
use crate::runtime::{Evaluation, Failure, Runtime, Stop};
use crate::source::Location;
use crate::value::{Callable, SequenceBuilder, Value};
use rustc_hash::FxHashMap;
use setwise_report::foreign::{Data, Fault, Guest, Request};
use setwise_types::{Integer, Name};
use std::mem::take;

/// Steps are drawn from the budget this many at a time.
const FUEL: u32 = 256;
const SPARE_REGISTERS: usize = 256;

/// A place in the code, and where the registers of its frame start.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub(super) next: Address,
    pub(super) base: u32,
}

/// A call that is waiting for a result.
pub(super) struct Caller {
    pub(super) resume: Position,
    pub(super) to: Register,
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
    pub(super) callers: Vec<Caller>,
    pub(super) sequences: SequenceBuilder,
    pub(super) at: Position,
    pub(super) fuel: u32,
    pub(super) deferred: Vec<Deferred>,
    handlers: Vec<Handler>,
    /// One copy of each element that has nothing in it.
    pub(super) leaves: FxHashMap<Name, Value>,
}

/// The function of the program that a value runs, or `None` for a primitive.
#[inline(always)]
pub(super) fn closure_function(value: &Value) -> Option<FunctionId> {
    let Value::Function(function) = value else {
        return None;
    };
    if let Callable::Closure { function, .. } = function.body {
        Some(function)
    } else {
        None
    }
}

/// A big integer lies beyond every bound of a `JumpIfWithin`.
fn end_beyond(value: &Value) -> i64 {
    if matches!(value, Value::Big(big) if **big < Integer::ZERO) {
        i64::MIN
    } else {
        i64::MAX
    }
}

/// Runs the routine of a phrase.
pub(crate) fn execute(
    code: &Code,
    runtime: &mut Runtime<'_>,
    routine: Routine,
) -> Result<Value, Failure> {
    let registers = vec![Value::NIL; WINDOW.max(routine.frame_size as usize)];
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
        callers: Vec::new(),
        sequences: SequenceBuilder::default(),
        at: Position {
            next: routine.start,
            base: 0,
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
                machine.runtime.steps += u64::from(machine.fuel);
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
            let callers = machine
                .callers
                .iter()
                .rev()
                .map(|caller| caller.resume.next);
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
    /// That of the routine whose instruction is being done in full.
    fn frame_size(&self) -> Register {
        self.code.frame_sizes[self.at.next as usize - 1]
    }

    fn catch(&mut self, exception: Value, handler: &Handler) {
        self.callers.truncate(handler.frames);
        while self
            .deferred
            .pop_if(|waiting| waiting.frames > handler.frames)
            .is_some()
        {}
        let first_free = (handler.start.base + handler.exception) as usize;
        let end = (self.at.base + self.frame_size()) as usize;
        self.registers
            .get_mut(first_free..end)
            .into_iter()
            .for_each(clear);
        self.sequences.abandon_to(handler.sequences);
        self.at = handler.start;
        self.set(handler.exception, exception);
    }

    #[inline]
    pub(super) fn register(&mut self, register: Register) -> &mut Value {
        &mut self.registers[(self.at.base + register) as usize]
    }

    #[inline]
    pub(super) fn set(&mut self, register: Register, value: Value) {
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

    fn peek(&self, operand: Operand) -> &Value {
        let frame = &self.registers[self.at.base as usize..];
        peek(frame, &self.code.constants, operand)
    }

    fn jump_if(&mut self, condition: bool, to: Address) {
        if condition {
            self.at.next = to;
        }
    }

    /// Counts a call or an item.
    fn burn_fuel(&mut self) -> Evaluation<()> {
        if self.fuel == 0 {
            let fuel = self.runtime.steps.clamp(1, FUEL.into());
            self.runtime.spend(fuel as usize)?;
            self.fuel = fuel as u32;
        }
        self.fuel -= 1;
        Ok(())
    }

    fn check_depth(&self) -> Evaluation<()> {
        if self.callers.len() < self.runtime.limits.call_depth {
            return Ok(());
        }
        let message = format!(
            "more than {} calls are waiting for a result; this recursion may never end",
            self.runtime.limits.call_depth
        );
        Err(Problem::limit("callDepth", message).into())
    }

    /// Enters a routine, or else makes a call to a primitive and gives its result. A tail call has no register
    /// for that.
    fn call(&mut self, callee: Callee, to: Option<Register>) -> Evaluation<Option<Value>> {
        let window = (self.at.base + callee.window) as usize;
        let Some(function) = callee
            .known
            .or_else(|| closure_function(&self.registers[window]))
        else {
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
        let routine = self.code.routine(function);
        let needed = window + WINDOW.max(routine.frame_size as usize);
        if needed > self.registers.len() {
            if needed + SPARE_REGISTERS > self.registers.capacity() {
                self.runtime.reserve(2 * needed * size_of::<Value>())?;
            }
            self.registers
                .resize_with(needed + SPARE_REGISTERS, Value::default);
        }
        self.burn_fuel()?;
        match to {
            Some(to) => {
                self.callers.push(Caller {
                    resume: self.at,
                    to,
                });
                self.at.base += callee.window;
            }
            None => self.replace_frame(callee),
        }
        self.at.next = routine.entry(callee.count);
        Ok(None)
    }

    /// Leaves nothing in the frame but what a tail call needs.
    fn replace_frame(&mut self, callee: Callee) {
        // A known routine has its argument in place. It has no use for its function, or is the one running.
        if callee.known.is_none() {
            for register in [CALLEE, ARGUMENT] {
                let value = take(self.register(callee.window + register));
                self.set(register, value);
            }
        }
        let dead = (ARGUMENT + callee.count) as usize..self.frame_size() as usize;
        clear(&mut self.registers[self.at.base as usize..][dead]);
    }

    /// Ends the running routine. Gives its result back if no call was waiting for it.
    fn leave(&mut self, result: Value, height: Register) -> Option<Value> {
        let Some(Caller { resume, to }) = self.callers.pop() else {
            return Some(result);
        };
        clear(&mut self.registers[self.at.base as usize..][..height as usize]);
        self.at = resume;
        self.set(to, result);
        None
    }

    fn captured(&self, index: u32) -> Option<Value> {
        if let Value::Function(function) = self.peek(Operand::Variable(CALLEE))
            && let Callable::Closure { captured, .. } = &function.body
        {
            return captured.get(index as usize).cloned();
        }
        None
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
            self.run_quick_instructions();
            if let Some(result) = self.run_in_full()? {
                return Ok(result);
            }
        }
    }

    /// Does the next instruction. Gives the result if that ended the phrase.
    #[inline(never)]
    fn run_in_full(&mut self) -> Evaluation<Option<Value>> {
        let code = self.code;
        self.at.next += 1;
        match code.instructions[self.at.next as usize - 1] {
            Instruction::Move { to, from } => {
                let value = self.fetch(from);
                self.set(to, value);
            }
            Instruction::Captured { to, index } => {
                let value = self.captured(index).ok_or(Stop::Stuck)?;
                self.set(to, value);
            }
            Instruction::Global { to, index } => {
                let defined = self.runtime.global(GlobalId(index as usize));
                self.set(to, defined.ok_or(Stop::Stuck)?.value.clone());
            }
            Instruction::Pair { to, first, second } => {
                let pair = Value::pair(self.fetch(first), self.fetch(second));
                self.set(to, pair);
            }
            Instruction::Unpair {
                first,
                from,
                otherwise,
            } => match self.register(from).split_first() {
                Some(halves) => {
                    self.set(first, halves.0);
                    self.set(first + 1, halves.1);
                }
                None => self.at.next = otherwise,
            },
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
                let holds = self.compare(comparison, left, right)?;
                self.jump_if(!holds, to);
            }
            Instruction::Jump { to } => self.at.next = to,
            Instruction::JumpIfFalse { to, condition } => {
                self.jump_if(!self.peek(condition).is_atom(Name::TRUE), to);
            }
            Instruction::JumpIfKind { to, subject, kind } => {
                let found = self.register(subject).kind();
                self.jump_if(found == kind, to);
            }
            Instruction::JumpIfWithin {
                to,
                subject,
                kind: _,
                low,
                high,
            } => {
                let subject = self.register(subject);
                let key = key(subject).unwrap_or_else(|| end_beyond(subject));
                self.jump_if(low <= key && key <= high, to);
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
                if let Some(result) = self.call(callee, None)? {
                    return Ok(self.leave(result, self.frame_size()));
                }
            }
            Instruction::Again { to } => {
                self.burn_fuel()?;
                self.at.next = to;
            }
            Instruction::Return { from, height } => {
                let result = self.fetch(from);
                return Ok(self.leave(result, height));
            }
            Instruction::Try { exception, handler } => {
                self.handlers.push(Handler {
                    start: Position {
                        next: handler,
                        ..self.at
                    },
                    exception,
                    frames: self.callers.len(),
                    sequences: self.sequences.depth(),
                });
            }
            Instruction::Defer { cast } => self.defer(cast),
            Instruction::MakeChecks => self.make_checks()?,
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
                    self.burn_fuel()?;
                    self.set(item, first);
                    self.set(cursor, rest);
                }
                None => self.at.next = end,
            },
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
            Instruction::Stuck => return Err(Stop::Stuck),
        }
        Ok(None)
    }
}

//! The machine's inner loop: the common instructions, with its position held in local variables.
//!
//! Invariant: it cannot fail. It stops, having changed nothing, at an instruction that needs more. It
//! also stops when its fuel is gone, which lets a WebAssembly engine swap in optimised code for it.

use super::code::{CALLEE, Instruction, Operand, Operation, Register};
use super::machine::{Machine, Position};
use super::registers::{clear, fetch, peek, put, transfer};
use crate::dispatch::key;
use crate::ids::GlobalId;
use crate::value::{Callable, Value};
use setwise_types::{Integer, Name};
use std::mem::take;

#[cold]
fn end_beyond(value: &Value) -> i64 {
    if matches!(value, Value::Big(big) if **big < Integer::ZERO) {
        i64::MIN
    } else {
        i64::MAX
    }
}

// What allocates or frees is kept out of the loop. That stays small, so it is optimised soon, and well.

#[inline(never)]
fn make_pair(
    frame: &mut [Value],
    constants: &[Value],
    [first, second]: [Operand; 2],
    to: Register,
) {
    let pair = Value::pair(
        fetch(frame, constants, first),
        fetch(frame, constants, second),
    );
    put(&mut frame[to as usize], pair);
}

#[inline(never)]
fn unpair(frame: &mut [Value], from: Register, first: Register) -> bool {
    let Some(halves) = frame[from as usize].split_first() else {
        return false;
    };
    put(&mut frame[first as usize], halves.0);
    put(&mut frame[first as usize + 1], halves.1);
    true
}

/// Only for a record.
#[inline(never)]
fn copy_field(frame: &mut [Value], from: Register, label: Name, to: Register) -> bool {
    let Value::Record(record) = &frame[from as usize] else {
        return false;
    };
    match record.get(label) {
        Some(&Value::Int(small)) => put(&mut frame[to as usize], Value::Int(small)),
        Some(other) => {
            let field = other.clone();
            put(&mut frame[to as usize], field);
        }
        None => return false,
    }
    true
}

/// Only for a record. The new fields are in the registers after it.
#[inline(never)]
fn update(frame: &mut [Value], first: Register, labels: &[Name], to: Register) -> bool {
    let [Value::Record(record), fields @ ..] = &mut frame[first as usize..] else {
        return false;
    };
    for (&label, field) in labels.iter().zip(fields) {
        record.set(label, take(field));
    }
    transfer(frame, &[], Operand::Temporary(first), to as usize);
    true
}

#[inline(never)]
fn leave(frame: &mut [Value], constants: &[Value], result: Operand, height: Register) -> Value {
    let result = fetch(
        frame,
        constants,
        result.register().map_or(result, Operand::Temporary),
    );
    clear(&mut frame[..height as usize]);
    result
}

impl Machine<'_, '_> {
    /// Afterwards, `self.at.next` is just past the instruction that is still to be done.
    #[inline(never)]
    pub(super) fn run_common_instructions(&mut self) {
        let instructions = &self.code.instructions[..];
        let constants = &self.code.constants[..];
        let routines = &self.code.routines[..];
        let room = self.registers.len() as u32;
        let deepest = self.runtime.limits.call_depth;
        let Position {
            mut next,
            mut base,
            mut top,
        } = self.at;
        let mut fuel = self.fuel;
        let registers = &mut self.registers[..];
        let mut frame = &mut registers[base as usize..];
        loop {
            let instruction = &instructions[next as usize];
            next += 1;
            match *instruction {
                Instruction::Move { to, from } => match *peek(frame, constants, from) {
                    Value::Int(small) => put(&mut frame[to as usize], Value::Int(small)),
                    Value::Atom(name) => put(&mut frame[to as usize], Value::Atom(name)),
                    _ => transfer(frame, constants, from, to as usize),
                },
                Instruction::Field { to, from, label } => {
                    if !copy_field(frame, from, label, to) {
                        break;
                    }
                }
                Instruction::Operation { to, index, first } => {
                    let Operation::Update(labels) = &self.code.operations[index as usize] else {
                        break;
                    };
                    if !update(frame, first, labels, to) {
                        break;
                    }
                }
                Instruction::Captured { to, index } => {
                    let Value::Function(function) = &frame[CALLEE as usize] else {
                        break;
                    };
                    let Callable::Closure { captured, .. } = &function.body else {
                        break;
                    };
                    let value = captured[index as usize].clone();
                    put(&mut frame[to as usize], value);
                }
                Instruction::Global { to, index } => {
                    let Some(defined) = self.runtime.global(GlobalId(index as usize)) else {
                        break;
                    };
                    put(&mut frame[to as usize], defined.value.clone());
                }
                Instruction::Pair { to, first, second } => {
                    make_pair(frame, constants, [first, second], to)
                }
                Instruction::Unpair {
                    first,
                    from,
                    otherwise,
                } => {
                    if !unpair(frame, from, first) {
                        next = otherwise;
                    }
                }
                Instruction::Add { to, left, right } => {
                    let (&Value::Int(left), &Value::Int(right)) =
                        (&frame[left as usize], &frame[right as usize])
                    else {
                        break;
                    };
                    let Some(sum) = left.checked_add(right) else {
                        break;
                    };
                    put(&mut frame[to as usize], Value::Int(sum));
                }
                Instruction::AddSmall { to, left, addend } => {
                    let Value::Int(left) = frame[left as usize] else {
                        break;
                    };
                    let Some(sum) = left.checked_add(addend) else {
                        break;
                    };
                    put(&mut frame[to as usize], Value::Int(sum));
                }
                Instruction::Calculate {
                    to,
                    operator,
                    left,
                    right,
                } => {
                    let &Value::Int(left) = peek(frame, constants, left) else {
                        break;
                    };
                    let &Value::Int(right) = peek(frame, constants, right) else {
                        break;
                    };
                    let Some(result) = operator.on_small(left, right) else {
                        break;
                    };
                    put(&mut frame[to as usize], Value::Int(result));
                }
                Instruction::Jump { to } => next = to,
                Instruction::JumpIfFalse { to, condition } => {
                    if !peek(frame, constants, condition).is_atom(Name::TRUE) {
                        next = to;
                    }
                }
                Instruction::JumpUnless {
                    to,
                    comparison,
                    left,
                    right,
                } => {
                    let ordering =
                        match (peek(frame, constants, left), peek(frame, constants, right)) {
                            (Value::Int(left), Value::Int(right)) => left.cmp(right),
                            (Value::Char(left), Value::Char(right)) => left.cmp(right),
                            _ => break,
                        };
                    if !comparison.holds(ordering) {
                        next = to;
                    }
                }
                Instruction::JumpIfKind { to, subject, kind } => {
                    if frame[subject as usize].kind() == kind {
                        next = to;
                    }
                }
                Instruction::JumpIfWithin {
                    to,
                    subject,
                    low,
                    high,
                } => {
                    let key = match &frame[subject as usize] {
                        Value::Int(small) => *small,
                        other => key(other).unwrap_or_else(|| end_beyond(other)),
                    };
                    if low <= key && key <= high {
                        next = to;
                    }
                }
                Instruction::Call { to, callee } => {
                    let Some(function) = callee.function(&frame[callee.window as usize]) else {
                        break;
                    };
                    let routine = &routines[function.0 as usize];
                    let inner = base + callee.window;
                    if fuel == 0
                        || inner + routine.frame_size > room
                        || self.frames.len() >= deepest
                    {
                        break;
                    }
                    self.frames.push((Position { next, base, top }, to));
                    next = routine.start + callee.count - 1;
                    base = inner;
                    top = inner + routine.frame_size;
                    fuel -= 1;
                    frame = &mut registers[base as usize..];
                }
                Instruction::TailCall { callee } => {
                    let Some(function) = callee.function(&frame[callee.window as usize]) else {
                        break;
                    };
                    let routine = &routines[function.0 as usize];
                    if fuel == 0 || base + routine.frame_size > room {
                        break;
                    }
                    // A known routine has its argument in place. It has no use for its function, or is the one running.
                    for register in 0..if callee.known.is_some() { 0 } else { 2 } {
                        let value = take(&mut frame[callee.window as usize + register]);
                        put(&mut frame[register], value);
                    }
                    // A loop overwrites its own registers soon enough.
                    if !(routine.start..routine.end).contains(&(next - 1)) {
                        clear(&mut frame[callee.count as usize + 1..(top - base) as usize]);
                    }
                    next = routine.start + callee.count - 1;
                    top = base + routine.frame_size;
                    fuel -= 1;
                }
                Instruction::Again { to } if fuel > 0 => {
                    next = to;
                    fuel -= 1;
                }
                Instruction::Return { from, height } => {
                    let Some((caller, to)) = self.frames.pop() else {
                        break;
                    };
                    Position { next, base, top } = caller;
                    if let Value::Int(small) = *peek(frame, constants, from) {
                        clear(&mut frame[..height as usize]);
                        frame = &mut registers[base as usize..];
                        put(&mut frame[to as usize], Value::Int(small));
                    } else {
                        let result = leave(frame, constants, from, height);
                        frame = &mut registers[base as usize..];
                        put(&mut frame[to as usize], result);
                    }
                }
                Instruction::Begin => self.sequences.begin(),
                Instruction::Push { from } => self.sequences.push(fetch(frame, constants, from)),
                Instruction::Next { cursor, item, end } if fuel > 0 => {
                    match frame[cursor as usize].split_first() {
                        Some((first, rest)) => {
                            put(&mut frame[item as usize], first);
                            put(&mut frame[cursor as usize], rest);
                            fuel -= 1;
                        }
                        None => next = end,
                    }
                }
                Instruction::Next { .. }
                | Instruction::Again { .. }
                | Instruction::Defer { .. }
                | Instruction::MakeChecks
                | Instruction::Compare { .. }
                | Instruction::Concatenate { .. }
                | Instruction::Match { .. }
                | Instruction::Try { .. }
                | Instruction::EndTry
                | Instruction::Raise { .. }
                | Instruction::Splice { .. }
                | Instruction::Finish { .. }
                | Instruction::Descend { .. }
                | Instruction::Ascend { .. }
                | Instruction::Stuck => break,
            }
        }
        self.at = Position { next, base, top };
        self.fuel = fuel;
    }
}

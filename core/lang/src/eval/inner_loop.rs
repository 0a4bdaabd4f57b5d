//! The machine's inner loop: it runs quick instructions, with its position held in local variables.
//!
//! Invariant: it cannot fail. It stops, having changed nothing, at an instruction that needs more. It
//! also stops when its fuel is gone, which lets a WebAssembly engine swap in optimised code for it.
//!
//! The steps that several instructions share are macros, since they leave the loop or change its variables.

use super::code::{ARGUMENT, CALLEE, Operand, Operation};
use super::machine::{Caller, Machine, Position, closure_function};
use super::quick::{AddSmall, Call, Quick};
use super::registers::{fetch, put};
use super::window::{
    Slot, WINDOW, Window, add, clear_below, clear_between, copy_captured, copy_field, do_move,
    hand_back, int, make_pair, move_any, ordinals, set_copy, set_int, unpair, update, window_at,
};
use crate::ids::GlobalId;
use crate::value::{SequenceBuilder, Value};
use std::hint::cold_path;

#[inline(always)]
fn add_small(frame: &mut Window, &AddSmall { to, left, addend }: &AddSmall) -> Option<()> {
    let sum = add(int(frame, left)?, addend.into())?;
    set_int(frame, to, sum);
    Some(())
}

#[inline(never)]
fn push(sequences: &mut SequenceBuilder, frame: &mut Window, constants: &[Value], from: &Operand) {
    sequences.push(fetch(frame, constants, *from));
}

impl Machine<'_, '_> {
    /// Afterwards, `self.at.next` is the instruction that is to be done in full.
    #[inline(never)]
    pub(super) fn run_quick_instructions(&mut self) {
        let code = self.code;
        let quick = &code.quick[..];
        let registers = &mut self.registers[..];

        let Position { mut next, mut base } = self.at;
        // Each call burns fuel, so none can be too deep.
        let calls_left = self
            .runtime
            .limits
            .call_depth
            .saturating_sub(self.callers.len());
        let usable_fuel = calls_left.min(self.fuel as usize) as u32;
        let mut fuel = usable_fuel;
        let Some(mut frame) = window_at(registers, base) else {
            return;
        };

        macro_rules! or_stop {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => break,
                }
            };
        }
        macro_rules! require {
            ($condition:expr) => {
                if !$condition {
                    break;
                }
            };
        }
        // The hint keeps the jump a jump. As a choice of address, the next instruction would wait for the test.
        macro_rules! jump_if {
            ($condition:expr, $to:expr) => {
                if $condition {
                    cold_path();
                    next = $to;
                    continue;
                }
            };
        }
        macro_rules! again {
            ($to:expr) => {{
                require!(fuel > 0);
                fuel -= 1;
                next = $to;
                continue;
            }};
        }
        macro_rules! call {
            ($call:expr) => {{
                let &Call { to, window, start } = $call;
                let inner = base + u32::from(window);
                frame = or_stop!(window_at(registers, inner));
                require!(fuel > 0 && self.callers.len() != self.callers.capacity());
                self.callers.push(Caller {
                    resume: Position {
                        next: next + 1,
                        base,
                    },
                    to: to.into(),
                });
                fuel -= 1;
                next = start;
                base = inner;
                continue;
            }};
        }
        macro_rules! return_plain {
            ($value:expr, $height:expr) => {{
                let Caller { resume, to } = or_stop!(self.callers.pop());
                clear_below(frame, $height);
                Position { next, base } = resume;
                put(&mut registers[(base + to) as usize], $value);
                frame = or_stop!(window_at(registers, base));
                continue;
            }};
        }
        let start_of_closure = |closure: &Value| {
            let routine = code.routine(closure_function(closure)?);
            (routine.frame_size as usize <= WINDOW).then_some(routine.start)
        };

        loop {
            match *or_stop!(quick.get(next as usize)) {
                Quick::InFull => break,
                Quick::Move(ref only) => do_move(frame, only),
                Quick::TwoMoves(ref first, ref second) => {
                    do_move(frame, first);
                    do_move(frame, second);
                    next += 1;
                }
                Quick::SetInt { to, value } => set_int(frame, to, value),
                Quick::SetAtom { to, name } => put(&mut frame[to as usize], Value::Atom(name)),
                Quick::Constant { to, index } => {
                    set_copy(&mut frame[to as usize], &code.constants[index as usize]);
                }
                Quick::Captured { to, index } => require!(copy_captured(frame, index, to)),
                Quick::Global { to, index } => {
                    let defined = or_stop!(self.runtime.global(GlobalId(index as usize)));
                    set_copy(&mut frame[to as usize], &defined.value);
                }
                Quick::Pair {
                    to,
                    ref first,
                    ref second,
                } => make_pair(frame, &code.constants, first, second, to),
                Quick::Unpair {
                    first,
                    from,
                    otherwise,
                } => jump_if!(!unpair(frame, from, first, first + 1), otherwise),
                Quick::Field { to, from, label } => require!(copy_field(frame, from, label, to)),
                Quick::Update { to, first, index } => {
                    let Operation::Update(labels) = &code.operations[index as usize] else {
                        break;
                    };
                    require!(update(frame, first, labels, to));
                }

                Quick::AddSmall(ref sum) => or_stop!(add_small(frame, sum)),
                Quick::Add { to, left, right } => {
                    let left = or_stop!(int(frame, left));
                    let right = or_stop!(int(frame, right));
                    set_int(frame, to, or_stop!(add(left, right)));
                }
                Quick::Calculate {
                    to,
                    operator,
                    left,
                    right,
                } => {
                    let left = or_stop!(int(frame, left));
                    let right = or_stop!(int(frame, right));
                    set_int(frame, to, or_stop!(operator.on_small(left, right)));
                }
                Quick::CalculateWithLeft {
                    to,
                    operator,
                    left,
                    right,
                } => {
                    let right = or_stop!(int(frame, right));
                    set_int(frame, to, or_stop!(operator.on_small(left, right)));
                }
                Quick::CalculateWithRight {
                    to,
                    operator,
                    left,
                    right,
                } => {
                    let left = or_stop!(int(frame, left));
                    set_int(frame, to, or_stop!(operator.on_small(left, right)));
                }

                Quick::Jump { to } => {
                    next = to;
                    continue;
                }
                Quick::JumpIfKind { subject, kind, to } => {
                    jump_if!(frame[subject as usize].kind() == kind, to);
                }
                Quick::JumpIfInt { subject, to, keys } => {
                    jump_if!(keys.contain(or_stop!(int(frame, subject))), to);
                }
                Quick::JumpIfChar { subject, to, keys } => {
                    let Value::Char(character) = frame[subject as usize] else {
                        break;
                    };
                    jump_if!(keys.contain(character as i64), to);
                }
                Quick::JumpIfAtom { subject, to, keys } => {
                    let Value::Atom(name) = frame[subject as usize] else {
                        break;
                    };
                    jump_if!(keys.contain(name.key() as i64), to);
                }
                Quick::JumpIfLess { left, right, to } => {
                    let [left, right] = or_stop!(ordinals(frame, left, right));
                    jump_if!(left < right, to);
                }
                Quick::JumpIfAtMost { left, right, to } => {
                    let [left, right] = or_stop!(ordinals(frame, left, right));
                    jump_if!(left <= right, to);
                }
                Quick::JumpIfEqual {
                    left,
                    right,
                    is_equal,
                    to,
                } => {
                    let [left, right] = or_stop!(ordinals(frame, left, right));
                    jump_if!((left == right) == is_equal, to);
                }

                Quick::Call(ref call) => call!(call),
                Quick::MoveAndCall(ref first, ref call) => {
                    do_move(frame, first);
                    next += 1;
                    call!(call)
                }
                Quick::AddSmallAndCall(ref sum, ref call) => {
                    or_stop!(add_small(frame, sum));
                    next += 1;
                    call!(call)
                }
                Quick::CallClosure { to, window } => {
                    let start = or_stop!(start_of_closure(&frame[window as usize]));
                    call!(&Call { to, window, start })
                }
                Quick::TailCall {
                    kept,
                    height,
                    start,
                } => {
                    clear_between(frame, kept, height);
                    again!(start)
                }
                Quick::TailCallClosure { window, height } => {
                    let start = or_stop!(start_of_closure(&frame[window as usize]));
                    require!(fuel > 0);
                    move_any(frame, CALLEE as Slot, window, true);
                    move_any(frame, ARGUMENT as Slot, window + 1, true);
                    clear_between(frame, ARGUMENT as Slot + 1, height);
                    again!(start)
                }
                Quick::Again { to } => again!(to),
                Quick::SetAtomAndAgain { to, name, start } => {
                    put(&mut frame[to as usize], Value::Atom(name));
                    next += 1;
                    again!(start)
                }
                Quick::MoveAndAgain(ref first, to) => {
                    do_move(frame, first);
                    next += 1;
                    again!(to)
                }
                Quick::Return { from, height } => {
                    if let Some(small) = int(frame, from) {
                        return_plain!(Value::Int(small), height)
                    }
                    let Caller { resume, to } = or_stop!(self.callers.pop());
                    hand_back(registers, base, from, height, resume.base + to);
                    Position { next, base } = resume;
                    frame = or_stop!(window_at(registers, base));
                    continue;
                }
                Quick::ReturnInt { height, value } => return_plain!(Value::Int(value), height),
                Quick::ReturnAtom { height, name } => return_plain!(Value::Atom(name), height),
                Quick::AddAndReturn {
                    left,
                    right,
                    height,
                } => {
                    let left = or_stop!(int(frame, left));
                    let right = or_stop!(int(frame, right));
                    let sum = or_stop!(add(left, right));
                    return_plain!(Value::Int(sum), height)
                }

                Quick::Begin => self.sequences.begin(),
                Quick::Push { ref from } => push(&mut self.sequences, frame, &code.constants, from),
                Quick::Next { cursor, item, end } => {
                    require!(fuel > 0);
                    jump_if!(!unpair(frame, cursor, item, cursor), end);
                    fuel -= 1;
                }
            }
            next += 1;
        }
        self.at = Position { next, base };
        self.fuel -= usable_fuel - fuel;
    }
}

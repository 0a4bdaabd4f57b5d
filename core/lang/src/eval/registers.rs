//! Reading and writing the registers of a frame.
//!
//! An integer is always moved as an integer. Copied as sixteen bytes just after its tag was written as four,
//! it would have to wait for that write to reach the cache.

use super::code::Operand;
use crate::value::Value;
use std::mem::{forget, replace, take};

/// Most registers hold no pointer, and testing for that is cheaper than a call to drop them.
#[inline(always)]
pub(super) fn put(register: &mut Value, value: Value) {
    if !register.is_immediate() {
        release(register);
    }
    forget(replace(register, value));
}

#[inline(never)]
fn release(register: &mut Value) {
    *register = Value::NIL;
}

#[inline(always)]
pub(super) fn clear(registers: &mut [Value]) {
    for register in registers {
        if !register.is_immediate() {
            release(register);
        }
    }
}

#[inline(always)]
pub(super) fn peek<'a>(frame: &'a [Value], constants: &'a [Value], operand: Operand) -> &'a Value {
    match operand {
        Operand::Variable(register) | Operand::Temporary(register) => &frame[register as usize],
        Operand::Constant(index) => &constants[index as usize],
    }
}

#[inline(always)]
pub(super) fn fetch(frame: &mut [Value], constants: &[Value], operand: Operand) -> Value {
    match operand {
        Operand::Temporary(register) => take(&mut frame[register as usize]),
        Operand::Variable(_) | Operand::Constant(_) => peek(frame, constants, operand).clone(),
    }
}

/// Puts an operand that is no integer in a register.
#[inline(never)]
pub(super) fn transfer(frame: &mut [Value], constants: &[Value], from: Operand, to: usize) {
    let value = fetch(frame, constants, from);
    put(&mut frame[to], value);
}

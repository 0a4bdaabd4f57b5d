//! Reading and writing the registers of a frame.

use super::operand::Operand;
use crate::value::{Pair, Value};
use std::mem::{forget, replace, take};
use std::rc::Rc;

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

/// As `put`, for a register that may well hold a pair. That is let go without a call.
#[inline(always)]
pub(super) fn put_over_pair(register: &mut Value, value: Value) {
    if !register.is_immediate() {
        release_likely_pair(register);
    }
    forget(replace(register, value));
}

#[inline(always)]
fn release_likely_pair(register: &mut Value) {
    match take_pair(register) {
        Some(pair) => drop(pair),
        None => release(register),
    }
}

#[inline(always)]
pub(super) fn take_pair(register: &mut Value) -> Option<Rc<Pair>> {
    if !matches!(register, Value::Pair(_)) {
        return None;
    }
    match replace(register, Value::Int(0)) {
        Value::Pair(pair) => Some(pair),
        // It was a pair just now. Code to drop anything else would keep the value out of machine registers.
        other => {
            forget(other);
            None
        }
    }
}

#[inline(always)]
pub(super) fn clear(registers: &mut [Value]) {
    for register in registers {
        if !register.is_immediate() {
            release_likely_pair(register);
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

//! Reading and writing the registers of a frame.

use super::code::Operand;
use crate::value::Value;
use std::mem::{forget, replace, take};

/// Most registers hold no pointer, and testing for that is cheaper than a call to drop them.
#[inline(always)]
pub(super) fn put(register: &mut Value, value: Value) {
    if register.is_immediate() {
        forget(replace(register, value))
    } else {
        drop(replace(register, value))
    }
}

#[inline(always)]
pub(super) fn clear(registers: &mut [Value]) {
    registers
        .iter_mut()
        .filter(|register| !register.is_immediate())
        .for_each(|register| drop(take(register)));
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
        Operand::Variable(_) | Operand::Constant(_) => {
            let value = peek(frame, constants, operand);
            if let Value::Int(small) = value {
                Value::Int(*small)
            } else {
                value.clone()
            }
        }
    }
}

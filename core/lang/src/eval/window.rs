//! The first registers of a frame, as the inner loop sees them, and what it does with the values there.
//!
//! A byte names one of them, so no index needs a check. A value is moved as its own kind: copied as sixteen
//! bytes just after its tag was written as four, it would have to wait for that write to reach the cache.
//!
//! What allocates or frees is out of line. The loop stays small, so it is optimised soon, and well.

use super::operand::{CALLEE, Operand};
use super::registers::{clear, fetch, put, put_over_pair, take_pair};
use crate::value::{Callable, Value};
use setwise_types::Name;
use std::mem::take;
use std::rc::Rc;

pub(super) const WINDOW: usize = 256;
pub(super) type Slot = u8;
pub(super) type Window = [Value; WINDOW];

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) to: Slot,
    pub(super) from: Slot,
    /// Whether `from` is not read again.
    pub(super) is_last: bool,
}

#[inline(always)]
pub(super) fn window_at(registers: &mut [Value], base: u32) -> Option<&mut Window> {
    registers
        .get_mut(base as usize..base as usize + WINDOW)?
        .as_mut_array()
}

#[inline(always)]
pub(super) fn int(frame: &Window, slot: Slot) -> Option<i64> {
    match frame[slot as usize] {
        Value::Int(small) => Some(small),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn set_int(frame: &mut Window, slot: Slot, small: i64) {
    put(&mut frame[slot as usize], Value::Int(small));
}

/// `checked_add`, in fewer instructions of WebAssembly: an overflow gives a sign that neither operand has.
#[inline(always)]
pub(super) fn add(left: i64, right: i64) -> Option<i64> {
    let sum = left.wrapping_add(right);
    ((left ^ sum) & (right ^ sum) >= 0).then_some(sum)
}

/// Two integers or two characters, as numbers that compare in the same way.
#[inline(always)]
pub(super) fn ordinals(frame: &Window, left: Slot, right: Slot) -> Option<[i64; 2]> {
    if let (Some(left), Some(right)) = (int(frame, left), int(frame, right)) {
        return Some([left, right]);
    }
    match (&frame[left as usize], &frame[right as usize]) {
        (&Value::Char(left), &Value::Char(right)) => Some([left as i64, right as i64]),
        _ => None,
    }
}

/// Lets go of what a finished frame holds. Most are small and hold no pointer, which one test finds.
#[inline(always)]
pub(super) fn clear_below(frame: &mut Window, height: Slot) {
    const SMALL: usize = 8;
    let small = &frame[..SMALL];
    let is_plain = small
        .iter()
        .fold(true, |all, value| all & value.is_immediate());
    if !is_plain || height as usize > SMALL {
        clear_between(frame, 0, height);
    }
}

#[inline(never)]
pub(super) fn clear_between(frame: &mut Window, start: Slot, end: Slot) {
    if let Some(registers) = frame.get_mut(start as usize..end as usize) {
        clear(registers);
    }
}

#[inline(always)]
fn put_copy(register: &mut Value, value: &Value) {
    if let Value::Pair(pair) = value {
        put_over_pair(register, Value::Pair(pair.clone()));
    } else if let &Value::Int(small) = value {
        put(register, Value::Int(small));
    } else {
        set_copy(register, value);
    }
}

#[inline(never)]
pub(super) fn set_copy(register: &mut Value, value: &Value) {
    match *value {
        Value::Atom(name) => put(register, Value::Atom(name)),
        _ => put(register, value.clone()),
    }
}

#[inline(always)]
pub(super) fn do_move(frame: &mut Window, &Move { to, from, is_last }: &Move) {
    let source = &mut frame[from as usize];
    if let Value::Int(small) = *source {
        set_int(frame, to, small);
    } else if is_last && let Some(pair) = take_pair(source) {
        put_over_pair(&mut frame[to as usize], Value::Pair(pair));
    } else if let Value::Pair(pair) = source {
        let pair = pair.clone();
        put(&mut frame[to as usize], Value::Pair(pair));
    } else if !move_along_text(frame, to, from, 0) {
        move_any(frame, to, from, is_last);
    }
}

/// If both registers point into the same chunk of text, makes `to` point so many bytes after `from`.
#[inline(always)]
fn move_along_text(frame: &mut Window, to: Slot, from: Slot, bytes: u32) -> bool {
    let &Value::Text(offset, ref chunk) = &frame[from as usize] else {
        return false;
    };
    let chunk = Rc::as_ptr(chunk);
    match &mut frame[to as usize] {
        Value::Text(own_offset, own) if Rc::as_ptr(own) == chunk => {
            *own_offset = offset + bytes;
            true
        }
        _ => false,
    }
}

#[inline(never)]
pub(super) fn move_any(frame: &mut Window, to: Slot, from: Slot, is_last: bool) {
    let value = match &mut frame[from as usize] {
        &mut Value::Atom(name) => return put(&mut frame[to as usize], Value::Atom(name)),
        source if is_last => take(source),
        source => source.clone(),
    };
    put(&mut frame[to as usize], value);
}

/// Puts the result of a call in the frame of its caller, which starts no later than its own.
#[inline(never)]
pub(super) fn hand_back(registers: &mut [Value], base: u32, from: Slot, height: Slot, to: u32) {
    let frame = &mut registers[base as usize..];
    if let Some(pair) = take_pair(&mut frame[from as usize]) {
        clear(&mut frame[..height as usize]);
        return put(&mut registers[to as usize], Value::Pair(pair));
    }
    let result = take(&mut frame[from as usize]);
    clear(&mut frame[..height as usize]);
    put(&mut registers[to as usize], result);
}

#[inline(never)]
pub(super) fn make_pair(
    frame: &mut Window,
    constants: &[Value],
    first: &Operand,
    second: &Operand,
    to: Slot,
) {
    let pair = Value::pair(
        fetch(frame, constants, *first),
        fetch(frame, constants, *second),
    );
    put(&mut frame[to as usize], pair);
}

/// Puts the halves of a pair in two registers, either of which may be the one that holds it.
#[inline(always)]
pub(super) fn unpair(frame: &mut Window, from: Slot, first: Slot, second: Slot) -> bool {
    if let Value::Pair(pair) = &frame[from as usize] {
        let pair = pair.clone();
        put_copy(&mut frame[first as usize], &pair.0);
        put_copy(&mut frame[second as usize], &pair.1);
        return true;
    }
    if let &Value::Text(offset, ref chunk) = &frame[from as usize]
        && offset as usize + 1 < chunk.text.len()
        && let Some(&byte @ ..0x80) = chunk.text.as_bytes().get(offset as usize)
        && move_along_text(frame, second, from, 1)
    {
        put(&mut frame[first as usize], Value::Char(byte.into()));
        return true;
    }
    !frame[from as usize].is_immediate() && unpair_any(frame, from, first, second)
}

#[inline(never)]
fn unpair_any(frame: &mut Window, from: Slot, first: Slot, second: Slot) -> bool {
    let Some(halves) = frame[from as usize].split_first() else {
        return false;
    };
    put(&mut frame[first as usize], halves.0);
    put(&mut frame[second as usize], halves.1);
    true
}

/// Only for a closure.
#[inline(never)]
pub(super) fn copy_captured(frame: &mut Window, index: u32, to: Slot) -> bool {
    let Ok([Value::Function(function), to]) =
        frame.get_disjoint_mut([CALLEE as usize, to as usize])
    else {
        return false;
    };
    let Callable::Closure { captured, .. } = &function.body else {
        return false;
    };
    put_copy(to, &captured[index as usize]);
    true
}

/// Only for a record.
#[inline(never)]
pub(super) fn copy_field(frame: &mut Window, from: Slot, label: Name, to: Slot) -> bool {
    let Ok([Value::Record(record), to]) = frame.get_disjoint_mut([from as usize, to as usize])
    else {
        return false;
    };
    let Some(field) = record.get(label) else {
        return false;
    };
    put_copy(to, field);
    true
}

/// Only for a record. The new fields are in the registers after it.
#[inline(never)]
pub(super) fn update(frame: &mut Window, first: Slot, labels: &[Name], to: Slot) -> bool {
    let [Value::Record(record), fields @ ..] = &mut frame[first as usize..] else {
        return false;
    };
    for (&label, field) in labels.iter().zip(fields) {
        let place = record.place_for(label);
        match *field {
            Value::Int(small) => put(place, Value::Int(small)),
            _ => put(place, take(field)),
        }
    }
    move_any(frame, to, first, true);
    true
}

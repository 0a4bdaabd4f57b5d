//! The quick form of each instruction: its commonest case, with all that can be decided beforehand decided.
//!
//! Invariant: a quick instruction does what the instructions from its address on would do. If its case does
//! not apply it changes nothing, and the machine does the one instruction at that address in full.
//!
//! # An example
//!
//! `if n = 0 then … else f (n - 1)` starts with a comparison of any two values. Its quick form tests one register
//! for a range of machine integers. The subtraction and the call become one `AddSmallAndCall`, and the call
//! keeps its own quick form too, for when `n - 1` was done in full because it needed a big integer.

use super::operand::{Address, Operand};
use super::window::{Move, Slot};
use crate::operators::{Arithmetic, Comparison};
use setwise_types::{Kind, Name};

/// Consecutive keys. They may go round from the greatest to the least, so the complement of a range is one too.
#[derive(Clone, Copy)]
pub(super) struct Keys {
    low: i64,
    width: u64,
}

#[derive(Clone, Copy)]
pub(super) struct AddSmall {
    pub(super) to: Slot,
    pub(super) left: Slot,
    pub(super) addend: i32,
}

/// A call of a known routine.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) to: Slot,
    pub(super) window: Slot,
    pub(super) start: Address,
}

/// A form with the name of an `Instruction` means the same. Arithmetic is on machine integers.
#[derive(Clone, Copy)]
#[repr(u8)]
#[rustfmt::skip] // It is a table, with a form to a line.
pub(super) enum Quick {
    /// There is no quick form.
    InFull,

    Move(Move),
    TwoMoves(Move, Move),
    SetInt { to: Slot, value: i64 },
    SetAtom { to: Slot, name: Name },
    Constant { to: Slot, index: u32 },
    Captured { to: Slot, index: u32 },
    Global { to: Slot, index: u32 },
    Pair { to: Slot, first: Operand, second: Operand },
    Unpair { first: Slot, from: Slot, otherwise: Address },
    Field { to: Slot, from: Slot, label: Name },
    /// `Code::operations[index]`, which is an `Operation::Update`.
    Update { to: Slot, first: Slot, index: u32 },

    AddSmall(AddSmall),
    Add { to: Slot, left: Slot, right: Slot },
    Calculate { to: Slot, operator: Arithmetic, left: Slot, right: Slot },
    CalculateWithLeft { to: Slot, operator: Arithmetic, right: Slot, left: i64 },
    CalculateWithRight { to: Slot, operator: Arithmetic, left: Slot, right: i64 },

    Jump { to: Address },
    JumpIfKind { subject: Slot, kind: Kind, to: Address },
    JumpIfInt { subject: Slot, to: Address, keys: Keys },
    JumpIfChar { subject: Slot, to: Address, keys: Keys },
    JumpIfAtom { subject: Slot, to: Address, keys: Keys },
    JumpIfLess { left: Slot, right: Slot, to: Address },
    JumpIfAtMost { left: Slot, right: Slot, to: Address },
    JumpIfEqual { left: Slot, right: Slot, is_equal: bool, to: Address },

    Call(Call),
    MoveAndCall(Move, Call),
    AddSmallAndCall(AddSmall, Call),
    CallClosure { to: Slot, window: Slot },
    /// The argument is in place, and its registers end at `kept`.
    TailCall { kept: Slot, height: Slot, start: Address },
    TailCallClosure { window: Slot, height: Slot },
    Again { to: Address },
    SetAtomAndAgain { to: Slot, name: Name, start: Address },
    MoveAndAgain(Move, Address),
    Return { from: Slot, height: Slot },
    ReturnInt { height: Slot, value: i64 },
    ReturnAtom { height: Slot, name: Name },
    AddAndReturn { left: Slot, right: Slot, height: Slot },

    Begin,
    Push { from: Operand },
    Next { cursor: Slot, item: Slot, end: Address },
}

impl Keys {
    pub(super) fn between(low: i64, high: i64) -> Self {
        let width = high.wrapping_sub(low) as u64;
        Self { low, width }
    }

    pub(super) fn all_but(key: i64) -> Self {
        Self::between(key.wrapping_add(1), key.wrapping_sub(1))
    }

    /// Those for which a comparison with `right` fails, unless there are none.
    pub(super) fn failing(comparison: Comparison, right: i64) -> Option<Self> {
        Some(match comparison {
            Comparison::Equal => Self::all_but(right),
            Comparison::Unequal => Self::between(right, right),
            Comparison::Less => Self::between(right, i64::MAX),
            Comparison::Greater => Self::between(i64::MIN, right),
            Comparison::AtMost => Self::between(right.checked_add(1)?, i64::MAX),
            Comparison::AtLeast => Self::between(i64::MIN, right.checked_sub(1)?),
        })
    }

    #[inline(always)]
    pub(super) fn contain(self, key: i64) -> bool {
        key.wrapping_sub(self.low) as u64 <= self.width
    }
}

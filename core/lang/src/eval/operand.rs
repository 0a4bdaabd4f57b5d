//! How an instruction names its values and its targets.

/// A position in the current frame.
pub(super) type Register = u32;
pub(super) type Address = u32;

/// A frame starts with the function that was called, and its argument.
pub(super) const CALLEE: Register = 0;
pub(super) const ARGUMENT: Register = 1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operand {
    /// A register that is read again later.
    Variable(Register),
    /// A register that is not, so its value can be moved out.
    Temporary(Register),
    Constant(u32),
}

impl Operand {
    pub(super) fn register(self) -> Option<Register> {
        match self {
            Self::Variable(register) | Self::Temporary(register) => Some(register),
            Self::Constant(_) => None,
        }
    }
}

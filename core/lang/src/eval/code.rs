//! The instructions of the machine.

use crate::dispatch::StepId;
use crate::legacy::{ByLabel, Infix};
use crate::legacy::{Term, Variable};
use crate::source::Location;
use crate::value::{Prefixes, Value};
use rustc_hash::FxHashMap;
use setwise_types::{Kind, Name, Place, Type};
use std::rc::Rc;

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

/// The registers from `window` on become the next frame: the function, then `count` components of its
/// argument. The function is not looked at if its routine is known.
#[derive(Clone, Copy)]
pub(super) struct Callee {
    pub(super) routine: Option<u32>,
    pub(super) window: Register,
    pub(super) count: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Move {
        to: Register,
        from: Operand,
    },
    Captured {
        to: Register,
        index: u32,
    },
    Global {
        to: Register,
        index: u32,
    },
    Pair {
        to: Register,
        first: Operand,
        second: Operand,
    },
    /// Puts the halves of a pair in `first` and the register after it. Any other value goes to `otherwise`.
    Unpair {
        first: Register,
        from: Register,
        otherwise: Address,
    },
    AddSmall {
        to: Register,
        left: Register,
        addend: i64,
    },
    Infix {
        to: Register,
        infix: Infix,
        left: Operand,
        right: Operand,
    },
    /// Runs `Code::operations[index]` on the registers from `first` on.
    Operation {
        to: Register,
        index: u32,
        first: Register,
    },

    Jump {
        to: Address,
    },
    JumpIfFalse {
        to: Address,
        condition: Operand,
    },
    JumpUnless {
        to: Address,
        infix: Infix,
        left: Operand,
        right: Operand,
    },
    JumpIfKind {
        to: Address,
        subject: Register,
        kind: Kind,
    },
    /// Tests the key of an integer, a character or an atom. The ends of `i64` stand for no bound.
    JumpIfWithin {
        to: Address,
        subject: Register,
        low: i64,
        high: i64,
    },
    /// Goes to the branch of `Code::choices[index]` that matches, or on to the next instruction.
    Match {
        index: u32,
        subject: Operand,
    },
    Call {
        to: Register,
        callee: Callee,
    },
    TailCall {
        callee: Callee,
    },
    Return {
        from: Operand,
    },
    /// Until `EndTry`, an exception is put in `exception` and goes to `handler`.
    Try {
        exception: Register,
        handler: Address,
    },
    EndTry,
    Raise {
        from: Operand,
    },

    /// Starts a sequence, which `Push` and `Splice` add to and `Finish` ends.
    Begin,
    Push {
        from: Operand,
    },
    Splice {
        from: Operand,
    },
    Finish {
        to: Register,
        rest: Operand,
    },
    /// Moves the first item of `cursor` to `item`, or goes to `end`.
    Next {
        cursor: Register,
        item: Register,
        end: Address,
    },
    /// For `xtransform`: continues inside `item` if it has children, and otherwise keeps it. The elements
    /// and cursors that are set aside go on the list in `parents`.
    Descend {
        cursor: Register,
        item: Register,
        parents: Register,
    },
    /// Rebuilds the innermost parent around the finished sequence and goes to `again`, if there is a parent.
    Ascend {
        cursor: Register,
        parents: Register,
        again: Address,
    },
}

/// The rarer operations, kept out of line so that instructions stay small.
pub(super) enum Operation {
    Record(Rc<[Name]>),
    Element(Prefixes),
    /// With the routine and the number of captured variables.
    Closure(u32, u32),
    Part(Place),
    Negate,
    ByLabel(ByLabel, Name),
    Check(Type, StepId),
    Children(StepId),
    Descendants(StepId),
    NewReference(Type, Location),
}

pub(super) struct Choice {
    pub(super) entry: StepId,
    /// For each branch, its code and the register of its first variable.
    pub(super) branches: Vec<(Address, Register)>,
}

pub(super) struct Routine {
    pub(super) start: Address,
    pub(super) end: Address,
    /// How many components its argument is spread into. It starts with one `Unpair` less than that.
    pub(super) arity: u32,
    pub(super) frame_size: u32,
    pub(super) interface: Type,
    /// The function or phrase that it was compiled from, and that function's free variables.
    pub(super) source: Rc<Term>,
    pub(super) captured: Vec<Variable>,
}

impl Code {
    /// The function that a routine was compiled from, and its free variables.
    pub(crate) fn routine_source(&self, routine: u32) -> (&Rc<Term>, &[Variable]) {
        (&self.routines[routine as usize].source, &self.routines[routine as usize].captured)
    }
}

/// All the code of a program, which grows with each phrase.
#[derive(Default)]
pub(crate) struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// For each instruction, the expression that it belongs to.
    pub(super) locations: Vec<Location>,
    pub(super) constants: Vec<Value>,
    pub(super) operations: Vec<Operation>,
    pub(super) choices: Vec<Choice>,
    pub(super) routines: Vec<Routine>,
    /// The routine of each function that a phrase declared, by its index among the globals.
    pub(super) declared: FxHashMap<usize, u32>,
}

//! The instructions of the machine.

pub(super) use super::operand::{ARGUMENT, Address, CALLEE, Operand, Register};
use super::quick::Quick;
use crate::casts::CastId;
use crate::dispatch::StepId;
use crate::ids::{FunctionId, GlobalId};
use crate::operators::{Arithmetic, ByLabel, Comparison};
use crate::term::{Function, WrittenType};

use crate::source::Location;
use crate::value::{Prefixes, Value};
use rustc_hash::FxHashMap;
use setwise_types::{Kind, Name, Place, Type};
use std::rc::Rc;

/// The registers from `window` on become the next frame: the function, then `count` components of its
/// argument. The function is not looked at if it is `known` beforehand.
#[derive(Clone, Copy)]
pub(super) struct Callee {
    pub(super) known: Option<FunctionId>,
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
    /// `from.label`, which leaves `from` as it is.
    Field {
        to: Register,
        from: Register,
        label: Name,
    },
    Calculate {
        to: Register,
        operator: Arithmetic,
        left: Operand,
        right: Operand,
    },
    Compare {
        to: Register,
        comparison: Comparison,
        left: Operand,
        right: Operand,
    },
    Concatenate {
        to: Register,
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
        comparison: Comparison,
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
        kind: Kind,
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
    /// A tail call of the running routine, whose argument is in place.
    Again {
        to: Address,
    },
    /// No register from `height` on is in use. What those hold is let go when they are next written.
    Return {
        from: Operand,
        height: Register,
    },
    /// Has the routine's result checked. See `checks`.
    Defer {
        cast: CastId,
    },
    /// Makes the latest deferred checks on the first register.
    MakeChecks,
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
    /// Stands where no checked program can arrive.
    Stuck,
}

impl Instruction {
    /// Where a forward jump goes.
    pub(super) fn target_mut(&mut self) -> Option<&mut Address> {
        if let Self::Jump { to }
        | Self::JumpIfFalse { to, .. }
        | Self::JumpUnless { to, .. }
        | Self::JumpIfKind { to, .. }
        | Self::JumpIfWithin { to, .. }
        | Self::Unpair { otherwise: to, .. }
        | Self::Try { handler: to, .. }
        | Self::Next { end: to, .. } = self
        {
            Some(to)
        } else {
            None
        }
    }
}

/// The rarer operations, kept out of line so that instructions stay small.
pub(super) enum Operation {
    Record(Rc<[Name]>),
    /// `record + { … }`, with the record in the first register and the fields after it.
    Update(Rc<[Name]>),
    Index,
    LookUp,
    Element(Prefixes),
    Closure(Rc<Function>),
    Part(Place),
    Negate,
    ByLabel {
        operator: ByLabel,
        label: Name,
    },
    Check {
        type_: Type,
        test: StepId,
    },
    Cast(CastId),
    Validate(WrittenType),
    Is {
        test: StepId,
    },
    Children {
        test: StepId,
    },
    Descendants {
        test: StepId,
    },
    KeepLabels(Rc<[Name]>),
    KeepFields {
        test: StepId,
    },
    NewReference(WrittenType),
}

pub(super) struct Choice {
    pub(super) entry: StepId,
    pub(super) branches: Vec<ChoiceBranch>,
}

pub(super) struct ChoiceBranch {
    pub(super) start: Address,
    pub(super) first_variable: Register,
}

/// The code of a function or of a phrase.
#[derive(Clone, Copy)]
pub(crate) struct Routine {
    pub(super) start: Address,
    pub(super) end: Address,
    /// How many components its argument is spread into. It starts with one `Unpair` less than that.
    pub(super) arity: u32,
    pub(super) frame_size: u32,
}

impl Routine {
    /// Where it is entered with its argument in so many components.
    pub(super) fn entry(&self, count: u32) -> Address {
        self.start + count - 1
    }
}

/// All the code of a program, which grows with each phrase.
pub(crate) struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// For each instruction, its quick form.
    pub(super) quick: Vec<Quick>,
    /// For each instruction, the size of its routine's frame.
    pub(super) frame_sizes: Vec<Register>,
    /// For each instruction, the expression that it belongs to.
    pub(super) locations: Vec<Location>,
    pub(super) constants: Vec<Value>,
    pub(super) operations: Vec<Operation>,
    pub(super) choices: Vec<Choice>,
    /// By the id of their function.
    pub(super) routines: Vec<Routine>,
    /// The functions that phrases declared.
    pub(super) declared: FxHashMap<GlobalId, FunctionId>,
}

impl Code {
    /// The address of an instruction `Stuck`.
    pub(super) const STUCK: Address = 0;
    /// Two routines that all programs share, and the address after them.
    pub(super) const MAKE_CHECKS: Address = 1;
    pub(super) const CALL_WRAPPER: Address = 3;
    pub(super) const FIRST_OWN: Address = 4;

    pub(crate) fn new() -> Self {
        Self {
            instructions: vec![
                Instruction::Stuck,
                Instruction::MakeChecks,
                Instruction::Return {
                    from: Operand::Temporary(0),
                    height: 1,
                },
                Instruction::TailCall {
                    callee: Callee {
                        known: None,
                        window: CALLEE,
                        count: 1,
                    },
                },
            ],
            quick: Vec::new(),
            frame_sizes: vec![1, 1, 1, ARGUMENT + 1],
            locations: vec![Location::default(); Self::FIRST_OWN as usize],
            constants: Vec::new(),
            operations: Vec::new(),
            choices: Vec::new(),
            routines: Vec::new(),
            declared: FxHashMap::default(),
        }
    }

    /// Until a function is compiled, calling it is stuck.
    pub(super) fn make_room(&mut self, function_count: usize) {
        let missing = Routine {
            start: Self::STUCK,
            end: Self::STUCK,
            arity: 1,
            frame_size: ARGUMENT + 1,
        };
        self.routines.resize(function_count, missing);
    }

    pub(super) fn routine(&self, function: FunctionId) -> &Routine {
        &self.routines[function.0 as usize]
    }
}

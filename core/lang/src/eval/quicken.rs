//! Chooses the `quick` form of each instruction.

use super::code::{Address, Callee, Code, Instruction, Operand, Operation, Register};
use super::quick::{AddSmall, Call, Keys, Quick};
use super::window::{Move, Slot, WINDOW};
use crate::operators::{Arithmetic, Comparison};
use crate::value::Value;
use setwise_types::{Kind, Name};

fn slot(register: Register) -> Option<Slot> {
    Slot::try_from(register).ok()
}

fn slot_of(operand: Operand) -> Option<Slot> {
    slot(operand.register()?)
}

/// The operand, unless it is a register beyond the window.
fn near(operand: Operand) -> Option<Operand> {
    let is_near = operand.register().is_none() || slot_of(operand).is_some();
    is_near.then_some(operand)
}

/// One form for two instructions in a row, if there is one.
fn fused(first: Quick, second: Quick) -> Option<Quick> {
    Some(match (first, second) {
        (Quick::Move(first), Quick::Move(second)) => Quick::TwoMoves(first, second),
        (Quick::Move(first), Quick::Call(call)) => Quick::MoveAndCall(first, call),
        (Quick::Move(first), Quick::Again { to }) => Quick::MoveAndAgain(first, to),
        (Quick::SetAtom { to, name }, Quick::Again { to: start }) => {
            Quick::SetAtomAndAgain { to, name, start }
        }
        (Quick::AddSmall(sum), Quick::Call(call)) => Quick::AddSmallAndCall(sum, call),
        (Quick::Add { to, left, right }, Quick::Return { from, height }) if to == from => {
            Quick::AddAndReturn {
                left,
                right,
                height,
            }
        }
        _ => return None,
    })
}

impl Code {
    /// Gives a quick form to each new instruction. The routines that they call must have been compiled.
    pub(super) fn quicken(&mut self) {
        let first = self.quick.len();
        for address in first..self.instructions.len() {
            let quick = self.quick_form(address);
            self.quick.push(quick.unwrap_or(Quick::InFull));
        }
        for address in first + 1..self.quick.len() {
            if let Some(both) = fused(self.quick[address - 1], self.quick[address]) {
                self.quick[address - 1] = both;
            }
        }
    }

    fn constant_of(&self, operand: Operand) -> Option<&Value> {
        match operand {
            Operand::Constant(index) => Some(&self.constants[index as usize]),
            Operand::Variable(_) | Operand::Temporary(_) => None,
        }
    }

    fn quick_form(&self, address: usize) -> Option<Quick> {
        let frame_size = self.frame_sizes[address];
        Some(match self.instructions[address] {
            Instruction::Move { to, from } => self.quick_move(slot(to)?, from)?,
            Instruction::Captured { to, index } => Quick::Captured {
                to: slot(to)?,
                index,
            },
            Instruction::Global { to, index } => Quick::Global {
                to: slot(to)?,
                index,
            },
            Instruction::Pair { to, first, second } => Quick::Pair {
                to: slot(to)?,
                first: near(first)?,
                second: near(second)?,
            },
            Instruction::Unpair {
                first,
                from,
                otherwise,
            } => Quick::Unpair {
                first: slot(first + 1)? - 1,
                from: slot(from)?,
                otherwise,
            },
            Instruction::Field { to, from, label } => Quick::Field {
                to: slot(to)?,
                from: slot(from)?,
                label,
            },
            Instruction::Operation { to, index, first } => {
                let Operation::Update(labels) = &self.operations[index as usize] else {
                    return None;
                };
                slot(first + labels.len() as Register)?;
                Quick::Update {
                    to: slot(to)?,
                    first: slot(first)?,
                    index,
                }
            }
            Instruction::Calculate {
                to,
                operator,
                left,
                right,
            } => self.quick_calculation(slot(to)?, operator, left, right)?,
            Instruction::Jump { to } => Quick::Jump { to },
            Instruction::JumpIfFalse { to, condition } => Quick::JumpIfAtom {
                subject: slot_of(condition)?,
                to,
                keys: Keys::all_but(Name::TRUE.key() as i64),
            },
            Instruction::JumpUnless {
                to,
                comparison,
                left,
                right,
            } => self.quick_comparison(to, comparison, slot_of(left)?, right)?,
            Instruction::JumpIfKind { to, subject, kind } => Quick::JumpIfKind {
                subject: slot(subject)?,
                kind,
                to,
            },
            Instruction::JumpIfWithin {
                to,
                subject,
                kind,
                low,
                high,
            } => {
                let subject = slot(subject)?;
                let keys = Keys::between(low, high);
                match kind {
                    Kind::Integer => Quick::JumpIfInt { subject, to, keys },
                    Kind::Character => Quick::JumpIfChar { subject, to, keys },
                    Kind::Atom => Quick::JumpIfAtom { subject, to, keys },
                    _ => return None,
                }
            }
            Instruction::Call { to, callee } if callee.known.is_none() => Quick::CallClosure {
                to: slot(to)?,
                window: slot(callee.window)?,
            },
            Instruction::Call { to, callee } => Quick::Call(Call {
                to: slot(to)?,
                window: slot(callee.window)?,
                start: self.quick_start(callee)?,
            }),
            Instruction::TailCall { callee } if callee.known.is_none() => Quick::TailCallClosure {
                window: slot(callee.window)?,
                height: slot(frame_size)?,
            },
            Instruction::TailCall { callee } => Quick::TailCall {
                kept: slot(callee.count + 1)?,
                height: slot(frame_size)?,
                start: self.quick_start(callee)?,
            },
            Instruction::Again { to } => Quick::Again { to },
            Instruction::Return { from, height } => {
                let height = slot(height)?;
                match self.constant_of(from) {
                    Some(&Value::Int(value)) => Quick::ReturnInt { height, value },
                    Some(&Value::Atom(name)) => Quick::ReturnAtom { height, name },
                    Some(_) | None => Quick::Return {
                        from: slot_of(from)?,
                        height,
                    },
                }
            }
            Instruction::Begin => Quick::Begin,
            Instruction::Push { from } => Quick::Push { from: near(from)? },
            Instruction::Next { cursor, item, end } => Quick::Next {
                cursor: slot(cursor)?,
                item: slot(item)?,
                end,
            },
            Instruction::Defer { .. }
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
            | Instruction::Stuck => return None,
        })
    }

    /// Where a call goes, if its routine is known and has a frame that fits the window.
    fn quick_start(&self, callee: Callee) -> Option<Address> {
        let routine = self.routine(callee.known?);
        (routine.frame_size as usize <= WINDOW).then_some(routine.entry(callee.count))
    }

    fn quick_move(&self, to: Slot, from: Operand) -> Option<Quick> {
        let Operand::Constant(index) = from else {
            return Some(Quick::Move(Move {
                to,
                from: slot_of(from)?,
                is_last: matches!(from, Operand::Temporary(_)),
            }));
        };
        Some(match self.constants[index as usize] {
            Value::Int(value) => Quick::SetInt { to, value },
            Value::Atom(name) => Quick::SetAtom { to, name },
            _ => Quick::Constant { to, index },
        })
    }

    fn quick_calculation(
        &self,
        to: Slot,
        operator: Arithmetic,
        left: Operand,
        right: Operand,
    ) -> Option<Quick> {
        let add_small = |other: Operand, addend: i64| {
            Some(Quick::AddSmall(AddSmall {
                to,
                left: slot_of(other)?,
                addend: addend.try_into().ok()?,
            }))
        };
        match (operator, self.constant_of(left), self.constant_of(right)) {
            (Arithmetic::Add, None, Some(&Value::Int(addend))) => add_small(left, addend),
            (Arithmetic::Add, Some(&Value::Int(addend)), None) => add_small(right, addend),
            (Arithmetic::Subtract, None, Some(&Value::Int(taken))) => {
                add_small(left, taken.checked_neg()?)
            }
            (_, None, Some(&Value::Int(right))) => Some(Quick::CalculateWithRight {
                to,
                operator,
                left: slot_of(left)?,
                right,
            }),
            (_, Some(&Value::Int(left)), None) => Some(Quick::CalculateWithLeft {
                to,
                operator,
                left,
                right: slot_of(right)?,
            }),
            (Arithmetic::Add, _, _) => Some(Quick::Add {
                to,
                left: slot_of(left)?,
                right: slot_of(right)?,
            }),
            _ => Some(Quick::Calculate {
                to,
                operator,
                left: slot_of(left)?,
                right: slot_of(right)?,
            }),
        }
    }

    /// A jump that is taken if the comparison fails.
    fn quick_comparison(
        &self,
        to: Address,
        comparison: Comparison,
        subject: Slot,
        other: Operand,
    ) -> Option<Quick> {
        let less = |left, right| Quick::JumpIfLess { left, right, to };
        let at_most = |left, right| Quick::JumpIfAtMost { left, right, to };
        Some(match (self.constant_of(other), comparison) {
            (Some(&Value::Int(small)), _) => {
                let keys = Keys::failing(comparison, small)?;
                Quick::JumpIfInt { subject, to, keys }
            }
            (Some(&Value::Char(character)), _) => {
                let keys = Keys::failing(comparison, u32::from(character).into())?;
                Quick::JumpIfChar { subject, to, keys }
            }
            (_, Comparison::Less) => at_most(slot_of(other)?, subject),
            (_, Comparison::Greater) => at_most(subject, slot_of(other)?),
            (_, Comparison::AtMost) => less(slot_of(other)?, subject),
            (_, Comparison::AtLeast) => less(subject, slot_of(other)?),
            (_, Comparison::Equal | Comparison::Unequal) => Quick::JumpIfEqual {
                left: subject,
                right: slot_of(other)?,
                is_equal: comparison == Comparison::Unequal,
                to,
            },
        })
    }
}

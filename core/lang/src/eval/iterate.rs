//! Compiles sequence literals and iterators to loops around the machine's sequence builder.

use super::branches::{Branches, Unmatched};
use super::code::{Callee, Instruction, Operand, Operation, Register};
use super::compiler::{Compiler, Destination};
use super::joins::{equality, invariant_loops};
use crate::operators::{Iteration, Joint};
use crate::term::{Form, SequencePart, Term, has_tail};
use crate::value::Value;
use setwise_types::Kind;

/// A sequence literal of at most so many items is built pair by pair.
const LONGEST_UNROLLED: usize = 4;

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn sequence(&mut self, parts: &[SequencePart], to: Register) {
        let (items, tail) = match parts.split_last() {
            Some((last, items)) if last.joint == Joint::Tail => (items, Some(&*last.term)),
            Some(_) | None => (parts, None),
        };
        if parts.len() <= LONGEST_UNROLLED && items.iter().all(|part| part.joint == Joint::Item) {
            let items: Vec<_> = items.iter().map(|part| part.term.clone()).collect();
            return self.chain(&items, tail, to);
        }
        self.emit(Instruction::Begin);
        for part in items {
            self.add(&part.term, part.joint);
        }
        self.finish(to, tail);
    }

    fn finish(&mut self, to: Register, tail: Option<&Term>) {
        let rest = match tail {
            Some(tail) => self.operand(tail),
            None => self.constant(Value::NIL),
        };
        self.emit(Instruction::Finish { to, rest });
    }

    /// Adds an item, or all the items of a sequence, to the sequence under way.
    fn add(&mut self, term: &Term, joint: Joint) {
        let height = self.height;
        if joint == Joint::Item {
            let from = self.operand(term);
            self.emit(Instruction::Push { from });
        } else if let Form::Sequence { parts } = &term.form
            && !has_tail(parts)
        {
            parts
                .iter()
                .for_each(|part| self.add(&part.term, part.joint));
        } else {
            let from = self.operand(term);
            self.emit(Instruction::Splice { from });
        }
        self.height = height;
    }

    #[inline(never)]
    pub(super) fn iteration(
        &mut self,
        iteration: Iteration,
        sequence: &Term,
        branches: Branches<'_>,
        to: Register,
    ) {
        let cursor = self.allocate(1);
        let item = self.allocate(1);
        let parents = self.allocate(1);
        if iteration == Iteration::TreeTransform {
            self.deliver_constant(Value::NIL, Destination::Register(parents));
        }
        self.prepare_inner_loops(branches);
        match self.kept.get(&branches.term) {
            Some(&kept) => self.kept_sequence(kept, iteration, sequence, branches, cursor),
            None => self.compile(sequence, Destination::Register(cursor)),
        }

        self.emit(Instruction::Begin);
        let again = self.emit(Instruction::Next {
            cursor,
            item,
            end: 0,
        });
        let go_on = Instruction::Jump { to: again };
        let unmatched = match iteration {
            Iteration::Map => Unmatched::Impossible,
            Iteration::Transform | Iteration::From => Unmatched::Run(&[go_on]),
            Iteration::TreeTransform => Unmatched::Run(&[
                Instruction::Descend {
                    cursor,
                    item,
                    parents,
                },
                go_on,
            ]),
        };
        self.choose(
            branches,
            &[Operand::Variable(item)],
            unmatched,
            |compiler, body| {
                compiler.add(body, iteration.joint());
            },
        );
        self.emit(go_on);
        self.land(again);
        if iteration == Iteration::TreeTransform {
            self.emit(Instruction::Ascend {
                cursor,
                parents,
                again,
            });
        }
        self.finish(to, None);
    }

    /// Gives a register to each inner loop whose sequence is the same on every turn of this one.
    #[inline(never)]
    fn prepare_inner_loops(&mut self, branches: Branches<'_>) {
        let free = self
            .function
            .as_ref()
            .map_or(&[][..], |function| &function.free);
        let is_fixed =
            |variable| self.registers.contains_key(&variable) || free.contains(&variable);
        for inner in invariant_loops(branches.list, &is_fixed) {
            if !self.kept.contains_key(&inner.id) {
                let register = self.allocate(1);
                self.deliver_constant(Value::NIL, Destination::Register(register));
                self.kept.insert(inner.id, register);
            }
        }
    }

    /// `kept` holds `[]` at first, and then the pair of the sequence and its index.
    #[inline(never)]
    fn kept_sequence(
        &mut self,
        kept: Register,
        iteration: Iteration,
        sequence: &Term,
        branches: Branches<'_>,
        cursor: Register,
    ) {
        // A pattern that tests the type of a function may raise.
        let accepts = branches.list[0].pattern.accepts;
        let equality = equality(iteration, branches.list)
            .filter(|_| self.program.types.has_arrows(accepts) == Ok(false));
        let whole = self.allocate(3);
        let (index, probe) = (whole + 1, whole + 2);

        let is_ready = self.emit(Instruction::JumpIfKind {
            to: 0,
            subject: kept,
            kind: Kind::Pair,
        });
        self.compile(sequence, Destination::Register(whole));
        match &equality {
            Some(equality) => self.build_index(whole, equality.key, branches, index),
            None => self.deliver_constant(Value::NIL, Destination::Register(index)),
        }
        let (first, second) = (Operand::Temporary(whole), Operand::Temporary(index));
        self.emit(Instruction::Pair {
            to: kept,
            first,
            second,
        });
        self.land(is_ready);

        self.unpair(whole, kept);
        let Some(equality) = equality else {
            return self.deliver(Operand::Temporary(whole), Destination::Register(cursor));
        };
        // If no item matches the pattern, the checker may not have looked at the probe.
        let has_items = self.emit(Instruction::JumpIfKind {
            to: 0,
            subject: index,
            kind: Kind::Pair,
        });
        self.deliver_constant(Value::NIL, Destination::Register(cursor));
        let skip = self.emit(Instruction::Jump { to: 0 });
        self.land(has_items);
        self.compile(equality.probe, Destination::Register(probe));
        self.operate(Operation::LookUp, whole, cursor);
        self.land(skip);
    }

    fn build_index(&mut self, whole: Register, key: &Term, branches: Branches<'_>, to: Register) {
        let cursor = self.allocate(1);
        let item = self.allocate(1);
        self.deliver(Operand::Variable(whole), Destination::Register(cursor));
        self.emit(Instruction::Begin);
        let again = self.emit(Instruction::Next {
            cursor,
            item,
            end: 0,
        });
        let go_on = Instruction::Jump { to: again };
        self.choose(
            branches,
            &[Operand::Variable(item)],
            Unmatched::Run(&[go_on]),
            |compiler, _| {
                let first = compiler.operand(key);
                compiler.emit(Instruction::Pair {
                    to,
                    first,
                    second: Operand::Variable(item),
                });
                compiler.emit(Instruction::Push {
                    from: Operand::Temporary(to),
                });
            },
        );
        self.emit(go_on);
        self.land(again);
        self.finish(to, None);
        self.operate(Operation::Index, to, to);
    }

    #[inline(never)]
    pub(super) fn map_function(&mut self, function: &Term, sequence: &Term, to: Register) {
        let cursor = self.allocate(1);
        let item = self.allocate(1);
        let callee = self.allocate(1);
        self.compile(function, Destination::Register(callee));
        self.compile(sequence, Destination::Register(cursor));
        self.emit(Instruction::Begin);
        let again = self.emit(Instruction::Next {
            cursor,
            item,
            end: 0,
        });
        let window = self.allocate(2);
        self.deliver(Operand::Variable(callee), Destination::Register(window));
        self.deliver(Operand::Temporary(item), Destination::Register(window + 1));
        self.emit(Instruction::Call {
            to: item,
            callee: Callee {
                known: None,
                window,
                count: 1,
            },
        });
        self.emit(Instruction::Push {
            from: Operand::Temporary(item),
        });
        self.emit(Instruction::Jump { to: again });
        self.land(again);
        self.finish(to, None);
    }
}
